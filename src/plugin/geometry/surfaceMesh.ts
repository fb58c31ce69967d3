import { dot3, length3, vec3 } from "../math/vector.js";
import { nextCorner, previousCorner, twinCorners } from "./adjacency.js";
import { areaNormal, type Mesh } from "./mesh.js";
import type { TriangleTree } from "./triangleTree.js";

/** Numbers for each vertex: its smooth normal, then the cosine of the sharpest fold at it, or -1 on a border. */
export const VERTEX_NORMAL_FIELDS = 4;
export const SHARPEST_FOLD = 3;

/** A triangle tree, with what it takes to travel over its surface. */
export interface SurfaceMesh extends TriangleTree {
  /** As from `twinCorners`, but -1 also where two triangles are wound opposite ways. */
  readonly twins: Int32Array;
  readonly vertexNormals: Float32Array;
  /** `u, v` for each corner. Empty if the mesh has none. */
  readonly uvs: Float32Array;
  /** For each triangle, its number in the caller's mesh. Empty in a shape that the first release baked. */
  readonly faceIds: Uint32Array;
}

export function buildSurface(tree: TriangleTree, uvs: Float32Array, faceIds: Uint32Array): SurfaceMesh {
  const { indices } = tree;
  const twins = twinCorners(indices);
  for (let corner = 0; corner < twins.length; corner++) {
    if (twins[corner] >= 0 && indices[twins[corner]] === indices[corner]) twins[corner] = -1;
  }
  return surfaceFrom(tree, twins, vertexNormals(tree, twins), uvs, faceIds);
}

/** Every surface is made here, so that tick code sees one layout of object. */
export function surfaceFrom(
  { positions, indices, links, boxes }: TriangleTree,
  twins: Int32Array,
  normals: Float32Array,
  uvs: Float32Array,
  faceIds: Uint32Array,
): SurfaceMesh {
  return { positions, indices, links, boxes, twins, vertexNormals: normals, uvs, faceIds };
}

/** Writes the angle at a corner, in radians. */
export function cornerAngle(out: Float64Array, { positions, indices }: Mesh, corner: number): void {
  const own = 3 * indices[corner];
  const next = 3 * indices[nextCorner(corner)];
  const last = 3 * indices[previousCorner(corner)];
  const ux = positions[next] - positions[own];
  const uy = positions[next + 1] - positions[own + 1];
  const uz = positions[next + 2] - positions[own + 2];
  const vx = positions[last] - positions[own];
  const vy = positions[last + 1] - positions[own + 1];
  const vz = positions[last + 2] - positions[own + 2];
  const cosine =
    (ux * vx + uy * vy + uz * vz) / Math.sqrt((ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz));
  out[0] = Math.acos(Math.max(-1, Math.min(1, cosine)));
}

/** Weighted by angle, so that triangulation hardly matters, and by area, so that a bevel hardly tilts a large face. */
function vertexNormals(mesh: Mesh, twins: Int32Array): Float32Array {
  const { positions, indices } = mesh;
  const sums = new Float64Array(positions.length);
  const faceNormals = new Float64Array(indices.length);
  const normals = new Float32Array((positions.length / 3) * VERTEX_NORMAL_FIELDS).fill(1);
  const normal = vec3();
  const angle = new Float64Array(1);
  for (let first = 0; first < indices.length; first += 3) {
    areaNormal(normal, mesh, first / 3);
    const area = length3(normal);
    for (let axis = 0; axis < 3; axis++) faceNormals[first + axis] = normal[axis] / area;
    for (let corner = first, rest = Math.PI; corner < first + 3; corner++) {
      if (corner < first + 2) cornerAngle(angle, mesh, corner);
      else angle[0] = rest;
      rest -= angle[0];
      for (let axis = 0; axis < 3; axis++) sums[3 * indices[corner] + axis] += angle[0] * normal[axis];
    }
  }
  for (let corner = 0; corner < indices.length; corner++) {
    const twin = twins[corner];
    if (twin > corner) continue;
    const own = corner - (corner % 3);
    const other = twin - (twin % 3);
    const fold = twin < 0 ? -1 : dot3(faceNormals, own, faceNormals, other);
    const from = VERTEX_NORMAL_FIELDS * indices[corner] + SHARPEST_FOLD;
    const to = VERTEX_NORMAL_FIELDS * indices[nextCorner(corner)] + SHARPEST_FOLD;
    if (fold < normals[from]) normals[from] = fold;
    if (fold < normals[to]) normals[to] = fold;
  }
  for (let at = 0; at < sums.length; at += 3) {
    const length = Math.sqrt(dot3(sums, at, sums, at)) || 1;
    for (let axis = 0; axis < 3; axis++) normals[(at / 3) * VERTEX_NORMAL_FIELDS + axis] = sums[at + axis] / length;
  }
  return normals;
}
