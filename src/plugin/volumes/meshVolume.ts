import * as v from "valibot";
import type { TriangleTree } from "../geometry/triangleTree.js";
import { fields, parse } from "../math/validation.js";
import type { Vec3Like } from "../math/vector.js";
import type { BakedShape } from "../shapes/shape.js";
import { bakedShape } from "../shapes/shape.js";
import { buildLattice, lowestLayers, type VoxelGrid } from "./chainmail/buildLattice.js";
import type { Lattice, VolumeTerms } from "./chainmail/lattice.js";
import { voxelise } from "./chainmail/voxelise.js";
import { DEFAULT_VOXEL_STIFFNESS, DEFAULT_VOXELS, voxelBudget } from "./volumeOptions.js";

/** A ball in which the stiffness differs, or the voxels are fixed. */
export interface VolumeRegion<Vector = Vec3Like> {
  center: Vector;
  radius: number;
  stiffness?: number;
  pinned?: boolean;
}

/** Stiffnesses from 0 to 255, x running fastest and then y, over a box. Its first corner may be the greater on any axis. */
export interface StiffnessGrid {
  size: Vec3Like;
  from: Vec3Like;
  to: Vec3Like;
  data: Uint8Array;
}

/** How a closed mesh is to be filled. Places are the mesh's own, which `toOwn` gives from the shape's. */
export interface MeshVolume extends VolumeTerms {
  readonly voxels: number;
  readonly stiffness: number;
  readonly stiffnessGrid?: StiffnessGrid;
  readonly pinnedBase: number | null;
  readonly regions: readonly VolumeRegion[];
  /** Three rows: the images of the x, y and z axes. */
  readonly toOwn: readonly number[];
}

/** The voxels that a closed shape fills, to be spread into the options of `addVolume`. Throws if it is not closed. */
export function voxelsOf(shape: BakedShape, options: { voxels?: number } = {}): VoxelGrid {
  const { triangles } = parse("voxelsOf", bakedShape, shape);
  const grid = voxelise(
    triangles,
    parse("voxelsOf", fields({ voxels: v.optional(voxelBudget, DEFAULT_VOXELS) }), options).voxels,
  );
  return { ...grid, stiffness: new Float32Array(grid.density.length).fill(DEFAULT_VOXEL_STIFFNESS) };
}

function sample({ size, from, to, data }: StiffnessGrid, point: number[]): number {
  const [x, y, z] = point.map((value, axis) => {
    const along = Math.floor((size[axis] * (value - from[axis])) / (to[axis] - from[axis]));
    return Math.max(0, Math.min(size[axis] - 1, along || 0));
  });
  return data[x + size[0] * (y + size[1] * z)] / 255;
}

export function bakeMeshVolume(
  tree: TriangleTree,
  { voxels, stiffness, stiffnessGrid, pinnedBase, regions, toOwn, ...terms }: MeshVolume,
): Lattice {
  const filled = voxelise(tree, voxels);
  const { size, spacing, position, density } = filled;
  const grid = { ...filled, stiffness: new Float32Array(density.length).fill(stiffness) };
  const pins = pinnedBase === null ? new Uint8Array(density.length) : lowestLayers(grid, pinnedBase);
  for (let voxel = 0; voxel < density.length && (stiffnessGrid || regions.length > 0); voxel++) {
    const indices = [voxel % size[0], Math.floor(voxel / size[0]) % size[1], Math.floor(voxel / size[0] / size[1])];
    const [x, y, z] = indices.map((index, axis) => position[axis] + spacing * (index - (size[axis] - 1) / 2));
    const own = [0, 1, 2].map((axis) => x * toOwn[axis] + y * toOwn[3 + axis] + z * toOwn[6 + axis]);
    if (stiffnessGrid) grid.stiffness[voxel] = sample(stiffnessGrid, own);
    for (const { center, radius, stiffness: inside, pinned } of regions) {
      if (Math.hypot(own[0] - center[0], own[1] - center[1], own[2] - center[2]) > radius) continue;
      if (inside !== undefined) grid.stiffness[voxel] = inside;
      if (pinned) pins[voxel] = 1;
    }
  }
  return buildLattice(grid, pins, terms);
}
