/** Draws textures by feeling them with a point of the core, so that what is seen is exactly what is felt. */
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { bakeShape, type HapticMaterial, HapticWorld, type MeshData } from "babylon-haptics/core";
import { TILE } from "./parts.js";

const PIXELS = 160;
/** Metres. The point comes down from this far above each place, and stops just short of the base. */
const APPROACH = 0.002;
const GRAZE = 1e-5;

/** From 0 to 1, for each of some points of a mesh. */
async function feelHeights(
  mesh: MeshData,
  material: HapticMaterial,
  places: ArrayLike<number>,
  normals: ArrayLike<number>,
): Promise<number[]> {
  // A texture lifts the point at a limited speed, so one tick must be long.
  const world = new HapticWorld({ rate: 25 });
  const fields = typeof material === "string" ? { preset: material } : material;
  const shape = await bakeShape(mesh, { tools: ["point"] });
  world.addBody(shape, { material: { ...fields, staticFriction: 0, dynamicFriction: 0, dent: null } });
  const above = (at: number, height: number): number[] =>
    [0, 1, 2].map((i) => places[at + i] + height * normals[at + i]);
  const tool = world.addTool({ kind: "point", position: above(0, APPROACH) });
  const heights = Array.from({ length: places.length / 3 }, (_, i) => {
    for (const height of [APPROACH, GRAZE]) {
      tool.setDevicePose(above(3 * i, height));
      world.step();
    }
    return Math.hypot(...above(3 * i, GRAZE).map((value, axis) => value - tool.position[axis]));
  });
  const highest = heights.reduce((a, b) => Math.max(a, b));
  return heights.map((height) => (highest > GRAZE ? Math.min(1, height / highest) : 1));
}

export async function drawTileRelief(tile: Mesh, material: HapticMaterial): Promise<void> {
  const half = TILE / 2;
  const square = {
    positions: [-half, 0, -half, -half, 0, half, half, 0, half, half, 0, -half],
    indices: [0, 1, 2, 0, 2, 3],
  };
  const along = (pixel: number): number => ((pixel + 0.5) / PIXELS - 0.5) * TILE;
  const places = Array.from({ length: PIXELS * PIXELS }, (_, i) => [
    along(i % PIXELS),
    0,
    along(Math.floor(i / PIXELS)),
  ]).flat();
  const heights = await feelHeights(
    square,
    material,
    places,
    places.map((_, i) => (i % 3 === 1 ? 1 : 0)),
  );
  if (tile.isDisposed()) return;
  const pixels = Uint8Array.from(heights, (height) => 90 + 165 * height);
  (tile.material as StandardMaterial).diffuseTexture = RawTexture.CreateLuminanceTexture(
    pixels,
    PIXELS,
    PIXELS,
    tile.getScene(),
  );
}

export async function drawShapeRelief(mesh: Mesh, material: HapticMaterial): Promise<void> {
  const [positions, normals] = ["position", "normal"].map((kind) => mesh.getVerticesData(kind) ?? []);
  // Babylon's own meshes are clockwise from outside.
  const indices = [...(mesh.getIndices() ?? [])].reverse();
  const heights = await feelHeights({ positions, indices }, material, positions, normals);
  if (!mesh.isDisposed())
    mesh.setVerticesData(
      "color",
      heights.flatMap((height) => [...Array(3).fill(0.3 + 0.7 * height), 1]),
    );
}
