import { DeviceLoop } from "../devices/deviceLoop.js";
import { SimulatedDevice } from "../devices/simulatedDevice.js";
import { Workspace } from "../devices/workspace.js";
import { composePoses, copyPose, createPose, readPose, relativePose } from "../math/pose.js";
import { copy3 } from "../math/vector.js";
import { Body } from "../world/body.js";
import type { ContactLink } from "../world/contactForecast.js";
import { Shape } from "../world/shape.js";
import { Simulation } from "../world/simulation.js";
import type { ToolSpec } from "../world/toolSpec.js";
import { MaterialReceiver } from "./materialWire.js";
import { type Command, Input, InputKind } from "./protocol.js";

const pose = createPose();

/** The servo worker's simulation and device, and how the page's commands and inputs change them. */
export class ServoScene {
  readonly simulation = new Simulation();
  readonly device: SimulatedDevice;
  readonly loop: DeviceLoop;
  private readonly workspace: Workspace;
  private readonly materials = new MaterialReceiver();
  private readonly shapes = new Map<number, Shape>();

  constructor(
    private readonly link: ContactLink,
    isLeftHanded: boolean,
  ) {
    this.workspace = new Workspace(isLeftHanded);
    this.device = new SimulatedDevice(this.workspace);
    this.loop = new DeviceLoop(this.simulation, this.device, this.workspace);
  }

  obey(command: Command): void {
    const { materials } = this;
    const { bodies, effects } = this.simulation;
    const body = "id" in command ? bodies.get(command.id) : undefined;
    if (command.type === "shape") this.setShape(command.id, new Shape(command.buffer));
    else if (command.type === "dropShape") this.shapes.delete(command.id);
    else if (command.type === "body") {
      bodies.add(
        new Body(command.id, this.shapes.get(command.shape) as Shape, materials.unpack(command.material), command.pose),
      );
    } else if (command.type === "material" && body) bodies.setMaterial(body, materials.unpack(command.material));
    else if (command.type === "dropBody" && body) bodies.remove(body);
    else if (command.type === "grid" || command.type === "dropGrid") materials.obey(command);
    else if (command.type === "effect") effects.set(command.id, command.spec);
    else if (command.type === "dropEffect") effects.remove(command.id);
    else if (command.type === "tool") {
      // Only the contact query reads a held object's material.
      this.setTool({ ...command.spec, material: undefined }, this.shapes.get(command.shape ?? -1));
    }
  }

  /** Returns true if it changed the buttons or the lift, which the next tick must see before they change again. */
  apply(input: Float64Array): boolean {
    const { bodies, clock, viewpoint } = this.simulation;
    readPose(pose, input, Input.pose);
    const kind = input[Input.kind];
    if (kind === InputKind.handle) return this.moveHandle(input);
    if (kind === InputKind.viewpoint) copy3(viewpoint, 0, pose, 0);
    else if (kind === InputKind.workspace) {
      copyPose(this.workspace.pose, pose);
      this.workspace.scale = input[Input.value];
    } else {
      const body = bodies.get(input[Input.value] | 0);
      if (body) bodies.move(body, pose, clock);
    }
    return false;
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
  private setShape(id: number, shape: Shape): void {
    const former = this.shapes.get(id);
    this.shapes.set(id, shape);
    for (const body of this.simulation.bodies.all) if (body.shape === former) body.shape = shape;
  }

  /** An object is held wherever the handle is. A cursor starts where the last tool was held, on the near side of things. */
  private setTool(spec: ToolSpec, shape: Shape | undefined): void {
    const { simulation, loop } = this;
    const { handle } = this.device;
    const former = loop.tool?.state;
    if (shape) {
      handle.jumpTo(handle.target);
      relativePose(spec.grip, spec.pose, handle.pose);
    } else if (former) composePoses(spec.pose, former.pose, former.spec.grip);
    if (loop.tool) simulation.removeTool(loop.tool);
    loop.tool = simulation.addTool(spec, shape, () => this.link);
  }
}
