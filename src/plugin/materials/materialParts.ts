import { ClosestPoint } from "../geometry/closestPoint.js";
import { Sides } from "../geometry/ray.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { copy3 } from "../math/vector.js";
import { type MaterialPart, type SurfaceMaterial, surface } from "./material.js";

export const MAX_MATERIAL_PARTS = 256;

const closest = new ClosestPoint();

/** Sides decide what is inside a body, which a part of it cannot. Throws an error that starts with `name`. */
export function refuseOwnSides(name: string, part: SurfaceMaterial): void {
  if (part.sides !== Sides.both)
    throw new RangeError(`${name} cannot have sides of its own; give them in the whole body's material`);
}

export function withParts(whole: SurfaceMaterial, parts: readonly MaterialPart[]): SurfaceMaterial {
  return surface({ ...whole, parts: parts.toSorted((a, b) => a.start - b.start) });
}

/** The material of one of the baked triangles. */
export function materialAt(whole: SurfaceMaterial, mesh: SurfaceMesh, triangle: number): SurfaceMaterial {
  const { parts } = whole;
  if (parts.length === 0) return whole;
  const face = mesh.faceIds[triangle] | 0;
  for (let low = 0, high = parts.length; low < high; ) {
    const middle = (low + high) >> 1;
    const { start, count, material } = parts[middle];
    if (face < start) high = middle;
    else if (face >= start + count) low = middle + 1;
    else return material;
  }
  return whole;
}

/** The material of the triangle that is nearest to a point in the mesh's frame. */
export function materialNear(whole: SurfaceMaterial, mesh: SurfaceMesh, point: Float64Array): SurfaceMaterial {
  if (whole.parts.length === 0) return whole;
  copy3(closest.origin, 0, point, 0);
  closest.distance = Number.POSITIVE_INFINITY;
  return closest.find(mesh, closest.triangle) ? materialAt(whole, mesh, closest.triangle) : whole;
}
