import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { checkMesh, checkTriangleCount } from "../geometry/mesh.js";
import { messageOf } from "../math/validation.js";
import type { TypedMesh } from "../runtime/shapeLibrary.js";

/** Values of Babylon's `Material.fillMode`. */
const STRIP = 7;
const FAN = 8;
const POINTS_AND_LINES = [3, 4, 5, 6];
/** Matrices are rounded to this many bits, so that float32 noise does not stop equal meshes from sharing a bake. */
const MATRIX_BITS = 19;

function isMesh(node: Node): node is AbstractMesh {
  return "getTotalVertices" in node && "getVerticesData" in node;
}

function sourceOf(mesh: AbstractMesh): Mesh {
  return ((mesh as InstancedMesh).sourceMesh ?? mesh) as Mesh;
}

/** The meshes with triangles at and below a node, leaving out branches that `isSeparate` claims. */
export function meshesUnder(node: Node, isSeparate: (node: Node) => boolean): AbstractMesh[] {
  const below = node
    .getChildren()
    .flatMap((child) => (isSeparate(child) || !child.isEnabled(false) ? [] : meshesUnder(child, isSeparate)));
  const hasTriangles =
    isMesh(node) &&
    node.getTotalVertices() > 0 &&
    !sourceOf(node).getClassName().includes("Line") &&
    !POINTS_AND_LINES.includes(node.material?.fillMode ?? 0);
  return hasTriangles ? [node, ...below] : below;
}

function triangleCount(mesh: AbstractMesh): number {
  const corners = mesh.getIndices()?.length || mesh.getTotalVertices();
  const mode = mesh.material?.fillMode;
  return mode === STRIP || mode === FAN ? Math.max(0, corners - 2) : corners / 3;
}

function triangleList(mesh: AbstractMesh): ArrayLike<number> {
  const given = mesh.getIndices();
  const order = given?.length ? given : new Uint32Array(mesh.getTotalVertices()).map((_, i) => i);
  const mode = mesh.material?.fillMode;
  if (mode !== STRIP && mode !== FAN) return order;
  return Array.from({ length: 3 * triangleCount(mesh) }, (_, at) => {
    const [triangle, corner] = [Math.floor(at / 3), at % 3];
    if (mode === FAN) return order[corner === 0 ? 0 : triangle + corner];
    return order[triangle + (triangle % 2 === 1 && corner < 2 ? 1 - corner : corner)];
  });
}

/** Whether the mesh's own triangles are anticlockwise seen from the side that Babylon draws. */
function windsOutwards(mesh: AbstractMesh): boolean {
  const orientation = mesh.material?.sideOrientation ?? sourceOf(mesh).sideOrientation;
  return orientation === (mesh.getScene().useRightHandedSystem ? 1 : 0);
}

function rounded({ m }: Matrix): number[] {
  const values = Array.from(m);
  for (let row = 0; row < 12; row += 4) {
    const step = 2 ** (Math.round(Math.log2(Math.hypot(m[row], m[row + 1], m[row + 2]) || 1)) - MATRIX_BITS);
    for (let i = row; i < row + 3; i++) values[i] = Math.round(m[i] / step) * step + 0;
  }
  return values;
}

/** Copies the meshes into one, in the node's rigid frame and wound outwards. Throws if one of them is unusable. */
export function gatherGeometry(node: Node, meshes: AbstractMesh[], stretch: Matrix): TypedMesh {
  if (meshes.length === 0) throw new RangeError("the mesh is empty: there are no triangles at or below this node");
  const triangles = meshes.reduce((sum, mesh) => sum + triangleCount(mesh), 0);
  checkTriangleCount(triangles);
  const parts = meshes.map((mesh) => {
    const part = { positions: mesh.getVerticesData("position") ?? [], indices: triangleList(mesh) };
    try {
      checkMesh(part);
      if (!Array.from(mesh.computeWorldMatrix(true).m).every(Number.isFinite))
        throw new RangeError("its transform is not finite");
    } catch (error) {
      throw mesh === node ? error : new RangeError(`in mesh "${mesh.name}", ${messageOf(error)}`);
    }
    return part;
  });

  const positions = new Float64Array(parts.reduce((sum, part) => sum + part.positions.length, 0));
  const indices = new Uint32Array(3 * triangles);
  const uvs = meshes.some((mesh) => mesh.isVerticesDataPresent("uv"))
    ? new Float32Array((2 * positions.length) / 3)
    : undefined;
  const toFrame = Matrix.Invert(node.getWorldMatrix()).multiply(stretch);
  let vertexEnd = 0;
  let indexEnd = 0;
  parts.forEach((part, i) => {
    const matrix = meshes[i] === node ? stretch : meshes[i].getWorldMatrix().multiply(toFrame);
    const m = rounded(matrix);
    const ownUvs = meshes[i].getVerticesData("uv");
    if (ownUvs?.length === (2 * part.positions.length) / 3) uvs?.set(ownUvs, (2 * vertexEnd) / 3);
    const isReversed = windsOutwards(meshes[i]) === matrix.determinant() < 0;
    for (let at = 0; at < part.indices.length; at++) {
      indices[indexEnd++] = vertexEnd / 3 + part.indices[isReversed ? at + 2 - 2 * (at % 3) : at];
    }
    for (let at = 0; at < part.positions.length; at += 3) {
      const [x, y, z] = [part.positions[at], part.positions[at + 1], part.positions[at + 2]];
      for (let axis = 0; axis < 3; axis++)
        positions[vertexEnd++] = x * m[axis] + y * m[4 + axis] + z * m[8 + axis] + m[12 + axis];
    }
  });
  return { positions, indices, uvs };
}
