import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";
import { length3 } from "../math/vector.js";
import type { FullLimits } from "./device.js";
import { PassivityController } from "./passivity.js";
import type { ReadingWatch } from "./readingWatch.js";

/** Newtons a second by which the limit on force comes back after an interruption. */
const RAMP = 10;

/** The last thing that a force passes on its way to the device. When in doubt it gives zero. */
export class SafetyStage {
  /** Counts ticks in which the simulation asked for more than the device's limits. */
  clampedTicks = 0;
  /** The fraction of the device's limits that may be used. */
  private allowance = UNSET;
  private readonly passivity: PassivityController | undefined;
  private readonly torquePassivity: PassivityController | undefined;

  constructor(
    private readonly limits: FullLimits,
    private readonly watch: ReadingWatch,
  ) {
    this.allowance = 0;
    const controllerFor = (maxDamping: number, ceiling: number): PassivityController | undefined =>
      limits.hasMotors && maxDamping * ceiling > 0
        ? new PassivityController(maxDamping, limits.latency, ceiling)
        : undefined;
    this.passivity = controllerFor(limits.maxDamping, limits.maxForce);
    this.torquePassivity = controllerFor(limits.maxAngularDamping, limits.maxTorque);
  }

  /** Call it when the force is about to jump for a reason that the hand did not give. */
  rampAgain(): void {
    this.allowance = 0;
  }

  /** Limits a gripper's force in place. Call it after `apply`: it is cut with the rest, and ramps back with it. */
  limitGrip(grip: Float64Array): void {
    grip[0] = grip[0] > 0 ? Math.min(grip[0], this.allowance * this.limits.maxGripForce) : 0;
  }

  /** Limits both in place, keeping their directions. Returns false if either was not finite. */
  apply(force: Float64Array, torque: Float64Array, isTrusted: boolean, clock: Clock): boolean {
    const { maxForce, maxTorque, forceAxes } = this.limits;
    const { watch, passivity, torquePassivity } = this;
    const areFinite = Number.isFinite(length3(force) + length3(torque));
    if (!isTrusted || !areFinite) {
      this.allowance = 0;
      for (let axis = 0; axis < 3; axis++) force[axis] = torque[axis] = 0;
      passivity?.reset(watch.pose);
      torquePassivity?.reset(watch.turned);
      return areFinite;
    }
    passivity?.apply(force, watch.pose, watch.isNew, clock);
    torquePassivity?.apply(torque, watch.turned, watch.isNew, clock);
    for (let axis = 0; axis < 3; axis++) if (!forceAxes[axis]) force[axis] = 0;
    const forceSize = length3(force);
    const torqueSize = length3(torque);
    if (forceSize >= 0.9999 * maxForce || (maxTorque > 0 && torqueSize > maxTorque)) this.clampedTicks++;
    // A late tick ramps no further than a punctual one.
    const step = Math.min(1 / this.limits.ratedRate, clock.dt);
    this.allowance = Math.min(1, this.allowance + (RAMP * step) / maxForce);
    const forceKept = forceSize > this.allowance * maxForce ? (this.allowance * maxForce) / forceSize : 1;
    const torqueKept = torqueSize > this.allowance * maxTorque ? (this.allowance * maxTorque) / torqueSize : 1;
    for (let axis = 0; axis < 3; axis++) {
      force[axis] *= forceKept;
      torque[axis] = torque[axis] * torqueKept + 0;
    }
    return true;
  }
}
