import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** A second hand holds the far end of the bar. Drag the near end, and the two carry it together. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene, { device: ["simulated", "simulated"] });
  haptics.showCursor = true;

  const table = CreateBox("table", { width: 0.4, height: 0.02, depth: 0.3 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table, { material: "wood" });
  const bar = CreateBox("bar", { width: 0.2, height: 0.015, depth: 0.015 }, scene);
  bar.position.y = 0.06;
  const proxy = new HapticProxy(bar, { graspable: true });

  await haptics.whenReadyAsync();

  const [, second] = haptics.cursors;
  second.moveTo(new Vector3(0.09, 0.06, 0));
  second.grasp(proxy);
}
