import { contentKey } from "../math/hash.js";
import { messageOf } from "../math/validation.js";
import { BAKE_STAGES, type BakeStage } from "../world/bake.js";
import { Shape } from "../world/shape.js";
import type { BakeJob } from "./protocol.js";
import { type WorkerFactory, WorkerHandle } from "./workerHandle.js";

export interface TypedMesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly uvs?: Float32Array;
}

/** Something that needs a shape, and is told how its bake goes. */
export interface ShapeUser {
  onProgress(stage: BakeStage, fraction: number): void;
  onBaked(): void;
  onFailure(cause: string): void;
}

/** One mesh, and as much of its bake as is done. */
export class LibraryEntry {
  shape: Shape | undefined;
  stagesDone = 0;
  readonly users = new Set<ShapeUser>();

  constructor(
    readonly id: number,
    readonly key: string,
    public mesh: TypedMesh | undefined,
  ) {}
}

/** Bakes meshes in a worker: every tree first, so that all can be touched soon, then the later stages. Equal meshes share one bake. */
export class ShapeLibrary {
  /** Called before the entry's users hear of a new stage, and when its last user has gone. */
  onChange: (entry: LibraryEntry) => void = () => {};
  onDrop: (entry: LibraryEntry) => void = () => {};
  private readonly entries = new Map<string, LibraryEntry>();
  private stagesWanted = 1;
  private lastId = 0;
  private worker: Promise<WorkerHandle> | undefined;
  private working: Promise<void> | undefined;
  private abandonJob: () => void = () => {};

  constructor(
    private readonly createWorker: WorkerFactory,
    private readonly isShared: boolean,
  ) {}

  get isIdle(): boolean {
    return this.working === undefined;
  }

  acquire(mesh: TypedMesh, user: ShapeUser): LibraryEntry {
    const key = contentKey(mesh.positions, mesh.indices, mesh.uvs ?? new Float32Array(0));
    const entry = this.entries.get(key) ?? new LibraryEntry(++this.lastId, key, mesh);
    this.entries.set(key, entry);
    entry.users.add(user);
    this.wake();
    return entry;
  }

  release(entry: LibraryEntry, user: ShapeUser): void {
    if (!entry.users.delete(user) || entry.users.size > 0) return;
    this.entries.delete(entry.key);
    this.onDrop(entry);
  }

  /** Has every shape, now and later, baked at least this far. */
  require(stage: BakeStage): void {
    this.stagesWanted = Math.max(this.stagesWanted, BAKE_STAGES.indexOf(stage) + 1);
    this.wake();
  }

  async whenIdle(): Promise<void> {
    while (this.working) await this.working;
  }

  async dispose(): Promise<void> {
    this.entries.clear();
    this.abandonJob();
    await this.endWorker();
  }

  private wake(): void {
    if (!this.working && this.nextEntry()) this.working = this.work();
  }

  private nextEntry(): LibraryEntry | undefined {
    let next: LibraryEntry | undefined;
    for (const entry of this.entries.values())
      if (entry.stagesDone < (next?.stagesDone ?? this.stagesWanted)) next = entry;
    return next;
  }

  private async work(): Promise<void> {
    for (let entry = this.nextEntry(); entry; entry = this.nextEntry()) {
      const stage = BAKE_STAGES[entry.stagesDone];
      const result = await this.bake(entry, stage).catch((error) => messageOf(error));
      if (this.entries.get(entry.key) !== entry) continue;
      if (typeof result === "string") {
        this.entries.delete(entry.key);
        for (const user of [...entry.users]) user.onFailure(result);
        continue;
      }
      entry.shape = result;
      entry.mesh = undefined;
      entry.stagesDone++;
      this.onChange(entry);
      for (const user of [...entry.users]) user.onBaked();
      for (const user of [...entry.users]) user.onProgress(stage, 1);
    }
    this.working = undefined;
  }

  private async bake(entry: LibraryEntry, stage: BakeStage): Promise<Shape | string> {
    this.worker ??= WorkerHandle.start(this.createWorker, { role: "bake", isShared: this.isShared });
    const worker = await this.worker.catch((error) => {
      this.worker = undefined;
      throw error;
    });
    if (this.entries.get(entry.key) !== entry) return "it is no longer wanted";
    return new Promise((resolve) => {
      this.abandonJob = (): void => resolve("haptics were disposed");
      worker.onCrash = (cause): void => {
        void this.endWorker();
        resolve(`the bake worker failed: ${cause}`);
      };
      worker.onMessage = (reply): void => {
        if (!("type" in reply)) return;
        if (reply.type === "baked") resolve(new Shape(reply.buffer));
        else if (reply.type === "failed") resolve(reply.message);
        else if (reply.type === "progress" && reply.fraction < 1) {
          for (const user of [...entry.users]) user.onProgress(stage, reply.fraction);
        }
      };
      const { mesh, shape } = entry;
      const job: BakeJob = { stage, source: shape?.buffer ?? (mesh as TypedMesh) };
      worker.send(job, mesh && ([mesh.positions.buffer, mesh.indices.buffer] as ArrayBuffer[]));
    });
  }

  private async endWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await (await worker?.catch(() => undefined))?.terminate();
  }
}
