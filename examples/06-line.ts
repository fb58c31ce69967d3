import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The cursor is a stylus. Its shaft is felt too, and gives torque. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  haptics.cursor.tool = "line";
  const ball = CreateSphere("ball", { diameter: 0.2 }, scene);
  ball.position.y = -0.1;
  new HapticProxy(ball);
  await haptics.whenReadyAsync();
}
