/**
 * A dynamic ball's coarsest level of detail: its sphere, in a frame that does not turn with it. A query that looks
 * far ahead finds planes on patches all round a small ball, and once it is struck and spins they would cage it.
 */
import type { ClodShape } from "../collision/clod/clodPair.js";
import { PatchTree } from "../collision/clod/patchTree.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import { copyPose, createPose, type Pose, toParent } from "../math/pose.js";
import { copy3, cross3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

/**
 * Radii a second. A tool meets the sphere from the first speed, and the mesh again under the second. The ball's own speed
 * counts, as well as that against the tool: the first query on the mesh is slow, and a tool that it held up would then
 * catch up, and fling the ball that it was pushing.
 */
const FAST = 4;
const SLOW = 2;

const UNTURNED = createPose();
const centre = vec3();

export function sphereOf({ radius }: Shape): ClodShape {
  return { patches: PatchTree.capsule([0, 0, 0, 0, 0, 0], radius), sphere: Float64Array.of(0, 0, 0, radius) };
}

/** Turns a ball's pose into its sphere's. */
export function toSphereFrame(pose: Pose, { sphere }: Shape): void {
  toParent(centre, 0, pose, sphere, 0);
  copyPose(pose, UNTURNED);
  copy3(pose, 0, centre, 0);
}

/** Turns the motion of the ball at `at` in a request into that of its sphere, which is at `pose`. */
export function toSphereMotion(
  shift: Float64Array,
  turn: Float64Array,
  pose: Pose,
  request: Float64Array,
  at: number,
): void {
  for (let axis = 0; axis < 3; axis++) centre[axis] = pose[axis] - request[at + NearBody.pose + axis];
  cross3(centre, turn, centre);
  for (let axis = 0; axis < 3; axis++) shift[axis] += centre[axis];
  turn.fill(0);
}

/** For the body at `at` in a request. Only the hand feels detail, so to another body a ball is always a sphere. */
export function isMetAsSphere(request: Float64Array, at: number, { radius }: Shape, wasSphere: boolean): boolean {
  if (request[at + NearBody.isBall] === 0) return false;
  if (request[Header.tool] < 0) return true;
  let shiftSquared = 0;
  let ownSquared = 0;
  let turnSquared = 0;
  for (let axis = 0; axis < 3; axis++) {
    shiftSquared += (request[Header.motion + axis] - request[at + NearBody.motion + axis]) ** 2;
    ownSquared += request[at + NearBody.motion + axis] ** 2;
    turnSquared += request[at + NearBody.motion + 3 + axis] ** 2;
  }
  const radii = Math.sqrt(Math.max(shiftSquared, ownSquared)) / radius + Math.sqrt(turnSquared);
  return radii > (wasSphere ? SLOW : FAST) * request[Header.horizon];
}
