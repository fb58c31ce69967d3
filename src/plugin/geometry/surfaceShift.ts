import { UNSET } from "../math/unset.js";
import { copy3, dot3, normalize3, subtract3, vec3 } from "../math/vector.js";
import { ClosestPoint } from "./closestPoint.js";
import { unitNormal } from "./mesh.js";
import { Ray, Sides } from "./ray.js";
import type { TriangleTree } from "./triangleTree.js";

/** Rays start this fraction of the gap off the former surface, so that one which has not moved is found. */
const OFFSET = 0.5;
const FAR = 1e150;

const closest = new ClosestPoint();
const ray = new Ray();
const normal = vec3();

/** How far a surface has moved towards a point, when its mesh is replaced by another. */
export class SurfaceShift {
  /** The unit vector from the former surface to the point. */
  readonly direction = vec3();
  /** The distance from the former surface to the point. */
  gap = UNSET;
  /** How far along `direction` the new surface lies from the former one; 0 if it has not come nearer. */
  rise = UNSET;

  measure(former: TriangleTree, next: TriangleTree, point: Float64Array): void {
    const { direction } = this;
    this.rise = 0;
    copy3(closest.origin, 0, point, 0);
    closest.distance = FAR;
    this.gap = closest.find(former, -1) ? closest.distance : 0;
    if (this.gap === 0) return;
    subtract3(direction, point, closest.point);
    normalize3(direction);
    unitNormal(normal, former, closest.triangle);
    // The same side of the surface is wanted, and not the other face of a thin wall.
    const [facing, behind] = dot3(normal, 0, direction, 0) > 0 ? [Sides.front, Sides.back] : [Sides.back, Sides.front];
    const below = this.cast(next, -1, facing, FAR);
    // What lies beyond the space that was free is another part of the mesh.
    const free = this.cast(former, 1, Sides.both, FAR);
    const limit = Math.min(below, free);
    const above = this.cast(next, 1, behind, limit);
    if (above < limit) this.rise = above + OFFSET * this.gap;
  }

  /** The distance to the first surface along or against `direction`, or `limit` if there is none before that. */
  private cast(tree: TriangleTree, sign: number, sides: number, limit: number): number {
    for (let axis = 0; axis < 3; axis++) {
      ray.origin[axis] = closest.point[axis] + OFFSET * this.gap * this.direction[axis];
      ray.direction[axis] = sign * this.direction[axis];
    }
    ray.sides = sides;
    ray.distance = limit;
    return ray.cast(tree) ? ray.distance : limit;
  }
}
