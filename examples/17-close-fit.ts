import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateLathe } from "@babylonjs/core/Meshes/Builders/latheBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** A peg with 0.05 mm of play in its bore, at 2,000 ticks a second. Drag it down, and rattle it. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene, { rate: 2000, workspace: { center: Vector3.Zero(), radius: 0.1 } });

  const table = CreateBox("table", { width: 0.4, height: 0.02, depth: 0.3 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table);

  const outline = [
    [0.01005, 0],
    [0.02, 0],
    [0.02, 0.03],
    [0.01005, 0.03],
    [0.01005, 0],
  ];
  const bush = CreateLathe("bush", { shape: outline.map(([x, y]) => new Vector3(x, y, 0)), tessellation: 96 }, scene);
  bush.position.x = 0.05;
  new HapticProxy(bush, { material: "metal" });

  const peg = CreateCylinder("peg", { diameter: 0.02, height: 0.06, tessellation: 96 }, scene);
  peg.position.set(0.05, 0.055, 0);
  new HapticProxy(peg, { graspable: true, contact: "field" });

  await haptics.whenReadyAsync();
}
