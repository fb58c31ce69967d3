import { copy3, type QuatLike, type Vec3Like } from "./vector.js";

/**
 * A rigid transform in one array: position at 0, unit quaternion at `ROTATION`, and the same
 * rotation as a row-major matrix at `MATRIX`. Its first `POSE_FIELDS` numbers determine the rest.
 */
export type Pose = Float64Array;

export const ROTATION = 3;
export const MATRIX = 7;
export const POSE_FIELDS = 7;
const POSE_LENGTH = 16;

export function createPose(position: Vec3Like = [0, 0, 0], rotation: QuatLike = [0, 0, 0, 1]): Pose {
  const pose = new Float64Array(POSE_LENGTH);
  copy3(pose, 0, position, 0);
  for (let i = 0; i < 4; i++) pose[ROTATION + i] = rotation[i];
  refreshPose(pose);
  return pose;
}

/** Normalises the quaternion and rebuilds the matrix from it. */
export function refreshPose(pose: Pose): void {
  const scale = 1 / Math.sqrt(pose[3] * pose[3] + pose[4] * pose[4] + pose[5] * pose[5] + pose[6] * pose[6]);
  const x = pose[3] * scale;
  const y = pose[4] * scale;
  const z = pose[5] * scale;
  const w = pose[6] * scale;
  pose[3] = x;
  pose[4] = y;
  pose[5] = z;
  pose[6] = w;
  pose[7] = 1 - 2 * (y * y + z * z);
  pose[8] = 2 * (x * y - z * w);
  pose[9] = 2 * (x * z + y * w);
  pose[10] = 2 * (x * y + z * w);
  pose[11] = 1 - 2 * (x * x + z * z);
  pose[12] = 2 * (y * z - x * w);
  pose[13] = 2 * (x * z - y * w);
  pose[14] = 2 * (y * z + x * w);
  pose[15] = 1 - 2 * (x * x + y * y);
}

export function copyPose(out: Pose, from: Pose): void {
  for (let i = 0; i < POSE_LENGTH; i++) out[i] = from[i];
}

/** Reads a position and a quaternion from a flat record. */
export function readPose(out: Pose, record: Float64Array, at: number): void {
  for (let i = 0; i < POSE_FIELDS; i++) out[i] = record[at + i];
  refreshPose(out);
}

/** Writes a position and a quaternion to a flat record. */
export function writePose(record: Float64Array, at: number, pose: Pose): void {
  for (let i = 0; i < POSE_FIELDS; i++) record[at + i] = pose[i];
}

export function rotate(out: Float64Array, outAt: number, pose: Pose, from: Float64Array, at: number): void {
  const x = from[at];
  const y = from[at + 1];
  const z = from[at + 2];
  out[outAt] = pose[7] * x + pose[8] * y + pose[9] * z;
  out[outAt + 1] = pose[10] * x + pose[11] * y + pose[12] * z;
  out[outAt + 2] = pose[13] * x + pose[14] * y + pose[15] * z;
}

export function unrotate(out: Float64Array, outAt: number, pose: Pose, from: Float64Array, at: number): void {
  const x = from[at];
  const y = from[at + 1];
  const z = from[at + 2];
  out[outAt] = pose[7] * x + pose[10] * y + pose[13] * z;
  out[outAt + 1] = pose[8] * x + pose[11] * y + pose[14] * z;
  out[outAt + 2] = pose[9] * x + pose[12] * y + pose[15] * z;
}

/** Takes a point from the pose's own frame to its parent's. */
export function toParent(out: Float64Array, outAt: number, pose: Pose, from: Float64Array, at: number): void {
  const x = from[at];
  const y = from[at + 1];
  const z = from[at + 2];
  out[outAt] = pose[7] * x + pose[8] * y + pose[9] * z + pose[0];
  out[outAt + 1] = pose[10] * x + pose[11] * y + pose[12] * z + pose[1];
  out[outAt + 2] = pose[13] * x + pose[14] * y + pose[15] * z + pose[2];
}

/** Takes a point from the parent's frame to the pose's own. */
export function toLocal(out: Float64Array, outAt: number, pose: Pose, from: Float64Array, at: number): void {
  const x = from[at] - pose[0];
  const y = from[at + 1] - pose[1];
  const z = from[at + 2] - pose[2];
  out[outAt] = pose[7] * x + pose[10] * y + pose[13] * z;
  out[outAt + 1] = pose[8] * x + pose[11] * y + pose[14] * z;
  out[outAt + 2] = pose[9] * x + pose[12] * y + pose[15] * z;
}

