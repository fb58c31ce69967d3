import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { VolumeOptions } from "babylon-haptics/core";

/** A pad of soft tissue that stands on y = 0, with one hard lump under its skin. */
export interface Phantom {
  readonly voxels: Omit<VolumeOptions, "pinned">;
  readonly lump: Vector3;
}

/** Metres. */
export const LUMP_RADIUS = 0.009;
const LUMP_HEIGHT = 0.021;
const SPACING = 0.003;
const SIZE = [52, 13, 40];
const STIFFNESS = { tissue: 0.1, lump: 0.9 };

/** `across` and `along`, each from -1 to 1, place the lump. */
export function createPhantom(across: number, along: number): Phantom {
  const [width, height, depth] = SIZE.map((count) => (count - 1) * SPACING);
  const lump = new Vector3(0.26 * width * across, LUMP_HEIGHT, 0.22 * depth * along);
  const places = Array.from({ length: SIZE[0] * SIZE[1] * SIZE[2] }, (_, voxel) => {
    const [i, j, k] = [voxel % SIZE[0], Math.floor(voxel / SIZE[0]) % SIZE[1], Math.floor(voxel / SIZE[0] / SIZE[1])];
    return new Vector3(i * SPACING - width / 2, (j + 0.5) * SPACING, k * SPACING - depth / 2);
  });
  const density = places.map(({ x, y, z }) => {
    const [u, v, w] = [(2 * x) / width, y / height, (2 * z) / depth];
    const level = (u ** 4 + v ** 4 + w ** 4) ** 0.25;
    const slope = Math.hypot((2 * u ** 3) / width, v ** 3 / height, (2 * w ** 3) / depth) / level ** 3;
    // It falls over two voxels, so that the surface between them is smooth.
    return Math.max(0, Math.min(1, 0.5 + (0.97 - level) / slope / (2 * SPACING)));
  });
  const stiffness = places.map((place) => STIFFNESS[Vector3.Distance(place, lump) < LUMP_RADIUS ? "lump" : "tissue"]);
  const position = [0, (SIZE[1] * SPACING) / 2, 0];
  return { voxels: { size: SIZE, spacing: SPACING, position, density, stiffness, shear: 0.8 }, lump };
}
