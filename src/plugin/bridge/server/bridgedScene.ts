import { checkMesh } from "../../geometry/mesh.js";
import { MAX_EFFECTS } from "../../materials/effect.js";
import type { LibraryEntry, ShapeLibrary, ShapeUser } from "../../runtime/bake/shapeLibrary.js";
import type { Loop } from "../../runtime/client/loop.js";
import type { WireMaterial } from "../../runtime/transport/materialWire.js";
import { Input } from "../../runtime/transport/protocol.js";
import type { PageMessage } from "../../runtime/transport/wire.js";
import type { BakeStep } from "../../shapes/bake.js";
import type { Shape } from "../../shapes/shape.js";
import { checkSlender } from "../../tools/toolSpec.js";

/** The most that a page may have in the bridge at once. */
const MAX_BODIES = 100_000;
const MAX_STORED_BYTES = 2 ** 30;

interface Stored {
  readonly entry: LibraryEntry;
  readonly user: ShapeUser;
  readonly bytes: number;
}

/** Passes a page's checked messages on to the loops. It bakes the meshes, and refuses whatever names a thing that is not there. */
export class BridgedScene {
  private readonly shapes = new Map<number, Stored>();
  /** The bytes of each. */
  private readonly grids = new Map<number, number>();
  /** The shape of each. */
  private readonly bodies = new Map<number, LibraryEntry>();
  private readonly effects = new Set<number>();
  /** The id of each device's. */
  private readonly tools: number[] = [];
  private storedBytes = 0;

  constructor(
    private readonly loop: Loop,
    private readonly library: ShapeLibrary,
  ) {
    library.onChange = ({ id, shape }): void => loop.send({ type: "shape", id, buffer: (shape as Shape).buffer });
    library.onDrop = ({ id }): void => loop.send({ type: "dropShape", id });
  }

  /** Resolves when the next message may be given. Rejects with the cause if this one is refused. */
  async obey(message: PageMessage): Promise<void> {
    const { loop, shapes } = this;
    if ("material" in message && message.material) this.checkGrids(message.material);
    switch (message.type) {
      case "mesh":
        return this.addMesh(message);
      case "stage":
        return this.library.require(message.stage as BakeStep);
      case "inputs":
        for (let at = 0; at < message.records.length; at += Input.length)
          loop.writeRecord(message.records.slice(at, at + Input.length));
        return;
      case "dropShape":
        return this.dropShape(message.id);
      case "tool":
        return this.setTool(message);
      case "body": {
        if (this.bodies.has(message.id) || this.bodies.size === MAX_BODIES) {
          throw new RangeError(`body ${message.id} is there already, or there are over ${MAX_BODIES}`);
        }
        const { entry } = find(shapes, message.shape, "shape");
        this.bodies.set(message.id, entry);
        return loop.send({ ...message, shape: entry.id });
      }
      case "reshape": {
        const { entry } = find(shapes, message.shape, "shape");
        if (find(this.bodies, message.id, "body").shape?.patches) await this.whenSolid(entry, `shape ${message.shape}`);
        this.bodies.set(message.id, entry);
        return loop.send({ ...message, shape: entry.id });
      }
      case "dynamics":
        if (message.spec) await this.whenSolid(find(this.bodies, message.id, "body"), `body ${message.id}`);
        break;
      case "dropBody":
        this.bodies.delete(message.id);
        break;
      case "grid":
      case "dropGrid":
        this.store(-(this.grids.get(message.id) ?? 0));
        this.grids.delete(message.id);
        if (message.type === "grid") this.grids.set(message.id, this.store(message.grid.values.byteLength));
        break;
      case "effect":
        if (this.effects.add(message.id).size > MAX_EFFECTS)
          throw new RangeError(`there are over ${MAX_EFFECTS} effects`);
        break;
      case "dropEffect":
        this.effects.delete(message.id);
    }
    loop.send(message);
  }

  async whenObeyed(): Promise<void> {
    await this.library.whenIdle();
    await this.loop.whenObeyed();
  }

  /** The page's UVs are by corner, so with them every corner becomes a vertex. */
  private addMesh({ id, positions, indices, uvs, faceIds }: PageMessage & { type: "mesh" }): Promise<void> {
    if (this.shapes.has(id)) throw new RangeError(`shape ${id} is there already`);
    checkMesh({ positions, indices });
    if (faceIds && 3 * faceIds.length !== indices.length)
      throw new RangeError(`shape ${id} must have a face id for each triangle`);
    const mesh =
      uvs.length === 0
        ? { positions, indices }
        : {
            positions: new Float64Array(3 * indices.length).map(
              (_, i) => positions[3 * indices[Math.floor(i / 3)] + (i % 3)],
            ),
            indices: indices.map((_, i) => i),
            uvs,
          };
    checkMesh(mesh);
    const bytes = this.store(positions.byteLength + indices.byteLength + uvs.byteLength);
    return new Promise((resolve, reject) => {
      const user = {
        onProgress: (): void => {},
        onBaked: resolve,
        onFailure: (cause: string): void => reject(new Error(cause)),
      };
      const entry = this.library.acquire({ ...mesh, faceIds }, user);
      this.shapes.set(id, { entry, user, bytes });
      if (entry.shape) resolve();
    });
  }

  private dropShape(id: number): void {
    const stored = this.shapes.get(id);
    if (!stored) return;
    this.shapes.delete(id);
    this.store(-stored.bytes);
    this.library.release(stored.entry, stored.user);
  }

  private async setTool(message: PageMessage & { type: "tool" }): Promise<void> {
    const entry = message.shape === undefined ? undefined : find(this.shapes, message.shape, "shape").entry;
    if ((message.spec.kind === "rigid") !== (entry !== undefined))
      throw new RangeError("a tool has a shape if and only if it is rigid");
    const { id, kind, radius = 0 } = message.spec;
    if ((kind === "sphere" || kind === "gripper") !== radius > 0)
      throw new RangeError("a tool has a radius if and only if it is a sphere or a gripper");
    if (id === 0 || this.tools.some((own, device) => own === id && device !== (message.device ?? 0)))
      throw new RangeError(`tool ${id} is there already`);
    this.tools[message.device ?? 0] = id;
    if (entry) await this.whenSolid(entry, `shape ${message.shape}`);
    if (entry?.shape && message.spec.contact === "line") checkSlender("A tool", entry.shape);
    this.loop.send({ ...message, shape: entry?.id });
  }

  /** Resolves when the shape has its CLODs. */
  private async whenSolid(entry: LibraryEntry, name: string): Promise<void> {
    if (entry.shape?.patches) return;
    this.library.require("clods");
    await this.library.whenIdle();
    if (!entry.shape?.patches) throw new RangeError(`${name} could not be baked`);
  }

  private checkGrids({ texture, frictionMap, parts = [] }: WireMaterial): void {
    for (const { material } of parts) this.checkGrids(material);
    for (const field of [texture, frictionMap]) if (field) find(this.grids, field.grid, "grid");
  }

  private store(bytes: number): number {
    this.storedBytes += bytes;
    if (this.storedBytes > MAX_STORED_BYTES)
      throw new RangeError(`meshes and images come to over ${MAX_STORED_BYTES / 2 ** 20} MB`);
    return bytes;
  }
}

function find<Item>(items: Map<number, Item>, id: number, what: string): Item {
  const item = items.get(id);
  if (item === undefined) throw new RangeError(`there is no ${what} ${id}`);
  return item;
}
