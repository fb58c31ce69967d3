import type { Clock } from "../math/clock.js";
import { applyTwist, createPose, createTwist, ROTATION } from "../math/pose.js";
import { length3, vec3 } from "../math/vector.js";
import type { DeviceLimits, DeviceReading } from "./device.js";

/** For a device that steers and cannot push. The force is still worked out, to be shown, heard or rumbled. */
export const MOTORLESS_LIMITS = {
  maxForce: 3.3,
  maxStiffness: 1e7,
  workspaceRadius: 0.1,
  hasMotors: false,
} as const satisfies DeviceLimits;

/** Metres a second at the hand, at full deflection. */
export const STEERING_SPEED = 0.1;
/** Newtons with which full deflection presses on a surface. */
const FULL_PRESS = 2.5;

const step = createTwist();

/** A handle that a sprung cap or stick moves at a rate. A surface slows it, so deflection becomes pressure. */
export class RateHandle {
  /** Set these before `advance`: deflections from -1 to 1, radians a second, and the last force. */
  readonly push = vec3();
  readonly spin = vec3();
  readonly force = vec3();
  /** Whether `spin` is about the handle's own axes, as a gyroscope's is. */
  isSpinOwn = false;
  private readonly pose = createPose();

  advance(reading: DeviceReading, clock: Clock): void {
    const { pose, push, spin, force } = this;
    const isPushed = length3(push) > 0;
    for (let axis = 0; axis < 3; axis++) {
      // Let go, it stays where it is, or the weight of what it holds would drag it away.
      step[axis] = isPushed ? STEERING_SPEED * clock.dt * (push[axis] + force[axis] / FULL_PRESS) : 0;
      const row = 7 + 3 * axis;
      const rate = this.isSpinOwn
        ? pose[row] * spin[0] + pose[row + 1] * spin[1] + pose[row + 2] * spin[2]
        : spin[axis];
      step[3 + axis] = rate * clock.dt;
    }
    applyTwist(pose, pose, step);
    const reach = 2 * MOTORLESS_LIMITS.workspaceRadius;
    for (let axis = 0; axis < 3; axis++)
      reading.position[axis] = pose[axis] = Math.max(-reach, Math.min(reach, pose[axis]));
    for (let i = 0; i < 4; i++) reading.rotation[i] = pose[ROTATION + i];
  }
}

/** Zero within the dead zone, and rising from there to ±1. */
export function pastDeadZone(deflection: number, deadZone: number): number {
  return Math.sign(deflection) * Math.min(1, Math.max(0, Math.abs(deflection) - deadZone) / (1 - deadZone)) + 0;
}
