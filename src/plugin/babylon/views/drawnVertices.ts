/** For showing a mesh deformed. Only the GPU's copy of its vertices changes; its own data never does. */
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { meshesFeltWith } from "../proxy/proxyNodes.js";

/** Gives the mesh positions and normals that no other mesh draws, as plain floats that can be written. */
function ownBuffers(mesh: Mesh): void {
  if ((mesh.geometry?.meshes.length ?? 0) > 1) mesh.makeGeometryUnique();
  for (const kind of ["position", "normal"]) {
    const buffer = mesh.getVertexBuffer(kind);
    const isPlain = buffer?.isUpdatable() && buffer.byteStride === 12 && buffer.byteOffset === 0;
    if (buffer && !isPlain) mesh.setVerticesData(kind, mesh.getVerticesData(kind) ?? [], true);
  }
}

/** A body's meshes that can be shown deformed. Instances are all drawn from one buffer, so they cannot. */
export function deformableMeshes(node: Node): Mesh[] {
  const meshes = meshesFeltWith(node).filter(
    (mesh): mesh is Mesh => !mesh.isAnInstance && !mesh.hasInstances && !mesh.hasThinInstances,
  );
  meshes.forEach(ownBuffers);
  return meshes;
}

export function copyVertices(mesh: Mesh): [positions: Float32Array, normals: Float32Array] {
  return [
    Float32Array.from(mesh.getVerticesData("position") ?? []),
    Float32Array.from(mesh.getVerticesData("normal") ?? []),
  ];
}

export function showVertices(mesh: Mesh, positions: Float32Array, normals: Float32Array): void {
  for (const [kind, data] of Object.entries({ position: positions, normal: normals })) {
    const buffer = mesh.isDisposed() ? null : mesh.getVertexBuffer(kind)?.getBuffer();
    if (buffer) mesh.getEngine().updateDynamicVertexBuffer(buffer, data);
  }
}
