import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  type BodyNames,
  checkEffectCount,
  type EffectChanges,
  type EffectOptions,
  type EffectSpec,
  resolveEffect,
} from "../materials/effect.js";
import type { Vec3Like } from "../math/vector.js";
import { HapticProxy } from "./hapticProxy.js";
import type { ProxyBodies } from "./proxyBodies.js";
import { withArrays } from "./vectors.js";

export type HapticEffectOptions = EffectOptions<Vector3 | Vec3Like, HapticProxy>;

/** A running effect, from `haptics.addEffect`. */
export interface HapticEffect {
  /** Glides to the new values. If it throws, the effect is as it was. */
  update(changes: EffectChanges<Vector3 | Vec3Like, HapticProxy>): void;
  /** Fades it out. */
  dispose(): void;
}

interface Entry {
  readonly spec: EffectSpec<HapticProxy>;
  /** The ids that its bodies had when it was last sent. */
  sentIds?: string;
}

/** A scene's effects, as the servo worker has them. */
export class SceneEffects {
  private readonly entries = new Map<number, Entry>();
  private readonly names: BodyNames<HapticProxy>;
  private lastId = 0;

  constructor(private readonly bodies: ProxyBodies) {
    this.names = {
      description: "a HapticProxy of this scene",
      isBody: (value): value is HapticProxy => value instanceof HapticProxy && bodies.byProxy.has(value),
    };
  }

  add(options: HapticEffectOptions): HapticEffect {
    const { entries } = this;
    const id = ++this.lastId;
    let current: unknown;
    const set = (where: string, wanted: unknown): void => {
      entries.set(id, { spec: resolveEffect(where, wanted, this.names) });
      current = wanted;
      this.update();
    };
    checkEffectCount("addEffect", entries.size);
    set("addEffect", withArrays(options));
    return {
      update: (changes): void => {
        if (!entries.has(id)) throw new Error("update: the effect is disposed");
        set("update", { ...(current as object), ...(withArrays(changes) as object) });
      },
      dispose: (): void => {
        if (entries.delete(id)) this.bodies.loop.send({ type: "dropEffect", id });
      },
    };
  }

  /** A body gets a new id each time that it enters the workers, and has none while it is unbaked, disabled or held. */
  update(): void {
    const idOf = (proxy: HapticProxy | undefined): number | undefined =>
      proxy && (this.bodies.byProxy.get(proxy)?.id ?? 0);
    for (const [id, entry] of this.entries) {
      const [surface, container] = [idOf(entry.spec.surface), idOf(entry.spec.container)];
      if (entry.sentIds === `${surface},${container}`) continue;
      entry.sentIds = `${surface},${container}`;
      this.bodies.loop.send({ type: "effect", id, spec: { ...entry.spec, surface, container } });
    }
  }
}
