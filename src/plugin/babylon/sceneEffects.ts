import type { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  type BodyNames,
  checkEffectCount,
  type EffectChanges,
  type EffectOptions,
  type EffectSpec,
  resolveEffect,
} from "../materials/effect.js";
import type { Vec3Like } from "../math/vector.js";
import { type HapticEvents, reportError } from "./events.js";
import { HapticProxy } from "./proxy/hapticProxy.js";
import type { ProxyBodies } from "./proxy/proxyBodies.js";
import { type ProxyEffect, toSceneEffect } from "./proxy/proxyEffect.js";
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

/** A proxy's own effects, and the settings and place that they were made for. */
interface Owned {
  readonly effects: readonly ProxyEffect[];
  readonly world: Matrix;
  readonly ids: number[];
}

/** A scene's effects, as the servo worker has them. */
export class SceneEffects {
  private readonly entries = new Map<number, Entry>();
  private readonly names: BodyNames<HapticProxy>;
  private readonly owned = new Map<HapticProxy, Owned>();
  private lastId = 0;

  constructor(
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
  ) {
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
      dispose: (): void => this.drop(id),
    };
  }

  /** A body gets a new id each time that it enters the workers, and has none while it is unbaked, disabled or held. */
  update(): void {
    this.followProxies();
    const idOf = (proxy: HapticProxy | undefined): number | undefined =>
      proxy && (this.bodies.byProxy.get(proxy)?.id ?? 0);
    for (const [id, entry] of this.entries) {
      const [surface, container] = [idOf(entry.spec.surface), idOf(entry.spec.container)];
      if (entry.sentIds === `${surface},${container}`) continue;
      entry.sentIds = `${surface},${container}`;
      this.bodies.loop.send({ type: "effect", id, spec: { ...entry.spec, surface, container } });
    }
  }

  private drop(id: number): void {
    if (this.entries.delete(id)) this.bodies.loop.send({ type: "dropEffect", id });
  }

  private followProxies(): void {
    const { owned, bodies } = this;
    for (const [proxy, { ids }] of owned) {
      if (proxy.effects.length > 0 && bodies.byProxy.get(proxy)?.id) continue;
      for (const id of ids) this.drop(id);
      owned.delete(proxy);
    }
    for (const proxy of bodies.withEffects) if (bodies.byProxy.get(proxy)?.id) this.follow(proxy);
  }

  private follow(proxy: HapticProxy): void {
    const { effects, label, node } = proxy;
    const former = this.owned.get(proxy);
    const world = node.getWorldMatrix();
    if (former?.effects === effects && former.world.equals(world)) return;
    const ids = former?.ids ?? [];
    this.owned.set(proxy, { effects, world: world.clone(), ids });
    for (const id of ids.splice(effects.length)) this.drop(id);
    try {
      for (const [i, effect] of effects.entries()) {
        if (i === ids.length) checkEffectCount(label, this.entries.size);
        ids[i] ??= ++this.lastId;
        this.entries.set(ids[i], { spec: resolveEffect(label, toSceneEffect(effect, proxy, world), this.names) });
      }
    } catch (error) {
      if (former?.effects !== effects) reportError(this.events, error as Error);
    }
  }
}
