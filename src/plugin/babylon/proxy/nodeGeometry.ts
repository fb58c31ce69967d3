import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Node } from "@babylonjs/core/node.js";
import { checkMesh, checkTriangleCount } from "../../geometry/mesh.js";
import { inBatches } from "../../math/batches.js";
import { messageOf } from "../../math/validation.js";
import type { TypedMesh } from "../../runtime/bake/shapeLibrary.js";
import { type Affine, determinant, multiply, relativeMatrix, steadied } from "./affine.js";

/** Values of Babylon's `Material.fillMode`. */
const DOTS = 2;
const STRIP = 7;
const FAN = 8;
const POINTS_AND_LINES = [3, 4, 5, 6];

const noticed = new WeakSet<AbstractMesh>();

function isMesh(node: Node): node is AbstractMesh {
  return "getTotalVertices" in node && "getVerticesData" in node;
}

function sourceOf(mesh: AbstractMesh): Mesh {
  return ((mesh as InstancedMesh).sourceMesh ?? mesh) as Mesh;
}

/** Says so, once, if it has none. */
function hasTriangles(mesh: AbstractMesh): boolean {
  const source = sourceOf(mesh);
  const mode = mesh.material?.fillMode ?? 0;
  // The OBJ loader draws each line as a flat triangle in wireframe.
  const isLines = /Line|Splatting/.test(source.getClassName()) || source._internalMetadata?._isLine === true;
  if (!isLines && !POINTS_AND_LINES.includes(mode) && !(mode === DOTS && mesh.getTotalIndices() === 0)) return true;
  if (!noticed.has(mesh)) Logger.Warn(`babylon-haptics: "${mesh.name}" is lines or points, so it is not felt.`);
  noticed.add(mesh);
  return false;
}

