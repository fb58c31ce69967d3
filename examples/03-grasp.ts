import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** Drag the ring against the table. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const table = CreateBox("table", { width: 0.3, height: 0.02, depth: 0.2 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table);
  const ring = CreateTorus("ring", { diameter: 0.06, thickness: 0.02, tessellation: 48 }, scene);
  ring.position.set(0.08, 0.06, 0);
  new HapticProxy(ring, { graspable: true, mass: 0.05 });
  await haptics.whenReadyAsync();
}
