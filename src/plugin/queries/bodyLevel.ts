import type { ClodShape } from "../collision/clod/clodPair.js";
import { PatchTree } from "../collision/clod/patchTree.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import type { Pose } from "../math/pose.js";
import { copyPose, createPose, readPose, toParent } from "../math/pose.js";
import { copy3, cross3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

/** The geometry that stands for a body in a query, and the frame that it is in. */
export interface BodyLevel {
  /** Whether it is the body's own surface, with its textures and its minima of distance. */
  readonly isMesh: boolean;
  geometryOf(shape: Shape): ClodShape;
  /** For the body at `at` in a request. */
  readFrame(out: Pose, request: Float64Array, at: number, shape: Shape): void;
  /** Turns the body's expected motion, given on the axes of `frame`, into that of the frame. */
  toFrameMotion(shift: Float64Array, turn: Float64Array, frame: Pose, request: Float64Array, at: number): void;
}

/**
 * Radii a second. A tool meets a ball's sphere from the first speed, and its mesh again under the second. The ball's own
 * speed counts, as well as that against the tool: the first query on the mesh is slow, and a tool that it held up would
 * then catch up, and fling the ball that it was pushing.
 */
const FAST = 4;
const SLOW = 2;

const UNTURNED = createPose();
const centre = vec3();

export const MESH_LEVEL: BodyLevel = {
  isMesh: true,
  geometryOf: ({ patches, triangles, sphere }) => ({ patches: patches as PatchTree, triangles, sphere }),
  readFrame: (out, request, at) => readPose(out, request, at + NearBody.pose),
  toFrameMotion: () => {},
};

/**
 * A dynamic ball's coarsest level of detail: its sphere, in a frame that does not turn with it. A query that looks
 * far ahead finds planes on patches all round a small ball, and once it is struck and spins they would cage it.
 */
const SPHERE_LEVEL: BodyLevel = {
  isMesh: false,
  geometryOf: ({ radius }) => ({
    patches: PatchTree.capsule([0, 0, 0, 0, 0, 0], radius),
    sphere: Float64Array.of(0, 0, 0, radius),
  }),
  readFrame(out, request, at, { sphere }) {
    readPose(out, request, at + NearBody.pose);
    toParent(centre, 0, out, sphere, 0);
    copyPose(out, UNTURNED);
    copy3(out, 0, centre, 0);
  },
  toFrameMotion(shift, turn, frame, request, at) {
    for (let axis = 0; axis < 3; axis++) centre[axis] = frame[axis] - request[at + NearBody.pose + axis];
    cross3(centre, turn, centre);
    for (let axis = 0; axis < 3; axis++) shift[axis] += centre[axis];
    turn.fill(0);
  },
};

/** For the body at `at` in a request. Only the hand feels detail, so to another body a ball is always a sphere. */
export function chooseLevel(
  request: Float64Array,
  at: number,
  { radius }: Shape,
  former: BodyLevel | undefined,
): BodyLevel {
  if (request[at + NearBody.isSphere] === 0) return MESH_LEVEL;
  if (request[Header.tool] < 0) return SPHERE_LEVEL;
  let shiftSquared = 0;
  let ownSquared = 0;
  let turnSquared = 0;
  for (let axis = 0; axis < 3; axis++) {
    shiftSquared += (request[Header.motion + axis] - request[at + NearBody.motion + axis]) ** 2;
    ownSquared += request[at + NearBody.motion + axis] ** 2;
    turnSquared += request[at + NearBody.motion + 3 + axis] ** 2;
  }
  const radii = Math.sqrt(Math.max(shiftSquared, ownSquared)) / radius + Math.sqrt(turnSquared);
  return radii > (former === SPHERE_LEVEL ? SLOW : FAST) * request[Header.horizon] ? SPHERE_LEVEL : MESH_LEVEL;
}
