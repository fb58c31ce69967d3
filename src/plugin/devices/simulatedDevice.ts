import type { Clock } from "../math/clock.js";
import { PoseGlide } from "../math/poseGlide.js";
import { copy3, vec3 } from "../math/vector.js";
import type { DeviceLimits, DeviceSample, HapticDriver } from "./device.js";
import { MOTORLESS_LIMITS } from "./rateHandle.js";
import type { Workspace } from "./workspace.js";

/** About those of a desktop stylus device, with torque added. */
const SIMULATED_LIMITS: DeviceLimits = { ...MOTORLESS_LIMITS, maxTorque: 0.5 };
export const SIMULATED_NAME = "Simulated device";

/** A device with no motor, whose handle the page moves. It is steered in scene coordinates, as a pointer is. */
export class SimulatedDevice implements HapticDriver {
  readonly name = SIMULATED_NAME;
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
