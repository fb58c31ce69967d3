import type { PairQuery } from "../collision/clod/pairQuery.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import { type Pose, toLocal, unrotate } from "../math/pose.js";
import { cross3, length3, vec3 } from "../math/vector.js";
import type { BodyLevel } from "./bodyLevel.js";

/** Left by `setRelativeMotion`: how far the tool's centre moves against the body, and the radians that it turns. */
export const sweep = new Float64Array(2);

const [localCentre, shift, turn, bodyShift, bodyTurn] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Sets the query's motion to the tool's, as the body at `at` of the request sees it. Returns whether that body moves. */
export function setRelativeMotion(
  { motion }: PairQuery,
  request: Float64Array,
  at: number,
  bodyPose: Pose,
  toolCentre: Float64Array,
  level: BodyLevel,
): boolean {
  unrotate(shift, 0, bodyPose, request, Header.motion);
  unrotate(turn, 0, bodyPose, request, Header.motion + 3);
  unrotate(bodyShift, 0, bodyPose, request, at + NearBody.motion);
  unrotate(bodyTurn, 0, bodyPose, request, at + NearBody.motion + 3);
  level.toFrameMotion(bodyShift, bodyTurn, bodyPose, request, at);
  const bodyMoves = length3(bodyShift) + length3(bodyTurn) > 0;
  toLocal(localCentre, 0, bodyPose, toolCentre, 0);
  for (let axis = 0; axis < 3; axis++) turn[axis] -= bodyTurn[axis];
  cross3(bodyTurn, bodyTurn, localCentre);
  for (let axis = 0; axis < 3; axis++) shift[axis] -= bodyShift[axis] + bodyTurn[axis];
  sweep[0] = length3(shift);
  sweep[1] = length3(turn);
  cross3(localCentre, turn, localCentre);
  for (let axis = 0; axis < 3; axis++) {
    motion[axis] = shift[axis] - localCentre[axis];
    motion[3 + axis] = turn[axis];
  }
  return bodyMoves;
}
