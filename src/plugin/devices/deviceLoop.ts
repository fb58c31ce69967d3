import { Clock } from "../math/clock.js";
import { copyPose, createPose } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3, vec3 } from "../math/vector.js";
import type { Tool } from "../tools/tool.js";
import type { ToolState } from "../tools/toolState.js";
import type { Simulation } from "../world/simulation.js";
import { DeviceSample, type FullLimits, fullLimits, type HapticDriver } from "./device.js";
import { isPassing, LONGEST_GAP, ReadingWatch } from "./readingWatch.js";
import { SafetyStage } from "./safetyStage.js";
import type { Workspace } from "./workspace.js";

/** In every state but the first, the force is zero. */
export const DEVICE_STATES = [
  "ready",
  "waiting",
  "faulty",
  "stalled",
  "tooFast",
  "clutched",
  "hidden",
  "halted",
  "disconnected",
] as const;
const State = Object.fromEntries(DEVICE_STATES.map((name, i) => [name, i])) as Record<
  (typeof DEVICE_STATES)[number],
  number
>;

/** Seconds. A motor is not driven from contacts older than this. */
const OLDEST_CONTACTS = 0.045;
/** The loop may run this fraction of its rated rate before the stiffness is lowered. */
const NEARLY_RATED = 0.9;

const shifted = createPose();

/** Fractions of its travel a second at which a gripper closes and opens, if its device has none of its own. */
const GRIPPER_SPEED = 2;
/** It then stops closing at this fraction of the greatest force, so that opening it eases the grip at once. */
const FIRMEST_GRIP = 0.75;

/** One device's part in a servo tick: it is read before the simulation steps, and its force is then sent through the safety stage. */
export class DeviceLoop {
  tool: Tool | undefined = undefined;
  /** Real time. The simulation's clock loses time when ticks are far apart, but safety must not. */
  readonly clock = new Clock();
  readonly limits: FullLimits;
  readonly sample = new DeviceSample();
  readonly watch: ReadingWatch;
  readonly safety: SafetyStage;
  /** The handle, and what the device was last told, on the scene's axes. */
  readonly handle = createPose();
  readonly force = vec3();
  readonly torque = vec3();
  /** An index into `DEVICE_STATES`. */
  state: number = State.waiting;
  /** Counts ticks whose force was not a number. */
  faults = 0;
  /** Reasons from outside to give no force. While it is clutched, the handle moves and the tool does not. */
  isHalted = false;
  isHidden = false;
  isClutched = false;
  isUnheard = false;
  isConnected = true;
  /** Set it when the handle's next pose in the scene is a place to be, not a move to make. */
  needsPlacing = true;
  /** For a device without a gripper: the fraction by which a gripper tool is to be open. It goes there at a steady speed. */
  wantedOpenness = UNSET;
  private openness = UNSET;
  private isPlaced = false;
  /** For a recording: what the driver's `read` said, the force and torque that it was given, and the force that it sent. */
  isFresh = false;
  hasFault = false;
  readonly command = new Float64Array(6);
  readonly deviceForce = vec3();
  readonly deviceGrip = new Float64Array(1);
  private readonly deviceTorque = vec3();
  /** The clock as the driver and the safety stage see it. A longer gap is a stall, which zeroes the force. */
  private readonly deviceClock = new Clock();
  /** Seconds: the tool's `contactAge` on the last tick, and the time that the simulation has lost since that last fell. */
  private contactAge = UNSET;
  private lostSinceContacts = UNSET;
  /** Added to the device's position, and the sum when it was last read. */
  private readonly offset = vec3();
  private readonly position = vec3();

  constructor(
    private readonly simulation: Simulation,
    private readonly device: HapticDriver,
    private readonly workspace: Workspace,
  ) {
    this.limits = fullLimits(device.limits);
    this.watch = new ReadingWatch(this.limits);
    this.safety = new SafetyStage(this.limits, this.watch);
    this.wantedOpenness = this.openness = 1;
  }

  /** A whole tick, for a simulation that has no other device. */
  tick(): void {
    this.read();
    this.simulation.step();
    this.write();
  }

  /** Set `clock.dt` and the simulation's first. */ read(): void {
    const { simulation, device, sample, watch, tool } = this;
    const clock = this.deviceClock;
    clock.dt = Math.min(LONGEST_GAP, this.clock.dt);
    clock.now = simulation.clock.now;
    this.isFresh = device.read(sample, clock);
    this.hasFault = sample.fault !== "";
    watch.judge(sample, this.isFresh, clock);
    if (watch.hasPose) this.moveHandle();
    if (tool) this.steer(tool);
    // A motor's ramp starts afresh from wherever its tool is put.
    this.isPlaced = this.limits.hasMotors && tool?.state.isJustPlaced === true;
  }

