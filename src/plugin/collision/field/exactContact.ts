import { HullPair } from "../../geometry/hullPair.js";
import { type Mesh, unitNormal } from "../../geometry/mesh.js";
import { Ray } from "../../geometry/ray.js";
import { Feature } from "../../geometry/surfacePlace.js";
import { type Pose, rotate, toLocal, toParent } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, distance3, dot3, vec3 } from "../../math/vector.js";
import { Candidate } from "./candidates.js";
import type { FieldProbe } from "./fieldProbe.js";
import type { WalkSide } from "./shellWalk.js";

/**
 * A contact moves over the two surfaces until they slope towards each other by less than the angle of this cosine. Its plane
 * then lies along both, and is no kerb to a tool that slides. Contacts between parallel surfaces stay spread out.
 */
const LEVEL = Math.cos(0.03);

/** How far a contact is moved from its candidate. */
export const Descent = { none: 0, toLevel: 1, toMinimum: 2 } as const;
const SETTLED_COSINES = Float64Array.of(0, LEVEL, 1 - 1e-7);
const ROUNDS = 4;
/** A point that faces the way out of a solid by more than this cosine has come in from another side. */
const LEAST_FACING = 0.5;
/** The work of measuring two triangles, and of a short ray, in tests of a point against a triangle. */
const [PAIR_WORK, RAY_WORK] = [12, 16];

const pair = new HullPair();
const ray = new Ray();
const before = vec3();
const ownNormal = vec3();

function loadTriangle(out: Float64Array, { positions, indices }: Mesh, triangle: number): void {
  for (let corner = 0; corner < 3; corner++) copy3(out, 3 * corner, positions, 3 * indices[3 * triangle + corner]);
}

/** Finishes a candidate on the triangles of both shapes. Its results are in the frame of the side's target. */
export class ExactContact {
  /** On the source, and the way to that from the target. */
  readonly point = vec3();
  readonly normal = vec3();
  distance = UNSET;
  /** Whether it came to where the surfaces are level, and whether either is a face there, rather than an edge or a corner. */
  isSettled = false;
  isOnFace = false;
  descent: number = Descent.toLevel;
  work = 0;

  /** Moves the candidate at `at` to its contact. Returns false if the two surfaces cross there. */
  measure(side: WalkSide, values: Float64Array, at: number): boolean {
    const { source, target } = side;
    source.closest.work = target.closest.work = 0;
    source.seed = values[at + Candidate.triangle] | 0;
    target.seed = values[at + Candidate.seed] | 0;
    toParent(target.point, 0, side.pose, values, at + Candidate.point);
    const isApart = this.descend(side, values[at + Candidate.isDoubtful] > 0);
    values[at + Candidate.isDoubtful] = 0;
    this.work += source.closest.work + target.closest.work;
    values[at + Candidate.triangle] = source.seed;
    values[at + Candidate.seed] = target.seed;
    toLocal(values, at + Candidate.point, side.pose, this.point, 0);
    return isApart;
  }

  /** Whether the point just measured has gone through the target since the source was at `formerPose`. */
  hasCrossed({ target }: WalkSide, formerPose: Pose, values: Float64Array, at: number): boolean {
    toParent(before, 0, formerPose, values, at + Candidate.point);
    const rise = dot3(this.point, 0, this.normal, 0) - dot3(before, 0, this.normal, 0);
    if (rise < this.distance) return false;
    this.work += RAY_WORK;
    ray.distance = distance3(before, 0, this.point, 0);
    copy3(ray.origin, 0, before, 0);
    for (let axis = 0; axis < 3; axis++) ray.direction[axis] = (this.point[axis] - before[axis]) / ray.distance;
    return ray.cast(target.shape.triangles);
  }

  /** For surfaces that cross, with no pose known at which they did not: takes the way out from their fronts. */
  takeFaceNormals({ pose, source, target }: WalkSide): void {
    unitNormal(ownNormal, source.shape.triangles, source.seed);
    rotate(ownNormal, 0, pose, ownNormal, 0);
    unitNormal(this.normal, target.shape.triangles, target.seed);
    for (let axis = 0; axis < 3; axis++) this.normal[axis] -= ownNormal[axis];
    const length = Math.sqrt(dot3(this.normal, 0, this.normal, 0));
    for (let axis = 0; axis < 3; axis++) this.normal[axis] /= length + 1e-300;
    this.distance = 0;
    this.isSettled = this.isOnFace = length > 1e-3;
  }

  /** Whether the source's point is in the target's solid, facing into it. A walk can end on the far side of a wall, so it makes sure. */
  private isInside(pose: Pose, source: FieldProbe, target: FieldProbe): boolean {
    if (!target.isInside) return false;
    unitNormal(ownNormal, source.shape.triangles, source.seed);
    rotate(ownNormal, 0, pose, ownNormal, 0);
    if (dot3(ownNormal, 0, target.direction, 0) < -LEAST_FACING) return false;
    target.finish(true);
    return target.isInside;
  }

  private descend({ pose, source, target }: WalkSide, isDoubtful: boolean): boolean {
    const level = SETTLED_COSINES[this.descent];
    for (let round = 0; ; round++) {
      target.finish(isDoubtful && round === 0);
      const isInside = this.isInside(pose, source, target);
      copy3(this.point, 0, target.point, 0);
      copy3(this.normal, 0, target.direction, 0);
      this.distance = target.distance;
      if (this.distance === 0) return false;
      if (isInside) {
        for (let axis = 0; axis < 3; axis++) this.normal[axis] = -this.normal[axis];
        this.distance = -this.distance;
        this.isSettled = this.isOnFace = true;
        return true;
      }
      toLocal(source.point, 0, pose, target.closest.point, 0);
      source.finish();
      this.isOnFace = target.closest.place.feature === Feature.face || source.closest.place.feature === Feature.face;
      this.isSettled = source.distance >= level * this.distance;
      if (this.isSettled || round === ROUNDS) return true;
      loadTriangle(pair.a, source.shape.triangles, source.seed);
      for (let corner = 0; corner < 9; corner += 3) toParent(pair.a, corner, pose, pair.a, corner);
      loadTriangle(pair.b, target.shape.triangles, target.seed);
      pair.countA = pair.countB = 3;
      copy3(pair.normal, 0, this.normal, 0);
      pair.measure();
      this.work += PAIR_WORK;
      if (pair.distance === 0) {
        toParent(this.point, 0, pose, source.closest.point, 0);
        return false;
      }
      pair.findClosestPoints();
      copy3(target.point, 0, pair.pointA, 0);
    }
  }
}
