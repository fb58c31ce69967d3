import { MAX_SPRINGS } from "../collision/contactRecords.js";
import type { Body } from "../dynamics/body.js";
import type { HapticMaterial } from "../materials/material.js";
import { copyPose, createPose, createTwist, POSE_FIELDS, type Pose, ROTATION, refreshPose } from "../math/pose.js";
import { checkPose, parse, vector } from "../math/validation.js";
import { copy3, type QuatLike, type Vec3Like } from "../math/vector.js";
import { type LocalMinimum, MINIMUM_FIELDS, readMinima, writeMinima } from "../tools/clearance.js";
import type { Tool } from "../tools/tool.js";
import { materialFor } from "./options.js";
import type { Simulation } from "./simulation.js";

/** A touchable shape in a world. Its vectors are live: copy one to keep it. */
export interface HapticBody {
  readonly position: Readonly<Float64Array>;
  readonly rotation: Readonly<Float64Array>;
  /** Of its centre of mass, and in radians a second. Both stay zero if it has no mass. */
  readonly velocity: Readonly<Float64Array>;
  readonly angularVelocity: Readonly<Float64Array>;
  /**
   * The body glides there, in about the time since the last call, so poses given at 60 Hz are not felt as steps.
   * A dynamic body is put there at once, and keeps its velocity.
   */
  setPose(position: Vec3Like, rotation?: QuatLike): void;
  /** Throws if the body has no mass. Without an angular velocity, the last stays. */
  setVelocity(velocity: Vec3Like, angularVelocity?: Vec3Like): void;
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
  /** With `"lmd"` contact: the local minima of distance within the cutoff, the least first. At most 16. */
  readonly minima: readonly LocalMinimum[];
  /** The least of their distances, or infinity if there is none. */
  readonly clearance: number;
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
  readonly velocity: Float64Array;
  readonly angularVelocity: Float64Array;

  constructor(
    readonly body: Body,
    private readonly simulation: Simulation,
  ) {
    this.position = body.pose.subarray(0, ROTATION);
    this.rotation = body.pose.subarray(ROTATION, POSE_FIELDS);
    const twist = body.rigid?.velocity ?? createTwist();
    this.velocity = twist.subarray(0, 3);
    this.angularVelocity = twist.subarray(3);
  }

  setPose(position: Vec3Like, rotation?: QuatLike): void {
    const { bodies, clock } = this.simulation;
    const { body } = this;
    copyPose(wanted, body.dynamic ? body.pose : body.glide.target);
    assignPose("setPose", wanted, position, rotation);
    if (body.dynamic) bodies.jump(body, wanted);
    else if (bodies.get(body.id) === body) bodies.move(body, wanted, clock);
  }

  setVelocity(velocity: Vec3Like, angularVelocity: Vec3Like = this.angularVelocity): void {
    const { dynamic } = this.body;
    if (!dynamic) throw new Error("setVelocity: the body has no mass, or has been removed");
    const linear = parse("setVelocity", vector, velocity, "velocity");
    const angular = parse("setVelocity", vector, angularVelocity, "angularVelocity");
    dynamic.setVelocity(Float64Array.of(...Array.from(linear), ...Array.from(angular)), 0);
    this.simulation.dynamics.disturb(dynamic);
  }

  setMaterial(material: HapticMaterial): void {
    this.simulation.bodies.setMaterial(this.body, materialFor("setMaterial", material, this.body.shape));
    this.simulation.dynamics.wakeAll();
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

  get minima(): LocalMinimum[] {
    const values = new Float64Array(MAX_SPRINGS * MINIMUM_FIELDS);
    return readMinima(values, 0, writeMinima(values, 0, this.tool), (point) => point);
  }

  get clearance(): number {
    return this.minima[0]?.distance ?? Number.POSITIVE_INFINITY;
  }

  setDevicePose(position: Vec3Like, rotation?: QuatLike): void {
    assignPose("setDevicePose", this.tool.state.device, position, rotation);
  }
}
