import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";
import { distance3, length3, vec3 } from "../math/vector.js";

/** Seconds over which the force is averaged, to tell its changes from its level. */
const AVERAGING = 0.03;
/** Newtons of change, and of steady force, that give full rumble. */
const FULL_BUZZ = 0.5;
const FULL_THROB = 8;

/** Turns a force into the levels, from 0 to 1, of a pad's two motors: bumps and impacts buzz, and pressure throbs. */
export class Rumble {
  weak = UNSET;
  strong = UNSET;
  private readonly average = vec3();

  constructor() {
    this.weak = this.strong = 0;
  }

  /** No force is no rumble at once, because zero is also what every fault gives. */
  follow(force: Float64Array, clock: Pick<Clock, "dt">): void {
    const { average } = this;
    const size = length3(force);
    const blend = size === 0 ? 1 : clock.dt / (clock.dt + AVERAGING);
    this.weak =
      size === 0 ? 0 : Math.min(1, Math.max(this.weak * (1 - blend), distance3(force, 0, average, 0) / FULL_BUZZ));
    this.strong = Math.min(1, size / FULL_THROB);
    for (let axis = 0; axis < 3; axis++) average[axis] += blend * (force[axis] - average[axis]);
  }
}
