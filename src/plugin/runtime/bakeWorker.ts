import type { MeshData } from "../geometry/mesh.js";
import { messageOf } from "../math/validation.js";
import { bakeStage, bakeTree } from "../world/bake.js";
import { Shape } from "../world/shape.js";
import type { Port } from "./port.js";
import type { BakeJob, Reply } from "./protocol.js";

/** Bakes one stage of one shape for each message. */
export function serveBakes(port: Port, isShared: boolean): void {
  const reply = (message: Reply, transfer?: Transferable[]): void => port.send(message, transfer);
  port.listen(({ stage, source }: BakeJob) => {
    try {
      const parts =
        stage === "tree"
          ? bakeTree(source as MeshData)
          : bakeStage(new Shape(source as ArrayBufferLike), stage, (fraction) => reply({ type: "progress", fraction }));
      const { buffer } = Shape.pack(parts, isShared);
      reply({ type: "baked", buffer }, isShared ? [] : [buffer as ArrayBuffer]);
    } catch (error) {
      reply({ type: "failed", message: messageOf(error) });
    }
  });
}
