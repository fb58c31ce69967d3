import type { HapticMaterial } from "../materials/material.js";
import { copyPose, createPose, POSE_FIELDS, type Pose, ROTATION, refreshPose } from "../math/pose.js";
import { checkPose } from "../math/validation.js";
import { copy3, type QuatLike, type Vec3Like } from "../math/vector.js";
import type { Body } from "./body.js";
import { materialFor } from "./options.js";
import type { Simulation } from "./simulation.js";
import type { Tool } from "./tool.js";

/** A touchable shape in a world. Its vectors are live: copy one to keep it. */
export interface HapticBody {
  readonly position: Readonly<Float64Array>;
  readonly rotation: Readonly<Float64Array>;
  /** The body glides there, in about the time since the last call, so poses given at 60 Hz are not felt as steps. */
  setPose(position: Vec3Like, rotation?: QuatLike): void;
  /** If it throws, the last material stays. */
  setMaterial(material: HapticMaterial): void;
}

/** What the device moves. Its vectors are live: copy one to keep it. */
export interface HapticTool {
  /** Where surfaces hold the tool's origin. */
  readonly position: Readonly<Float64Array>;
  readonly rotation: Readonly<Float64Array>;
  /** On the hand, in newtons and newton metres. The force saturates at `maxForce`. */
  readonly force: Readonly<Float64Array>;
  readonly torque: Readonly<Float64Array>;
  /** Whether a surface pushed on the tool in the last tick. */
  readonly isTouching: boolean;
  /** Without a rotation, the last one stays. */
  setDevicePose(position: Vec3Like, rotation?: QuatLike): void;
}

function assignPose(where: string, pose: Pose, position: Vec3Like, rotation: QuatLike | undefined): void {
  checkPose(where, position, rotation);
  copy3(pose, 0, position, 0);
  if (!rotation) return;
  for (let i = 0; i < 4; i++) pose[ROTATION + i] = rotation[i];
  refreshPose(pose);
}

const wanted = createPose();

export class BodyHandle implements HapticBody {
  readonly position: Float64Array;
  readonly rotation: Float64Array;

  constructor(
    readonly body: Body,
    private readonly simulation: Simulation,
  ) {
    this.position = body.pose.subarray(0, ROTATION);
    this.rotation = body.pose.subarray(ROTATION, POSE_FIELDS);
  }

  setPose(position: Vec3Like, rotation?: QuatLike): void {
    const { bodies, clock } = this.simulation;
    copyPose(wanted, this.body.glide.target);
    assignPose("setPose", wanted, position, rotation);
    if (bodies.get(this.body.id) === this.body) bodies.move(this.body, wanted, clock);
  }

  setMaterial(material: HapticMaterial): void {
    this.simulation.bodies.setMaterial(this.body, materialFor("setMaterial", material, this.body.shape));
  }
}

export class ToolHandle implements HapticTool {
  readonly position: Float64Array;
  readonly rotation: Float64Array;
  readonly force: Float64Array;
  readonly torque: Float64Array;

  constructor(readonly tool: Tool) {
    const { pose, force, torque } = tool.state;
    this.position = pose.subarray(0, ROTATION);
    this.rotation = pose.subarray(ROTATION, POSE_FIELDS);
    this.force = force;
    this.torque = torque;
  }

  get isTouching(): boolean {
    return this.tool.state.touchedCount > 0;
  }

  setDevicePose(position: Vec3Like, rotation?: QuatLike): void {
    assignPose("setDevicePose", this.tool.state.device, position, rotation);
  }
}
