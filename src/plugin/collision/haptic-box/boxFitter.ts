import { areaNormal, type Mesh, unitNormal } from "../../geometry/mesh.js";
import { copy3, dot3, length3, tangentBasis, vec3 } from "../../math/vector.js";
import { EMPTY, Piece } from "./boxLayout.js";

/** No triangle of a piece leans by more than the angle of this cosine. Rays within the rest of a right angle are answered. */
const FLAT = Math.cos(0.3);
/** How much more a ray must clear that limit by, as a cosine. */
const SPARE_STEEPNESS = 0.02;
const TRIANGLES_PER_SAMPLE = 2;
const WIDEST_GRID = 48;
/** A box stands this fraction of its width off its triangles, for rounding. */
const PADDING = 1e-6;

/** Fits a box to a run of a mesh's triangles, and samples it. */
export class BoxFitter {
  readonly piece = new Float64Array(Piece.stride);
  samples = new Uint16Array(0);
  /** Of the triangles of the last run, doubled. */
  area = 0;
  private readonly corners = new Float64Array(9);

  constructor(private readonly mesh: Mesh) {}

  /** Returns false unless the triangles are one nearly flat layer. */
  fit(first: number, count: number): boolean {
    const { piece } = this;
    piece.fill(0);
    piece[Piece.firstTriangle] = first;
    piece[Piece.triangleCount] = count;
    if (!this.fitFrame(first, count)) return false;
    piece[Piece.side] = Math.min(WIDEST_GRID, Math.ceil(Math.sqrt(count / TRIANGLES_PER_SAMPLE)));
    return this.sample(first, count);
  }

  private fitFrame(first: number, count: number): boolean {
    const { mesh, piece } = this;
    const [normal, own, across, along] = [vec3(), vec3(), vec3(), vec3()];
    this.area = 0;
    for (let triangle = first; triangle < first + count; triangle++) {
      areaNormal(own, mesh, triangle);
      this.area += length3(own);
      for (let axis = 0; axis < 3; axis++) normal[axis] += own[axis];
    }
    const length = length3(normal);
    if (!(length > FLAT * this.area)) return false;
    for (let axis = 0; axis < 3; axis++) normal[axis] /= length;
    let least = 1;
    for (let triangle = first; triangle < first + count && least >= FLAT; triangle++) {
      unitNormal(own, mesh, triangle);
      least = Math.min(least, dot3(own, 0, normal, 0));
    }
    if (least < FLAT) return false;
    piece[Piece.steepness] = Math.sqrt(1 - least * least) + SPARE_STEEPNESS;
    tangentBasis(across, along, normal);
    for (const [row, axis] of [across, along, normal].entries()) {
      let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (let corner = 3 * first; corner < 3 * (first + count); corner++) {
        const vertex = 3 * mesh.indices[corner];
        const height = dot3(mesh.positions, vertex, axis, 0);
        low = Math.min(low, height);
        high = Math.max(high, height);
      }
      copy3(piece, Piece.axes + 3 * row, axis, 0);
      for (let i = 0; i < 3; i++) piece[Piece.centre + i] += ((low + high) / 2) * axis[i];
      piece[Piece.halfSize + row] = (high - low) / 2 + PADDING * (row === 0 ? high - low : piece[Piece.halfSize]);
    }
    return true;
  }

  /** Gives each sample a triangle whose bounds cover its cell. Returns false if two that share a cell are on different layers. */
  private sample(first: number, count: number): boolean {
    const { piece, corners } = this;
    const side = piece[Piece.side];
    const cellWidth = (2 * Math.hypot(piece[Piece.halfSize], piece[Piece.halfSize + 1])) / side;
    const offsets = new Float64Array(side * side).fill(Number.POSITIVE_INFINITY);
    const spans = new Float64Array(2 * side * side);
    this.samples = new Uint16Array(side * side).fill(EMPTY);
    const least = (axis: number): number => Math.min(corners[axis], corners[3 + axis], corners[6 + axis]);
    const most = (axis: number): number => Math.max(corners[axis], corners[3 + axis], corners[6 + axis]);
    for (let triangle = 0; triangle < count; triangle++) {
      this.project(first + triangle);
      const [u, v] = [(corners[0] + corners[3] + corners[6]) / 3, (corners[1] + corners[4] + corners[7]) / 3];
      for (let y = least(1) | 0; y <= most(1); y++) {
        for (let x = least(0) | 0; x <= most(0); x++) {
          const at = x + side * y;
          // On one layer, the heights within a cell differ by no more than its slope allows.
          const apart = Math.max(least(2) - spans[2 * at + 1], spans[2 * at] - most(2));
          if (this.samples[at] !== EMPTY && apart > cellWidth * piece[Piece.steepness]) return false;
          const offset = Math.hypot(u - x - 0.5, v - y - 0.5);
          if (offset >= offsets[at]) continue;
          offsets[at] = offset;
          spans[2 * at] = least(2);
          spans[2 * at + 1] = most(2);
          this.samples[at] = triangle;
        }
      }
    }
    return true;
  }

  /** Writes a triangle's corners as two places on the grid and a height. */
  private project(triangle: number): void {
    const { piece, corners } = this;
    const { positions, indices } = this.mesh;
    for (let i = 0; i < 9; i++) {
      const [vertex, row] = [3 * indices[3 * triangle + Math.floor(i / 3)], Piece.axes + 3 * (i % 3)];
      const along = dot3(positions, vertex, piece, row) - dot3(piece, Piece.centre, piece, row);
      corners[i] = i % 3 === 2 ? along : (piece[Piece.side] * (along / piece[Piece.halfSize + (i % 3)] + 1)) / 2;
    }
  }
}
