import { ClosestPoint } from "../geometry/closestPoint.js";
import { barycentric } from "../geometry/mesh.js";
import { copy3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

const closest = new ClosestPoint();
const weights = vec3();

/** Where on a shape a contact is. */
export interface ContactPlace {
  /** The caller's own number for the triangle. */
  readonly faceId: number;

  /** Undefined if the mesh has none. */
  readonly uv: [number, number] | undefined;
}

/** The place that is nearest to a point in the shape's frame. The tick leaves this search to whoever asks. */
export function findContactPlace({ triangles }: Shape, values: Float64Array, at: number): ContactPlace {
  copy3(closest.origin, 0, values, at);
  closest.distance = Number.POSITIVE_INFINITY;
  if (!closest.find(triangles, closest.triangle)) closest.measure(triangles, 0);
  const { triangle, point } = closest;
  const { uvs, faceIds } = triangles;
  barycentric(weights, triangles, triangle, point);
  const mix = (i: number): number =>
    weights.reduce((sum, weight, corner) => sum + weight * uvs[6 * triangle + 2 * corner + i], 0);
  return { faceId: faceIds[triangle], uv: uvs.length > 0 ? [mix(0), mix(1)] : undefined };
}
