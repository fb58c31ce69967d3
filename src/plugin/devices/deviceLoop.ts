import { copyPose, createPose } from "../math/pose.js";
import { vec3 } from "../math/vector.js";
import type { Simulation } from "../world/simulation.js";
import type { Tool } from "../world/tool.js";
import { DeviceSample, type HapticDevice } from "./device.js";
import { SafetyStage } from "./safetyStage.js";
import type { Workspace } from "./workspace.js";

/** One servo tick: read the device, step the simulation, and send the force back through the safety stage. */
export class DeviceLoop {
  tool: Tool | undefined = undefined;
  readonly sample = new DeviceSample();
  /** The handle, and what the device was last told, on the scene's axes. */
  readonly handle = createPose();
  readonly force = vec3();
  readonly torque = vec3();
  /** Counts ticks whose force was not a number. */
  faults = 0;
  private readonly safety: SafetyStage;
  private readonly deviceForce = vec3();
  private readonly deviceTorque = vec3();
  private needsPlacing = true;

  constructor(
    private readonly simulation: Simulation,
    private readonly device: HapticDevice,
    private readonly workspace: Workspace,
  ) {
    this.safety = new SafetyStage(device.limits);
  }

  /** Set the simulation's `clock.dt` first. */
  tick(): void {
    const { simulation, device, workspace, sample, tool, deviceForce, deviceTorque } = this;
    const hasPose = device.read(sample, simulation.clock);
    if (hasPose) workspace.poseToScene(this.handle, sample.pose);
    if (tool) {
      copyPose(tool.state.device, this.handle);
      // The first pose, and the first after a lift, are places to be, not moves to make.
      if (hasPose && (sample.isLifted || this.needsPlacing) && tool.state.spec.kind !== "rigid") tool.placeAtDevice();
      if (hasPose) this.needsPlacing = sample.isLifted;
    }
    simulation.step();
    if (tool) workspace.wrenchToDevice(deviceForce, deviceTorque, tool.state.force, tool.state.torque);
    const isTrusted = hasPose && tool !== undefined && !tool.state.isBlind;
    if (!this.safety.apply(deviceForce, deviceTorque, isTrusted, simulation.clock)) this.faults++;
    device.write(deviceForce, deviceTorque);
    workspace.wrenchToScene(this.force, this.torque, deviceForce, deviceTorque);
  }

  stop(): void {
    this.device.write(this.deviceForce.fill(0), this.deviceTorque.fill(0));
    this.device.close();
  }
}
