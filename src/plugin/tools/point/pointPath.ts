import type { Body } from "../../dynamics/body.js";
import { ClosestPoint } from "../../geometry/closestPoint.js";
import { isInsideSolid, Ray, Sides, SKEW_AXES } from "../../geometry/ray.js";
import { SurfaceShift } from "../../geometry/surfaceShift.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import { rotate, toLocal, toParent, unrotate } from "../../math/pose.js";
import { copy3, dot3, length3, subtract3, vec3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";

/** In a corner, the way out from under one wall may lead under the next. */
const MOST_WALLS = 3;

const ray = new Ray();
const closest = new ClosestPoint();
const shift = new SurfaceShift();
const start = vec3();
const departure = vec3();
const way = vec3();
const heading = vec3();
const local = vec3();

/** Moves a point tool in straight lines, stopping it one skin short of any triangle. */
export class PointPath {
  readonly position = vec3();
  /** Of the last surface met. The normal is on the side that it was met from. */
  readonly hit = vec3();
  readonly normal = vec3();
  triangle = 0;
  isFront = true;

  constructor(
    private readonly tool: ToolState,
    private readonly skin: number,
  ) {}

  /** Moves the point towards `target`, and returns the body that stopped it, if any. */
  advance(target: Float64Array, ignored: Body | undefined): Body | undefined {
    const { position } = this;
    const stopper = this.attempt(target, ignored);
    if (!stopper) return undefined;
    const travel = Math.max(0, ray.distance + this.skin / Math.min(-1e-12, dot3(heading, 0, this.normal, 0)));
    for (let axis = 0; axis < 3; axis++) position[axis] += travel * heading[axis];
    return stopper;
  }

  /** As `advance`, but also stops for a front that it would pass within a skin of, so that no hairline crack takes it. */
  land(target: Float64Array): Body | undefined {
    const { position } = this;
    copy3(departure, 0, position, 0);
    const stopper = this.advance(target, undefined);
    if (stopper) return stopper;
    for (let axis = 0; axis < 3; axis++) start[axis] = departure[axis] + (this.skin / 2) * SKEW_AXES[axis];
    const brushed = this.cast(undefined, Sides.front);
    if (brushed) copy3(position, 0, departure, 0);
    return brushed;
  }

  /** Moves the point to `target` only if nothing is in the way, and returns whether it did. */
  leap(target: Float64Array): boolean {
    return this.attempt(target, undefined) === undefined;
  }

  /** Draws `target` back to where `advance` would stop, without moving the point. Returns whether it had to. */
  shorten(target: Float64Array, ignored: Body | undefined): boolean {
    const { position } = this;
    copy3(departure, 0, position, 0);
    const isStopped = this.advance(target, ignored) !== undefined;
    copy3(target, 0, position, 0);
    copy3(position, 0, departure, 0);
    return isStopped;
  }

  private attempt(target: Float64Array, ignored: Body | undefined): Body | undefined {
    copy3(start, 0, this.position, 0);
    subtract3(way, target, start);
    const stopper = this.cast(ignored, Sides.both);
    if (!stopper) copy3(this.position, 0, target, 0);
    return stopper;
  }

  /** Finds the first surface along `way` from `start`. */
  private cast(ignored: Body | undefined, sides: number): Body | undefined {
    const { near } = this.tool;
    const length = length3(way);
    if (length === 0) return undefined;
    for (let axis = 0; axis < 3; axis++) heading[axis] = way[axis] / length;
    // Looking a little past the target keeps the point from ending exactly on a triangle, on neither side of it.
    ray.distance = length + this.skin / 2;
    let met: Body | undefined;
    for (let i = 0; i < near.count; i++) {
      const body = near.bodies[i] as Body;
      if (body === ignored || !this.tool.hasMet(body)) continue;
      toLocal(ray.origin, 0, body.pose, start, 0);
      unrotate(ray.direction, 0, body.pose, heading, 0);
      ray.sides = sides & body.material.sides;
      if (!ray.cast(body.shape.triangles)) continue;
      this.isFront = ray.orientNormal(body.shape.triangles);
      this.triangle = ray.triangle;
      rotate(this.normal, 0, body.pose, ray.normal, 0);
      for (let axis = 0; axis < 3; axis++) this.hit[axis] = start[axis] + ray.distance * heading[axis];
      met = body;
    }
    return met;
  }

  /**
   * Lets a body that has just moved push the point ahead of it, or take it along if `isHeld`.
   * Returns false if the point has been shifted from its place on whatever it rests on.
   */
  carry(body: Body, isHeld: boolean): boolean {
    const { position } = this;
    toLocal(ray.origin, 0, body.lastPose, position, 0);
    if (isHeld) copy3(local, 0, ray.origin, 0);
    else {
      toLocal(local, 0, body.pose, position, 0);
      subtract3(ray.direction, local, ray.origin);
      const length = length3(ray.direction);
      if (length === 0) return true;
      for (let axis = 0; axis < 3; axis++) ray.direction[axis] /= length;
      ray.distance = length + this.skin / 2;
      ray.sides = body.material.sides;
      if (!ray.cast(body.shape.triangles)) return true;
      const travel = Math.max(0, ray.distance - this.skin);
      for (let axis = 0; axis < 3; axis++) local[axis] = ray.origin[axis] + travel * ray.direction[axis];
    }
    toParent(local, 0, body.pose, local, 0);
    if (!this.advance(local, body)) return isHeld;
    // Squeezed against another body, the point stays with that one and has to let this one by.
    this.tool.markSide(body, false);
    return false;
  }

  /** Puts the point back on its side of a body whose triangles were `former`, unless another body is in the way. */
  keepSide(body: Body, former: TriangleTree): void {
    const { triangles } = body.shape;
    toLocal(local, 0, body.pose, this.position, 0);
    const wasOutside = !isInsideSolid(former, local);
    shift.measure(former, triangles, local);
    const lift = shift.rise > 0 ? Math.max(0, shift.rise - shift.gap + this.skin) : 0;
    for (let axis = 0; axis < 3; axis++) local[axis] += lift * shift.direction[axis];
    for (let wall = 0; wasOutside && wall < MOST_WALLS && isInsideSolid(triangles, local); wall++) {
      copy3(closest.origin, 0, local, 0);
      closest.distance = 2 * body.shape.radius;
      if (!closest.find(triangles, -1) || closest.distance === 0) break;
      const stretch = 1 + this.skin / closest.distance;
      for (let axis = 0; axis < 3; axis++) local[axis] += stretch * (closest.point[axis] - local[axis]);
    }
    toParent(local, 0, body.pose, local, 0);
    this.advance(local, body);
    this.meet(body);
  }

  /** Starts to feel a body once the tool is outside it. A tool right on its surface is put on the side that is felt. */
  meet(body: Body): void {
    const { tool, skin } = this;
    const { triangles } = body.shape;
    const isBack = body.material.sides === Sides.back;
    toLocal(local, 0, body.pose, this.position, 0);
    ray.sides = Sides.both;
    for (let at = 0; at < SKEW_AXES.length; at += 3) {
      copy3(ray.direction, 0, SKEW_AXES, at);
      for (let axis = 0; axis < 3; axis++) ray.origin[axis] = local[axis] - (skin / 2) * ray.direction[axis];
      ray.distance = skin;
      if (!ray.cast(triangles)) continue;
      const lift = ray.orientNormal(triangles) !== isBack ? skin : -skin;
      for (let axis = 0; axis < 3; axis++) local[axis] += lift * ray.normal[axis];
      toParent(this.position, 0, body.pose, local, 0);
      break;
    }
    tool.markSide(body, isBack || !isInsideSolid(triangles, local));
  }
}
