import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** Drag the ball towards the table. It is pushed back before it touches. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const table = CreateBox("table", { width: 0.3, height: 0.02, depth: 0.2 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table);
  const ball = CreateSphere("ball", { diameter: 0.05 }, scene);
  ball.position.set(0.08, 0.06, 0);
  new HapticProxy(ball, { graspable: true, contact: "lmd", cutoff: 0.015 });
  haptics.overlays.minima = true;
  await haptics.whenReadyAsync();
}
