import type { Body } from "../../dynamics/body.js";
import { copy3, dot3, vec3 } from "../../math/vector.js";

/** A point or a sphere rests on at most three surfaces. */
export const MAX_SUPPORTS = 3;
/** Sweeps of projected Gauss-Seidel, which shares a force among surfaces that can only push. */
const SWEEPS = 24;

const rest = vec3();

/** The surfaces that hold a proxy, and the part of its force that each gives. */
export class Supports {
  readonly bodies: (Body | undefined)[] = new Array(MAX_SUPPORTS).fill(undefined);
  readonly triangles = new Int32Array(MAX_SUPPORTS);
  /** The way that each pushes. */
  readonly normals = new Float64Array(3 * MAX_SUPPORTS);
  /** Set by `share`. */
  readonly forces = new Float64Array(3 * MAX_SUPPORTS);
  count = 0;
  private readonly loads = new Float64Array(MAX_SUPPORTS);

  add(body: Body, triangle: number, normals: Float64Array, at: number): void {
    if (this.count === MAX_SUPPORTS) return;
    copy3(this.normals, 3 * this.count, normals, at);
    this.triangles[this.count] = triangle;
    this.bodies[this.count++] = body;
  }

  /** Each takes what it can along its normal. The rest is friction, and is shared in proportion. */
  share(force: Float64Array): void {
    const { normals, forces, loads, count } = this;
    copy3(forces, 0, force, 0);
    if (count === 1) return;
    copy3(rest, 0, force, 0);
    for (let i = 0; i < count; i++) loads[i] = 0;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let i = 0; i < count; i++) {
        const change = Math.max(-loads[i], dot3(rest, 0, normals, 3 * i));
        loads[i] += change;
        for (let axis = 0; axis < 3; axis++) rest[axis] -= change * normals[3 * i + axis];
      }
    }
    let total = 1e-300;
    for (let i = 0; i < count; i++) total += loads[i];
    for (let at = 0; at < 3 * count; at++) {
      const load = loads[(at / 3) | 0];
      forces[at] = load * (normals[at] + rest[at % 3] / total);
    }
  }
}
