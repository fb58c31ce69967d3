/**
 * A spatialised normal-cone hierarchy (Johnson and Cohen 2001). It is the triangle tree, with a cone for each box that holds
 * every direction in which a local minimum of distance can leave the triangles in that box.
 */

import { nextCorner } from "../../geometry/adjacency.js";
import { unitNormal } from "../../geometry/mesh.js";
import { type SurfaceMesh, VERTEX_NORMAL_FIELDS } from "../../geometry/surfaceMesh.js";
import { NODE_COUNT, NODE_LINK, NODE_WORDS } from "../../geometry/triangleTree.js";
import { vec3 } from "../../math/vector.js";

/** A unit axis, then the cosine and sine of the half-angle. */
export const Cone = { axis: 0, cosine: 3, sine: 4, stride: 5 } as const;

/** Radians, for float32 rounding. */
const PADDING = 1e-3;
/** A vertex whose faces lean further than this from its normal may have minima in any direction. */
const STEEPEST = Math.PI / 2 - 0.01;

const normal = vec3();

const angleOf = (cosine: number): number => Math.acos(Math.max(-1, Math.min(1, cosine)));

/** About each vertex's normal: the half-angle that holds its faces' normals. A border faces every way. */
function vertexAngles(mesh: SurfaceMesh): Float64Array {
  const { indices, twins, vertexNormals } = mesh;
  const cosines = new Float64Array(mesh.positions.length / 3).fill(1);
  for (let corner = 0; corner < indices.length; corner++) {
    if (corner % 3 === 0) unitNormal(normal, mesh, corner / 3);
    const vertex = indices[corner];
    let cosine = 0;
    for (let axis = 0; axis < 3; axis++) cosine += normal[axis] * vertexNormals[VERTEX_NORMAL_FIELDS * vertex + axis];
    cosines[vertex] = Math.min(cosines[vertex], cosine);
    if (twins[corner] < 0) cosines[vertex] = cosines[indices[nextCorner(corner)]] = -1;
  }
  return cosines.map((cosine) => (angleOf(cosine) < STEEPEST ? angleOf(cosine) : Math.PI));
}

/** Widens the cone at `at`, an axis and a half-angle, to the least one that also holds another. */
function widen(cones: Float64Array, at: number, axes: ArrayLike<number>, axisAt: number, angle: number): void {
  let cosine = 0;
  for (let axis = 0; axis < 3; axis++) cosine += cones[at + axis] * axes[axisAt + axis];
  const own = cones[at + 3];
  const between = angleOf(cosine);
  if (own >= 0 && between + angle <= own) return;
  const isInside = own < 0 || between + own <= angle;
  const merged = isInside ? angle : (own + between + angle) / 2;
  const sine = Math.sin(between);
  const kept = isInside ? 0 : Math.sin(between - (merged - own)) / sine;
  const taken = isInside ? 1 : Math.sin(merged - own) / sine;
  const isTurnable = isInside || sine > 1e-4;
  for (let axis = 0; axis < 3 && isTurnable; axis++)
    cones[at + axis] = kept * cones[at + axis] + taken * axes[axisAt + axis];
  cones[at + 3] = Math.min(Math.PI, isTurnable ? merged : between + angle);
}

export function buildCones(mesh: SurfaceMesh): Float32Array {
  const { links, indices, vertexNormals } = mesh;
  const count = links.length / NODE_WORDS;
  const angles = vertexAngles(mesh);
  const wide = new Float64Array(4 * count);
  const cones = new Float32Array(Cone.stride * count);
  for (let node = count - 1; node >= 0; node--) {
    const link = links[node * NODE_WORDS + NODE_LINK];
    const size = links[node * NODE_WORDS + NODE_COUNT];
    wide[4 * node + 3] = -1;
    for (let corner = 3 * link; corner < 3 * (link + size); corner++) {
      widen(wide, 4 * node, vertexNormals, VERTEX_NORMAL_FIELDS * indices[corner], angles[indices[corner]]);
    }
    for (let child = link; size === 0 && child < link + 2; child++)
      widen(wide, 4 * node, wide, 4 * child, wide[4 * child + 3]);
    const angle = Math.min(Math.PI, wide[4 * node + 3] + PADDING);
    for (let axis = 0; axis < 3; axis++) cones[node * Cone.stride + axis] = wide[4 * node + axis];
    cones[node * Cone.stride + Cone.cosine] = Math.cos(angle);
    cones[node * Cone.stride + Cone.sine] = Math.sin(angle);
  }
  return cones;
}
