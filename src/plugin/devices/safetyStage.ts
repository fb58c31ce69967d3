import type { Clock } from "../math/clock.js";
import { length3 } from "../math/vector.js";
import type { DeviceLimits } from "./device.js";

/** Newtons a second by which the limit on force comes back after an interruption. */
const RAMP = 10;

/** The last thing that a force passes on its way to the device. When in doubt it gives zero. */
export class SafetyStage {
  /** The fraction of the device's limits that may be used. */
  private allowance = 0.5;

  constructor(private readonly limits: DeviceLimits) {
    this.allowance = 0;
  }

  /** Limits both in place, keeping their directions. Returns false if either was not finite. */
  apply(force: Float64Array, torque: Float64Array, isTrusted: boolean, clock: Clock): boolean {
    const { maxForce, maxTorque } = this.limits;
    const forceSize = length3(force);
    const torqueSize = length3(torque);
    const areFinite = Number.isFinite(forceSize + torqueSize);
    if (!isTrusted || !areFinite) {
      this.allowance = 0;
      for (let axis = 0; axis < 3; axis++) force[axis] = torque[axis] = 0;
      return areFinite;
    }
    this.allowance = Math.min(1, this.allowance + (RAMP * clock.dt) / maxForce);
    const forceKept = forceSize > this.allowance * maxForce ? (this.allowance * maxForce) / forceSize : 1;
    const torqueKept = torqueSize > this.allowance * maxTorque ? (this.allowance * maxTorque) / torqueSize : 1;
    for (let axis = 0; axis < 3; axis++) {
      force[axis] *= forceKept;
      torque[axis] *= torqueKept;
    }
    return true;
  }
}
