import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { unitNormal } from "../../geometry/mesh.js";
import { solveSymmetric } from "../../math/solvers.js";
import { vec3 } from "../../math/vector.js";
import type { TypedMesh } from "../../runtime/bake/shapeLibrary.js";

/** Keeps a vertex on a flat face or a straight edge from sliding along it. */
const ANCHORING = 1e-4;
/** A margin under this fraction of the shape's size is rounding. */
const LEAST_MARGIN = 1e-5;

/** Moves every face outwards by `distance`, as nearly as the faces round each vertex allow. */
function inflate(mesh: TypedMesh, distance: number): void {
  const { positions, indices } = mesh;
  const keyOf = (vertex: number): string => positions.subarray(3 * vertex, 3 * vertex + 3).join();
  const equations = new Map<string, { matrix: Float64Array; shift: Float64Array }>();
  const normal = vec3();
  for (const [corner, vertex] of indices.entries()) {
    const own = equations.get(keyOf(vertex)) ?? { matrix: new Float64Array(9), shift: vec3() };
    equations.set(keyOf(vertex), own);
    unitNormal(normal, mesh, Math.floor(corner / 3));
    for (let i = 0; i < 9; i++) own.matrix[i] += normal[Math.floor(i / 3)] * normal[i % 3] + (i % 4 ? 0 : ANCHORING);
    for (let axis = 0; axis < 3; axis++) own.shift[axis] += distance * normal[axis];
  }
  for (const { matrix, shift } of equations.values()) solveSymmetric(matrix, shift, 3);
  const shifts = Array.from({ length: positions.length / 3 }, (_, vertex) => equations.get(keyOf(vertex))?.shift);
  for (let at = 0; at < positions.length; at++) positions[at] += shifts[Math.floor(at / 3)]?.[at % 3] ?? 0;
}

/**
 * The triangles that a physics body collides with, in its own frame. Havok gives a convex shape without its rounded
 * margin, which is up to 15 mm, so that is measured against the shape's bounds and put back.
 */
export function collisionMesh(body: PhysicsBody): TypedMesh {
  const given = body.getGeometry() as { positions: Float32Array; indices: Uint32Array };
  const mesh = { positions: Float64Array.from(given.positions), indices: Uint32Array.from(given.indices) };
  const bounds = body.shape?.getBoundingBox();
  if (!bounds) return mesh;
  const [low, high] = [bounds.minimum.asArray(), bounds.maximum.asArray()];
  const margin = mesh.positions.reduce(
    (least, value, at) => Math.min(least, value - low[at % 3], high[at % 3] - value),
    Number.POSITIVE_INFINITY,
  );
  if (margin > LEAST_MARGIN * bounds.extendSize.length()) inflate(mesh, margin);
  return mesh;
}
