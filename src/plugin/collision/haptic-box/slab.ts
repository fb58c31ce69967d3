import { areaNormal } from "../../geometry/mesh.js";
import { Ray } from "../../geometry/ray.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import { dot3, length3, vec3 } from "../../math/vector.js";
import { MISS, Piece, TILE_SAMPLES, TILE_SIDE, UNSURE } from "./boxLayout.js";
import { encodeTile } from "./haarTile.js";

/**
 * The samples of one box face and one hemi-cube face. A depth is measured in lengths of the vector
 * to the hemi-cube, not of a unit vector: a surface parallel to the box face then has the same depth all over.
 */
export class Slab {
  /** Samples along each axis; the last varies fastest. */
  private readonly sizes: number[];
  private readonly strides: number[];
  private depths: Float32Array;
  /** For each sample, how much its triangle's depth changes over one step along each position axis. */
  private readonly slopes: Float32Array;

  constructor(
    private readonly piece: Float64Array,
    private readonly boxFace: number,
    private readonly cubeFace: number,
  ) {
    const [positions, directions] = [piece[Piece.positions] | 0, piece[Piece.directions] | 0];
    const last = cubeFace === 0 ? directions : piece[Piece.elevations] | 0;
    this.sizes = [positions, positions, directions, last];
    this.strides = [positions * directions * last, directions * last, last, 1];
    this.depths = new Float32Array(positions * this.strides[0]);
    this.slopes = new Float32Array(2 * this.depths.length);
  }

  /** `tree` holds the piece's triangles in the frame of its box. */
  sample(tree: TriangleTree): void {
    const { piece, sizes, strides, depths, slopes, cubeFace } = this;
    const w = this.boxFace >> 1;
    const u = (w + 1) % 3;
    const v = (w + 2) % 3;
    const inwards = this.boxFace & 1 ? -1 : 1;
    const spread = (index: number, axis: number): number => (2 * index) / (sizes[axis] - 1) - 1;
    const side = cubeFace & 1 ? 1 : -1;
    const ray = new Ray();
    const toCube = vec3();
    const normal = vec3();
    ray.origin[w] = -inwards * piece[Piece.halfSize + w];
    // Neighbouring parallel rays visit the same nodes, so positions are the inner loop.
    for (let direction = 0; direction < strides[1]; direction++) {
      const across = spread(Math.floor(direction / sizes[3]), 2);
      const up = spread(direction % sizes[3], 3);
      toCube[u] = cubeFace === 1 || cubeFace === 2 ? side : across;
      toCube[v] = cubeFace === 0 ? up : cubeFace <= 2 ? across : side;
      toCube[w] = inwards * (cubeFace === 0 ? 1 : (up + 1) / 2);
      const length = length3(toCube);
      for (let axis = 0; axis < 3; axis++) ray.direction[axis] = toCube[axis] / length;
      for (let i = 0; i < sizes[0]; i++) {
        ray.origin[u] = spread(i, 0) * piece[Piece.halfSize + u];
        for (let j = 0; j < sizes[1]; j++) {
          ray.origin[v] = spread(j, 1) * piece[Piece.halfSize + v];
          ray.distance = Number.POSITIVE_INFINITY;
          const at = i * strides[0] + j * strides[1] + direction;
          depths[at] = ray.cast(tree) ? ray.distance / length : MISS;
          if (depths[at] === MISS) continue;
          areaNormal(normal, tree, ray.triangle);
          const perHalfSize = -2 / ((sizes[0] - 1) * dot3(normal, 0, toCube, 0));
          slopes[2 * at] = perHalfSize * normal[u] * piece[Piece.halfSize + u];
          slopes[2 * at + 1] = perHalfSize * normal[v] * piece[Piece.halfSize + v];
        }
      }
    }
  }

  /** Linear interpolation errs by an eighth of the second difference. Marks the samples where that is too much. */
  markUnsure(tolerance: number): void {
    const { depths, sizes, strides } = this;
    this.depths = depths.map((depth, at) => {
      if (depth === MISS) return MISS;
      let error = 0;
      for (let axis = 0; axis < 4; axis++) {
        const stride = strides[axis];
        const index = ((at / stride) | 0) % sizes[axis];
        const hasBefore = index > 0 && depths[at - stride] !== MISS;
        const hasAfter = index < sizes[axis] - 1 && depths[at + stride] !== MISS;
        const shift = hasBefore ? (hasAfter ? 0 : -1) : 1;
        if (index + shift < 1 || index + shift > sizes[axis] - 2) return UNSURE;
        const middle = at + shift * stride;
        const bend = depths[middle - stride] - 2 * depths[middle] + depths[middle + stride];
        const slope = (depths[middle + stride] - depths[middle - stride]) / 2 - shift * bend;
        // Bumps finer than the grid can leave the samples smooth, but not their slopes.
        const ripple = axis < 2 ? Math.abs(slope - this.slopes[2 * at + axis]) / 3 : 0;
        error += Math.max(Math.abs(bend) / 8, ripple);
      }
      return error <= tolerance ? depth : UNSURE;
    });
  }

  /** Appends the slab's tiles, and where each starts. */
  encode(offsets: number[], bytes: number[]): void {
    const { depths, sizes, strides } = this;
    const tile = new Float32Array(TILE_SAMPLES);
    const within = new Int32Array(TILE_SAMPLES).map(
      (_, i) => (i >> 6) * strides[0] + ((i >> 4) & 3) * strides[1] + ((i >> 2) & 3) * strides[2] + (i & 3),
    );
    const visit = (axis: number, start: number): void => {
      if (axis < 4) {
        for (let index = 0; index < sizes[axis]; index += TILE_SIDE) visit(axis + 1, start + index * strides[axis]);
        return;
      }
      for (let i = 0; i < TILE_SAMPLES; i++) tile[i] = depths[start + within[i]] / this.piece[Piece.quantum];
      offsets.push(bytes.length);
      encodeTile(bytes, tile);
    };
    visit(0, 0);
  }
}
