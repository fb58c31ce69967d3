import { BOUND_FIELDS, type Lattice, linkLimits, neighbourSteps, PLAY, SOLID, type VolumeTerms } from "./lattice.js";

/** Voxels in a box, x running fastest and then y. */
export interface VoxelGrid {
  readonly size: readonly [number, number, number];
  readonly spacing: number;
  /** Of its middle. */
  readonly position: readonly [number, number, number];
  /** From 0 to 1, for each. A voxel is there from a half on. */
  readonly density: Float32Array;
  readonly stiffness: Float32Array;
}

/** Passes over the grid. Each carries the bounds round one more bend of a winding shape. */
const MOST_SWEEPS = 200;
const UNBOUNDED = 1e4;

/** The shortest paths from the pinned voxels, by sweeps to and fro. Within them, no wave can move a pinned voxel. */
function findBounds(
  { size, density, stiffness, terms }: Omit<Lattice, "bounds" | "surface">,
  pins: Uint8Array,
): Float32Array {
  const [steps, limits] = [neighbourSteps(size), linkLimits(terms)];
  const reach = new Float32Array(BOUND_FIELDS * density.length).fill(UNBOUNDED);
  for (let cell = 0; cell < pins.length; cell++)
    if (pins[cell]) reach.fill(0, BOUND_FIELDS * cell, BOUND_FIELDS * (cell + 1));
  for (let sweep = 0, quiet = 0; sweep < MOST_SWEEPS && quiet < 2; sweep++) {
    const isBackward = sweep % 2;
    quiet++;
    for (let i = 0; i < density.length; i++) {
      const cell = isBackward ? density.length - 1 - i : i;
      for (let link = 1 - isBackward; link < 6 && density[cell] >= SOLID; link += 2) {
        const other = cell + steps[link];
        if (density[other] < SOLID) continue;
        const play = PLAY[Math.max(stiffness[cell], stiffness[other])];
        for (let field = 0; field < BOUND_FIELDS; field++) {
          const through = Math.fround(reach[BOUND_FIELDS * cell + field] + play * limits[BOUND_FIELDS * link + field]);
          if (through >= reach[BOUND_FIELDS * other + field]) continue;
          reach[BOUND_FIELDS * other + field] = through;
          quiet = 0;
        }
      }
    }
  }
  for (let at = 0; at < reach.length; at++) if (at % BOUND_FIELDS < 3) reach[at] = 0 - reach[at];
  return reach;
}

function findSurface([nx, ny]: Lattice["size"], density: Uint8Array): Uint32Array {
  const around = Array.from(
    { length: 27 },
    (_, i) => (i % 3) - 1 + nx * ((Math.floor(i / 3) % 3) - 1 + ny * (Math.floor(i / 9) - 1)),
  );
  const surface: number[] = [];
  for (let cell = 0; cell < density.length; cell++) {
    if (density[cell] >= SOLID && around.some((step) => density[cell + step] < SOLID)) surface.push(cell);
  }
  return Uint32Array.from(surface);
}

/** For each voxel, whether it is in the lowest layer that has any, or within this fraction of the height above that. */
export function lowestLayers({ size: [nx, ny], density }: VoxelGrid, fraction: number): Uint8Array {
  const layerOf = (voxel: number): number => Math.floor(voxel / nx) % ny;
  const lowest = density.reduce((least, value, voxel) => (value >= 0.5 ? Math.min(least, layerOf(voxel)) : least), ny);
  return Uint8Array.from(density, (_, voxel) => (layerOf(voxel) <= lowest + fraction * ny ? 1 : 0));
}

/** Throws if there is no voxel. */
export function buildLattice(grid: VoxelGrid, pinned: ArrayLike<number | boolean>, terms: VolumeTerms): Lattice {
  const [nx, ny] = grid.size;
  const size = [nx + 2, ny + 2, grid.size[2] + 2] as const;
  const [density, stiffness, pins] = [0, 1, 2].map(() => new Uint8Array(size[0] * size[1] * size[2]));
  for (let voxel = 0; voxel < grid.density.length; voxel++) {
    const row = Math.floor(voxel / nx);
    const cell = (voxel % nx) + 1 + size[0] * ((row % ny) + 1 + size[1] * (Math.floor(row / ny) + 1));
    density[cell] = Math.round(255 * grid.density[voxel]);
    stiffness[cell] = Math.round(255 * grid.stiffness[voxel]);
    pins[cell] = pinned[voxel] && density[cell] >= SOLID ? 1 : 0;
  }
  const origin = Float64Array.from(size, (count, axis) => grid.position[axis] - (grid.spacing * (count - 1)) / 2);
  const parts = { size, spacing: grid.spacing, origin, density, stiffness, terms };
  const surface = findSurface(size, density);
  if (surface.length === 0)
    throw new RangeError("the volume is empty: no voxel is half full. Is it thinner than one voxel?");
  return { ...parts, bounds: findBounds(parts, pins), surface };
}
