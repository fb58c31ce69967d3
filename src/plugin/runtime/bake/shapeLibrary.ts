import { contentKey } from "../../math/hash.js";
import { messageOf } from "../../math/validation.js";
import type { BakeStep } from "../../shapes/bake.js";
import { BAKE_STAGES, type BakeStage, stagesOf } from "../../shapes/bake.js";
import { Shape } from "../../shapes/shape.js";
import type { Lattice } from "../../volumes/chainmail/lattice.js";
import type { MeshVolume } from "../../volumes/meshVolume.js";
import { type WorkerFactory, WorkerHandle } from "../client/workerHandle.js";
import type { BakeJob, ShapeOrigin, VolumeJob } from "../transport/protocol.js";
import { countAsGarbage } from "../transport/sharedGarbage.js";

export interface TypedMesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly uvs?: Float32Array;
  /** Numbers for its triangles, where they are not the user's own in the user's order. */
  readonly faceIds?: Uint32Array;
}

/** Raise it whenever the same mesh would be baked otherwise than before. Stored bakes are then stale, and are done again. */
const BAKE_REVISION = 1;

/** Names a mesh's bake, in memory, in the cache and in files. */
export function keyOf({ positions, indices, uvs = new Float32Array(0), faceIds }: TypedMesh): string {
  return `${BAKE_REVISION}:${contentKey(positions, indices, uvs, ...(faceIds ? [faceIds] : []))}`;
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
  /** Of its latest stage. */
  origin: ShapeOrigin = "bake";
  readonly users = new Set<ShapeUser>();

  constructor(
    readonly id: number,
    readonly key: string,
    public mesh: TypedMesh | undefined,
  ) {}
}

/** Bakes meshes in a worker: every tree first, so that all can be touched soon, then the later stages, and last the fields. Equal meshes share one bake. */
export class ShapeLibrary {
  /** Called before the entry's users hear of a new stage, and when its last user has gone. */
  onChange: (entry: LibraryEntry) => void = () => {};
  onDrop: (entry: LibraryEntry) => void = () => {};
  /** A shape in a baked file could not be used, and is being baked. */
  onBadRecord: (cause: string) => void = () => {};
  private readonly records = new Map<string, Blob>();
  private arrivals: Promise<unknown> | undefined;
  private readonly entries = new Map<string, LibraryEntry>();
  private stagesWanted = 1;
  private areFieldsWanted = false;
  private lastId = 0;
  private worker: Promise<WorkerHandle> | undefined;
  private working: Promise<void> | undefined;
  private abandonJob: () => void = () => {};
  /** Aborted by disposal, after which no worker is started and none is left running. */
  private readonly life = new AbortController();

  constructor(
    private readonly createWorker: WorkerFactory,
    private readonly isShared: boolean,
    private readonly cacheBytes = 0,
  ) {}

  get isIdle(): boolean {
    return this.working === undefined;
  }

  acquire(mesh: TypedMesh, user: ShapeUser): LibraryEntry {
    const key = keyOf(mesh);
    const entry = this.entries.get(key) ?? new LibraryEntry(++this.lastId, key, mesh);
    if (!this.life.signal.aborted) this.entries.set(key, entry);
    entry.users.add(user);
    this.wake();
    return entry;
  }

  release(entry: LibraryEntry, user: ShapeUser): void {
    if (!entry.users.delete(user) || entry.users.size > 0) return;
    this.entries.delete(entry.key);
    countAsGarbage(entry.shape?.buffer);
    this.onDrop(entry);
  }

  /** Has every shape, now and later, baked at least this far. */
  require(step: BakeStep): void {
    this.areFieldsWanted ||= step === "field";
    this.stagesWanted = Math.max(this.stagesWanted, BAKE_STAGES.indexOf(step === "field" ? "clods" : step) + 1);
    this.wake();
  }