/** Sets the rotation of `out` to that of `a` after `b`. A sign of -1 inverts that operand. Any may alias. */
export function multiplyRotations(out: Pose, a: Pose, aSign: 1 | -1, b: Pose, bSign: 1 | -1): void {
  const ax = a[3] * aSign;
  const ay = a[4] * aSign;
  const az = a[5] * aSign;
  const aw = a[6];
  const bx = b[3] * bSign;
  const by = b[4] * bSign;
  const bz = b[5] * bSign;
  const bw = b[6];
  out[3] = aw * bx + ax * bw + ay * bz - az * by;
  out[4] = aw * by - ax * bz + ay * bw + az * bx;
  out[5] = aw * bz + ax * by - ay * bx + az * bw;
  out[6] = aw * bw - ax * bx - ay * by - az * bz;
  refreshPose(out);
}

/** `pose` as seen from `frame`. `out` must not be `frame`. */
export function relativePose(out: Pose, frame: Pose, pose: Pose): void {
  toLocal(out, 0, frame, pose, 0);
  multiplyRotations(out, frame, -1, pose, 1);
}

/** `local`, given in `frame`, as seen from the frame's parent. `out` must not be `frame`. */
export function composePoses(out: Pose, frame: Pose, local: Pose): void {
  toParent(out, 0, frame, local, 0);
  multiplyRotations(out, frame, 1, local, 1);
}

const scratch = createPose();

/** Angle times unit axis of the turn from `from` to `to`, by the shorter way round, on the parent's axes. */
export function rotationBetween(out: Float64Array, outAt: number, from: Pose, to: Pose): void {
  multiplyRotations(scratch, to, 1, from, -1);
  const sine = Math.sqrt(scratch[3] * scratch[3] + scratch[4] * scratch[4] + scratch[5] * scratch[5]);
  const perUnit = sine < 1e-9 ? 2 : (2 * Math.atan2(sine, Math.abs(scratch[6]))) / sine;
  const scale = scratch[6] < 0 ? -perUnit : perUnit;
  out[outAt] = scratch[3] * scale;
  out[outAt + 1] = scratch[4] * scale;
  out[outAt + 2] = scratch[5] * scale;
}

/** A displacement: translation at 0 and rotation vector (radians) at 3, both on the parent's axes. */
export type Twist = Float64Array;

export function createTwist(): Twist {
  return new Float64Array(6);
}

export function twistBetween(out: Twist, from: Pose, to: Pose): void {
  out[0] = to[0] - from[0];
  out[1] = to[1] - from[1];
  out[2] = to[2] - from[2];
  rotationBetween(out, 3, from, to);
}

/** Moves `from` by `twist`, turning it about its own origin. `out` may be `from`. */
export function applyTwist(out: Pose, from: Pose, twist: Twist): void {
  const angle = Math.sqrt(twist[3] * twist[3] + twist[4] * twist[4] + twist[5] * twist[5]);
  const scale = angle < 1e-9 ? 0.5 : Math.sin(angle / 2) / angle;
  scratch[3] = twist[3] * scale;
  scratch[4] = twist[4] * scale;
  scratch[5] = twist[5] * scale;
  scratch[6] = Math.cos(angle / 2);
  out[0] = from[0] + twist[0];
  out[1] = from[1] + twist[1];
  out[2] = from[2] + twist[2];
  multiplyRotations(out, scratch, 1, from, 1);
}

/** An upper bound on how far any point of a sphere `[x, y, z, radius]` moves between two poses of its frame. */
export function sweepBound(out: Float64Array, outAt: number, from: Pose, to: Pose, sphere: Float64Array): void {
  let centreSquared = 0;
  let matrixSquared = 0;
  for (let row = 0; row < 3; row++) {
    let shift = to[row] - from[row];
    for (let column = 0; column < 3; column++) {
      const change = to[MATRIX + 3 * row + column] - from[MATRIX + 3 * row + column];
      shift += change * sphere[column];
      matrixSquared += change * change;
    }
    centreSquared += shift * shift;
  }
  // The difference of two rotations has two equal singular values and a zero one.
  out[outAt] = Math.sqrt(centreSquared) + Math.sqrt(matrixSquared / 2) * sphere[3];
}

/** From a row-major 3x3 matrix. It starts from a large part, so that no angle loses precision (Shepperd 1978). */
export function quaternionFromMatrix(out: Float64Array, m: Float64Array): void {
  const trace = m[0] + m[4] + m[8];
  let i = m[4] > m[0] ? 1 : 0;
  if (m[8] > m[4 * i]) i = 2;
  const j = (i + 1) % 3;
  const k = (i + 2) % 3;
  const isSmallTurn = trace > 0;
  const root = Math.sqrt(1 + (isSmallTurn ? trace : 2 * m[4 * i] - trace));
  const twist = (m[3 * k + j] - m[3 * j + k]) / (2 * root);
  out[3] = isSmallTurn ? root / 2 : twist;
  out[i] = isSmallTurn ? twist : root / 2;
  out[j] = (isSmallTurn ? m[3 * i + k] - m[3 * k + i] : m[3 * i + j] + m[3 * j + i]) / (2 * root);
  out[k] = (isSmallTurn ? m[3 * j + i] - m[3 * i + j] : m[3 * i + k] + m[3 * k + i]) / (2 * root);
}
