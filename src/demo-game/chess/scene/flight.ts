import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { levelDistance } from "./squares.js";

export interface Pose {
  readonly position: Vector3;
  readonly rotation: Quaternion;
}

function ease(fraction: number): number {
  const clamped = Math.min(1, Math.max(0, fraction));
  return clamped * clamped * (3 - 2 * clamped);
}

/** A hop from one pose to another, as a hand would make it: up, across and down. */
export class Flight {
  private readonly duration: number;
  private elapsed: number;

  /** `ceiling` is the height at which it crosses, and `delay` is in seconds. */
  constructor(
    private readonly from: Pose,
    readonly to: Pose,
    private readonly ceiling: number,
    delay = 0,
  ) {
    const rise = Math.max(0, ceiling - Math.max(from.position.y, to.position.y));
    this.duration = 0.14 + 0.6 * Math.sqrt(levelDistance(from.position, to.position) + rise);
    this.elapsed = -delay;
  }

  get isOver(): boolean {
    return this.elapsed >= this.duration;
  }

  get isWaiting(): boolean {
    return this.elapsed < 0;
  }

  advance(seconds: number): Pose {
    const { from, to, ceiling } = this;
    this.elapsed += seconds;
    const fraction = this.elapsed / this.duration;
    const position = Vector3.Lerp(from.position, to.position, ease((fraction - 0.1) / 0.8));
    const top = Math.max(ceiling, from.position.y, to.position.y);
    position.y =
      from.position.y +
      (top - from.position.y) * ease(fraction / 0.3) +
      (to.position.y - top) * ease((fraction - 0.65) / 0.35);
    return { position, rotation: Quaternion.Slerp(from.rotation, to.rotation, ease(fraction / 0.7)) };
  }
}
