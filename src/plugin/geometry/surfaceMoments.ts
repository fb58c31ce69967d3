import { length3, vec3 } from "../math/vector.js";
import { areaNormal, type Mesh, triangleCentre } from "./mesh.js";

/** Numbers in one record: area, centroid, and the covariance as xx, yy, zz, xy, xz, yz. */
export const MOMENT_FIELDS = 10;
export const CENTROID = 1;
export const COVARIANCE = 4;

const normal = vec3();
const centre = vec3();

export function triangleMoments(out: Float64Array, at: number, mesh: Mesh, triangle: number): void {
  areaNormal(normal, mesh, triangle);
  triangleCentre(centre, mesh, triangle);
  out[at] = length3(normal);
  for (let axis = 0; axis < 3; axis++) out[at + CENTROID + axis] = centre[axis];
  for (let i = COVARIANCE; i < MOMENT_FIELDS; i++) out[at + i] = 0;
  for (let corner = 0; corner < 3; corner++) {
    const vertex = 3 * mesh.indices[3 * triangle + corner];
    const x = mesh.positions[vertex] - centre[0];
    const y = mesh.positions[vertex + 1] - centre[1];
    const z = mesh.positions[vertex + 2] - centre[2];
    out[at + 4] += (x * x) / 12;
    out[at + 5] += (y * y) / 12;
    out[at + 6] += (z * z) / 12;
    out[at + 7] += (x * y) / 12;
    out[at + 8] += (x * z) / 12;
    out[at + 9] += (y * z) / 12;
  }
}

/** The moments of the union of the records at `a` and `b`, by the parallel-axis rule. The output may be either. */
export function mergeMoments(out: Float64Array, at: number, records: Float64Array, a: number, b: number): void {
  const area = records[a] + records[b];
  const shareA = records[a] / area;
  const shareB = 1 - shareA;
  const spread = shareA * shareB;
  const x = records[a + 1] - records[b + 1];
  const y = records[a + 2] - records[b + 2];
  const z = records[a + 3] - records[b + 3];
  out[at] = area;
  for (let i = 1; i < MOMENT_FIELDS; i++) out[at + i] = shareA * records[a + i] + shareB * records[b + i];
  out[at + 4] += spread * x * x;
  out[at + 5] += spread * y * y;
  out[at + 6] += spread * z * z;
  out[at + 7] += spread * x * y;
  out[at + 8] += spread * x * z;
  out[at + 9] += spread * y * z;
}

/** The record's covariance as a row-major 3x3 matrix. */
export function covarianceMatrix(out: Float64Array, records: Float64Array, at: number): void {
  out[0] = records[at + 4];
  out[4] = records[at + 5];
  out[8] = records[at + 6];
  out[1] = out[3] = records[at + 7];
  out[2] = out[6] = records[at + 8];
  out[5] = out[7] = records[at + 9];
}

/** The moments of all the listed triangles together, as one record. */
export function surfaceMoments(mesh: Mesh, triangles: Iterable<number>): Float64Array {
  const records = new Float64Array(2 * MOMENT_FIELDS);
  for (const triangle of triangles) {
    triangleMoments(records, MOMENT_FIELDS, mesh, triangle);
    mergeMoments(records, 0, records, 0, MOMENT_FIELDS);
  }
  return records.subarray(0, MOMENT_FIELDS);
}
