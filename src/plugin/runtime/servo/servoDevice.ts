import type { HapticDriver } from "../../devices/device.js";
import { DeviceLoop } from "../../devices/deviceLoop.js";
import { SimulatedDevice } from "../../devices/simulatedDevice.js";
import { Workspace } from "../../devices/workspace.js";
import type { Pose } from "../../math/pose.js";
import { composePoses, copyPose, createPose, relativePose, sweepBound } from "../../math/pose.js";
import { PoseGlide } from "../../math/poseGlide.js";
import { startClear } from "../../tools/startClear.js";
import type { SceneCommand } from "../../world/commands.js";
import type { Simulation } from "../../world/simulation.js";
import type { DeviceInfo } from "../client/loop.js";
import { Input } from "../transport/protocol.js";

/** A workspace that moves by this part of its radius in one frame has been put there, and drags the tool through nothing. */
const CAMERA_CUT = 0.25;

const reach = new Float64Array(4);
const swept = new Float64Array(1);

/** One device of a servo scene: its loop, its workspace, and for a simulated one its handle. */
export class ServoDevice {
  /** It is read only if there is no driver. */
  readonly simulated: SimulatedDevice;
  readonly loop: DeviceLoop;
  /** Set once it has failed for good. */
  isDropped = false;
  private readonly workspace: Workspace;
  private readonly workspaceGlide = new PoseGlide();
  private hasWorkspace = false;

  constructor(
    private readonly simulation: Simulation,
    isLeftHanded: boolean,
    private readonly driver: HapticDriver | undefined,
  ) {
    this.workspace = new Workspace(isLeftHanded);
    this.simulated = new SimulatedDevice(this.workspace);
    this.loop = new DeviceLoop(simulation, driver ?? this.simulated, this.workspace);
  }

  get info(): DeviceInfo {
    return { name: (this.driver ?? this.simulated).name, limits: this.loop.limits };
  }

  read(): void {
    this.workspaceGlide.advance(this.simulation.clock);
    copyPose(this.workspace.pose, this.workspaceGlide.pose);
    this.loop.read();
  }

  /** A real handle is carried through the scene by the workspace, so the camera's frames must not reach it as steps. */
  moveWorkspace(pose: Pose, input: Float64Array): void {
    const { workspace, workspaceGlide } = this;
    reach[3] = this.loop.limits.workspaceRadius * workspace.scale;
    sweepBound(swept, 0, workspaceGlide.target, pose, reach);
    const isJump = !this.hasWorkspace || workspace.scale !== input[Input.value] || swept[0] > CAMERA_CUT * reach[3];
    if (isJump) workspaceGlide.jumpTo(pose);
    else workspaceGlide.glideTo(pose, this.simulation.clock);
    if (isJump && this.driver) this.loop.needsPlacing = true;
    workspace.scale = input[Input.value];
    this.hasWorkspace = true;
  }

  /** Returns true if it changed the buttons or the lift. */
  moveHandle(pose: Pose, input: Float64Array): boolean {
    const { simulated } = this;
    const buttons = input[Input.value] | 0;
    const isLifted = input[Input.isLifted] > 0;
    const hasChanged = buttons !== simulated.buttons || isLifted !== simulated.isLifted;
    if (isLifted || simulated.isLifted) simulated.handle.jumpTo(pose);
    else simulated.handle.glideTo(pose, this.simulation.clock);
    if (input[Input.duration] > 0) simulated.handle.remaining = input[Input.duration];
    simulated.buttons = buttons;
    simulated.isLifted = isLifted;
    return hasChanged;
  }

  /**
   * Fills in where a new tool is, and where the device holds it. An object is held wherever the handle is. A cursor
   * starts where the last tool was held, on the near side of things, and so does an instrument's grip.
   */
  placeTool({ spec, shape, isReshaped }: SceneCommand & { type: "tool" }): void {
    const { loop } = this;
    const { handle } = this.simulated;
    const former = loop.tool?.state;
    const holder = this.simulation.tools.get(spec.holds)?.state;
    if (holder) copyPose(spec.pose, holder.pose);
    if (former && isReshaped) {
      if (!holder) copyPose(spec.pose, former.pose);
      if (!spec.isInstrument) copyPose(spec.grip, former.spec.grip);
    } else if ((spec.kind === "rigid" && !spec.isInstrument) || holder) {
      handle.jumpTo(handle.target);
      relativePose(spec.grip, spec.pose, this.driver ? loop.handle : handle.pose);
    } else if (former) {
      const [held, fromGrip] = [createPose(), createPose()];
      composePoses(held, former.pose, former.spec.grip);
      relativePose(fromGrip, spec.grip, fromGrip);
      if (spec.isInstrument) composePoses(spec.pose, held, fromGrip);
      else copyPose(spec.pose, held);
      if (startClear(spec, shape, this.simulation.bodies.all)) loop.safety.rampAgain();
    }
  }
}
