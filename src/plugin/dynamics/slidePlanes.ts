import { UNSET } from "../math/unset.js";
import { copy3, dot3, vec3 } from "../math/vector.js";

const MAX_PLANES = 6;
/** Normals whose cross product has a smaller square than this are parallel. */
const PARALLEL = 1e-14;

const candidate = vec3();

/** The planes that a point has met in one tick, and the nearest it can get to its goal (Zilles and Salisbury 1995). */
export class SlidePlanes {
  readonly normals = new Float64Array(3 * MAX_PLANES);
  readonly offsets = new Float64Array(MAX_PLANES);
  count = 0;
  /** A point may be this far behind a plane, for rounding. */
  slack = UNSET;
  /** Set by `project`: the point, and a bit for each plane that it rests on. */
  readonly nearest = vec3();
  active = 0;
  private leastSquared = UNSET;

  get isFull(): boolean {
    return this.count === MAX_PLANES;
  }

  add(normal: Float64Array, point: Float64Array): void {
    copy3(this.normals, 3 * this.count, normal, 0);
    this.offsets[this.count++] = dot3(normal, 0, point, 0);
  }

  /**
   * The newest plane was crossed on the way to the last result, so the new one lies on it, and on at most two
   * others (as in Seidel 1991). Returns false if the planes leave no room.
   */
  project(goal: Float64Array): boolean {
    const newest = this.count - 1;
    this.leastSquared = Number.POSITIVE_INFINITY;
    this.tryFace(goal, newest);
    if (this.leastSquared < Number.POSITIVE_INFINITY) return true;
    for (let i = 0; i < newest; i++) {
      for (let j = i; j < newest; j++) this.tryEdge(goal, newest, i, j);
    }
    return this.leastSquared < Number.POSITIVE_INFINITY;
  }

  private tryFace(goal: Float64Array, plane: number): void {
    const depth = this.offsets[plane] - dot3(this.normals, 3 * plane, goal, 0);
    for (let axis = 0; axis < 3; axis++) candidate[axis] = goal[axis] + depth * this.normals[3 * plane + axis];
    this.consider(goal, 1 << plane);
  }

  /** The nearest point of the line where two planes meet or, if `third` is another plane, where that cuts the line. */
  private tryEdge(goal: Float64Array, first: number, second: number, third: number): void {
    const { normals, offsets } = this;
    const a = 3 * first;
    const b = 3 * second;
    const x = normals[a + 1] * normals[b + 2] - normals[a + 2] * normals[b + 1];
    const y = normals[a + 2] * normals[b] - normals[a] * normals[b + 2];
    const z = normals[a] * normals[b + 1] - normals[a + 1] * normals[b];
    const sineSquared = x * x + y * y + z * z;
    if (sineSquared < PARALLEL) return;
    const cosine = dot3(normals, a, normals, b);
    const depthA = offsets[first] - dot3(normals, a, goal, 0);
    const depthB = offsets[second] - dot3(normals, b, goal, 0);
    const alongA = (depthA - cosine * depthB) / sineSquared;
    const alongB = (depthB - cosine * depthA) / sineSquared;
    for (let axis = 0; axis < 3; axis++)
      candidate[axis] = goal[axis] + alongA * normals[a + axis] + alongB * normals[b + axis];
    if (third !== second) {
      const rate = normals[3 * third] * x + normals[3 * third + 1] * y + normals[3 * third + 2] * z;
      if (rate * rate < PARALLEL * sineSquared) return;
      const along = (offsets[third] - dot3(normals, 3 * third, candidate, 0)) / rate;
      candidate[0] += along * x;
      candidate[1] += along * y;
      candidate[2] += along * z;
    }
    this.consider(goal, (1 << first) | (1 << second) | (1 << third));
  }

  private consider(goal: Float64Array, active: number): void {
    for (let plane = 0; plane < this.count; plane++) {
      if (dot3(this.normals, 3 * plane, candidate, 0) < this.offsets[plane] - this.slack) return;
    }
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (candidate[axis] - goal[axis]) * (candidate[axis] - goal[axis]);
    if (squared >= this.leastSquared) return;
    this.leastSquared = squared;
    this.active = active;
    copy3(this.nearest, 0, candidate, 0);
  }
}
