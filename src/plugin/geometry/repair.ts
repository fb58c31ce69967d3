import { WELD_FRACTION } from "../math/tolerances.js";
import { copy3, length3, vec3 } from "../math/vector.js";
import { areaNormal, boundingSphere, checkMesh, type Mesh, type MeshData } from "./mesh.js";
import { TripleTable } from "./tripleTable.js";

export interface RepairedMesh extends Mesh {
  /** For each triangle, its number in the caller's mesh. Its corners keep their order. */
  readonly sources: Uint32Array;
}

/** Checks the mesh, welds its vertices, and drops unused vertices and degenerate or repeated triangles. */
export function repairMesh(data: MeshData): RepairedMesh {
  checkMesh(data);
  const indices = data.indices
    ? Uint32Array.from(data.indices)
    : new Uint32Array(data.positions.length / 3).map((_, i) => i);
  const used = dropUnusedVertices({ positions: Float64Array.from(data.positions), indices });
  const sphere = boundingSphere(used.positions);
  weld(used, sphere);
  const sources = new Uint32Array(indices.length / 3);
  const kept = distinctTriangles(used, sphere[3], sources);
  if (kept.length === 0) throw new RangeError("the mesh is empty: all its triangles have zero area");
  return { ...dropUnusedVertices({ positions: used.positions, indices: kept }), sources };
}

/** Renumbers `indices` in place, in order of first use. */
function dropUnusedVertices({ positions, indices }: Mesh): Mesh {
  const renumbered = new Int32Array(positions.length / 3).fill(-1);
  const kept = new Float64Array(positions.length);
  let count = 0;
  for (let i = 0; i < indices.length; i++) {
    const vertex = indices[i];
    if (renumbered[vertex] < 0) {
      copy3(kept, 3 * count, positions, 3 * vertex);
      renumbered[vertex] = count++;
    }
    indices[i] = renumbered[vertex];
  }
  return { positions: kept.subarray(0, 3 * count), indices };
}

function weld({ positions, indices }: Mesh, sphere: Float64Array): void {
  const vertexCount = positions.length / 3;
  const perUnit = 1 / (WELD_FRACTION * sphere[3] || 1);
  const cells = new TripleTable(vertexCount);
  const firstInCell = new Uint32Array(vertexCount);
  const welded = new Uint32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const known = cells.size;
    const cell = cells.intern(
      Math.round((positions[3 * vertex] - sphere[0]) * perUnit) | 0,
      Math.round((positions[3 * vertex + 1] - sphere[1]) * perUnit) | 0,
      Math.round((positions[3 * vertex + 2] - sphere[2]) * perUnit) | 0,
    );
    if (cell === known) firstInCell[cell] = vertex;
    welded[vertex] = firstInCell[cell];
  }
  for (let i = 0; i < indices.length; i++) indices[i] = welded[indices[i]];
}

function distinctTriangles(mesh: Mesh, radius: number, sources: Uint32Array): Uint32Array {
  const { indices } = mesh;
  const seen = new TripleTable(indices.length / 3);
  const kept = new Uint32Array(indices.length);
  const normal = vec3();
  const leastArea = (WELD_FRACTION * radius) ** 2 / 10;
  for (let i = 0; i < indices.length; i += 3) {
    areaNormal(normal, mesh, i / 3);
    if (length3(normal) <= leastArea) continue;
    const low = Math.min(indices[i], indices[i + 1], indices[i + 2]);
    const high = Math.max(indices[i], indices[i + 1], indices[i + 2]);
    const count = seen.size;
    if (seen.intern(low, indices[i] + indices[i + 1] + indices[i + 2] - low - high, high) < count) continue;
    for (let corner = 0; corner < 3; corner++) kept[3 * count + corner] = indices[i + corner];
    sources[count] = i / 3;
  }
  return kept.subarray(0, 3 * seen.size);
}
