import type { TriangleTree } from "../../geometry/triangleTree.js";

/**
 * Haptic boxes: an oriented box round each nearly flat piece of a shape, with a grid of samples on its face. A sample
 * names the triangle under it, from which a ray is finished exactly. So the cost depends on the pieces, not on the triangles.
 */
export interface HapticBoxes {
  readonly pieces: Float64Array;
  /** The top of the shape's triangle tree, in the same layout. Each leaf's link is a piece. */
  readonly top: Pick<TriangleTree, "boxes" | "links">;
  /** Each is a triangle's number within its piece, or `EMPTY`. */
  readonly samples: Uint16Array;
}

export const Piece = {
  centre: 0,
  /** Three rows. The last is the piece's normal. */
  axes: 3,
  halfSize: 12,
  /** Samples along each side of its face. It is 0 for a piece that is too small or too bent to gain by a box. */
  side: 15,
  firstSample: 16,
  /** A ray meets the piece only once if the cosine between it and the normal is over this. */
  steepness: 17,
  /** The piece is this node of the triangle tree, and has these triangles. */
  node: 18,
  firstTriangle: 19,
  triangleCount: 20,
  stride: 21,
} as const;

export const EMPTY = 0xffff;

export function boxesFrom(pieces: Float64Array, top: Uint32Array, samples: Uint16Array): HapticBoxes {
  return { pieces, top: { boxes: new Float32Array(top.buffer, top.byteOffset, top.length), links: top }, samples };
}

export const NO_BOXES = boxesFrom(new Float64Array(0), new Uint32Array(0), new Uint16Array(0));
