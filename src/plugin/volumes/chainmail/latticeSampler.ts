import { UNSET } from "../../math/unset.js";
import { length3, vec3 } from "../../math/vector.js";
import { type Lattice, SOLID } from "./lattice.js";

const SURFACE = (SOLID - 0.5) / 255;
const PROJECTION_STEPS = 8;
/** Voxels. */
const ON_SURFACE = 1e-4;

const shifted = vec3();

/** Reads a lattice at points of the material, which are named by where they lie at rest. */
export class LatticeSampler {
  /** After `locate`: the voxels among the eight cells round the point, with weights that add up to 1. */
  readonly cells = new Int32Array(8);
  readonly weights = new Float64Array(8);
  count = 0;
  /** And how far over the surface's density it is there. */
  excess = UNSET;
  /** Set by `project`. It points out. */
  readonly normal = vec3();

  constructor(private readonly lattice: Lattice) {}

  locate(point: Float64Array): void {
    const { size, density } = this.lattice;
    const { cells, weights } = this;
    this.count = 0;
    this.excess = -SURFACE;
    for (let axis = 0; axis < 3; axis++) if (!(point[axis] >= 0 && point[axis] < size[axis] - 1)) return;
    const x = point[0] | 0;
    const y = point[1] | 0;
    const z = point[2] | 0;
    let total = 0;
    for (let corner = 0; corner < 8; corner++) {
      const cell = x + (corner & 1) + size[0] * (y + ((corner >> 1) & 1) + size[1] * (z + (corner >> 2)));
      const weight =
        (corner & 1 ? point[0] - x : x + 1 - point[0]) *
        (corner & 2 ? point[1] - y : y + 1 - point[1]) *
        (corner & 4 ? point[2] - z : z + 1 - point[2]);
      this.excess += (weight * density[cell]) / 255;
      if (density[cell] < SOLID) continue;
      cells[this.count] = cell;
      total += weights[this.count++] = weight + 1e-12;
    }
    for (let i = 0; i < this.count; i++) weights[i] /= total;
  }

  /** Of three numbers for each cell, at the point last located. Zero if the field is empty. */
  interpolate(out: Float64Array, field: Float32Array): void {
    out[0] = out[1] = out[2] = 0;
    for (let i = 0; i < this.count && field.length > 0; i++) {
      for (let axis = 0; axis < 3; axis++) out[axis] += this.weights[i] * field[3 * this.cells[i] + axis];
    }
  }

  /** Moves a point that is within about a voxel of the surface on to it, and locates it. Returns false if it cannot. */
  project(point: Float64Array): boolean {
    const { normal } = this;
    for (let axis = 0; axis < 3; axis++) {
      for (let own = 0; own < 3; own++) shifted[own] = own === axis ? point[own] - 0.5 : point[own];
      this.locate(shifted);
      normal[axis] = this.excess;
      shifted[axis] += 1;
      this.locate(shifted);
      normal[axis] -= this.excess;
    }
    let slope = length3(normal);
    if (slope < 1e-3) return false;
    for (let axis = 0; axis < 3; axis++) normal[axis] /= slope;
    this.locate(point);
    for (let steps = 0; steps < PROJECTION_STEPS; steps++) {
      const before = this.excess;
      const stride = Math.max(-0.5, Math.min(0.5, before / slope));
      if (Math.abs(stride) < ON_SURFACE) break;
      for (let axis = 0; axis < 3; axis++) point[axis] += stride * normal[axis];
      this.locate(point);
      slope = Math.max(0.05, (before - this.excess) / stride);
    }
    return this.count > 0 && Math.abs(this.excess) < 0.02;
  }
}
