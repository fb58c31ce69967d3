import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The cursor is a chisel, held by its edge. Nothing makes it drop. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);

  const table = CreateBox("table", { width: 0.4, height: 0.02, depth: 0.3 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table, { material: "wood" });

  const chisel = CreateBox("chisel", { width: 0.012, height: 0.004, depth: 0.1 }, scene);
  chisel.position.y = 0.1;
  haptics.cursor.tool = { proxy: new HapticProxy(chisel), grip: new Vector3(0, 0, 0.05) };

  await haptics.whenReadyAsync();
}
