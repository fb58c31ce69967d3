import { UNSET } from "../math/unset.js";
import { vec3 } from "../math/vector.js";
import { Simplex } from "./simplex.js";

/** Room for a patch hull at two poses. */
const MAX_HULL_VERTICES = 16;
const MAX_ITERATIONS = 32;

/** The distance between the convex hulls of two small point sets (Gilbert, Johnson and Keerthi 1988). */
export class HullPair {
  readonly a = new Float64Array(3 * MAX_HULL_VERTICES);
  readonly b = new Float64Array(3 * MAX_HULL_VERTICES);
  countA = 0;
  countB = 0;
  /** The unit direction from B to A. Set it to a guess before `measure`; last tick's answer is a good one. */
  readonly normal = Float64Array.of(0, 1, 0);
  /** `measure` stops as soon as it has shown the distance to be over this. */
  cutoff = Number.POSITIVE_INFINITY;
  /** `measure` ends when its upper and lower bounds agree to this fraction. */
  accuracy = 1e-7;
  /** The gap between the hulls along `normal`, so never more than their distance; 0 when they meet. */
  distance = UNSET;
  /** Set by `findClosestPoints`. */
  readonly pointA = vec3();
  readonly pointB = vec3();
  private readonly simplex = new Simplex();
  private supportA = 0;
  private supportB = 0;

  /** Never less than the distance, after a `measure` that ended within the cutoff. */
  get upperBound(): number {
    return Math.sqrt(this.simplex.closest[3]);
  }

  /** The vertices that the last `measure` ended on, packed in 26 bits; or 0. */
  get witness(): number {
    const { size, fromA, fromB } = this.simplex;
    let packed = 0;
    for (let i = 0; i < size; i++) packed = (packed << 8) | ((fromA[i] / 3) << 4) | (fromB[i] / 3);
    return size < 4 ? (packed << 2) | size : 0;
  }

  /** Starting from the same hulls' last `witness`, it usually takes one step rather than five (Cameron 1997). */
  measure(witness = 0): void {
    const { normal, simplex } = this;
    const { closest } = simplex;
    simplex.size = 0;
    let upperSquared = Number.POSITIVE_INFINITY;
    for (let left = witness & 3, packed = witness >> 2; left > 0; left--, packed >>= 8) {
      this.supportA = 3 * ((packed >> 4) & 15);
      this.supportB = 3 * (packed & 15);
      if (left > 1) this.addSupport();
    }
    if (witness === 0) this.measureAlongNormal();
    else this.distance = 0;
    for (let iteration = 0; iteration < MAX_ITERATIONS && this.distance <= this.cutoff; iteration++) {
      this.addSupport();
      simplex.reduce(iteration === 0);
      if (closest[3] < 1e-200 || simplex.size === 4) {
        this.distance = 0;
        return;
      }
      const upper = Math.sqrt(closest[3]);
      normal[0] = closest[0] / upper;
      normal[1] = closest[1] / upper;
      normal[2] = closest[2] / upper;
      this.measureAlongNormal();
      if (upper - this.distance <= this.accuracy * upper || closest[3] >= upperSquared) break;
      upperSquared = closest[3];
    }
    if (this.distance < 0) this.distance = 0;
  }

  private addSupport(): void {
    const { a, b, simplex, supportA, supportB } = this;
    const at = 3 * simplex.size;
    simplex.points[at] = a[supportA] - b[supportB];
    simplex.points[at + 1] = a[supportA + 1] - b[supportB + 1];
    simplex.points[at + 2] = a[supportA + 2] - b[supportB + 2];
    simplex.fromA[simplex.size] = supportA;
    simplex.fromB[simplex.size++] = supportB;
  }

  /** Sets `distance` to the gap along `normal` as it stands; negative where the projections overlap. */
  measureAlongNormal(): void {
    const { a, b } = this;
    const x = this.normal[0];
    const y = this.normal[1];
    const z = this.normal[2];
    let lowest = Number.POSITIVE_INFINITY;
    let supportA = 0;
    for (let i = 0, end = 3 * this.countA; i < end; i += 3) {
      const height = a[i] * x + a[i + 1] * y + a[i + 2] * z;
      if (height < lowest) {
        lowest = height;
        supportA = i;
      }
    }
    let highest = Number.NEGATIVE_INFINITY;
    let supportB = 0;
    for (let i = 0, end = 3 * this.countB; i < end; i += 3) {
      const height = b[i] * x + b[i + 1] * y + b[i + 2] * z;
      if (height > highest) {
        highest = height;
        supportB = i;
      }
    }
    this.supportA = supportA;
    this.supportB = supportB;
    this.distance = lowest - highest;
  }

  /** Valid after a `measure` that found a positive distance within the cutoff. */
  findClosestPoints(): void {
    const { a, b, pointA, pointB, simplex } = this;
    for (let axis = 0; axis < 3; axis++) {
      let onA = 0;
      let onB = 0;
      for (let i = 0; i < simplex.size; i++) {
        onA += simplex.weights[i] * a[simplex.fromA[i] + axis];
        onB += simplex.weights[i] * b[simplex.fromB[i] + axis];
      }
      pointA[axis] = onA;
      pointB[axis] = onB;
    }
  }
}
