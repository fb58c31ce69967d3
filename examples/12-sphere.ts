import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The sphere rolls over the narrow slot, and drops into the wide one. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  haptics.cursor.tool = { kind: "sphere", radius: 0.005 };
  haptics.showCursor = true;

  for (const x of [-0.066, 0, 0.074]) {
    const slab = CreateBox("slab", { width: 0.06, height: 0.02, depth: 0.12 }, scene);
    slab.position.set(x, -0.01, 0);
    new HapticProxy(slab);
  }

  await haptics.whenReadyAsync();
}
