/** Signed distances to sculpt with: negative inside, and exact only near the surface. */
import type { Point } from "./surface.js";

/** Both shapes, with a fillet where they come within `fillet` of each other. */
export function blend(first: number, second: number, fillet: number): number {
  const overlap = Math.max(0, fillet - Math.abs(first - second));
  return Math.min(first, second) - overlap ** 2 / (4 * fillet);
}

/** What the shapes have in common, with the edge between them rounded. */
export function common(first: number, second: number, rounding: number): number {
  return -blend(-first, -second, rounding);
}

/** The shape without the cutter, with the cut's edge rounded. */
export function carve(shape: number, cutter: number, rounding: number): number {
  return common(shape, -cutter, rounding);
}

export function ellipsoid(point: Point, centre: Point, radii: Point): number {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) squared += ((point[axis] - centre[axis]) / radii[axis]) ** 2;
  return (Math.sqrt(squared) - 1) * Math.min(radii[0], radii[1], radii[2]);
}

/** A rod with round ends, which tapers from one radius to the other. */
export function rod(point: Point, from: Point, to: Point, fromRadius: number, toRadius: number): number {
  let along = 0;
  let lengthSquared = 0;
  for (let axis = 0; axis < 3; axis++) {
    along += (point[axis] - from[axis]) * (to[axis] - from[axis]);
    lengthSquared += (to[axis] - from[axis]) ** 2;
  }
  const share = Math.min(1, Math.max(0, along / lengthSquared));
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) squared += (point[axis] - from[axis] - share * (to[axis] - from[axis])) ** 2;
  return Math.sqrt(squared) - fromRadius - share * (toRadius - fromRadius);
}

/** An outline made solid: it swells to `halfWidth` on each side of its plane at `shoulder` in from its edge. */
export function cushion(toOutline: number, fromPlane: number, halfWidth: number, shoulder: number): number {
  const outwards = Math.max(0, 1 + toOutline / shoulder);
  return (Math.sqrt(outwards ** 2 + (fromPlane / halfWidth) ** 2) - 1) * Math.min(halfWidth, shoulder);
}
