import { cross3, dot3, length3, vec3 } from "../math/vector.js";
import { areaNormal, boundingSphere, type Mesh } from "./mesh.js";

export interface MassProperties {
  readonly centreOfMass: Float64Array;
  /** Row-major 3x3 inertia about the centre of mass, for a mass of 1. */
  readonly inertia: Float64Array;
}

/** A mesh counts as a solid when moving the origin by its radius changes its volume by less than this fraction. */
const LEAK_FRACTION = 0.02;

/** Of the solid that the mesh encloses, or of a thin shell when it encloses none. */
export function massProperties(mesh: Mesh): MassProperties {
  const { positions, indices } = mesh;
  const sphere = boundingSphere(positions);
  const solid = new Moments(4);
  const shell = new Moments(3);
  const [a, b, c, normal, opening] = [vec3(), vec3(), vec3(), vec3(), vec3()];
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    areaNormal(normal, mesh, triangle);
    for (let axis = 0; axis < 3; axis++) {
      a[axis] = positions[3 * indices[3 * triangle] + axis] - sphere[axis];
      b[axis] = positions[3 * indices[3 * triangle + 1] + axis] - sphere[axis];
      c[axis] = positions[3 * indices[3 * triangle + 2] + axis] - sphere[axis];
      opening[axis] += normal[axis];
    }
    shell.add(a, b, c, length3(normal));
    cross3(normal, b, c);
    solid.add(a, b, c, dot3(a, 0, normal, 0) / 6);
  }
  const volume = Math.abs(solid.measure);
  const encloses =
    volume > 1e-6 * shell.measure * sphere[3] && (length3(opening) * sphere[3]) / 3 < LEAK_FRACTION * volume;
  const result = (encloses && solid.isPhysical() ? solid : shell).properties();
  for (let axis = 0; axis < 3; axis++) result.centreOfMass[axis] += sphere[axis];
  return result;
}

/** Integrals of 1, x and x xᵀ over triangles (3 corners) or over tetrahedra with a corner at the origin (4). */
class Moments {
  measure = 0;
  private readonly first = vec3();
  private readonly second = new Float64Array(9);

  constructor(private readonly corners: 3 | 4) {}

  add(a: Float64Array, b: Float64Array, c: Float64Array, measure: number): void {
    const weight = measure / (this.corners * (this.corners + 1));
    this.measure += measure;
    for (let i = 0; i < 3; i++) {
      const sum = a[i] + b[i] + c[i];
      this.first[i] += (measure * sum) / this.corners;
      for (let j = 0; j < 3; j++) {
        this.second[3 * i + j] += weight * (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + sum * (a[j] + b[j] + c[j]));
      }
    }
  }

  /** Faces wound both ways can add up to a negative variance, which no body has. */
  isPhysical(): boolean {
    const [xx, xy, xz, , yy, yz, , , zz] = this.covariance();
    const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    return xx > 0 && xx * yy > xy * xy && determinant > 0;
  }

  properties(): MassProperties {
    const covariance = this.covariance();
    const trace = covariance[0] + covariance[4] + covariance[8];
    return {
      centreOfMass: this.first.map((sum) => sum / this.measure),
      inertia: covariance.map((value, i) => (i % 4 === 0 ? trace : 0) - value),
    };
  }

  private covariance(): Float64Array {
    const { first, measure } = this;
    return this.second.map((sum, i) => sum / measure - (first[Math.floor(i / 3)] * first[i % 3]) / measure ** 2);
  }
}
