import { LoadAssetContainerFromSerializedScene } from "@babylonjs/core/Loading/Plugins/babylonFileLoader.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** This block was saved and loaded again, and is still rubber. */
export default async function run(scene: Scene): Promise<void> {
  const block = CreateBox("block", { size: 0.12 }, scene);
  block.position.y = -0.06;
  new HapticProxy(block, { material: "rubber" });
  const saved = JSON.stringify(SceneSerializer.SerializeMesh(block));
  block.dispose();

  LoadAssetContainerFromSerializedScene(scene, saved, "").addAllToScene();
  await (await enableHaptics(scene)).whenReadyAsync();
}
