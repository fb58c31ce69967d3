import { PrincipalFrame } from "../../geometry/principalFrame.js";
import { surfaceMoments } from "../../geometry/surfaceMoments.js";
import { buildTriangleTree, type TriangleTree } from "../../geometry/triangleTree.js";
import { BOX_TOLERANCE } from "../../math/tolerances.js";
import { vec3 } from "../../math/vector.js";
import { BOX_FACES, type HapticBoxes, HEMICUBE_FACES, Piece, TILE_SIDE } from "./boxLayout.js";
import { splitQuasiConvex } from "./quasiConvex.js";
import { Slab } from "./slab.js";

/** Rays cast for one shape, shared among its pieces. It sets the bake time and the size. */
const RAY_BUDGET = 3_000_000;
/** A box stands this fraction of the shape's radius off its piece, so that no ray starts on the surface. */
const PADDING = 0.01;
/** The rounding step of Haar coefficients, as a fraction of the tolerance. */
const QUANTUM = 0.15;

export function buildBoxes(tree: TriangleTree, radius: number, onProgress: (fraction: number) => void): HapticBoxes {
  const parts = splitQuasiConvex(tree, radius);
  const pieces = new Float64Array(parts.length * Piece.stride);
  const directions = parts.length <= 2 ? 16 : 8;
  const raysPerPosition = BOX_FACES * 3 * directions * directions;
  const positions = TILE_SIDE * Math.floor(Math.sqrt(RAY_BUDGET / parts.length / raysPerPosition) / TILE_SIDE);
  const offsets: number[] = [];
  const bytes: number[] = [];
  parts.forEach((triangles, index) => {
    const piece = pieces.subarray(index * Piece.stride, (index + 1) * Piece.stride);
    const boxed = fitBox(piece, tree, triangles, PADDING * radius);
    piece[Piece.positions] = positions;
    piece[Piece.directions] = directions;
    piece[Piece.elevations] = directions / 2;
    piece[Piece.firstTile] = offsets.length;
    piece[Piece.quantum] = QUANTUM * BOX_TOLERANCE * radius;
    for (let boxFace = 0; boxFace < BOX_FACES; boxFace++) {
      for (let cubeFace = 0; cubeFace < HEMICUBE_FACES; cubeFace++) {
        const slab = new Slab(piece, boxFace, cubeFace);
        slab.sample(boxed);
        slab.markUnsure(BOX_TOLERANCE * radius);
        slab.encode(offsets, bytes);
      }
      onProgress((index + (boxFace + 1) / BOX_FACES) / parts.length);
    }
  });
  return { pieces, tileOffsets: Uint32Array.from(offsets), tileBytes: Uint8Array.from(bytes) };
}

/** Writes the piece's oriented box, and returns its triangles in the frame of that box. */
function fitBox(piece: Float64Array, tree: TriangleTree, triangles: Uint32Array, padding: number): TriangleTree {
  const frame = new PrincipalFrame();
  frame.fit(surfaceMoments(tree, triangles), 0);
  const indices = new Uint32Array(3 * triangles.length).map(
    (_, i) => tree.indices[3 * triangles[(i / 3) | 0] + (i % 3)],
  );
  const positions = new Float64Array(tree.positions.length);
  for (let at = 0; at < positions.length; at += 3) frame.project(positions, at, tree.positions, at);
  const middle = vec3();
  for (let axis = 0; axis < 3; axis++) {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (const vertex of indices) {
      low = Math.min(low, positions[3 * vertex + axis]);
      high = Math.max(high, positions[3 * vertex + axis]);
    }
    middle[axis] = (low + high) / 2;
    piece[Piece.halfSize + axis] = (high - low) / 2 + padding;
    for (let at = axis; at < positions.length; at += 3) positions[at] -= middle[axis];
  }
  frame.unproject(piece, Piece.centre, middle, 0);
  piece.set(frame.axes, Piece.axes);
  return buildTriangleTree({ positions, indices });
}
