import earcut, { deviation } from "earcut";

export type Point = readonly number[];

/** Ear clipping takes quadratic time at worst: a second or two at this size. Convex faces have no limit. */
const MAX_CONCAVE_CORNERS = 20_000;
/** A difference in area under this fraction of the polygon's is put down to rounding. */
const AREA_TOLERANCE = 1e-6;

/** The normal of the triangle a, b, c by the right-hand rule, with twice its area as length. */
function triangleNormal(a: Point, b: Point, c: Point): number[] {
  const [ux, uy, uz, vx, vy, vz] = [b[0] - a[0], b[1] - a[1], b[2] - a[2], c[0] - a[0], c[1] - a[1], c[2] - a[2]];
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
}

function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** By the right-hand rule, with twice the area as length. It holds for concave and warped polygons too. */
export function polygonNormal(points: Point[]): number[] {
  const sum = [0, 0, 0];
  for (let i = 2; i < points.length; i++) {
    const normal = triangleNormal(points[0], points[i - 1], points[i]);
    for (let axis = 0; axis < 3; axis++) sum[axis] += normal[axis];
  }
  return sum;
}

/**
 * Triangles, as triples of corner numbers, wound as the polygon is. They are the fan from the first corner wherever that
 * is right: baked files are keyed by a mesh's indices, so those must not change from release to release.
 * A polygon that crosses itself has no right answer, and gets the fan too.
 */
export function triangulate(points: Point[]): { triangles: number[][]; isSelfCrossing: boolean } {
  const fan = points.slice(2).map((_, i) => [0, i + 1, i + 2]);
  if (fan.length === 1) return { triangles: fan, isSelfCrossing: false };
  const normal = polygonNormal(points);
  const leastFacing = -AREA_TOLERANCE * dot(normal, normal);
  const facing = ([a, b, c]: number[]): number => dot(normal, triangleNormal(points[a], points[b], points[c]));
  if (fan.every((triangle) => facing(triangle) >= leastFacing)) return { triangles: fan, isSelfCrossing: false };
  if (points.length > MAX_CONCAVE_CORNERS)
    throw new RangeError(`a concave face has ${points.length} corners, and the limit is ${MAX_CONCAVE_CORNERS}`);

  const sizes = normal.map(Math.abs);
  const viewAxis = sizes.indexOf(Math.max(...sizes));
  const outline = points.flatMap((point) =>
    [(viewAxis + 1) % 3, (viewAxis + 2) % 3].map((axis) => point[axis] - points[0][axis]),
  );
  const corners = earcut(outline);
  if (deviation(outline, null, 2, corners) > AREA_TOLERANCE) return { triangles: fan, isSelfCrossing: true };
  // Earcut winds anticlockwise as seen from the positive end of the view axis, whichever way the outline runs.
  const order = normal[viewAxis] > 0 ? [0, 1, 2] : [0, 2, 1];
  const triangles = Array.from({ length: corners.length / 3 }, (_, i) => order.map((at) => corners[3 * i + at]));
  return { triangles, isSelfCrossing: false };
}
