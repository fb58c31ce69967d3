import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** Lift the crate, and throw it. The scene must have Havok enabled. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const table = CreateBox("table", { width: 0.6, height: 0.02, depth: 0.4 }, scene);
  table.position.y = -0.01;
  new PhysicsAggregate(table, PhysicsShapeType.BOX, { mass: 0 });
  new HapticProxy(table, { material: "wood" });
  const crate = CreateBox("crate", { size: 0.05 }, scene);
  crate.position.set(0.08, 0.025, 0);
  new PhysicsAggregate(crate, PhysicsShapeType.BOX, { mass: 0.1 });
  new HapticProxy(crate, { graspable: true });
  await haptics.whenReadyAsync();
}
