import { collide } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import { ClosestPoint } from "../geometry/closestPoint.js";
import { isInsideSolid, Sides } from "../geometry/ray.js";
import { type Pose, rotate, toLocal, toParent, unrotate } from "../math/pose.js";
import { skinFor } from "../math/tolerances.js";
import { copy3, distance3, dot3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { ToolSpec } from "./toolSpec.js";

/** Enough for the three walls of a corner. */
const ROUNDS = 3;

const closest = new ClosestPoint();
const [held, away, own] = [vec3(), vec3(), vec3()];

/** How far a tool reaches from its grip along a direction of its own frame. A shape is taken as its box. */
function reachOf({ radius, opening, grip }: ToolSpec, shape: Shape | undefined, direction: Float64Array): number {
  if (!shape) return radius + (opening / 2) * Math.abs(direction[0]);
  const { boxes } = shape.triangles;
  let reach = -dot3(grip, 0, direction, 0);
  for (let axis = 0; axis < 3; axis++) reach += direction[axis] * boxes[direction[axis] > 0 ? 3 + axis : axis];
  return reach;
}

/** Moves the tool out of the plane of the body's point that is nearest to its grip. Returns whether it had to. */
function backAway(pose: Pose, spec: ToolSpec, shape: Shape | undefined, body: Body): boolean {
  const { triangles, sphere } = body.shape;
  const size = shape ? distance3(shape.sphere, 0, spec.grip, 0) + shape.radius : spec.radius + spec.opening / 2;
  toParent(held, 0, pose, spec.grip, 0);
  toLocal(closest.origin, 0, body.pose, held, 0);
  if (distance3(closest.origin, 0, sphere, 0) > sphere[3] + size) return false;
  closest.distance = size;
  if (!closest.find(triangles, -1) || closest.distance === 0 || isInsideSolid(triangles, closest.origin)) return false;
  for (let axis = 0; axis < 3; axis++) own[axis] = (closest.point[axis] - closest.origin[axis]) / closest.distance;
  rotate(away, 0, body.pose, own, 0);
  unrotate(own, 0, pose, away, 0);
  const overlap = reachOf(spec, shape, own) + skinFor(size, spec.scale) - closest.distance;
  if (overlap <= 0) return false;
  for (let axis = 0; axis < 3; axis++) held[axis] = pose[axis] - overlap * away[axis];
  copy3(pose, 0, held, 0);
  return true;
}

/**
 * A cursor that is given a larger tool beside a surface would start inside it, and pass through. So this backs the
 * spec's pose away from what is near, on the side where its grip is. Returns whether it moved.
 */
export function startClear(spec: ToolSpec, shape: Shape | undefined, bodies: readonly Body[]): boolean {
  if (!shape && spec.radius === 0) return false;
  const solids = bodies.filter((body) => body.id > 0 && body.material.sides !== Sides.none && collide(spec, body));
  let rounds = 0;
  while (rounds < ROUNDS && solids.filter((body) => backAway(spec.pose, spec, shape, body)).length > 0) rounds++;
  return rounds > 0;
}
