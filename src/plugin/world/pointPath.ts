import { isInsideSolid, Ray, SKEW_AXES } from "../geometry/ray.js";
import { rotate, toLocal, toParent, unrotate } from "../math/pose.js";
import { copy3, dot3, length3, subtract3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { ToolState } from "./tool.js";

const ray = new Ray();
const heading = vec3();
const local = vec3();

/** Moves a point tool in straight lines, stopping it one skin short of any triangle. */
export class PointPath {
  /** Of the last surface met: its normal, and the point one skin above where it was met. */
  readonly normal = vec3();
  readonly rest = vec3();

  constructor(
    private readonly tool: ToolState,
    private readonly skin: number,
  ) {}

  /** Moves the tool towards `target`, and returns the body that stopped it, if any. */
  advance(target: Float64Array, ignored: Body | undefined): Body | undefined {
    const { pose, near } = this.tool;
    subtract3(heading, target, pose);
    const length = length3(heading);
    if (length === 0) return undefined;
    for (let axis = 0; axis < 3; axis++) heading[axis] /= length;
    // Looking a little past the target keeps the point from ending exactly on a triangle, on neither side of it.
    ray.distance = length + this.skin / 2;
    let stopper: Body | undefined;
    for (let i = 0; i < near.count; i++) {
      const body = near.bodies[i] as Body;
      if (body === ignored || !this.tool.hasMet(body)) continue;
      toLocal(ray.origin, 0, body.pose, pose, 0);
      unrotate(ray.direction, 0, body.pose, heading, 0);
      if (!ray.cast(body.shape.triangles)) continue;
      ray.orientNormal(body.shape.triangles);
      rotate(this.normal, 0, body.pose, ray.normal, 0);
      stopper = body;
    }
    if (!stopper) {
      copy3(pose, 0, target, 0);
      return undefined;
    }
    const travel = Math.max(0, ray.distance + this.skin / Math.min(-1e-12, dot3(heading, 0, this.normal, 0)));
    for (let axis = 0; axis < 3; axis++) {
      this.rest[axis] = pose[axis] + ray.distance * heading[axis] + this.skin * this.normal[axis];
      pose[axis] += travel * heading[axis];
    }
    return stopper;
  }

  /** Lets a body that has just moved push the tool ahead of it, or drag it along if `isHeld`. */
  carry(body: Body, isHeld: boolean): void {
    const { pose } = this.tool;
    toLocal(ray.origin, 0, body.lastPose, pose, 0);
    if (isHeld) copy3(local, 0, ray.origin, 0);
    else {
      toLocal(local, 0, body.pose, pose, 0);
      subtract3(ray.direction, local, ray.origin);
      const length = length3(ray.direction);
      if (length === 0) return;
      for (let axis = 0; axis < 3; axis++) ray.direction[axis] /= length;
      ray.distance = length + this.skin / 2;
      if (!ray.cast(body.shape.triangles)) return;
      const travel = Math.max(0, ray.distance - this.skin);
      for (let axis = 0; axis < 3; axis++) local[axis] = ray.origin[axis] + travel * ray.direction[axis];
    }
    toParent(local, 0, body.pose, local, 0);
    // Squeezed against another body, the point stays with that one and has to let this one by.
    if (this.advance(local, body)) this.tool.markSide(body, false);
  }

  /** Starts to feel a body once the tool is outside it. A tool right on its surface is put in front. */
  meet(body: Body): void {
    const { tool, skin } = this;
    const { triangles } = body.shape;
    if (tool.hasMet(body)) return;
    toLocal(local, 0, body.pose, tool.pose, 0);
    for (let at = 0; at < SKEW_AXES.length; at += 3) {
      copy3(ray.direction, 0, SKEW_AXES, at);
      for (let axis = 0; axis < 3; axis++) ray.origin[axis] = local[axis] - (skin / 2) * ray.direction[axis];
      ray.distance = skin;
      if (!ray.cast(triangles)) continue;
      const lift = ray.orientNormal(triangles) ? skin : -skin;
      for (let axis = 0; axis < 3; axis++) local[axis] += lift * ray.normal[axis];
      toParent(tool.pose, 0, body.pose, local, 0);
      break;
    }
    tool.markSide(body, !isInsideSolid(triangles, local));
  }
}
