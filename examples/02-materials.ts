import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, type HapticMaterial, HapticProxy } from "babylon-haptics";

/** Stroke the tiles: ice, ridged wood and rubber. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const materials: HapticMaterial[] = [
    "ice",
    { preset: "wood", texture: { pattern: "waves", height: 0.0005 } },
    "rubber",
  ];
  for (const [i, material] of materials.entries()) {
    const tile = CreateBox("tile", { width: 0.1, height: 0.02, depth: 0.15 }, scene);
    tile.position.set(0.11 * (i - 1), -0.01, 0);
    new HapticProxy(tile, { material });
  }
  await haptics.whenReadyAsync();
}
