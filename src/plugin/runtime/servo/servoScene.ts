import type { HapticDriver } from "../../devices/device.js";
import { DeviceLoop } from "../../devices/deviceLoop.js";
import { SimulatedDevice } from "../../devices/simulatedDevice.js";
import { Workspace } from "../../devices/workspace.js";
import { Body } from "../../dynamics/body.js";
import type { ContactLink } from "../../dynamics/contactForecast.js";
import { composePoses, copyPose, createPose, readPose, relativePose, sweepBound } from "../../math/pose.js";
import { PoseGlide } from "../../math/poseGlide.js";
import { copy3 } from "../../math/vector.js";
import { Shape } from "../../shapes/shape.js";
import type { ToolSpec } from "../../tools/toolSpec.js";
import { Simulation } from "../../world/simulation.js";
import { MaterialReceiver } from "../transport/materialWire.js";
import { type Command, Input, InputKind } from "../transport/protocol.js";
import { countAsGarbage } from "../transport/sharedGarbage.js";

/** A workspace that moves by this part of its radius in one frame has been put there, and drags the tool through nothing. */
const CAMERA_CUT = 0.25;

/** Seconds. After a longer stall the simulation loses time, rather than take one huge step. */
const LONGEST_STEP = 0.01;

const pose = createPose();
const reach = new Float64Array(4);
const swept = new Float64Array(1);

/** The servo worker's simulation and device, and how the page's commands and inputs change them. */
export class ServoScene {
  readonly simulation = new Simulation(true);
  /** It is read only if there is no driver. */
  readonly device: SimulatedDevice;
  readonly loop: DeviceLoop;
  private readonly workspace: Workspace;
  private readonly workspaceGlide = new PoseGlide();
  private hasWorkspace = false;
  private readonly materials = new MaterialReceiver();
  private readonly shapes = new Map<number, Shape>();

  constructor(
    private readonly link: ContactLink,
    isLeftHanded: boolean,
    private readonly driver?: HapticDriver,
  ) {
    this.workspace = new Workspace(isLeftHanded);
    this.device = new SimulatedDevice(this.workspace);
    this.loop = new DeviceLoop(this.simulation, driver ?? this.device, this.workspace);
  }

  obey(command: Command): void {
    const { materials } = this;
    const { bodies, effects } = this.simulation;
    const body = "id" in command ? bodies.get(command.id) : undefined;
    if (command.type === "shape") this.setShape(command.id, new Shape(command.buffer));
    else if (command.type === "dropShape") this.setShape(command.id, undefined);
    else if (command.type === "reshape" && body)
      this.simulation.reshape(body, this.shapes.get(command.shape) as Shape, this.link);
    else if (command.type === "body") {
      const shape = this.shapes.get(command.shape) as Shape;
      const added = new Body(command.id, shape, materials.unpack(command.material), command.pose);
      added.isScenery = command.isScenery === true;
      bodies.add(added);
    } else if (command.type === "dynamics" && body) {
      if (command.spec) this.simulation.makeDynamic(body, command.spec, this.link);
      else this.simulation.dynamics.remove(body);
    } else if (command.type === "material" && body) bodies.setMaterial(body, materials.unpack(command.material));
    else if (command.type === "volume" && body) this.simulation.setVolume(body, command.lattice, command.memory);
    else if (command.type === "dropBody" && body) this.simulation.removeBody(body);
    else if (command.type === "grid" || command.type === "dropGrid") materials.obey(command);
    else if (command.type === "hold") this.loop[command.reason] = command.isOn;
    else if (command.type === "effect") effects.set(command.id, command.spec);
    else if (command.type === "dropEffect") effects.remove(command.id);
    else if (command.type === "tool") {
      // Only the contact query reads a held object's material.
      this.setTool(
        { ...command.spec, material: undefined },
        this.shapes.get(command.shape ?? -1),
        command.isReshaped === true,
      );
    }
  }

  /** Returns true if it changed the buttons or the lift, which the next tick must see before they change again. */
  apply(input: Float64Array): boolean {
    readPose(pose, input, Input.pose);
    const kind = input[Input.kind];
    if (kind === InputKind.handle) return this.moveHandle(input);
    if (kind === InputKind.viewpoint) copy3(this.simulation.viewpoint, 0, pose, 0);
    else if (kind === InputKind.workspace) this.moveWorkspace(input);
    else this.moveBody(input);
    return false;
  }

  /** Set `loop.clock.dt` first, and apply the tick's inputs after. */
  beginTick(): void {
    this.simulation.clock.dt = Math.min(LONGEST_STEP, this.loop.clock.dt);
  }

  tick(): void {
    this.workspaceGlide.advance(this.simulation.clock);
    copyPose(this.workspace.pose, this.workspaceGlide.pose);
    this.loop.tick();
  }

  /** While a body is borrowed, the page's poses are only echoes of its own. */
  private moveBody(input: Float64Array): void {
    const { bodies, dynamics, clock } = this.simulation;
    const body = bodies.get(input[Input.value] | 0);
    if (input[Input.kind] === InputKind.takeBack) {
      if (body?.dynamic) dynamics.giveBack(body.dynamic);
    } else if (body && !body.dynamic?.isAwake) {
      bodies.move(body, pose, clock);
      body.dynamic?.setVelocity(input, Input.velocity);
    }
  }

  /** A real handle is carried through the scene by the workspace, so the camera's frames must not reach it as steps. */
  private moveWorkspace(input: Float64Array): void {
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

  private moveHandle(input: Float64Array): boolean {
    const { device } = this;
    const buttons = input[Input.value] | 0;
    const isLifted = input[Input.isLifted] > 0;
    const hasChanged = buttons !== device.buttons || isLifted !== device.isLifted;
    if (isLifted || device.isLifted) device.handle.jumpTo(pose);
    else device.handle.glideTo(pose, this.simulation.clock);
    if (input[Input.duration] > 0) device.handle.remaining = input[Input.duration];
    device.buttons = buttons;
    device.isLifted = isLifted;
    return hasChanged;
  }

  /** A later stage of the same bake replaces the earlier one in every body. */
  private setShape(id: number, shape: Shape | undefined): void {
    const former = this.shapes.get(id);
    countAsGarbage(former?.buffer);
    if (!shape) this.shapes.delete(id);
    else this.shapes.set(id, shape);
    if (shape && former) for (const body of this.simulation.bodies.all) if (body.shape === former) body.shape = shape;
  }

  /** An object is held wherever the handle is. A cursor starts where the last tool was held, on the near side of things. */
  private setTool(spec: ToolSpec, shape: Shape | undefined, isReshaped: boolean): void {
    const { simulation, loop } = this;
    const { handle } = this.device;
    const former = loop.tool?.state;
    if (former && isReshaped) {
      copyPose(spec.pose, former.pose);
      copyPose(spec.grip, former.spec.grip);
    } else if (shape) {
      handle.jumpTo(handle.target);
      relativePose(spec.grip, spec.pose, this.driver ? loop.handle : handle.pose);
    } else if (former) composePoses(spec.pose, former.pose, former.spec.grip);
    if (loop.tool) simulation.removeTool(loop.tool);
    loop.tool = simulation.addTool(spec, shape, () => this.link);
  }
}
