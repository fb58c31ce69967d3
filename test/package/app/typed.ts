import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { bakeShape, HapticWorld } from "babylon-haptics/core";

export async function newtons(scene: Scene): Promise<number> {
  const world = new HapticWorld();
  world.addBody(await bakeShape({ positions: [0, 0, 0, 0, 0, 1, 1, 0, 0] }), { material: "ice" });
  // @ts-expect-error The declarations know the presets.
  new HapticProxy(scene.meshes[0], { material: "no such preset" });
  return (await enableHaptics(scene)).cursor.force.length() + world.addTool({ kind: "point" }).force[1];
}
