import type { Scene } from "@babylonjs/core/scene.js";
import { createVolumeMesh, enableHaptics } from "babylon-haptics";

/** Press on the block. One half of it is stiffer than the other. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const stiffness = Array.from({ length: 40 * 12 * 30 }, (_, voxel) => (voxel % 40 < 20 ? 0.15 : 0.6));
  createVolumeMesh("block", { size: [40, 12, 30], spacing: 0.005, position: [0, -0.03, 0], stiffness }, scene);
  await haptics.whenReadyAsync();
}
