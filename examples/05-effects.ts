import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The motor hums when you press on it. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const motor = CreateBox("motor", { size: 0.12 }, scene);
  motor.position.y = -0.06;
  new HapticProxy(motor, { effects: [{ type: "vibration", amplitude: 0.3, frequency: 50 }] });
  await haptics.whenReadyAsync();
}
