import { areaNormal, type Mesh } from "../../geometry/mesh.js";
import { copy3, dot3, length3, normalize3, vec3 } from "../../math/vector.js";

/**
 * For each vertex, an estimate of the area that would touch a flat surface there: the area within
 * `depth` of its tangent plane. Sharp points have little, and flat ground has no limit.
 */
export function supportAreas(mesh: Mesh, depth: number): Float32Array {
  const { positions, indices } = mesh;
  const vertexCount = positions.length / 3;
  const normals = new Float64Array(3 * vertexCount);
  const areas = new Float32Array(vertexCount);
  const drops = new Float32Array(vertexCount);
  const normal = vec3();
  for (let corner = 0; corner < indices.length; corner++) {
    if (corner % 3 === 0) areaNormal(normal, mesh, corner / 3);
    const at = 3 * indices[corner];
    // Faces may be wound either way.
    const sign = dot3(normals, at, normal, 0) < 0 ? -1 : 1;
    for (let axis = 0; axis < 3; axis++) normals[at + axis] += sign * normal[axis];
    areas[indices[corner]] += length3(normal);
  }
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = indices[corner];
    copy3(normal, 0, normals, 3 * vertex);
    normalize3(normal);
    const level = dot3(positions, 3 * vertex, normal, 0);
    for (let other = corner - (corner % 3), end = other + 3; other < end; other++) {
      drops[vertex] = Math.max(drops[vertex], Math.abs(dot3(positions, 3 * indices[other], normal, 0) - level));
    }
  }
  return areas.map((area, vertex) => {
    const reach = depth / drops[vertex];
    // Within its own triangles the surface is a cone; beyond them it is taken to curve like a paraboloid.
    return Math.min(1e30, reach < 1 ? area * reach * reach : area * reach);
  });
}