  /** Takes a baked file's records. Baking waits for them meanwhile. */
  addRecords(arriving: Promise<Map<string, Blob>>): void {
    const adding = arriving.then((records) => {
      for (const [key, record] of records) this.records.set(key, record);
    });
    this.arrivals = Promise.allSettled([this.arrivals, adding]);
  }

  /** In a worker of its own, so that an edit need not wait for other bakes. Rejects with the cause. */
  async bakeVolume({ buffer }: Shape, volume: MeshVolume): Promise<Lattice> {
    const { signal } = this.life;
    const worker = await WorkerHandle.start(
      this.createWorker,
      { role: "bake", isShared: false, cacheBytes: 0 },
      { signal },
    );
    const listening = new AbortController();
    return new Promise<Lattice>((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason), listening);
      worker.onCrash = (cause): void => reject(new Error(`the bake worker failed: ${cause}`));
      worker.onMessage = (reply): void => {
        if ("lattice" in reply) resolve(reply.lattice);
        else if ("message" in reply) reject(new RangeError(reply.message));
      };
      worker.send({ shape: buffer, volume } satisfies VolumeJob);
    }).finally(() => {
      listening.abort();
      return worker.terminate();
    });
  }

  async whenIdle(): Promise<void> {
    while (this.working) await this.working;
  }

  async dispose(): Promise<void> {
    this.life.abort(new Error("haptics were disposed"));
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
    if (next || !this.areFieldsWanted) return next;
    for (const entry of this.entries.values()) if (!entry.shape?.field) return entry;
    return undefined;
  }

  private async work(): Promise<void> {
    for (let entry = this.nextEntry(); entry; entry = this.nextEntry()) {
      const stage = entry.stagesDone < this.stagesWanted ? BAKE_STAGES[entry.stagesDone] : "field";
      const result = await this.bake(entry, stage).catch((error) => messageOf(error));
      if (this.entries.get(entry.key) !== entry) continue;
      if (typeof result === "string") {
        this.entries.delete(entry.key);
        for (const user of [...entry.users]) user.onFailure(result);
        continue;
      }
      countAsGarbage(entry.shape?.buffer);
      entry.shape = result[0];
      if (stage !== "field") entry.origin = result[1];
      entry.mesh = undefined;
      const stagesBefore = entry.stagesDone;
      entry.stagesDone = stagesOf(entry.shape);
      this.onChange(entry);
      for (const user of [...entry.users]) user.onBaked();
      if (stage === "field" && entry.stagesDone === stagesBefore) continue;
      for (const user of [...entry.users]) user.onProgress(BAKE_STAGES[entry.stagesDone - 1], 1);
    }
    this.working = undefined;
  }

  private async bake(entry: LibraryEntry, stage: BakeStep): Promise<[Shape, ShapeOrigin] | string> {
    const { isShared, cacheBytes } = this;
    this.worker ??= WorkerHandle.start(this.createWorker, { role: "bake", isShared, cacheBytes });
    const worker = await this.worker.catch((error) => {
      this.worker = undefined;
      throw error;
    });
    await new Promise<unknown>((resolve) => {
      this.abandonJob = (): void => resolve(undefined);
      void Promise.resolve(this.arrivals).then(resolve);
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
        if (reply.type === "baked") resolve([new Shape(reply.buffer), reply.origin]);
        else if (reply.type === "notice") {
          this.records.delete(entry.key);
          this.onBadRecord(reply.message);
        } else if (reply.type === "failed") resolve(reply.message);
        else if (reply.type === "progress" && reply.fraction < 1 && stage !== "field") {
          for (const user of [...entry.users]) user.onProgress(stage, reply.fraction);
        }
      };
      const { mesh, shape, key } = entry;
      const job: BakeJob = { stage, source: shape?.buffer ?? (mesh as TypedMesh), key, stored: this.records.get(key) };
      worker.send(job, mesh && ([mesh.positions.buffer, mesh.indices.buffer] as ArrayBuffer[]));
    });
  }

  private async endWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await (await worker?.catch(() => undefined))?.terminate();
  }
}
