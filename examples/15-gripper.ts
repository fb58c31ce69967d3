import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** Press on the crate to pinch it, and drag it up. Hold H to ease the grip. The scene must have Havok enabled. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  haptics.cursor.tool = { kind: "gripper", radius: 0.005, opening: 0.07 };
  haptics.showCursor = true;

  const table = CreateBox("table", { width: 0.4, height: 0.02, depth: 0.3 }, scene);
  table.position.y = -0.01;
  new PhysicsAggregate(table, PhysicsShapeType.BOX, { mass: 0 });
  new HapticProxy(table, { material: "wood" });

  const crate = CreateBox("crate", { size: 0.035 }, scene);
  crate.position.set(0.1, 0.018, 0);
  new PhysicsAggregate(crate, PhysicsShapeType.BOX, { mass: 0.08 });
  new HapticProxy(crate, { material: { staticFriction: 0.8, dynamicFriction: 0.7 } });

  await haptics.whenReadyAsync();
}
