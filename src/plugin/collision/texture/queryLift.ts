import { toParent } from "../../math/pose.js";
import { dot3, length3, vec3 } from "../../math/vector.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { type ContactPoints, Point } from "../contactPoints.js";
import { Plane } from "../contactRecords.js";

/** The part of the way to the wanted lift that one query goes. */
const EASING = 0.2;
/** The lift takes at most this part of the room under a surface that faces against it. */
const HEADROOM = 0.5;
/** The lift must open every gap to this part of its length. In the mouth of a slot it does not, and so it goes. */
const LEAST_GAIN = 0.4;

const wanted = vec3();
const point = vec3();

/**
 * Where two meshes interlock, their coarse hulls overlap, and a CLOD query would refine down to the triangles. So it is
 * asked about the tool lifted clear of the detail. The fine contacts are still found at the true pose.
 */
export class QueryLift {
  /** In the body's frame. */
  readonly offset = vec3();
  /** For each contact, how far the true tool is from its plane. */
  private rooms = new Float64Array(0);

  constructor(readonly greatest: number) {}

  /** Follows the contacts from `first` on, found for the tool at `query.pose`, which is its true pose. */
  follow({ values, count }: ContactPoints, first: number, query: PairQuery): void {
    const { offset } = this;
    if (this.rooms.length < count) this.rooms = new Float64Array(2 * count);
    const { rooms } = this;
    let nearest = Number.POSITIVE_INFINITY;
    let total = 1e-300;
    wanted[0] = wanted[1] = wanted[2] = 0;
    for (let i = first, at = first * Point.stride; i < count; i++, at += Point.stride) {
      toParent(point, 0, query.pose, values, at + Plane.point);
      rooms[i] = dot3(point, 0, values, at + Plane.normal) - values[at + Plane.offset];
      nearest = Math.min(nearest, rooms[i] + dot3(offset, 0, values, at + Plane.normal));
    }
    // The contacts nearest to the lifted tool count most, so that between two walls it keeps to the middle.
    for (let i = first, at = first * Point.stride; i < count; i++, at += Point.stride) {
      const weight = Math.exp((nearest - rooms[i] - dot3(offset, 0, values, at + Plane.normal)) / query.skin);
      total += weight;
      for (let axis = 0; axis < 3; axis++) wanted[axis] += weight * values[at + Plane.normal + axis];
    }
    for (let axis = 0; axis < 3; axis++) wanted[axis] /= total;
    let length =
      Math.min(this.greatest, Math.max(0, nearest + query.skin) / LEAST_GAIN) / Math.max(0.5, length3(wanted));
    for (let i = first, at = first * Point.stride; i < count; i++, at += Point.stride) {
      const against = -dot3(wanted, 0, values, at + Plane.normal);
      if (against > 0) length = Math.min(length, (HEADROOM * Math.max(0, rooms[i])) / against);
    }
    for (let axis = 0; axis < 3; axis++) offset[axis] += EASING * (length * wanted[axis] - offset[axis]);
  }
}
