import type { MeshData } from "../../geometry/mesh.js";
import { messageOf } from "../../math/validation.js";
import { advances, bakeStage, bakeTree, withCurrentBoxes, withFaceIds } from "../../shapes/bake.js";
import { Shape } from "../../shapes/shape.js";
import { bakeMeshVolume } from "../../volumes/meshVolume.js";
import type { Port } from "../transport/port.js";
import type { BakeJob, Reply, ShapeOrigin, VolumeJob } from "../transport/protocol.js";
import { countAsGarbage } from "../transport/sharedGarbage.js";
import { readRecord, writeRecord } from "./bakedFile.js";
import { ShapeCache } from "./shapeCache.js";
import type { TypedMesh } from "./shapeLibrary.js";

/** Milliseconds. A quicker bake is not worth a place in the cache. */
const WORTH_CACHING = 30;

/** For each message, gets one shape at least one stage further: from a file, from the cache, or by baking. */
export function serveBakes(port: Port, isShared: boolean, cacheBytes: number): void {
  const cache = new ShapeCache(cacheBytes);
  const reply = (message: Reply, transfer?: Transferable[]): void => port.send(message, transfer);
  const deliver = ({ buffer }: Shape, origin: ShapeOrigin): void => {
    reply({ type: "baked", buffer, origin }, isShared ? [] : [buffer as ArrayBuffer]);
    countAsGarbage(buffer);
  };

  async function restore({ key, stage, stored, source }: BakeJob): Promise<boolean> {
    const former = stage === "tree" ? undefined : new Shape(source as ArrayBufferLike);
    for (const origin of ["file", "cache"] as const) {
      const record = origin === "file" ? stored : await cache.get(key);
      try {
        const shape = record && withCurrentBoxes(await readRecord(key, record, isShared), isShared);
        if (!shape || !advances(shape, former, stage)) continue;
        if (shape.triangles.faceIds.length > 0) deliver(shape, origin);
        else {
          const { triangles } = former ?? bakeTree(source as MeshData);
          deliver(withFaceIds(shape, triangles, isShared), origin);
        }
        return true;
      } catch (error) {
        if (origin === "file") reply({ type: "notice", message: messageOf(error) });
      }
    }
    return false;
  }

  async function bake({ key, stage, source }: BakeJob): Promise<void> {
    const start = performance.now();
    const parts =
      stage === "tree"
        ? bakeTree(source as MeshData, (source as TypedMesh).faceIds)
        : bakeStage(new Shape(source as ArrayBufferLike), stage, (fraction) => reply({ type: "progress", fraction }));
    const shape = Shape.pack(parts, isShared);
    // Before the reply, since the page may be closed as soon as it is ready.
    if (cache.isOn && performance.now() - start > WORTH_CACHING) await cache.put(key, writeRecord(key, shape));
    deliver(shape, "bake");
  }

  port.listen(async (job: BakeJob | VolumeJob) => {
    try {
      if ("volume" in job)
        reply({ type: "lattice", lattice: bakeMeshVolume(new Shape(job.shape).triangles, job.volume) });
      else if (!(await restore(job))) await bake(job);
    } catch (error) {
      reply({ type: "failed", message: messageOf(error) });
    }
  });
}
