import type { Material } from "@babylonjs/core/Materials/material.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import { WATER_LEVEL } from "./layout.js";
import { mapFromAbove } from "./looks.js";

export const SKY = "#bfe2f2";
/** Metres. The water fades into the sky between these distances. */
const HAZE = { start: 3.5, end: 16 };

export function addLake(scene: Scene, material: Material): void {
  const lake = CreateGround("lake", { width: 3 * HAZE.end, height: 3 * HAZE.end, subdivisions: 8 }, scene);
  mapFromAbove(lake);
  Object.assign(lake, { material, receiveShadows: true });
  lake.position.y = WATER_LEVEL;
  const fogColor = Color3.FromHexString(SKY);
  Object.assign(scene, { fogMode: Scene.FOGMODE_LINEAR, fogStart: HAZE.start, fogEnd: HAZE.end, fogColor });
}
