import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";

/** Whether a shape can have it. NaN fails too. */
export function isCoordinate(value: number): boolean {
  return Math.abs(value) <= 1e12;
}

/** Unlike a proxy's own check, it suits strips, lines and points too. */
function findFlaw(mesh: AbstractMesh): string | undefined {
  const positions = mesh.getVerticesData("position") ?? [];
  const indices = mesh.getIndices() ?? [];
  const vertexCount = positions.length / 3;
  for (let at = 0; at < positions.length; at++) {
    if (!isCoordinate(positions[at]))
      return `vertex ${Math.floor(at / 3)} has ${"xyz"[at % 3]} = ${positions[at]}, which is not a number within ±1e12`;
  }
  for (const index of indices) {
    if (!(Number.isInteger(index) && index >= 0 && index < vertexCount))
      return `the index ${index} names no vertex: there are ${vertexCount}`;
  }
  return undefined;
}

/** Babylon's loaders take vertices, indices and transforms on trust. Throws an error that names the first bad one. */
export function checkMeshes({ meshes }: AssetContainer): void {
  const filled = meshes.filter((mesh) => mesh.getTotalVertices() > 0);
  if (filled.length === 0) throw new RangeError("it has no meshes");
  for (const mesh of filled) {
    const isPlaced = Array.from(mesh.computeWorldMatrix(true).m).every(Number.isFinite);
    const flaw = !isPlaced ? "the transform is not finite" : mesh.isAnInstance ? undefined : findFlaw(mesh);
    if (flaw) throw new RangeError(`in mesh "${mesh.name}", ${flaw}`);
  }
}
