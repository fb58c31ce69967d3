import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";
import { copy3, dot3, length3, vec3 } from "../math/vector.js";

/** Ticks of force that are remembered: a power of two, and over the longest latency at the highest rate. */
const HISTORY = 256;
/** Seconds in which energy that could not be taken back is written off. */
const FORGIVENESS = 0.05;

const travel = vec3();

/**
 * A time-domain passivity observer and controller (Hannaford and Ryu 2002), with a reference (Ryu and others 2005).
 * A force that is held for a tick, and arrives late, does more work on the hand than the simulation meant it to. The
 * observer sums that excess, and the controller takes it back by damping. Work that is meant, such as a motor's, passes.
 * It serves for torque too, with the sum of the handle's turns as the position.
 */
export class PassivityController {
  /** Joules that the device has made and not yet taken back. */
  excess = UNSET;
  private readonly history = new Float64Array(3 * HISTORY);
  private tick = 0;
  private readonly lastPosition = vec3();
  /** The force asked for at the last reading, and the sum of those played since, each times its seconds. */
  private readonly lastForce = vec3();
  private readonly impulse = vec3();
  private elapsed = UNSET;
  private readonly correction = vec3();

  /** `latency` is the seconds from a command to the motors, which give no more than `ceiling`. */
  constructor(
    private readonly maxDamping: number,
    private readonly latency: number,
    private readonly ceiling: number,
  ) {
    this.reset(this.lastPosition);
  }

  reset(position: Float64Array): void {
    this.excess = this.elapsed = 0;
    this.history.fill(0);
    copy3(this.lastPosition, 0, position, 0);
    for (let axis = 0; axis < 3; axis++) this.lastForce[axis] = this.impulse[axis] = this.correction[axis] = 0;
  }

  /** Adds the damping to `force`. Between readings it stays the same. */
  apply(force: Float64Array, position: Float64Array, isNewReading: boolean, clock: Clock): void {
    const { history, impulse, correction } = this;
    const late = Math.min(HISTORY - 2, Math.round(this.latency / clock.dt)) | 0;
    const played = 3 * ((this.tick - late) & (HISTORY - 1));
    for (let axis = 0; axis < 3; axis++) impulse[axis] += history[played + axis] * clock.dt;
    this.elapsed += clock.dt;
    this.tick = (this.tick + 1) & (HISTORY - 1);
    copy3(history, 3 * this.tick, force, 0);
    if (isNewReading) this.observe(force, position);
    // In free space there is no force to be late, and damping would be felt as stickiness.
    const share = Math.min(1, length3(force) / (length3(correction) + 1e-300));
    for (let axis = 0; axis < 3; axis++) force[axis] += share * correction[axis];
  }

  private observe(force: Float64Array, position: Float64Array): void {
    const { impulse, lastForce, lastPosition, elapsed } = this;
    this.excess *= FORGIVENESS / (FORGIVENESS + elapsed);
    for (let axis = 0; axis < 3; axis++) {
      travel[axis] = position[axis] - lastPosition[axis];
      this.excess += (impulse[axis] / elapsed - (lastForce[axis] + force[axis]) / 2) * travel[axis];
      impulse[axis] = 0;
    }
    // Energy lost earlier is no licence to make some now.
    if (this.excess < 1e-15) this.excess = 0;
    const squared = dot3(travel, 0, travel, 0);
    // Damping that the motors have no room for would be clipped, and take nothing back.
    const along = dot3(force, 0, travel, 0);
    const room = Math.max(0, this.ceiling * this.ceiling - dot3(force, 0, force, 0));
    const greatest = along + Math.sqrt(along * along + squared * room);
    const resistance = Math.min(Math.min(this.excess, greatest) / (squared + 1e-300), this.maxDamping / elapsed);
    for (let axis = 0; axis < 3; axis++) this.correction[axis] = -resistance * travel[axis];
    this.excess -= resistance * squared;
    this.elapsed = 0;
    copy3(lastForce, 0, force, 0);
    copy3(lastPosition, 0, position, 0);
  }
}
