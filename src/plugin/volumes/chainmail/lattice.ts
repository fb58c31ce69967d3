/**
 * A soft volume as it is baked: linked voxels (Gibson 1997), in a grid with one empty cell all round. Voxels are at whole
 * coordinates, x running fastest. Lengths are in voxels, and a voxel's place is kept as its displacement from there.
 */
export interface Lattice {
  readonly size: readonly [number, number, number];
  /** Of the body's frame, for one voxel; and where the first cell is in that frame. */
  readonly spacing: number;
  readonly origin: Float64Array;
  /** How much of each cell is filled, of 255. The surface is where that is a half. */
  readonly density: Uint8Array;
  /** Of 255. */
  readonly stiffness: Uint8Array;
  /** For each cell, the least displacement along each axis and then the greatest, that its links to pinned voxels allow. */
  readonly bounds: Float32Array;
  /** The voxels that have an empty cell among the 26 round them. */
  readonly surface: Uint32Array;
  readonly terms: VolumeTerms;
}

/** How a volume's links and relaxation behave. */
export interface VolumeTerms {
  /** How far the softest link can stretch, be compressed and shear, as fractions of its length. */
  readonly stretch: number;
  readonly compression: number;
  readonly shear: number;
  /** From 0 to 1: how much of a deformation stays, and how much springs back. */
  readonly plasticity: number;
  /** Seconds in which it relaxes about two thirds of the way. */
  readonly recovery: number;
}

/** A cell is a voxel from this density on. */
export const SOLID = 128;
export const BOUND_FIELDS = 6;
/** The stiffest link has this much of the softest one's play. With none, it could relax only all at once. */
const LEAST_PLAY = 0.1;

/** By a link's stiffness, which is that of its stiffer voxel. */
export const PLAY = Float64Array.from({ length: 256 }, (_, stiffness) => 1 - ((1 - LEAST_PLAY) * stiffness) / 255);

/** From a cell to its neighbours: towards -x, +x, -y, +y, -z and +z. */
export function neighbourSteps([nx, ny]: Lattice["size"]): Int32Array {
  return Int32Array.of(-1, 1, -nx, nx, -nx * ny, nx * ny);
}

/** For each neighbour, how far its displacement may be under a voxel's along each axis, and then how far over it. */
export function linkLimits({ stretch, compression, shear }: VolumeTerms): Float64Array {
  return Float64Array.from({ length: 6 * BOUND_FIELDS }, (_, at) => {
    const [link, field] = [Math.floor(at / BOUND_FIELDS), at % BOUND_FIELDS];
    if (field % 3 !== link >> 1) return shear;
    return (link % 2 === 1) === field >= 3 ? stretch : compression;
  });
}
