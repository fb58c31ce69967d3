/**
 * Haptic boxes: an oriented box round each quasi-convex piece of a shape. Each face has a grid of positions,
 * and each position a hemi-cube of directions, with the depth at which that ray meets the piece.
 *
 * The samples of one box face and one hemi-cube face are a four-dimensional grid, called a slab:
 * two position axes, then two direction axes. Slabs are stored in tiles of 4 x 4 x 4 x 4 samples.
 */
export interface HapticBoxes {
  readonly pieces: Float64Array;
  /** Where each tile starts in `tileBytes`. */
  readonly tileOffsets: Uint32Array;
  readonly tileBytes: Uint8Array;
}

export const Piece = {
  centre: 0,
  /** Three rows. */
  axes: 3,
  halfSize: 12,
  /** Grid points along each side of a face. */
  positions: 15,
  /** Grid points across a hemi-cube face, and up one of its four half faces. */
  directions: 16,
  elevations: 17,
  firstTile: 18,
  /** The step to which Haar coefficients are rounded. */
  quantum: 19,
  stride: 20,
} as const;

export const BOX_FACES = 6;
/** The top, then the sides towards +u, -u, +v and -v. */
export const HEMICUBE_FACES = 5;
export const TILE_SIDE = 4;
export const TILE_SAMPLES = TILE_SIDE ** 4;

/** A sample's depth if its ray meets nothing. */
export const MISS = Number.POSITIVE_INFINITY;
/** A sample's depth if it cannot be interpolated: it is at a silhouette, a depth jump or fine detail. */
export const UNSURE = Number.NaN;

/** The number of samples in all the pieces. */
export function sampleCount(boxes: HapticBoxes): number {
  return boxes.tileOffsets.length * TILE_SAMPLES;
}
