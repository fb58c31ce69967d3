import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The block fades while you touch it. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const block = CreateBox("block", { size: 0.12 }, scene);
  block.position.y = -0.06;
  new HapticProxy(block);
  haptics.onContactBeginObservable.add(() => {
    block.visibility = 0.5;
  });
  haptics.onContactEndObservable.add(() => {
    block.visibility = 1;
  });
  await haptics.whenReadyAsync();
}