/** The meshes with triangles at and below a node, leaving out branches that `isSeparate` claims, and levels of detail. */
export function meshesUnder(node: Node, isSeparate: (node: Node) => boolean): AbstractMesh[] {
  const isLeftOut = (child: Node): boolean =>
    isSeparate(child) || !child.isEnabled(false) || (isMesh(child) && child.isBlocked);
  const below = node.getChildren().flatMap((child) => (isLeftOut(child) ? [] : meshesUnder(child, isSeparate)));
  return isMesh(node) && node.getTotalVertices() > 0 && hasTriangles(node) ? [node, ...below] : below;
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

function copyCount(mesh: AbstractMesh): number {
  return mesh.hasThinInstances ? (mesh as Mesh).thinInstanceCount : 1;
}

/** From the mesh to the body's frame, for each of its thin instances or else for itself. */
function placementsOf(mesh: AbstractMesh, toFrame: Affine): Affine[] {
  if (!mesh.hasThinInstances) return [toFrame];
  // `thinInstanceGetWorldMatrices` keeps a copy that writes to the buffer do not refresh.
  const data = (mesh as Mesh)._thinInstanceDataStorage.matrixData ?? Matrix.Identity().m;
  const count = Math.min(copyCount(mesh), data.length / 16);
  return Array.from({ length: count }, (_, i) =>
    multiply(
      Array.from({ length: 16 }, (_, at) => data[16 * i + at]),
      toFrame,
    ),
  );
}

function posedPositions(mesh: AbstractMesh): ArrayLike<number> {
  mesh.skeleton?.prepare(true);
  const isPosed = mesh.skeleton || sourceOf(mesh).morphTargetManager;
  return (isPosed ? sourceOf(mesh).getPositionData(true, true) : mesh.getVerticesData("position")) ?? [];
}

function copyTriangles(out: Uint32Array, given: ArrayLike<number>, firstVertex: number, isReversed: boolean): void {
  const turn = isReversed ? 2 : 0;
  inBatches(given.length, (from, to) => {
    for (let at = from; at < to; at += 3) {
      out[at] = firstVertex + given[at + turn];
      out[at + 1] = firstVertex + given[at + 1];
      out[at + 2] = firstVertex + given[at + 2 - turn];
    }
  });
}

function copyPlaced(out: Float64Array, given: ArrayLike<number>, m: Float64Array): void {
  inBatches(given.length, (from, to) => {
    for (let at = from; at < to; at += 3) {
      const x = given[at];
      const y = given[at + 1];
      const z = given[at + 2];
      // Adding zero turns -0 into 0, which would otherwise give equal meshes different keys.
      out[at] = x * m[0] + y * m[4] + z * m[8] + m[12] + 0;
      out[at + 1] = x * m[1] + y * m[5] + z * m[9] + m[13] + 0;
      out[at + 2] = x * m[2] + y * m[6] + z * m[10] + m[14] + 0;
    }
  });
}

/** Where one mesh's triangles are among a body's. Each of its thin instances has `perCopy` of them, in the mesh's own order. */
export interface FaceRun {
  readonly mesh: AbstractMesh;
  readonly start: number;
  readonly perCopy: number;
  readonly copies: number;
}

/** In the order in which `gatherGeometry` copies them. */
export function faceRunsOf(meshes: readonly AbstractMesh[]): FaceRun[] {
  let end = 0;
  return meshes.map((mesh) => {
    const run = {
      mesh,
      start: end,
      perCopy: triangleCount(mesh),
      copies: placementsOf(mesh, Matrix.IdentityReadOnly.asArray()).length,
    };
    end += run.perCopy * run.copies;
    return run;
  });
}

/** The first triangle of each of a mesh's sub-meshes, and their count. */
export function subMeshRuns(mesh: AbstractMesh): { start: number; count: number }[] {
  const { subMeshes = [] } = sourceOf(mesh);
  const isIndexed = mesh.getTotalIndices() > 0;
  if (subMeshes.length < 2) return [{ start: 0, count: triangleCount(mesh) }];
  return subMeshes.map(({ indexStart, indexCount, verticesStart, verticesCount }) => ({
    start: Math.floor((isIndexed ? indexStart : verticesStart) / 3),
    count: Math.floor((isIndexed ? indexCount : verticesCount) / 3),
  }));
}

/** Copies the meshes into one, in the node's rigid frame and wound outwards. Throws if one of them is unusable. */
export function gatherGeometry(node: Node, meshes: AbstractMesh[], stretch: Matrix): TypedMesh {
  if (meshes.length === 0) throw new RangeError("the mesh is empty: there are no triangles at or below this node");
  checkTriangleCount(meshes.reduce((sum, mesh) => sum + copyCount(mesh) * triangleCount(mesh), 0));
  const toFrame = steadied(stretch.m);
  const parts = meshes.flatMap((mesh) => {
    const part = { positions: posedPositions(mesh), indices: triangleList(mesh) };
    const placements = placementsOf(mesh, multiply(relativeMatrix(mesh, node), toFrame));
    try {
      checkMesh(part);
      if (!placements.every((m) => m.every(Number.isFinite))) throw new RangeError("its transform is not finite");
    } catch (error) {
      throw mesh === node ? error : new RangeError(`in mesh "${mesh.name}", ${messageOf(error)}`);
    }
    const shared = { ...part, uvs: mesh.getVerticesData("uv"), isOutwards: windsOutwards(mesh) };
    return placements.map((m) => ({ ...shared, m }));
  });

  const positions = new Float64Array(parts.reduce((sum, part) => sum + part.positions.length, 0));
  const indices = new Uint32Array(parts.reduce((sum, part) => sum + part.indices.length, 0));
  const uvs = parts.some((part) => part.uvs) ? new Float32Array((2 * positions.length) / 3) : undefined;
  let vertexEnd = 0;
  let indexEnd = 0;
  for (const { m, ...part } of parts) {
    if (part.uvs?.length === (2 * part.positions.length) / 3) uvs?.set(part.uvs, (2 * vertexEnd) / 3);
    const isReversed = part.isOutwards === determinant(m) < 0;
    copyTriangles(indices.subarray(indexEnd), part.indices, vertexEnd / 3, isReversed);
    copyPlaced(positions.subarray(vertexEnd), part.positions, Float64Array.from(m));
    indexEnd += part.indices.length;
    vertexEnd += part.positions.length;
  }
  return { positions, indices, uvs };
}
