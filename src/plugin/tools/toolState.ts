import type { CollisionFilter } from "../collision/filter.js";
import { ALL_GROUPS, DEFAULT_GROUP } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import type { BodySet } from "../dynamics/bodySet.js";
import { newPlacement } from "../dynamics/contactForecast.js";
import { NearBodies } from "../dynamics/nearBodies.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { DEFAULT_MATERIAL } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import type { Pose } from "../math/pose.js";
import { composePoses, copyPose, createPose } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3, vec3 } from "../math/vector.js";
import { rankOf } from "./coupled/toolShape.js";
import type { ToolSpec } from "./toolSpec.js";
import { usesContactQuery } from "./toolSpec.js";

/** The most bodies that one tool reports touching at once. */
export const MAX_TOUCHED = 8;
/** Hardness falls at once, but rises by at most this much a second: a stretched spring must not stiffen in one tick. */
const HARDENING_RATE = 20;

/** What every tool has. It is a plain part, not a base class, so that tick code sees one layout of object. */
export class ToolState implements CollisionFilter {
  /** Where the hand is. */
  readonly device: Pose;
  /** Where surfaces hold the tool. */
  readonly pose: Pose;
  /** On the hand, in newtons and newton metres, on the world's axes. */
  readonly force: Float64Array;
  readonly torque: Float64Array;
  /** The parts of `force` that are from effects, and from the weight of what it holds and other hands on that. */
  readonly effectForce = vec3();
  readonly carriedForce = vec3();
  /** Of a gripper: the distance between its fingers' centres as the hand asks for it and as it is, and one finger's squeeze. */
  deviceOpening = UNSET;
  opening = UNSET;
  gripForce = UNSET;
  group = DEFAULT_GROUP;
  mask = ALL_GROUPS;
  /** The body whose haptic box answered a line's tip on the last tick, or 0, and which of its boxes. */
  boxBody = 0;
  boxPiece = 0;
  /** While it touches: the way that the first of the touched bodies pushes it. */
  readonly normal = vec3();
  readonly near: NearBodies;
  /** The id of each body that it touches, which for a tool is minus its id, and the material there. */
  readonly touched = new Int32Array(MAX_TOUCHED);
  readonly touchedMaterials: SurfaceMaterial[] = new Array(MAX_TOUCHED).fill(DEFAULT_MATERIAL);
  touchedCount = 0;
  /** The fraction of the coupling's force that the hand is given. */
  hardness = UNSET;
  /** Set by the device: the fraction of the tool's stiffness that it can show just now, and the most damping. */
  stiffnessShare = UNSET;
  maxDamping = Number.POSITIVE_INFINITY;
  /** Set by the device: newton metres a radian. */
  maxAngularStiffness = Number.POSITIVE_INFINITY;
  /** Seconds since the pose that its contacts were found for. */
  contactAge = UNSET;
  /** Whether its contacts are too old to trust. It then gives no force. */
  isBlind = false;
  /** Changes when the tool is put somewhere. No two tools ever have the same. */
  placement = newPlacement();
  /** Set for the step after it is put somewhere. */
  isJustPlaced = false;

  /** It takes over the vectors of a `former` state, which others may be watching. */
  constructor(
    readonly spec: ToolSpec,
    readonly slot: number,
    bodies: BodySet,
    former?: ToolState,
  ) {
    this.device = former?.device ?? createPose();
    this.pose = former?.pose ?? createPose();
    this.force = former?.force ?? vec3();
    this.torque = former?.torque ?? vec3();
    this.group = spec.group;
    this.mask = spec.mask;
    this.deviceOpening = this.opening = spec.opening;
    this.gripForce = 0;
    this.near = new NearBodies(bodies, spec.scale, undefined, this);
    this.near.rank = usesContactQuery(spec.kind) ? rankOf(spec) : Number.POSITIVE_INFINITY;
    this.near.probesVolumes = spec.kind !== "rigid";
    this.hardness = this.stiffnessShare = 1;
    this.contactAge = 0;
    copyPose(this.pose, spec.pose);
    if (!former) composePoses(this.device, spec.pose, spec.grip);
  }

  /** Forgets which side of each body the tool was on. */
  restart(): void {
    this.placement = newPlacement();
    this.isJustPlaced = true;
    this.touchedCount = this.gripForce = 0;
    for (let axis = 0; axis < 3; axis++) this.force[axis] = this.torque[axis] = 0;
  }

  /** Whether the tool has been seen outside the body since either was put somewhere. */
  hasMet(body: Body): boolean {
    return body.solidFor[this.slot] === this.placement;
  }

  /** `normal` is the way that the body pushes it. */
  touch(id: number, material: SurfaceMaterial, normal: Float64Array): void {
    if (this.touchedCount === MAX_TOUCHED || this.isTouching(id)) return;
    if (this.touchedCount === 0) copy3(this.normal, 0, normal, 0);
    this.touched[this.touchedCount] = id;
    this.touchedMaterials[this.touchedCount++] = material;
  }

  /** Touches all that another state does. */
  touchAllOf({ touched, touchedMaterials, touchedCount, normal }: ToolState): void {
    for (let i = 0; i < touchedCount; i++) this.touch(touched[i], touchedMaterials[i], normal);
  }

  isTouching(id: number): boolean {
    for (let i = 0; i < this.touchedCount; i++) if (this.touched[i] === id) return true;
    return false;
  }

  /** Follows the hardest of the touched bodies. */
  updateHardness(clock: Clock): void {
    let wanted = this.touchedCount === 0 ? 1 : 0;
    for (let i = 0; i < this.touchedCount; i++) wanted = Math.max(wanted, this.touchedMaterials[i].hardness);
    this.hardness = Math.min(wanted * this.stiffnessShare, this.hardness + HARDENING_RATE * clock.dt);
  }

  wasInside(body: Body): boolean {
    return body.solidFor[this.slot] === -this.placement;
  }

  /** A body that appears around the tool is not felt until the tool is out. */
  markSide(body: Body, isOutside: boolean): void {
    body.solidFor[this.slot] = isOutside ? this.placement : -this.placement;
  }
}
