import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS, type TriangleTree } from "../../geometry/triangleTree.js";
import { UNSET } from "../../math/unset.js";
import { copy3, cross3, dot3, normalize3, vec3 } from "../../math/vector.js";

/** Surfaces more than this many samples above or below a tile's plane are not in it. */
const DEPTH = 48;
/** A front this many samples from the plane is the surface that is touched. Otherwise a back may be. */
const NEAR_PLANE = 2;
/** Neighbouring triangles overlap by this fraction, so that no sample on an edge is lost. */
const OVERLAP = 1e-6;

const stack = new Int32Array(MAX_TREE_DEPTH + 1);
const corners = new Float64Array(9);
const middle = vec3();
const reach = vec3();

/** A square of heights over a plane, baked from the full-resolution triangles round a contact. */
export class HeightTile {
  /** In the mesh's frame: the first sample's place on the plane, and unit vectors along a row, a column, and outwards. */
  readonly origin = vec3();
  readonly u = vec3();
  readonly v = vec3();
  readonly w = vec3();
  /** The length from one sample to the next. */
  spacing = UNSET;
  /** In spacings, and NaN where there is no surface. */
  readonly heights: Float32Array;
  /** The triangle under each sample. */
  readonly triangles: Int32Array;
  private nearest = UNSET;

  constructor(
    readonly size: number,
    readonly stride: number,
  ) {
    this.heights = new Float32Array(size * stride);
    this.triangles = new Int32Array(size * stride);
  }

  /** Set `spacing` first. The middle sample is at `centre`, and rows run as nearly as they can along `across`. */
  bake(mesh: TriangleTree, centre: Float64Array, outwards: Float64Array, across: Float64Array): void {
    const { origin, u, v, w, spacing } = this;
    const half = this.size >> 1;
    copy3(w, 0, outwards, 0);
    cross3(v, w, across);
    normalize3(v);
    cross3(u, v, w);
    copy3(middle, 0, centre, 0);
    for (let axis = 0; axis < 3; axis++) {
      origin[axis] = centre[axis] - half * spacing * (u[axis] + v[axis]);
      reach[axis] = spacing * (half * (Math.abs(u[axis]) + Math.abs(v[axis])) + DEPTH * Math.abs(w[axis]));
    }
    this.draw(mesh, 1);
    const front = this.nearest;
    if (front <= NEAR_PLANE) return;
    this.draw(mesh, -1);
    if (this.nearest >= front) this.draw(mesh, 1);
  }

  /** The place in the mesh's frame of the sample at an index. */
  locate(out: Float64Array, index: number): void {
    const { origin, u, v, w, spacing } = this;
    const row = (index / this.stride) | 0;
    const column = index - row * this.stride;
    for (let axis = 0; axis < 3; axis++) {
      out[axis] = origin[axis] + spacing * (column * u[axis] + row * v[axis] + this.heights[index] * w[axis]);
    }
  }

  /** Takes a point of the mesh's frame to columns, rows and spacings of height. */
  project(out: Float64Array, outAt: number, from: Float64Array, at: number): void {
    const { origin, u, v, w, spacing } = this;
    const x = (from[at] - origin[0]) / spacing;
    const y = (from[at + 1] - origin[1]) / spacing;
    const z = (from[at + 2] - origin[2]) / spacing;
    out[outAt] = x * u[0] + y * u[1] + z * u[2];
    out[outAt + 1] = x * v[0] + y * v[1] + z * v[2];
    out[outAt + 2] = x * w[0] + y * w[1] + z * w[2];
  }

  /** Takes a direction from the tile's axes to the mesh's. */
  unturn(out: Float64Array, from: Float64Array): void {
    const { u, v, w } = this;
    for (let axis = 0; axis < 3; axis++) out[axis] = from[0] * u[axis] + from[1] * v[axis] + from[2] * w[axis];
  }

  /** And back. */
  turn(out: Float32Array, outAt: number, from: Float64Array): void {
    out[outAt] = dot3(from, 0, this.u, 0);
    out[outAt + 1] = dot3(from, 0, this.v, 0);
    out[outAt + 2] = dot3(from, 0, this.w, 0);
  }

  /** Draws the triangles that face outwards, or if `facing` is -1 inwards. The layer nearest the plane wins. */
  private draw(mesh: TriangleTree, facing: 1 | -1): void {
    const { boxes, links } = mesh;
    this.heights.fill(Number.NaN);
    this.nearest = Number.POSITIVE_INFINITY;
    stack[0] = 0;
    for (let pending = 1; pending > 0; ) {
      const at = stack[--pending] * NODE_WORDS;
      let isApart = false;
      for (let axis = 0; axis < 3; axis++) {
        isApart ||= boxes[at + axis] > middle[axis] + reach[axis] || boxes[at + 3 + axis] < middle[axis] - reach[axis];
      }
      if (isApart) continue;
      const link = links[at + NODE_LINK];
      const count = links[at + NODE_COUNT];
      for (let triangle = link; triangle < link + count; triangle++) this.drawTriangle(mesh, triangle, facing);
      if (count > 0) continue;
      stack[pending++] = link;
      stack[pending++] = link + 1;
    }
  }

  private drawTriangle({ positions, indices }: TriangleTree, triangle: number, facing: 1 | -1): void {
    const { heights, size } = this;
    for (let i = 0; i < 3; i++) this.project(corners, 3 * i, positions, 3 * indices[3 * triangle + i]);
    const x = corners[0];
    const y = corners[1];
    const ax = corners[3] - x;
    const ay = corners[4] - y;
    const bx = corners[6] - x;
    const by = corners[7] - y;
    const area = ax * by - ay * bx;
    if (area * facing < 1e-9) return;
    const left = Math.max(0, Math.ceil(x + Math.min(0, ax, bx) - OVERLAP));
    const right = Math.min(size - 1, x + Math.max(0, ax, bx) + OVERLAP);
    const top = Math.min(size - 1, y + Math.max(0, ay, by) + OVERLAP);
    for (let row = Math.max(0, Math.ceil(y + Math.min(0, ay, by) - OVERLAP)); row <= top; row++) {
      for (let column = left; column <= right; column++) {
        const a = ((column - x) * by - (row - y) * bx) / area;
        const b = ((row - y) * ax - (column - x) * ay) / area;
        if (a < -OVERLAP || b < -OVERLAP || a + b > 1 + OVERLAP) continue;
        const height = corners[2] + a * (corners[5] - corners[2]) + b * (corners[8] - corners[2]);
        const distance = Math.abs(height);
        const index = (row * this.stride + column) | 0;
        if (distance > DEPTH || distance >= Math.abs(heights[index])) continue;
        heights[index] = height;
        this.triangles[index] = triangle;
        if (distance < this.nearest) this.nearest = distance;
      }
    }
  }
}
