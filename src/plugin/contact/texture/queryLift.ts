import { toParent } from "../../math/pose.js";
import { dot3, length3, vec3 } from "../../math/vector.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { type ContactPoints, Point } from "../contactPoints.js";
import { Plane } from "../contactRecords.js";

/** The part of the way to the wanted lift that one query goes. */
const EASING = 0.2;
/** The lift takes at most this part of the room under a surface that faces against it. */
const HEADROOM = 0.5;

const wanted = vec3();
const point = vec3();

/**
 * Where two meshes interlock, their coarse hulls overlap, and a CLOD query would refine down to the triangles. So it is
 * asked about the tool lifted clear of the detail. Its planes are fixed to the two objects, and hold for the true pose too.
 */
export class QueryLift {
  /** In the body's frame. */
  readonly offset = vec3();

  constructor(readonly greatest: number) {}

  /** Follows the contacts from `first` on, found for the tool at `query.pose`, which is its true pose. */
  follow({ values, count }: ContactPoints, first: number, query: PairQuery): void {
    const { offset } = this;
    wanted[0] = wanted[1] = wanted[2] = 0;
    for (let at = first * Point.stride; at < count * Point.stride; at += Point.stride) {
      for (let axis = 0; axis < 3; axis++) wanted[axis] += values[at + Plane.normal + axis] / (count - first);
    }
    let length = this.greatest / Math.max(0.5, length3(wanted));
    for (let at = first * Point.stride; at < count * Point.stride; at += Point.stride) {
      const against = -dot3(wanted, 0, values, at + Plane.normal);
      if (against <= 0) continue;
      toParent(point, 0, query.pose, values, at + Plane.point);
      const room = dot3(point, 0, values, at + Plane.normal) - values[at + Plane.offset];
      length = Math.min(length, (HEADROOM * Math.max(0, room)) / against);
    }
    for (let axis = 0; axis < 3; axis++) offset[axis] += EASING * (length * wanted[axis] - offset[axis]);
  }
}
