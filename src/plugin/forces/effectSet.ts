import { MAX_TOOLS } from "../collision/contactRecords.js";
import { type EffectSpec, MAX_EFFECTS, Value } from "../materials/effect.js";
import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";

/** Seconds in which an effect comes or goes, so that none starts with a jolt. */
export const FADE = 0.05;
/** Seconds in which a changed value goes 63% of the way. It hides the steps of changes made once a frame. */
const SMOOTHING = 0.02;

/** One effect as it is now, and what each tool has made of it. */
export class RunningEffect {
  readonly values: Float64Array;
  /** From 0 to 1. */
  phase = UNSET;
  /** Seconds until it is gone; infinite until it is removed. */
  remaining = Number.POSITIVE_INFINITY;
  /** For each tool's slot: how far it has faded in, whether a snap has caught it, and the last nearest triangle. */
  readonly gains = new Float64Array(MAX_TOOLS);
  readonly catches = new Uint8Array(MAX_TOOLS);
  readonly triangles = new Int32Array(MAX_TOOLS).fill(-1);

  constructor(
    readonly id: number,
    public spec: EffectSpec,
  ) {
    this.values = spec.values.slice();
    this.phase = 0;
  }
}

/** The effects of a simulation, including those that are fading out. */
export class EffectSet {
  readonly running: (RunningEffect | undefined)[] = new Array(2 * MAX_EFFECTS).fill(undefined);
  count = 0;

  /** Adds an effect, or changes it. A change that cannot be blended fades the old one out and the new one in. */
  set(id: number, { type, target, values, surface, container }: EffectSpec): void {
    const spec = { type, target, values, surface, container };
    const former = this.find(id);
    if (former && canBlend(former.spec, spec)) {
      former.spec = spec;
      return;
    }
    this.remove(id);
    if (this.count === this.running.length) {
      this.drop(this.running.findIndex((effect) => (effect as RunningEffect).remaining <= FADE));
    }
    this.running[this.count++] = new RunningEffect(id, spec);
  }

  remove(id: number): void {
    const effect = this.find(id);
    if (effect) effect.remaining = FADE;
  }

  advance(clock: Clock): void {
    const blend = clock.dt / (clock.dt + SMOOTHING);
    for (let i = this.count - 1; i >= 0; i--) {
      const effect = this.running[i] as RunningEffect;
      const { values } = effect;
      const wanted = effect.spec.values;
      for (let at = 0; at < Value.length; at++) {
        const rest = wanted[at] - values[at];
        values[at] = Math.abs(rest) < 1e-12 ? wanted[at] : values[at] + blend * rest;
      }
      effect.phase += values[Value.frequency] * clock.dt;
      effect.phase -= Math.floor(effect.phase);
      effect.remaining -= clock.dt;
      if (effect.remaining < 0) this.drop(i);
    }
  }

  private find(id: number): RunningEffect | undefined {
    return this.running.find((effect) => effect?.id === id && effect.remaining > FADE);
  }

  private drop(index: number): void {
    this.running[index] = this.running[--this.count];
    this.running[this.count] = undefined;
  }
}

function canBlend(a: EffectSpec, b: EffectSpec): boolean {
  const isSameKind =
    a.type === b.type && a.target === b.target && a.surface === b.surface && a.container === b.container;
  return isSameKind && a.values[Value.radius] > 0 === b.values[Value.radius] > 0;
}
