import type { Body } from "../dynamics/body.js";
import type { BodySet } from "../dynamics/bodySet.js";
import { newPlacement } from "../dynamics/contactForecast.js";
import { NearBodies } from "../dynamics/nearBodies.js";
import type { Clock } from "../math/clock.js";
import { composePoses, copyPose, createPose } from "../math/pose.js";
import { vec3 } from "../math/vector.js";
import type { ToolSpec } from "./toolSpec.js";

/** The most bodies that one tool reports touching at once. */
export const MAX_TOUCHED = 8;
/** Hardness falls at once, but rises by at most this much a second: a stretched spring must not stiffen in one tick. */
const HARDENING_RATE = 20;

/** What every tool has. It is a plain part, not a base class, so that tick code sees one layout of object. */
export class ToolState {
  /** Where the hand is. */
  readonly device = createPose();
  /** Where surfaces hold the tool. */
  readonly pose = createPose();
  /** On the hand, in newtons and newton metres, on the world's axes. */
  readonly force = vec3();
  readonly torque = vec3();
  /** While it touches: the way that the first of the touched bodies pushes it. */
  readonly normal = vec3();
  readonly near: NearBodies;
  readonly touched: (Body | undefined)[] = new Array(MAX_TOUCHED).fill(undefined);
  touchedCount = 0;
  /** The fraction of the coupling's force that the hand is given. */
  hardness = 0.5;
  /** Set by the device: the fraction of the tool's stiffness that it can show just now, and the most damping. */
  stiffnessShare = 0.5;
  maxDamping = Number.POSITIVE_INFINITY;
  /** Set by the device: newton metres a radian. */
  maxAngularStiffness = Number.POSITIVE_INFINITY;
  /** Seconds since the pose that its contacts were found for. */
  contactAge = 0.5;
  /** Whether its contacts are too old to trust. It then gives no force. */
  isBlind = false;
  /** Changes when the tool is put somewhere. No two tools ever have the same. */
  placement = newPlacement();
  /** Set for the step after it is put somewhere. */
  isJustPlaced = false;

  constructor(
    readonly spec: ToolSpec,
    readonly slot: number,
    bodies: BodySet,
  ) {
    this.near = new NearBodies(bodies, spec.scale);
    this.near.probesVolumes = spec.kind !== "rigid";
    this.hardness = this.stiffnessShare = 1;
    this.contactAge = 0;
    copyPose(this.pose, spec.pose);
    composePoses(this.device, spec.pose, spec.grip);
  }

  /** Forgets which side of each body the tool was on. */
  restart(): void {
    this.placement = newPlacement();
    this.isJustPlaced = true;
    this.touchedCount = 0;
    for (let axis = 0; axis < 3; axis++) this.force[axis] = this.torque[axis] = 0;
  }

  /** Whether the tool has been seen outside the body since either was put somewhere. */
  hasMet(body: Body): boolean {
    return body.solidFor[this.slot] === this.placement;
  }

  touch(body: Body): void {
    if (this.touchedCount < MAX_TOUCHED && !this.isTouching(body)) this.touched[this.touchedCount++] = body;
  }

  isTouching(body: Body): boolean {
    for (let i = 0; i < this.touchedCount; i++) if (this.touched[i] === body) return true;
    return false;
  }

  /** Follows the hardest of the touched bodies. */
  updateHardness(clock: Clock): void {
    let wanted = this.touchedCount === 0 ? 1 : 0;
    for (let i = 0; i < this.touchedCount; i++) wanted = Math.max(wanted, (this.touched[i] as Body).material.hardness);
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

export interface Tool {
  readonly state: ToolState;
  /** Puts the tool at the device, at rest, through anything between. It touches nothing in the next step. */
  placeAtDevice(): void;
}
