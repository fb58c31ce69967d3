import { Stride, SurfaceWalk } from "../../collision/surface-walk/surfaceWalk.js";
import type { Body } from "../../dynamics/body.js";
import { SlidePlanes } from "../../dynamics/slidePlanes.js";
import { ClosestPoint } from "../../geometry/closestPoint.js";
import { unitNormal } from "../../geometry/mesh.js";
import { Sides } from "../../geometry/ray.js";
import type { SurfacePlace } from "../../geometry/surfacePlace.js";
import { Feature } from "../../geometry/surfacePlace.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import { type Pose, rotate, toLocal, toParent } from "../../math/pose.js";
import { copy3, distance3, dot3, length3, subtract3, vec3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";
import type { FrictionCone } from "./frictionCone.js";
import { PointPath } from "./pointPath.js";
import type { Supports } from "./supports.js";
import type { SurfaceProxy } from "./surfaceProxy.js";
import { turnWith } from "./surfaceProxy.js";

/** Features crossed in one go. At 1 kHz that is over 5 m/s on triangles of 0.1 mm; beyond it the point trails. */
const MOST_STRIDES = 256;
const MOST_SLIDES = 8;
/** Skins by which a slide may take the point farther from its goal, to keep its skin from a plane that it has grazed. */
const MOST_RETREAT = 4;
/** Times in one tick that the point may take off and land again. After that it only slides. */
const MOST_HOPS = 6;

const start = vec3();
const waypoint = vec3();
const local = vec3();
const closest = new ClosestPoint();

/**
 * Where surfaces hold a point tool. On one surface, neighbourhood watch proposes each move. It knows nothing of other
 * bodies, or of parts of the same mesh that cut through this one, so the move is made by a `PointPath`, which crosses
 * no triangle. Where that is stopped, the point slides on the planes that it has met.
 */
export class PointProxy implements SurfaceProxy {
  private readonly path: PointPath;
  private readonly walk = new SurfaceWalk();
  readonly place: SurfacePlace = this.walk;
  readonly position: Float64Array;

  body: Body | undefined = undefined;

  isOnOneSurface = false;

  readonly normal = vec3();
  /** The walk's waypoints, one skin above the surface, in the body's frame. */
  private readonly route = new Float64Array(3 * MOST_STRIDES);
  /** Where it last flew from, and a one-sided body that it has come through and whose texture it has not yet cleared. */
  private readonly takeOff = vec3();
  private emergingFrom: Body | undefined = undefined;
  private readonly planes = new SlidePlanes();
  private readonly planeBodies: (Body | undefined)[] = new Array(this.planes.offsets.length).fill(undefined);
  /** For each plane, its triangle; complemented if the back was met. */
  private readonly planeTriangles = new Int32Array(this.planes.offsets.length);

  private mainPlane = 0;

  constructor(
    private readonly tool: ToolState,
    private readonly skin: number,
  ) {
    this.path = new PointPath(tool, skin);
    this.position = this.path.position;
    this.planes.slack = this.walk.slack = 1e-3 * skin;
  }

  placeAt(position: Float64Array): void {
    copy3(this.position, 0, position, 0);
    this.letGo();
  }

  letGo(): void {
    this.body = undefined;
    this.isOnOneSurface = false;
  }

  keepUpWithBodies(): void {
    const { tool, path, body: ground } = this;
    const side = this.walk.side > 0 ? Sides.front : Sides.back;
    if (ground && !(tool.hasMet(ground) && ground.material.sides & side)) this.letGo();
    else if (ground?.isMoving) turnWith(ground, this.normal);
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      if (body.isMoving && tool.hasMet(body) && !path.carry(body, body === this.body)) this.isOnOneSurface = false;
      if (!tool.hasMet(body)) path.meet(body);
    }
  }

  move(cone: FrictionCone): void {
    const { goal, target } = cone;
    let hasFriction = this.body !== undefined;
    if (!this.body) cone.release();
    else if (cone.sticks(this) && this.isOnOneSurface) return;
    let hasLookedForRelief = false;
    for (let hop = 0; hop < MOST_HOPS; hop++) {
      if (!this.isOnOneSurface && !this.fly(goal)) {
        if (hasFriction) {
          hasFriction = false;
          cone.release();
          continue;
        }
        if (hasLookedForRelief || !this.findRelief()) return;
        hasLookedForRelief = true;
      }
      if (!hasFriction) cone.land(this);
      hasFriction = true;
      if (!this.follow(goal)) continue;
      // Friction has led it round a bend, to where the target is in the open and friction can hold nothing.
      cone.measure(this);
      if (cone.penetration > 0 || distance3(goal, 0, target, 0) === 0) return;
      cone.release();
    }
    this.slide(goal);
    if (!this.body) this.slide(target);
  }

  readRest(out: Float64Array): void {
    toParent(out, 0, (this.body as Body).pose, this.walk.point, 0);
  }

  listSupports(supports: Supports): void {
    const { planes, planeTriangles } = this;
    const isAlone = this.isOnOneSurface || (planes.active & (planes.active - 1)) === 0;
    supports.add(
      this.body as Body,
      this.walk.triangle,
      isAlone ? this.normal : planes.normals,
      isAlone ? 0 : 3 * this.mainPlane,
    );
    for (let plane = 0; !isAlone && plane < planes.count; plane++) {
      if (!(planes.active & (1 << plane)) || plane === this.mainPlane) continue;
      const triangle = planeTriangles[plane] < 0 ? ~planeTriangles[plane] : planeTriangles[plane];
      supports.add(this.planeBodies[plane] as Body, triangle, planes.normals, 3 * plane);
    }
  }

  shorten(target: Float64Array, ignored: Body): boolean {
    return this.path.shorten(target, ignored);
  }

  breakThrough(body: Body, target: Float64Array): void {
    this.path.advance(target, body);
    this.tool.markSide(body, false);
    this.letGo();
  }

  keepSide(body: Body, former: TriangleTree): void {
    this.path.keepSide(body, former);
  }

  /** Goes straight towards the goal. Returns whether it has landed on a surface. */
  private fly(goal: Float64Array): boolean {
    const { path, walk } = this;
    copy3(this.takeOff, 0, path.position, 0);
    const body = path.land(goal);
    this.body = body;
    this.isOnOneSurface = body !== undefined;
    if (!body) return false;
    toLocal(walk.point, 0, body.pose, path.hit, 0);
    walk.begin(path.triangle, path.isFront ? 1 : -1);
    copy3(this.normal, 0, path.normal, 0);
    return true;
  }

  /** Takes to a surface whose texture may rise as far as the point. Returns whether there is one. */
  private findRelief(): boolean {
    const { tool, walk } = this;
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      const { greatestRelief: relief, sides } = body.material;
      if (relief === 0 || !tool.hasMet(body)) continue;
      toLocal(closest.origin, 0, body.pose, this.path.position, 0);
      closest.distance = relief * tool.spec.scale;
      if (!closest.find(body.shape.triangles, -1)) {
        if (body === this.emergingFrom) this.emergingFrom = undefined;
        continue;
      }
      unitNormal(local, body.shape.triangles, closest.triangle);
      const side = dot3(closest.origin, 0, local, 0) >= dot3(closest.point, 0, local, 0) ? 1 : -1;
      toLocal(waypoint, 0, body.isMoving ? body.lastPose : body.pose, this.takeOff, 0);
      const wasInFront = dot3(waypoint, 0, local, 0) >= dot3(closest.point, 0, local, 0);
      if (!(sides & (side > 0 ? Sides.front : Sides.back))) continue;
      if (!(sides & (wasInFront ? Sides.front : Sides.back))) this.emergingFrom = body;
      if (body === this.emergingFrom) continue;
      copy3(walk.point, 0, closest.point, 0);
      walk.begin(closest.triangle, side);
      for (let axis = 0; axis < 3; axis++) local[axis] *= side;
      rotate(this.normal, 0, body.pose, local, 0);
      this.body = body;
      this.isOnOneSurface = true;
      return true;
    }
    return false;
  }

  /** Goes over the surface as near to the goal as it can. Returns false if it has left the surface on the way. */
  private follow(goal: Float64Array): boolean {
    const { walk, skin, route } = this;
    const { pose, shape, material } = this.body as Body;
    toLocal(walk.goal, 0, pose, goal, 0);
    walk.shell = skin + material.greatestRelief * this.tool.spec.scale;
    let end = 0;
    let stride: number = Stride.onward;
    while (stride === Stride.onward && end < route.length) {
      stride = walk.step(shape.triangles);
      if (stride === Stride.left) break;
      for (let axis = 0; axis < 3; axis++) route[end++] = walk.point[axis] + skin * walk.lift[axis];
    }
    if (!this.travel(pose, end)) {
      this.slide(goal);
      return this.body !== undefined;
    }
    if (stride === Stride.left) {
      this.letGo();
      return false;
    }
    subtract3(local, walk.point, walk.goal);
    const depth = length3(local);
    const outwards = dot3(local, 0, walk.lift, 0) < 0 ? -depth : depth;
    const isAlongLift = walk.feature === Feature.face || depth < skin;
    for (let axis = 0; axis < 3; axis++) local[axis] = isAlongLift ? walk.lift[axis] : local[axis] / outwards;
    rotate(this.normal, 0, pose, local, 0);
    return true;
  }

  /** Slides on the planes of the triangles that it meets. A plane outruns its triangle, so it looks again from there. */
  private slide(goal: Float64Array): void {
    const { position } = this.path;
    for (let slides = 0; slides < MOST_SLIDES; slides++) {
      copy3(start, 0, position, 0);
      this.slideOnce(goal);
      if (!this.body || distance3(start, 0, position, 0) < this.skin) return;
    }
  }

  /** Takes the point along the route, and returns whether it got to the end. */
  private travel(frame: Pose, end: number): boolean {
    const { path, route } = this;
    if (end > 3) {
      // Small triangles bulge by less than the skin in one tick, so one ray usually does for all of them.
      toParent(waypoint, 0, frame, route, end - 3);
      if (path.leap(waypoint)) return true;
    }
    for (let at = 0; at < end; at += 3) {
      toParent(waypoint, 0, frame, route, at);
      if (path.advance(waypoint, undefined)) return false;
    }
    return true;
  }

  private slideOnce(goal: Float64Array): void {
    const { planes, path } = this;
    this.letGo();
    planes.count = planes.active = 0;
    while (!planes.isFull) {
      const body = planes.count === 0 ? path.land(goal) : path.advance(waypoint, undefined);
      if (!body) break;
      this.planeBodies[planes.count] = body;
      this.planeTriangles[planes.count] = path.isFront ? path.triangle : ~path.triangle;
      for (let axis = 0; axis < 3; axis++) local[axis] = path.hit[axis] + this.skin * path.normal[axis];
      planes.add(path.normal, local);
      // In a crack under two skins wide, the planes meet far back up the way that it came. It never slides away from its goal.
      const farthest = distance3(path.position, 0, goal, 0) + MOST_RETREAT * this.skin;
      if (!planes.project(goal) || distance3(planes.nearest, 0, goal, 0) > farthest) {
        planes.active = (1 << planes.count) - 1;
        break;
      }
      copy3(waypoint, 0, planes.nearest, 0);
    }
    if (planes.count > 0) this.restOnPlanes(goal);
  }

  private restOnPlanes(goal: Float64Array): void {
    const { planes, normal, walk } = this;
    const { position } = this.path;
    subtract3(normal, position, goal);
    let main = planes.count - 1;
    let greatest = Number.NEGATIVE_INFINITY;
    for (let plane = 0; plane < planes.count; plane++) {
      const load = dot3(planes.normals, 3 * plane, normal, 0);
      if (!(planes.active & (1 << plane)) || load <= greatest) continue;
      greatest = load;
      main = plane;
    }
    const depth = length3(normal);
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] = depth > 2 * this.skin ? normal[axis] / depth : planes.normals[3 * main + axis];
      local[axis] = position[axis] - this.skin * normal[axis];
    }
    this.mainPlane = main;
    const triangle = this.planeTriangles[main];
    this.body = this.planeBodies[main] as Body;
    toLocal(walk.point, 0, this.body.pose, local, 0);
    walk.begin(triangle < 0 ? ~triangle : triangle, triangle < 0 ? -1 : 1);
  }
}
