import type { SurfaceMaterial } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";
import { copy3, dot3, vec3 } from "../math/vector.js";
import type { ToolState } from "../tools/toolState.js";

/** Seconds in the open before a touch is an impact. A tool that skips over bumps does not ring on each. */
const REARM = 0.03;
/** The ring starts at no more than this fraction of the tool's greatest force. */
const LOUDEST = 0.5;
/** It ends after this many decay times, at under 1% of its start. */
const DECAYS = 5;

/** A decaying sinusoid on impact, in proportion to the speed (Okamura, Cutkosky and Dennerlein 2001). */
export class ImpactTap {
  private readonly direction = vec3();
  private amplitude = UNSET;
  private frequency = UNSET;
  private decay = UNSET;
  /** Seconds since the impact, and since the last touch. */
  private age = Number.POSITIVE_INFINITY;
  private apart = REARM;

  /** `velocity` is the hand's, kept up to date by the caller. */
  constructor(
    private readonly tool: ToolState,
    private readonly velocity: Float64Array,
  ) {}

  silence(): void {
    this.age = Number.POSITIVE_INFINITY;
    this.apart = REARM;
  }

  /** Adds to the tool's force. */ ring(clock: Clock): void {
    const { tool } = this;
    if (tool.touchedCount > 0 && this.apart >= REARM) this.strike(tool.touchedMaterials[0]);
    this.apart = tool.touchedCount > 0 ? 0 : this.apart + clock.dt;
    this.age += clock.dt;
    if (this.age > DECAYS * this.decay) return;
    const size = this.amplitude * Math.exp(-this.age / this.decay) * Math.sin(2 * Math.PI * this.frequency * this.age);
    for (let axis = 0; axis < 3; axis++) tool.force[axis] += size * this.direction[axis];
  }

  private strike(material: SurfaceMaterial): void {
    const { normal, spec } = this.tool;
    const speed = -dot3(this.velocity, 0, normal, 0);
    if (material.tapStrength === 0 || speed <= 0) return;
    copy3(this.direction, 0, normal, 0);
    this.amplitude = Math.min(LOUDEST * spec.maxForce, material.tapStrength * speed);
    this.frequency = material.tapFrequency;
    this.decay = material.tapDecay;
    this.age = 0;
  }
}
