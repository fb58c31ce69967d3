import type { Mesh } from "../../geometry/mesh.js";
import type { VoxelGrid } from "./buildLattice.js";

/** The surface where the density is a half: a vertex in each cube of eight voxels that it crosses (Gibson 1998). */
export function surfaceNets({ size, spacing, position, density }: Omit<VoxelGrid, "stiffness">): Mesh {
  const [nx, ny, nz] = size;
  const valueAt = (x: number, y: number, z: number): number =>
    (x < 0 || y < 0 || z < 0 || x >= nx || y >= ny || z >= nz ? 0 : density[x + nx * (y + ny * z)]) - 0.499;
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)];
  const vertexOf = new Int32Array(strides[2] * (nz + 1));
  const [positions, indices]: number[][] = [[], []];
  const corners = new Float64Array(8);
  for (let cube = 0; cube < vertexOf.length; cube++) {
    const x = (cube % strides[1]) - 1;
    const y = (Math.floor(cube / strides[1]) % (ny + 1)) - 1;
    const z = Math.floor(cube / strides[2]) - 1;
    let inside = 0;
    for (let corner = 0; corner < 8; corner++) {
      corners[corner] = valueAt(x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2));
      if (corners[corner] > 0) inside++;
    }
    if (inside === 0 || inside === 8) continue;
    const within = meanCrossing(corners);
    vertexOf[cube] = positions.length / 3;
    positions.push(
      ...[x, y, z].map((own, axis) => position[axis] + spacing * (own + within[axis] - (size[axis] - 1) / 2)),
    );
    for (let axis = 0; axis < 3; axis++) {
      if (corners[0] > 0 === corners[1 << axis] > 0) continue;
      const [u, v] = [strides[(axis + 1) % 3], strides[(axis + 2) % 3]];
      const [a, b, c, d] = [0, corners[0] > 0 ? u : v, u + v, corners[0] > 0 ? v : u].map(
        (back) => vertexOf[cube - back],
      );
      indices.push(a, b, c, a, c, d);
    }
  }
  return { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
}

/** Of the places where the surface crosses the cube's edges. */
function meanCrossing(corners: Float64Array): number[] {
  const sum = [0, 0, 0];
  let count = 0;
  for (let edge = 0; edge < 24; edge++) {
    const [from, axis] = [edge & 7, edge >> 3];
    const to = from | (1 << axis);
    if (corners[from] > 0 === corners[to] > 0) continue;
    for (let own = 0; own < 3; own++)
      sum[own] += own === axis ? corners[from] / (corners[from] - corners[to]) : (from >> own) & 1;
    count++;
  }
  return sum.map((value) => value / count);
}
