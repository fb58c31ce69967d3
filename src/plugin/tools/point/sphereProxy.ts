import type { Body } from "../../dynamics/body.js";
import { SlidePlanes } from "../../dynamics/slidePlanes.js";
import { isInsideSolid, Sides } from "../../geometry/ray.js";
import { SurfacePlace } from "../../geometry/surfacePlace.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import type { Clock } from "../../math/clock.js";
import { toLocal } from "../../math/pose.js";
import { POINT_SKIN, RECOVERY_SPEED } from "../../math/tolerances.js";
import { UNSET } from "../../math/unset.js";
import { copy3, distance3, dot3, normalize3, subtract3, vec3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";
import type { FrictionCone } from "./frictionCone.js";
import { NearestSurface } from "./nearestSurface.js";
import { PointPath } from "./pointPath.js";
import type { PointPresses } from "./pointPresses.js";
import type { Supports } from "./supports.js";
import type { SurfaceProxy } from "./surfaceProxy.js";
import { turnWith } from "./surfaceProxy.js";

/**
 * In radii. Between two free places this far apart the sphere overlaps nothing by more than 0.8% of its radius, so it
 * needs no swept test, and enters no gap that is narrower than itself by more than that.
 */
const STRIDE = 0.25;
/** Searches of the triangles in one tick. For the last of them strides grow as need be, and only the centre is proven to cross nothing. */
const MOST_SEARCHES = 48;
const COARSE_SEARCHES = 12;
/** A stride that finds no room is tried again at this fraction of its length. */
const SHORTER = 0.25;
/** The overlap that is let stand, as a fraction of the radius. It is never over the point's skin. */
const SLOP = 1e-3;
/** A sphere is never taken to be smaller than this fraction of itself. Squeezed further, it lets the body pass. */
const SMALLEST = 0.05;
/** Metres at the hand. With less than this left to slide, it goes on in the next tick. */
const NEGLIGIBLE_SLIDE = 2e-5;
/** To get out of an overlap it moves by at most this many times that overlap. In a narrower wedge, friction would hold it. */
const SHARPEST_WEDGE = 3;
const MAX_REMEMBERED = 5;

const aim = vec3();
const candidate = vec3();
const onPlane = vec3();
const lowered = vec3();

/**
 * Where surfaces hold a sphere. It goes in short strides. Each is aimed along the planes of the triangles that it
 * touches, and ends with a search for the nearest triangle; one that it would overlap gives another plane.
 * On a smooth surface that is one search a tick.
 */
export class SphereProxy implements SurfaceProxy {
  readonly position: Float64Array;
  body: Body | undefined = undefined;
  readonly place = new SurfacePlace();
  isOnOneSurface = false;
  readonly normal = vec3();
  /** Under the tool's while it is eased out of an overlap, or is squeezed. */
  private radius = UNSET;
  private readonly slop: number;
  private readonly path: PointPath;
  private readonly search: NearestSurface;
  private readonly planes = new SlidePlanes();
  private readonly planeBodies: (Body | undefined)[] = new Array(this.planes.offsets.length).fill(undefined);
  private readonly planeTriangles = new Int32Array(this.planes.offsets.length);
  /** The triangles that it met in the last stride, the main one first. */
  private readonly bodies: (Body | undefined)[] = new Array(MAX_REMEMBERED).fill(undefined);
  private readonly triangles = new Int32Array(MAX_REMEMBERED);
  private count = 0;
  /** How many of them, from the first, hold it. */
  private holding = 0;
  private searchesLeft = 0;
  /** The longest next stride, and the length of the last. */
  private stride = UNSET;
  private travelled = UNSET;
  private isShortOfGoal = false;
  /** Where it was when half of the tick's searches were left, and whether it has gone far since. One that is caught in a hole has not. */
  private readonly halfway = vec3();
  private isOutpaced = false;

  constructor(private readonly tool: ToolState) {
    const { radius, scale } = tool.spec;
    this.radius = radius;
    this.slop = Math.min(SLOP * radius, POINT_SKIN * scale);
    this.planes.slack = 1e-3 * this.slop;
    this.path = new PointPath(tool, 2 * SMALLEST * radius);
    this.position = this.path.position;
    this.search = new NearestSurface(tool);
  }

  placeAt(position: Float64Array): void {
    copy3(this.position, 0, position, 0);
    this.radius = this.tool.spec.radius;
    this.letGo();
  }

  letGo(): void {
    this.body = undefined;
    this.count = 0;
  }

  keepUpWithBodies(clock: Clock, presses: PointPresses): void {
    const { tool, search, body: ground } = this;
    const { radius: whole, scale } = tool.spec;
    let isDisturbed = this.radius < whole;
    copy3(search.departure, 0, this.position, 0);
    search.isBeforeBodies = true;
    search.radius = this.radius;
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      if (!tool.hasMet(body)) this.meet(body);
      else if (body.isMoving) {
        this.path.carry(body, body === ground);
        isDisturbed = true;
      }
    }
    for (let i = 0; i < this.count; i++) if (!tool.hasMet(this.bodies[i] as Body)) this.letGo();
    if (this.body?.isMoving) turnWith(this.body, this.normal);
    this.searchesLeft = MOST_SEARCHES;
    if (isDisturbed) {
      this.radius = Math.min(whole, this.radius + RECOVERY_SPEED * scale * clock.dt);
      this.makeRoom(presses);
    }
    search.isBeforeBodies = false;
  }

  move(cone: FrictionCone): void {
    const { goal, target } = cone;
    let hasFriction = this.body !== undefined;
    if (!this.body) cone.release();
    else if (cone.sticks(this)) return;
    this.stride = STRIDE * this.radius;
    while (this.searchesLeft > 0) {
      if (this.searchesLeft > MOST_SEARCHES / 2) copy3(this.halfway, 0, this.position, 0);
      this.isOutpaced =
        this.searchesLeft < COARSE_SEARCHES && distance3(this.halfway, 0, this.position, 0) > this.radius;
      const isDone = this.takeStride(goal);
      if (this.body && !hasFriction) {
        hasFriction = true;
        if (cone.land(this)) return;
      } else if (!this.body && hasFriction) {
        hasFriction = false;
        cone.release();
      } else if (isDone) {
        if (this.body) cone.measure(this);
        // Friction may have led it round a bend, to where the target is in the open and friction can hold nothing.
        if (!this.body || cone.penetration > 0 || distance3(goal, 0, target, 0) === 0) return;
        cone.release();
      }
    }
  }

  readRest(out: Float64Array): void {
    copy3(out, 0, this.position, 0);
  }

  listSupports(supports: Supports): void {
    const { search, bodies, triangles } = this;
    if (this.isOnOneSurface) supports.add(this.body as Body, triangles[0], this.normal, 0);
    for (let i = 0; !this.isOnOneSurface && i < this.holding; i++) {
      search.measure(bodies[i] as Body, triangles[i], this.position);
      const isAnother = i === 0 || dot3(search.normal, 0, supports.normals, 0) < 1 - 1e-6 || bodies[i] !== bodies[0];
      if (isAnother) supports.add(bodies[i] as Body, triangles[i], search.normal, 0);
    }
  }

  shorten(target: Float64Array, ignored: Body): boolean {
    const { search, position } = this;
    const isStopped = this.path.shorten(target, ignored);
    search.reach = this.radius;
    if (!search.find(target, ignored) || search.distance >= this.radius) return isStopped;
    subtract3(aim, position, target);
    const part = Math.min(1, (this.radius - search.distance) / Math.max(1e-300, dot3(aim, 0, search.normal, 0)));
    for (let axis = 0; axis < 3; axis++) target[axis] += part * aim[axis];
    return true;
  }

  breakThrough(body: Body): void {
    // It starts off through the surface, or it would at once be found outside again.
    for (let axis = 0; axis < 3; axis++) this.position[axis] -= 2 * this.slop * this.normal[axis];
    this.tool.markSide(body, false);
    this.letGo();
  }

  keepSide(body: Body, former: TriangleTree): void {
    this.path.keepSide(body, former);
    this.tool.markSide(body, true);
    this.fitTo(body);
  }

  /** A body that appears in the sphere, but not round its centre, is eased out. One that it has been in must first be left. */
  private meet(body: Body): void {
    const { tool, search, radius } = this;
    const hasBeenInside = tool.wasInside(body);
    toLocal(candidate, 0, body.pose, this.position, 0);
    const isOutside = body.material.sides === Sides.back || !isInsideSolid(body.shape.triangles, candidate);
    if (isOutside) this.fitTo(body);
    const isMet = isOutside && search.distance > (hasBeenInside ? radius - this.slop : SMALLEST * tool.spec.radius);
    if (!isMet) this.radius = radius;
    tool.markSide(body, isMet);
  }

  /** Shrinks it until it overlaps nothing of a body. */
  private fitTo(body: Body): void {
    const { search } = this;
    search.reach = this.radius;
    search.radius = 0;
    search.distance = Number.POSITIVE_INFINITY;
    copy3(search.departure, 0, this.position, 0);
    if (search.findOn(body, this.position, -1))
      this.radius = Math.max(SMALLEST * this.tool.spec.radius, Math.min(this.radius, search.distance));
    search.radius = this.radius;
  }

  /** Goes to the nearest place with room for it. If there is none it shrinks, and pushes back on what squeezes it. */
  private makeRoom(presses: PointPresses): void {
    const { planes, search, position } = this;
    planes.count = planes.active = 0;
    copy3(aim, 0, position, 0);
    search.reach = this.travelled = this.radius;
    const hasRoom = this.resolve();
    const overlap = planes.count === 0 ? 0 : planes.offsets[0] - dot3(planes.normals, 0, position, 0);
    if (hasRoom && distance3(candidate, 0, position, 0) <= SHARPEST_WEDGE * overlap) {
      copy3(position, 0, candidate, 0);
      return;
    }
    if (search.find(position, undefined))
      this.radius = Math.max(SMALLEST * this.tool.spec.radius, Math.min(this.radius, search.distance));
    for (let plane = 0; plane < planes.count; plane++) {
      search.measure(this.planeBodies[plane] as Body, this.planeTriangles[plane], position);
      presses.overlap = this.tool.spec.radius - search.distance;
      if (presses.overlap > 0) presses.addSqueeze(this.planeBodies[plane] as Body, search.normal, 0);
    }
  }

  /** Returns whether it is as near to the goal as it will get. */
  private takeStride(goal: Float64Array): boolean {
    const { planes, search, position } = this;
    copy3(search.departure, 0, position, 0);
    search.radius = this.radius;
    if (!this.aimAlongContacts(goal)) return true;
    const known = planes.count;
    search.reach = this.radius + this.slop + (known > 0 ? this.travelled : distance3(aim, 0, goal, 0));
    // A stride that new planes turn back brings it no nearer, and would be undone by the next.
    const isGain =
      this.resolve() &&
      (planes.count === known ||
        known === 0 ||
        distance3(candidate, 0, lowered, 0) < distance3(position, 0, lowered, 0));
    if (!isGain) {
      for (let plane = known; this.body && plane < planes.count; plane++)
        this.remember(this.planeBodies[plane] as Body, this.planeTriangles[plane]);
      this.stride = SHORTER * this.travelled;
      return this.stride < this.slop;
    }
    copy3(position, 0, candidate, 0);
    const clearance = (search.body ? search.distance : search.reach) - this.radius;
    this.rest(goal);
    this.stride = Math.max(STRIDE * this.radius, this.body ? 0 : clearance);
    if (!this.body) return !this.isShortOfGoal && planes.count === 0;
    // The stride was aimed along the last planes, and the surface may have turned since.
    subtract3(aim, goal, position);
    const along = dot3(aim, 0, this.normal, 0);
    const negligible = NEGLIGIBLE_SLIDE * this.tool.spec.scale;
    return !this.isShortOfGoal && dot3(aim, 0, aim, 0) - along * along < negligible * negligible;
  }

  /**
   * Sets `aim` to the end of the next stride. A triangle besides the main one gives a plane only if the stride would
   * overlap it: on a flat floor, a neighbour's plane would be a kerb that is not there. Returns false if they leave no room.
   */
  private aimAlongContacts(goal: Float64Array): boolean {
    const { planes, search, position, bodies, triangles } = this;
    planes.count = planes.active = 0;
    copy3(lowered, 0, goal, 0);
    this.aimAt(goal);
    for (let used = 0, i = 0; i < this.count; i++) {
      if (used & (1 << i)) continue;
      const body = bodies[i] as Body;
      if (i > 0) search.measure(body, triangles[i], aim);
      if (i > 0 && search.distance >= this.radius - planes.slack) continue;
      search.measure(body, triangles[i], position);
      const height =
        dot3(goal, 0, search.normal, 0) - dot3(position, 0, search.normal, 0) + search.distance - this.radius;
      if (i === 0 && height > body.material.greatestRelief * this.tool.spec.scale) continue;
      // Under a texture it keeps to the base surface, though the goal is over that.
      for (let axis = 0; i === 0 && height > 0 && axis < 3; axis++) lowered[axis] -= height * search.normal[axis];
      // An overlap that has been let stand is not undone here, where there may be no room to.
      search.distance = Math.max(search.distance, this.radius);
      this.addPlane(position);
      if (!planes.project(lowered)) return false;
      this.aimAt(planes.nearest);
      used |= 1 << i;
      i = 0;
    }
    if (this.travelled > this.stride) this.path.shorten(aim, undefined);
    return true;
  }

  /** Sets `aim` on the way to a point, as far as a stride goes. */
  private aimAt(point: Float64Array): void {
    const { position } = this;
    const distance = distance3(position, 0, point, 0);
    const coarse = this.isOutpaced ? (2 * distance) / Math.max(2, this.searchesLeft) : 0;
    this.travelled = Math.min(distance, Math.max(this.stride, coarse));
    this.isShortOfGoal = this.travelled < distance;
    const part = this.travelled / (distance + 1e-300);
    for (let axis = 0; axis < 3; axis++)
      aim[axis] = this.isShortOfGoal ? position[axis] + part * (point[axis] - position[axis]) : point[axis];
  }

  /** Sets `candidate` to the place nearest `aim` at which it overlaps nothing. Returns false if there is none within a stride. */
  private resolve(): boolean {
    const { planes, search } = this;
    copy3(candidate, 0, aim, 0);
    for (;;) {
      this.searchesLeft--;
      if (!search.find(candidate, undefined) || search.distance >= this.radius - this.slop) return true;
      if (planes.isFull || search.distance === 0) return false;
      this.addPlane(candidate);
      if (!planes.project(aim)) return false;
      copy3(candidate, 0, planes.nearest, 0);
      if (distance3(candidate, 0, aim, 0) > Math.max(2 * this.travelled, STRIDE * this.radius)) return false;
    }
  }

  /** For the triangle that the search has just measured from `centre`. */
  private addPlane(centre: Float64Array): void {
    const { planes, search } = this;
    for (let axis = 0; axis < 3; axis++)
      onPlane[axis] = centre[axis] + (this.radius - search.distance) * search.normal[axis];
    this.planeBodies[planes.count] = search.body;
    this.planeTriangles[planes.count] = search.place.triangle;
    planes.add(search.normal, onPlane);
  }

  /** Settles on the nearest triangle if the goal is under it, or else on one whose plane held the stride. */
  private rest(goal: Float64Array): void {
    const { planes, search, position, normal } = this;
    const { active } = planes;
    this.letGo();
    let holds = search.body !== undefined && this.isHeldBy(goal);
    // No triangle is nearer than the nearest, so closing that gap overlaps none.
    for (let axis = 0; holds && axis < 3; axis++)
      position[axis] -= (search.distance - this.radius) * search.normal[axis];
    for (let plane = 0; !holds && plane < planes.count; plane++) {
      if (!(active & (1 << plane))) continue;
      search.measure(this.planeBodies[plane] as Body, this.planeTriangles[plane], position);
      holds = this.isHeldBy(goal);
    }
    if (!holds) return;
    const body = search.body as Body;
    search.findSide();
    this.body = body;
    this.place.copy(search.place);
    this.isOnOneSurface = true;
    this.remember(body, search.place.triangle);
    copy3(normal, 0, search.normal, 0);
    const isInCrease = (active & (active - 1)) !== 0;
    for (let plane = 0; plane < planes.count; plane++) {
      if (!(active & (1 << plane))) continue;
      const isSmooth =
        this.planeBodies[plane] === body && dot3(planes.normals, 3 * plane, normal, 0) > body.material.creaseCosine;
      this.remember(this.planeBodies[plane] as Body, this.planeTriangles[plane]);
      if (isInCrease && !isSmooth) this.isOnOneSurface = false;
    }
    this.holding = this.count;
    // A stride may go past a crease and up its other side, and the next must know of both sides.
    for (let plane = planes.count - 1; plane >= 0; plane--)
      this.remember(this.planeBodies[plane] as Body, this.planeTriangles[plane]);
    if (!isInCrease || distance3(position, 0, goal, 0) < this.slop) return;
    subtract3(lowered, position, goal);
    normalize3(lowered);
    if (dot3(lowered, 0, normal, 0) > 0 && !this.isShortOfGoal) copy3(normal, 0, lowered, 0);
  }

  /** Whether the triangle that the search has just measured stands between the sphere and the goal, texture included. */
  private isHeldBy(goal: Float64Array): boolean {
    const { search, position } = this;
    const gap = search.distance - this.radius;
    const shell = (search.body as Body).material.greatestRelief * this.tool.spec.scale + this.planes.slack;
    const height = dot3(goal, 0, search.normal, 0) - dot3(position, 0, search.normal, 0) + gap;
    return height <= shell && gap <= shell + this.slop + (this.planes.active !== 0 ? this.travelled : 0);
  }

  private remember(body: Body, triangle: number): void {
    for (let i = 0; i < this.count; i++) if (this.bodies[i] === body && this.triangles[i] === triangle) return;
    if (this.count === MAX_REMEMBERED) return;
    this.triangles[this.count] = triangle;
    this.bodies[this.count++] = body;
  }
}
