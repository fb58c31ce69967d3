import type { Clock } from "../math/clock.js";
import { composePoses, copyPose, createPose, rotate } from "../math/pose.js";
import { cross3, distance3, dot3, subtract3, vec3 } from "../math/vector.js";
import type { ContactList } from "./contactList.js";
import { PointTool } from "./point/pointTool.js";
import type { Tool, ToolWorld } from "./tool.js";
import { ToolState } from "./toolState.js";

const across = vec3();
const arm = vec3();
const X_AXIS = Float64Array.of(1, 0, 0);

/** Two spheres on the device's X axis, each on a spring of its own. They hold things by friction alone. */
export class Gripper implements Tool {
  /** On the negative side of the axis, and on the positive. */
  readonly tips: readonly PointTool[];
  readonly mover = undefined;

  /** The first finger shares the gripper's slot, since the gripper itself meets nothing. */
  constructor(
    readonly state: ToolState,
    secondSlot: number,
    world: ToolWorld,
  ) {
    const { spec, slot } = state;
    this.tips = [slot, secondSlot].map((own, finger) => {
      const pose = createPose([(finger - 0.5) * spec.opening, 0, 0]);
      composePoses(pose, spec.pose, pose);
      return new PointTool(new ToolState({ ...spec, pose }, own, world.bodies), world);
    });
  }

  solidBody(): undefined {
    return undefined;
  }

  placeAtDevice(): void {
    const { state, tips } = this;
    this.spread();
    for (let finger = 0; finger < 2; finger++) tips[finger].placeAtDevice();
    copyPose(state.pose, state.device);
    state.restart();
  }

  aim(): void {
    this.spread();
    for (let finger = 0; finger < 2; finger++) this.tips[finger].aim();
  }

  begin(clock: Clock): void {
    this.state.touchedCount = 0;
    for (let finger = 0; finger < 2; finger++) this.tips[finger].begin(clock);
  }

  settle(): void {
    for (let finger = 0; finger < 2; finger++) this.tips[finger].settle();
  }

  finish(clock: Clock): void {
    const { state, tips } = this;
    const { pose, force, torque, spec } = state;
    for (let finger = 0; finger < 2; finger++) tips[finger].finish(clock);
    const first = tips[0].state;
    const second = tips[1].state;
    copyPose(pose, state.device);
    for (let axis = 0; axis < 3; axis++) {
      pose[axis] = (first.pose[axis] + second.pose[axis]) / 2;
      force[axis] = first.force[axis] + second.force[axis];
      torque[axis] = 0;
    }
    for (let finger = 0; finger < 2; finger++) {
      const tip = tips[finger];
      subtract3(arm, tip.state.pose, pose);
      cross3(arm, arm, tip.state.force);
      for (let axis = 0; axis < 3; axis++) torque[axis] += (arm[axis] + tip.presses.torque[axis]) / spec.scale;
      state.touchAllOf(tip.state);
      tip.state.isJustPlaced = false;
    }
    rotate(across, 0, pose, X_AXIS, 0);
    const squeeze = (dot3(second.force, 0, across, 0) - dot3(first.force, 0, across, 0)) / 2;
    state.gripForce = Math.max(0, Math.min(spec.maxForce, squeeze));
    state.opening = distance3(first.pose, 0, second.pose, 0);
  }

  listContacts(list: ContactList): void {
    for (let finger = 0; finger < 2; finger++) this.tips[finger].listContacts(list);
  }

  /** Gives each finger its place on the device. */
  private spread(): void {
    const { state } = this;
    rotate(across, 0, state.device, X_AXIS, 0);
    for (let finger = 0; finger < 2; finger++) {
      const own = this.tips[finger].state;
      copyPose(own.device, state.device);
      for (let axis = 0; axis < 3; axis++) own.device[axis] += (finger - 0.5) * state.deviceOpening * across[axis];
      own.stiffnessShare = state.stiffnessShare;
    }
  }
}
