import type { HapticDriver } from "../../devices/device.js";
import type { ContactLink } from "../../dynamics/contactForecast.js";
import type { Clock } from "../../math/clock.js";
import { createPose, readPose } from "../../math/pose.js";
import { copy3 } from "../../math/vector.js";
import { Simulation } from "../../world/simulation.js";
import { CommandReceiver } from "../transport/commandReceiver.js";
import type { Command } from "../transport/protocol.js";
import { Input, InputKind, KINDS } from "../transport/protocol.js";
import { ServoDevice } from "./servoDevice.js";

/** Seconds. After a longer stall the simulation loses time, rather than take one huge step. */
const LONGEST_STEP = 0.01;

const pose = createPose();

/** The servo worker's one simulation and all its devices, and how the page's commands and inputs change them. */
export class ServoScene {
  readonly simulation: Simulation;
  readonly devices: ServoDevice[];
  private readonly receiver = new CommandReceiver();

  /** A device without a driver is a simulated one. */
  constructor(link: ContactLink, isLeftHanded: boolean, drivers: readonly (HapticDriver | undefined)[]) {
    this.simulation = new Simulation(() => link, true);
    this.devices = drivers.map((driver) => new ServoDevice(this.simulation, isLeftHanded, driver));
  }

  obey(command: Command): void {
    const { simulation, devices } = this;
    const index = "device" in command ? command.device : undefined;
    const device = devices[index ?? 0];
    if (command.type === "tool" && device.isDropped) return;
    const change = this.receiver.resolve(command);
    if (change?.type === "tool") device.placeTool(change);
    if (change) simulation.apply(change);
    if (change?.type === "tool") device.loop.tool = simulation.tools.get(change.spec.id);
    else if (command.type === "hold") {
      for (const { loop } of index === undefined ? devices : [device]) loop[command.reason] = command.isOn;
    } else if (command.type === "dropDevice") {
      device.isDropped = true;
      device.loop.tool = undefined;
    }
  }

  /** Returns true if it changed the buttons or the lift, which the next tick must see before they change again. */
  apply(input: Float64Array): boolean {
    readPose(pose, input, Input.pose);
    const kind = (input[Input.kind] | 0) % KINDS;
    const device = this.devices[(input[Input.kind] / KINDS) | 0];
    if (kind === InputKind.handle) return device.moveHandle(pose, input);
    if (kind === InputKind.viewpoint) copy3(this.simulation.viewpoint, 0, pose, 0);
    else if (kind === InputKind.workspace) device.moveWorkspace(pose, input);
    else if (kind === InputKind.opening) device.loop.wantedOpenness = input[Input.value];
    else this.moveBody(input);
    return false;
  }

  /** `real.dt` is the seconds since the last tick. Apply the tick's inputs after this. */
  beginTick(real: Clock): void {
    const { devices } = this;
    for (let i = 0; i < devices.length; i++) devices[i].loop.clock.dt = real.dt;
    this.simulation.clock.dt = Math.min(LONGEST_STEP, real.dt);
  }

  tick(): void {
    const { devices } = this;
    for (let i = 0; i < devices.length; i++) devices[i].read();
    this.simulation.step();
    for (let i = 0; i < devices.length; i++) devices[i].loop.write();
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
}
