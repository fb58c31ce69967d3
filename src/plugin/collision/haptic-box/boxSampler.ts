import type { Ray } from "../../geometry/ray.js";
import { UNSET } from "../../math/unset.js";
import { normalize3, vec3 } from "../../math/vector.js";
import { type HapticBoxes, MISS, Piece, TILE_SAMPLES } from "./boxLayout.js";
import { decodeTile } from "./haarTile.js";

export const BoxAnswer = { miss: 0, hit: 1, unsure: 2 } as const;
type Answer = (typeof BoxAnswer)[keyof typeof BoxAnswer];

/** Decoded tiles kept. A stroke stays in the same few for hundreds of ticks. */
const CACHE_BITS = 7;
const CORNERS = 16;
const KEPT_CELLS = 8;

/** Answers rays from haptic boxes, at a cost that does not depend on the number of triangles. */
export class BoxSampler {
  /** The piece that gave the last hit. */
  piece = -1;
  private readonly cache = new Float32Array(TILE_SAMPLES << CACHE_BITS);
  private readonly cachedTiles = new Int32Array(1 << CACHE_BITS).fill(-1);
  private readonly cachedBoxes: (HapticBoxes | undefined)[] = new Array(1 << CACHE_BITS).fill(undefined);
  /** The ray in the frame of the current box. */
  private readonly origin = vec3();
  private readonly direction = vec3();
  /** Where the ray's line enters that box, as a distance along it. */
  private entry = UNSET;
  private boxFace = 0;
  /** The ray's place in its slab, on the four axes: the cell, and the fraction of the way across it. */
  private readonly cell = new Int32Array(4);
  private readonly fraction = new Float64Array(4);
  private readonly tilesAlong = new Int32Array(4);
  private firstTile = 0;
  /** Turns a stored depth into a distance. */
  private depthUnit = UNSET;
  /** For each piece, the cell that it was last asked about: its shape, slab and place, its corners, and its misses. */
  private readonly lastBoxes: (HapticBoxes | undefined)[] = new Array(KEPT_CELLS).fill(undefined);
  private readonly lastSlabs = new Int32Array(KEPT_CELLS);
  private readonly lastCells = new Int32Array(KEPT_CELLS);
  private readonly lastCorners = new Float64Array(KEPT_CELLS * CORNERS);
  private readonly lastMisses = new Int32Array(KEPT_CELLS);
  private kept = 0;
  private readonly corners = new Float64Array(CORNERS / 2);

  /** On a hit, sets the ray's `distance` and `normal`. If unsure, leaves it for the exact triangles. */
  cast(ray: Ray, boxes: HapticBoxes): Answer {
    const { pieces } = boxes;
    const limit = ray.distance;
    let answer: Answer = BoxAnswer.miss;
    for (let at = 0; at < pieces.length; at += Piece.stride) {
      if (!this.enter(ray, pieces, at)) continue;
      this.locate(pieces, at);
      this.kept = ((at / Piece.stride) | 0) % KEPT_CELLS;
      const misses = this.recall(boxes);
      if (misses === CORNERS) continue;
      // Interpolating between a hit and a miss would make a surface that is not there.
      const found = misses === 0 ? this.interpolate(ray, pieces, at) : BoxAnswer.unsure;
      if (found === BoxAnswer.unsure) {
        ray.distance = limit;
        return found;
      }
      if (found === BoxAnswer.miss) continue;
      answer = found;
      this.piece = (at / Piece.stride) | 0;
    }
    return answer;
  }

  private enter(ray: Ray, pieces: Float64Array, at: number): boolean {
    const { origin, direction } = this;
    const x = ray.origin[0] - pieces[at];
    const y = ray.origin[1] - pieces[at + 1];
    const z = ray.origin[2] - pieces[at + 2];
    let entry = -1e300;
    let exit = 1e300;
    for (let axis = 0; axis < 3; axis++) {
      const row = at + Piece.axes + 3 * axis;
      const half = pieces[at + Piece.halfSize + axis];
      const start = pieces[row] * x + pieces[row + 1] * y + pieces[row + 2] * z;
      const rate =
        pieces[row] * ray.direction[0] + pieces[row + 1] * ray.direction[1] + pieces[row + 2] * ray.direction[2];
      origin[axis] = start;
      direction[axis] = rate;
      const speed = Math.abs(rate) + 1e-200;
      const ahead = rate < 0 ? start : -start;
      if ((ahead - half) / speed > entry) {
        entry = (ahead - half) / speed;
        this.boxFace = 2 * axis + (rate < 0 ? 1 : 0);
      }
      exit = Math.min(exit, (ahead + half) / speed);
    }
    this.entry = entry;
    return entry <= exit && exit >= 0 && entry <= ray.distance;
  }