  write(): void {
    const { device, workspace, tool, deviceForce, deviceTorque, deviceGrip, isPlaced, deviceClock: clock } = this;
    if (tool) workspace.wrenchToDevice(deviceForce, deviceTorque, tool.state.force, tool.state.torque);
    if (tool) this.followContactAge(tool.state);
    this.state = this.findState(tool?.state);
    if (!this.safety.apply(deviceForce, deviceTorque, this.state === State.ready && !isPlaced, clock)) this.faults++;
    copy3(this.command, 0, deviceForce, 0);
    copy3(this.command, 3, deviceTorque, 0);
    if (tool) this.findGripForce(tool.state);
    else deviceGrip[0] = 0;
    this.safety.limitGrip(deviceGrip);
    device.write(deviceForce, deviceTorque, deviceGrip);
    workspace.wrenchToScene(this.force, this.torque, deviceForce, deviceTorque);
  }

  /** The device is back, wherever its handle now is. */
  reconnect(): void {
    this.isConnected = this.needsPlacing = true;
    this.isHalted ||= this.limits.needsHoming;
    this.watch.forget();
  }

  async stop(): Promise<void> {
    this.device.write(this.deviceForce.fill(0), this.deviceTorque.fill(0), this.deviceGrip.fill(0));
    await this.device.close();
  }

  private moveHandle(): void {
    const { offset, position } = this;
    copyPose(shifted, this.watch.pose);
    for (let axis = 0; axis < 3; axis++) {
      if (this.isClutched) offset[axis] = position[axis] - shifted[axis];
      position[axis] = shifted[axis] += offset[axis];
    }
    this.workspace.poseToScene(this.handle, shifted);
  }

  private steer(tool: Tool): void {
    const { watch, limits, sample } = this;
    const { state } = tool;
    if (!watch.hasPose) return;
    copyPose(state.device, this.handle);
    const { kind, isInstrument } = state.spec;
    if (kind === "gripper") this.open(state);
    if ((sample.isLifted || this.needsPlacing) && (kind !== "rigid" || isInstrument)) tool.placeAtDevice();
    this.needsPlacing = sample.isLifted;
    if (!limits.hasMotors) return;
    // The energy that a held force leaks grows with its stiffness and with the time that it is held.
    const pace = Math.min(1, 1 / (watch.period * limits.ratedRate * NEARLY_RATED));
    state.stiffnessShare = Math.min(1, (pace * limits.maxStiffness) / state.spec.stiffness);
    state.maxDamping = pace * limits.maxDamping;
    if (limits.maxTorque > 0) state.maxAngularStiffness = pace * limits.maxAngularStiffness;
  }

  /** Fully closed, its fingers are at one place, so that they can squeeze what is thin. */
  private open(tool: ToolState): void {
    const step = GRIPPER_SPEED * this.deviceClock.dt;
    const closing = tool.gripForce > FIRMEST_GRIP * tool.spec.maxForce ? 0 : -step;
    const eased = this.openness + Math.max(closing, Math.min(step, this.wantedOpenness - this.openness));
    this.openness = this.limits.maxOpening > 0 ? this.watch.openness : eased;
    tool.deviceOpening = this.openness * tool.spec.opening;
  }

  /** A tool that opens wider than its device is stiffer at the fingers, by that ratio. Past the device's rating its force is scaled down. */
  private findGripForce({ gripForce, spec }: ToolState): void {
    const { maxOpening, maxStiffness } = this.limits;
    const stiffness = (spec.stiffness * spec.opening) / (2 * spec.scale * maxOpening + 1e-300);
    this.deviceGrip[0] = gripForce * Math.min(1, maxStiffness / (stiffness + 1e-300));
  }

  private followContactAge({ contactAge }: ToolState): void {
    const { dt } = this.simulation.clock;
    const areSameContacts = contactAge > this.contactAge + dt / 2;
    this.lostSinceContacts = (areSameContacts ? this.lostSinceContacts : 0) + this.deviceClock.dt - dt;
    this.contactAge = contactAge;
  }

  private findState(tool: ToolState | undefined): number {
    const { watch } = this;
    if (!this.isConnected) return State.disconnected;
    if (this.isHalted) return State.halted;
    if (this.isHidden) return State.hidden;
    if (watch.fault !== "") return isPassing(watch.fault) ? State.waiting : State.faulty;
    if (watch.isStale || this.isUnheard || !tool) return State.waiting;
    if (watch.isTooFast) return State.tooFast;
    const areContactsOld = tool.contactAge + this.lostSinceContacts > OLDEST_CONTACTS;
    if (tool.isBlind || (this.limits.hasMotors && areContactsOld)) return State.stalled;
    return this.isClutched ? State.clutched : State.ready;
  }
}
