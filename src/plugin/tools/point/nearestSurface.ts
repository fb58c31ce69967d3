import type { Body } from "../../dynamics/body.js";
import type { TriangleFilter } from "../../geometry/closestPoint.js";
import { ClosestPoint } from "../../geometry/closestPoint.js";
import { areaNormal, unitNormal } from "../../geometry/mesh.js";
import { Sides } from "../../geometry/ray.js";
import { SurfacePlace } from "../../geometry/surfacePlace.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import { rotate, toLocal } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { dot3, vec3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";

/** A sphere that overlaps a one-sided triangle by over this fraction of its radius is coming through from behind. */
const EMERGING = 0.02;

const closest = new ClosestPoint();
const behind = new ClosestPoint();
const faceNormal = vec3();

/** Finds the triangle that is nearest to a sphere's centre, among the bodies that its tool feels. */
export class NearestSurface implements TriangleFilter {
  /** Set these before `find`: how far to look beyond any texture, the sphere's radius, and where it came from. */
  reach = UNSET;
  radius = UNSET;
  readonly departure = vec3();
  /** Whether it was at `departure` before the bodies' last move. */
  isBeforeBodies = false;
  /** What was found. The normal is from there to the centre, on the world's axes. */
  body: Body | undefined = undefined;
  readonly place = new SurfacePlace();
  readonly normal = vec3();
  distance = UNSET;
  private sides: number = Sides.both;

  constructor(private readonly tool: ToolState) {}

  find(centre: Float64Array, ignored: Body | undefined): boolean {
    const { tool, body: former } = this;
    const { triangle } = this.place;
    this.body = undefined;
    this.distance = Number.POSITIVE_INFINITY;
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      if (body !== ignored && tool.hasMet(body)) this.findOn(body, centre, body === former ? triangle : -1);
    }
    return this.body !== undefined;
  }

  /** Takes a triangle of this body if one is nearer than `distance`. Returns whether it did. */
  findOn(body: Body, centre: Float64Array, guess: number): boolean {
    const { sides, greatestRelief } = body.material;
    toLocal(closest.origin, 0, body.pose, centre, 0);
    closest.distance = Math.min(this.distance, this.reach + greatestRelief * this.tool.spec.scale);
    closest.filter = sides === Sides.both ? undefined : this;
    if (closest.filter) {
      this.sides = sides;
      toLocal(behind.origin, 0, this.isBeforeBodies && body.isMoving ? body.lastPose : body.pose, this.departure, 0);
    }
    if (!closest.find(body.shape.triangles, guess)) return false;
    this.take(body);
    return true;
  }

  /** Takes the nearest point of one triangle. */
  measure(body: Body, triangle: number, centre: Float64Array): void {
    toLocal(closest.origin, 0, body.pose, centre, 0);
    closest.filter = undefined;
    closest.measure(body.shape.triangles, triangle);
    this.take(body);
  }

  /** Sets the place's side, which only the surface that the sphere rests on needs. */
  findSide(): void {
    const { pose, shape } = this.body as Body;
    unitNormal(faceNormal, shape.triangles, this.place.triangle);
    rotate(faceNormal, 0, pose, faceNormal, 0);
    this.place.side = dot3(faceNormal, 0, this.normal, 0) < 0 ? -1 : 1;
  }

  /** A one-sided triangle stops a sphere that was clear of it, on the side that is felt. */
  accepts(tree: TriangleTree, triangle: number): boolean {
    behind.measure(tree, triangle);
    areaNormal(faceNormal, tree, triangle);
    const isInFront = dot3(faceNormal, 0, behind.origin, 0) >= dot3(faceNormal, 0, behind.point, 0);
    return (
      (this.sides & (isInFront ? Sides.front : Sides.back)) !== 0 && behind.distance > (1 - EMERGING) * this.radius
    );
  }

  private take(body: Body): void {
    const { normal } = this;
    this.body = body;
    this.distance = closest.distance;
    this.place.copy(closest.place);
    for (let axis = 0; axis < 3; axis++)
      normal[axis] = (closest.origin[axis] - closest.point[axis]) / (closest.distance + 1e-300);
    rotate(normal, 0, body.pose, normal, 0);
  }
}
