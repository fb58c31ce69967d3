/**
 * A spatialised normal-cone hierarchy (Johnson and Cohen 2001). It is the triangle tree, with a cone for each box that holds
 * every direction in which a local minimum of distance can leave the triangles in that box.
 */

import { previousCorner } from "../../geometry/adjacency.js";
import { unitNormal } from "../../geometry/mesh.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { NODE_COUNT, NODE_LINK, NODE_WORDS } from "../../geometry/triangleTree.js";
import { dot3, vec3 } from "../../math/vector.js";

/** A unit axis, then the cosine and sine of the half-angle. */
export const Cone = { axis: 0, cosine: 3, sine: 4, stride: 5 } as const;

/** Radians, for float32 rounding. */
const PADDING = 1e-3;
/** A wider cone does not hold the directions between those that it was made from. */
const STEEPEST = Math.PI / 2 - 0.01;

const normal = vec3();

const angleOf = (cosine: number): number => Math.acos(Math.max(-1, Math.min(1, cosine)));

/** Whether the surface falls away beyond the edge that starts at this corner. */
function isConvex({ positions, indices, twins }: SurfaceMesh, normals: Float64Array, corner: number): boolean {
  const [own, beyond] = [3 * indices[corner], 3 * indices[previousCorner(twins[corner])]];
  for (let axis = 0; axis < 3; axis++) normal[axis] = positions[beyond + axis] - positions[own + axis];
  return dot3(normal, 0, normals, corner - (corner % 3)) < 0;
}

/**
 * Visits the directions that each triangle answers for: its own normal, and those round the convex edges and vertices that
 * it owns. A minimum on a shared feature need only be found once, and a hollow feature has none.
 */
function visitDirections(mesh: SurfaceMesh, normals: Float64Array, visit: (owner: number, face: number) => void): void {
  const { indices, twins } = mesh;
  const owners = new Int32Array(mesh.positions.length / 3);
  const convexEdges = new Uint32Array(owners.length);
  for (let corner = 0; corner < indices.length; corner++) {
    const triangle = Math.floor(corner / 3);
    owners[indices[corner]] = triangle;
    if (corner % 3 === 0) visit(triangle, triangle);
    if (twins[corner] < 0 || !isConvex(mesh, normals, corner)) continue;
    convexEdges[indices[corner]]++;
    if (twins[corner] < corner) visit(triangle, Math.floor(twins[corner] / 3));
  }
  for (let corner = 0; corner < indices.length; corner++)
    if (convexEdges[indices[corner]] >= 3) visit(owners[indices[corner]], Math.floor(corner / 3));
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

/** A `Cone` for each node of the tree; then for each triangle, the cosine of a half-angle about its own normal. */
export function buildCones(mesh: SurfaceMesh): Float32Array {
  const { links, indices, twins } = mesh;
  const [nodes, triangles] = [links.length / NODE_WORDS, indices.length / 3];
  const normals = new Float64Array(3 * triangles);
  for (let triangle = 0; triangle < triangles; triangle++) {
    unitNormal(normal, mesh, triangle);
    normals.set(normal, 3 * triangle);
  }
  const leafOf = new Uint32Array(triangles);
  const wide = new Float64Array(4 * nodes);
  for (let node = 0; node < nodes; node++) {
    const first = links[node * NODE_WORDS + NODE_LINK];
    leafOf.fill(node, first, first + links[node * NODE_WORDS + NODE_COUNT]);
    wide[4 * node + 3] = -1;
  }
  const cones = new Float32Array(Cone.stride * nodes + triangles);
  const cosines = cones.subarray(Cone.stride * nodes).fill(1);
  visitDirections(mesh, normals, (owner, face) => {
    cosines[owner] = Math.min(cosines[owner], dot3(normals, 3 * owner, normals, 3 * face));
    widen(wide, 4 * leafOf[owner], normals, 3 * face, 0);
  });
  for (let triangle = 0; triangle < triangles; triangle++) {
    const angle = angleOf(cosines[triangle]);
    const isOnBorder = Math.min(twins[3 * triangle], twins[3 * triangle + 1], twins[3 * triangle + 2]) < 0;
    cosines[triangle] = isOnBorder || angle > STEEPEST ? -1 : Math.cos(angle + PADDING);
    if (isOnBorder) wide[4 * leafOf[triangle] + 3] = Math.PI;
  }
  for (let node = nodes - 1; node >= 0; node--) {
    const link = links[node * NODE_WORDS + NODE_LINK];
    if (links[node * NODE_WORDS + NODE_COUNT] === 0) {
      for (let child = link; child < link + 2; child++) widen(wide, 4 * node, wide, 4 * child, wide[4 * child + 3]);
    } else if (wide[4 * node + 3] > STEEPEST) wide[4 * node + 3] = Math.PI;
    const angle = Math.min(Math.PI, wide[4 * node + 3] + PADDING);
    for (let axis = 0; axis < 3; axis++) cones[node * Cone.stride + axis] = wide[4 * node + axis];
    cones[node * Cone.stride + Cone.cosine] = Math.cos(angle);
    cones[node * Cone.stride + Cone.sine] = Math.sin(angle);
  }
  return cones;
}