  private locate(pieces: Float64Array, at: number): void {
    const { origin, direction, fraction, cell, tilesAlong } = this;
    const w = this.boxFace >> 1;
    const u = (w + 1) % 3;
    const v = (w + 2) % 3;
    const du = direction[u];
    const dv = direction[v];
    const dw = Math.abs(direction[w]);
    const largest = Math.max(Math.abs(du), Math.abs(dv), dw);
    const cubeFace = dw === largest ? 0 : Math.abs(du) === largest ? (du > 0 ? 1 : 2) : dv > 0 ? 3 : 4;
    fraction[0] = (origin[u] + this.entry * du) / pieces[at + Piece.halfSize + u];
    fraction[1] = (origin[v] + this.entry * dv) / pieces[at + Piece.halfSize + v];
    fraction[2] = (cubeFace === 1 || cubeFace === 2 ? dv : du) / largest;
    fraction[3] = cubeFace === 0 ? dv / largest : (2 * dw) / largest - 1;
    this.depthUnit = pieces[at + Piece.quantum] / largest;

    const across = pieces[at + Piece.directions] >> 2;
    const up = pieces[at + Piece.elevations] >> 2;
    tilesAlong[0] = tilesAlong[1] = pieces[at + Piece.positions] >> 2;
    tilesAlong[2] = across;
    tilesAlong[3] = cubeFace === 0 ? across : up;
    const rowsBefore = this.boxFace * (across + 4 * up) + (cubeFace === 0 ? 0 : across + (cubeFace - 1) * up);
    this.firstTile = (pieces[at + Piece.firstTile] | 0) + rowsBefore * tilesAlong[0] * tilesAlong[1] * across;
    for (let axis = 0; axis < 4; axis++) {
      const cells = 4 * tilesAlong[axis] - 1;
      const place = ((fraction[axis] + 1) / 2) * cells;
      cell[axis] = Math.max(0, Math.min(cells - 1, place | 0));
      fraction[axis] = place - cell[axis];
    }
  }

  /** Returns how many of the cell's corners are misses. A stroke stays in one cell for tens of ticks. */
  private recall(boxes: HapticBoxes): number {
    const { cell, kept } = this;
    const place = cell[0] | (cell[1] << 8) | (cell[2] << 16) | (cell[3] << 24);
    if (this.lastCells[kept] !== place || this.lastSlabs[kept] !== this.firstTile || this.lastBoxes[kept] !== boxes) {
      this.lastCells[kept] = place;
      this.lastSlabs[kept] = this.firstTile;
      this.lastBoxes[kept] = boxes;
      this.lastMisses[kept] = this.gather(boxes);
    }
    return this.lastMisses[kept];
  }

  private gather(boxes: HapticBoxes): number {
    const { cell, tilesAlong, cache } = this;
    let misses = 0;
    for (let corner = 0; corner < CORNERS; corner++) {
      let tile = 0;
      let sample = 0;
      for (let axis = 0; axis < 4; axis++) {
        const index = cell[axis] + ((corner >> axis) & 1);
        tile = tile * tilesAlong[axis] + (index >> 2);
        sample = (sample << 2) | (index & 3);
      }
      tile += this.firstTile;
      const slot = Math.imul(tile, 0x9e3779b1) >>> (32 - CACHE_BITS);
      if (this.cachedTiles[slot] !== tile || this.cachedBoxes[slot] !== boxes) {
        decodeTile(cache, slot * TILE_SAMPLES, boxes.tileBytes, boxes.tileOffsets[tile]);
        this.cachedTiles[slot] = tile;
        this.cachedBoxes[slot] = boxes;
      }
      const depth = cache[slot * TILE_SAMPLES + sample];
      this.lastCorners[this.kept * CORNERS + corner] = depth;
      if (depth === MISS) misses++;
    }
    return misses;
  }

  /** Bilinear over the directions at each of four positions, then bilinear over those positions. */
  private interpolate(ray: Ray, pieces: Float64Array, at: number): Answer {
    const { corners, lastCorners, fraction, direction } = this;
    for (let i = 0, from = this.kept * CORNERS; i < 8; i++, from++)
      corners[i] = lastCorners[from] + fraction[3] * (lastCorners[from + 8] - lastCorners[from]);
    for (let i = 0; i < 4; i++)
      corners[i] = (corners[i] + fraction[2] * (corners[4 + i] - corners[i])) * this.depthUnit;
    const twist = corners[3] - corners[2] - corners[1] + corners[0];
    const riseU = corners[1] - corners[0] + fraction[1] * twist;
    const riseV = corners[2] - corners[0] + fraction[0] * twist;
    const distance = this.entry + corners[0] + fraction[0] * riseU + fraction[1] * (corners[2] - corners[0]);
    // A box knows only the first surface on a line. If that is behind the ray's start, others may be ahead.
    if (!(distance >= 0)) return BoxAnswer.unsure;
    if (distance > ray.distance) return BoxAnswer.miss;
    ray.distance = distance;

    // The normal is the gradient of that same depth, so sliding on the surface does no work.
    const w = this.boxFace >> 1;
    const u = (w + 1) % 3;
    const v = (w + 2) % 3;
    const cells = 4 * this.tilesAlong[0] - 1;
    const alongU = (riseU * cells) / (2 * pieces[at + Piece.halfSize + u]);
    const alongV = (riseV * cells) / (2 * pieces[at + Piece.halfSize + v]);
    const alongW = -(1 + alongU * direction[u] + alongV * direction[v]) / direction[w];
    for (let axis = 0; axis < 3; axis++) {
      const column = at + Piece.axes + axis;
      ray.normal[axis] =
        alongU * pieces[column + 3 * u] + alongV * pieces[column + 3 * v] + alongW * pieces[column + 3 * w];
    }
    normalize3(ray.normal);
    return BoxAnswer.hit;
  }
}
