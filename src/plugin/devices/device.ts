import type { Clock } from "../math/clock.js";
import { createPose } from "../math/pose.js";

/** What a device can safely do. */
export interface DeviceLimits {
  /** Newtons. */
  readonly maxForce: number;
  /** Newton metres; 0 if it has no torque output. */
  readonly maxTorque: number;
  /** Metres from the centre of its workspace that the handle can reach in every direction. */
  readonly workspaceRadius: number;
}

/** One reading. A device's frame is right-handed, in metres: +X to the user's right, +Y up, +Z towards the user. */
export class DeviceSample {
  readonly pose = createPose();
  /** A bit for each button. The first grasps. */
  buttons = 0;
  /** A lifted handle goes from place to place without touching anything, like a pen off the page. */
  isLifted = false;
}

/** A driver. It runs in the servo loop, so `read` and `write` must not allocate or block. */
export interface HapticDevice {
  readonly limits: DeviceLimits;
  /** Fills in the sample, or returns false if the device has no valid reading. */
  read(sample: DeviceSample, clock: Clock): boolean;
  /** Newtons and newton metres, in the device's frame. */
  write(force: Float64Array, torque: Float64Array): void;
  /** Called after a last command of zero. */
  close(): void;
}
