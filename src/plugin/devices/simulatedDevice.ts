import type { Clock } from "../math/clock.js";
import { PoseGlide } from "../math/poseGlide.js";
import { copy3, vec3 } from "../math/vector.js";
import type { DeviceLimits, DeviceSample, HapticDevice } from "./device.js";
import type { Workspace } from "./workspace.js";

/** About those of a desktop stylus device, with torque added. */
export const SIMULATED_LIMITS: DeviceLimits = { maxForce: 3.3, maxTorque: 0.5, workspaceRadius: 0.1 };

/** A device with no motor, whose handle the page moves. It is steered in scene coordinates, as a pointer is. */
export class SimulatedDevice implements HapticDevice {
  readonly limits = SIMULATED_LIMITS;
  readonly handle = new PoseGlide();
  buttons = 0;
  isLifted = true;
  /** The last command. */
  readonly force = vec3();
  readonly torque = vec3();

  constructor(private readonly workspace: Workspace) {}

  read(sample: DeviceSample, clock: Clock): boolean {
    this.handle.advance(clock);
    this.workspace.poseToDevice(sample.pose, this.handle.pose);
    sample.buttons = this.buttons;
    sample.isLifted = this.isLifted;
    return true;
  }

  write(force: Float64Array, torque: Float64Array): void {
    copy3(this.force, 0, force, 0);
    copy3(this.torque, 0, torque, 0);
  }

  close(): void {
    this.isLifted = true;
  }
}
