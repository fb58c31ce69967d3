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
    const { first, second, corners } = this;
    const share = measure / corners;
    const weight = share / (corners + 1);
    const x = a[0] + b[0] + c[0];
    const y = a[1] + b[1] + c[1];
    const z = a[2] + b[2] + c[2];
    this.measure += measure;
    first[0] += share * x;
    first[1] += share * y;
    first[2] += share * z;
    second[0] += weight * (a[0] * a[0] + b[0] * b[0] + c[0] * c[0] + x * x);
    second[4] += weight * (a[1] * a[1] + b[1] * b[1] + c[1] * c[1] + y * y);
    second[8] += weight * (a[2] * a[2] + b[2] * b[2] + c[2] * c[2] + z * z);
    second[3] = second[1] += weight * (a[0] * a[1] + b[0] * b[1] + c[0] * c[1] + x * y);
    second[6] = second[2] += weight * (a[0] * a[2] + b[0] * b[2] + c[0] * c[2] + x * z);
    second[7] = second[5] += weight * (a[1] * a[2] + b[1] * b[2] + c[1] * c[2] + y * z);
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
