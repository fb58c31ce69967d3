import { Ray } from "../../geometry/ray.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import type { VoxelGrid } from "./buildLattice.js";

/** Across a voxel, where its rays pass. No two line up, and none lies where a modeller would put an edge. */
const OFFSETS = [
  [0.127, 0.381],
  [0.379, 0.873],
  [0.623, 0.129],
  [0.871, 0.619],
];
const MOST_CROSSINGS = 512;
/** A mesh is not closed if more than this fraction of the rays that meet it do not come out. */
const MOST_LEAKS = 0.25;

/** The finest grid of cubes over a box that has no more than about this many. */
export function gridOver(
  low: ArrayLike<number>,
  high: ArrayLike<number>,
  voxels: number,
): Pick<VoxelGrid, "size" | "spacing" | "position"> {
  const extents = [0, 1, 2].map((axis) => high[axis] - low[axis]);
  const sizeFor = (spacing: number): number[] =>
    extents.map((extent) => Math.max(1, Math.ceil(extent / spacing - 1e-3)));
  let spacing = Math.max(Math.max(...extents) / 1024, Math.cbrt((extents[0] * extents[1] * extents[2]) / voxels));
  while (sizeFor(spacing).reduce((product, count) => product * count) > voxels) spacing *= 1.005;
  const [nx, ny, nz] = sizeFor(spacing);
  const [x, y, z] = extents.map((extent, axis) => low[axis] + extent / 2);
  return { size: [nx, ny, nz], spacing, position: [x, y, z] };
}

/** The stretches of a ray along +x that are inside, by counting fronts against backs. Through a hole it takes all between. */
function spansAlong(ray: Ray, tree: TriangleTree, nudge: number): { spans: number[]; hasLeak: boolean } {
  const spans: number[] = [];
  let [winding, last] = [0, 0];
  for (let crossings = 0; crossings < MOST_CROSSINGS; crossings++) {
    ray.distance = Number.POSITIVE_INFINITY;
    if (!ray.cast(tree)) break;
    const before = winding;
    last = ray.origin[0] + ray.distance;
    winding += ray.orientNormal(tree) ? 1 : -1;
    if (before === 0 || winding === 0) spans.push(last);
    ray.origin[0] = last + nudge;
  }
  return winding === 0 ? { spans, hasLeak: false } : { spans: [...spans, last], hasLeak: true };
}

/** How much of each voxel a closed mesh fills. Throws if it is far from closed. */
export function voxelise(tree: TriangleTree, voxels: number): Omit<VoxelGrid, "stiffness"> {
  const grid = gridOver(tree.boxes.subarray(0, 3), tree.boxes.subarray(3, 6), voxels);
  const { size, spacing, position } = grid;
  const start = position.map((middle, axis) => middle - (spacing * size[axis]) / 2);
  const density = new Float32Array(size[0] * size[1] * size[2]);
  const ray = new Ray();
  ray.direction[0] = 1;
  let [met, leaks] = [0, 0];
  for (let row = 0; row < size[1] * size[2]; row++) {
    for (const [up, across] of OFFSETS) {
      ray.origin.set([
        start[0] - spacing,
        start[1] + spacing * ((row % size[1]) + up),
        start[2] + spacing * (Math.floor(row / size[1]) + across),
      ]);
      const { spans, hasLeak } = spansAlong(ray, tree, 1e-7 * spacing);
      met += spans.length > 0 ? 1 : 0;
      leaks += hasLeak ? 1 : 0;
      for (let i = 0; i < spans.length; i += 2) {
        const [from, to] = [spans[i], spans[i + 1]].map((x) => (x - start[0]) / spacing);
        for (let x = Math.max(0, Math.floor(from)); x < Math.min(size[0], to); x++) {
          const at = row * size[0] + x;
          density[at] = Math.min(1, density[at] + (Math.min(to, x + 1) - Math.max(from, x)) / OFFSETS.length);
        }
      }
    }
  }
  if (leaks > MOST_LEAKS * met || met === 0)
    throw new RangeError("a volume needs a closed mesh, but this one has no inside");
  return { ...grid, density };
}
