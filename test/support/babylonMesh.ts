import { Mesh } from "@babylonjs/core/Meshes/mesh.js";

export function meshFrom(scene, name, { positions, indices }) {
  const mesh = new Mesh(name, scene).setVerticesData("position", Array.from(positions));
  if (indices) mesh.setIndices(Array.from(indices));
  // The test meshes are anticlockwise from outside, as in glTF.
  return Object.assign(mesh, { sideOrientation: scene.useRightHandedSystem ? 1 : 0 });
}
