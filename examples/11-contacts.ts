import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** Each side of the block is a sub-mesh, and its top is ice. A bead marks where you first touch each side. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);

  const block = CreateBox("block", { size: 0.12 }, scene);
  block.position.y = -0.06;
  block.subMeshes = [];
  for (let side = 0; side < 6; side++) new SubMesh(0, 0, 24, 6 * side, 6, block);
  new HapticProxy(block, { material: "rubber", subMeshMaterials: [null, null, null, null, "ice"] });

  const beads = block.subMeshes.map(() => CreateSphere("bead", { diameter: 0.006 }, scene));
  for (const bead of beads) bead.setEnabled(false);
  haptics.onContactObservable.add(({ subMeshId, point }) => {
    beads[subMeshId].position.copyFrom(point);
    beads[subMeshId].setEnabled(true);
  });

  await haptics.whenReadyAsync();
}
