import * as v from "valibot";
import { filterEntries } from "../collision/filter.js";
import type { HapticMaterial } from "../materials/material.js";
import { fields, numberFrom, parse, rotation, vector } from "../math/validation.js";
import type { QuatLike, Vec3Like } from "../math/vector.js";
import type { VoxelGrid } from "./chainmail/buildLattice.js";
import type { VolumeTerms } from "./chainmail/lattice.js";

export interface VolumeOptions extends Partial<VolumeTerms> {
  /** Voxels along x, y and z. In the lists below x runs fastest, and then y. */
  size: Vec3Like;
  spacing: number;
  /** Of its middle. */
  position?: Vec3Like;
  rotation?: QuatLike;
  /** Moves the voxels on its own axes, as those of a cropped scan are moved from the scan's middle. */
  offset?: Vec3Like;
  /** From 0 to 1: one number, or one for each voxel. Default 0.2. */
  stiffness?: number | ArrayLike<number>;
  /** From 0 to 1, for each voxel: how much of it is filled. Default: a full block. */
  density?: ArrayLike<number>;
  /** For each voxel, whether it is fixed; or `false` for none. Default: the lowest layer. */
  pinned?: ArrayLike<number | boolean> | false;
  /** Its friction and hardness count. */
  material?: HapticMaterial;
  /** As for a body. */
  group?: number;
  mask?: number;
}

export const MAX_VOLUMES = 8;
export const MAX_VOXELS = 2 ** 21;
export const DEFAULT_VOXELS = 32_768;
export const DEFAULT_VOXEL_STIFFNESS = 0.2;

export const termEntries = {
  stretch: v.optional(numberFrom(0.01, 0.8), 0.4),
  compression: v.optional(numberFrom(0.01, 0.8), 0.5),
  shear: v.optional(numberFrom(0.01, 0.8), 0.4),
  plasticity: v.optional(numberFrom(0, 1), 0),
  recovery: v.optional(numberFrom(0.02, 10), 0.15),
};
export const voxelBudget = numberFrom(8, MAX_VOXELS);
export const gridSize = v.custom<Vec3Like>(
  (size) => {
    const counts = v.is(vector, size) ? Array.from(size) : [0];
    return (
      counts.every((count) => Number.isInteger(count) && count > 0 && count <= 1024) &&
      counts[0] * counts[1] * counts[2] <= MAX_VOXELS
    );
  },
  `must be three whole numbers from 1 to 1024, for at most ${MAX_VOXELS.toLocaleString("en-US")} voxels`,
);

const schema = fields({
  size: gridSize,
  spacing: numberFrom(1e-9, 1e9),
  position: v.optional(vector, [0, 0, 0]),
  rotation: v.optional(rotation, [0, 0, 0, 1]),
  offset: v.optional(vector, [0, 0, 0]),
  stiffness: v.optional(v.unknown(), DEFAULT_VOXEL_STIFFNESS),
  density: v.optional(v.unknown(), 1),
  pinned: v.optional(v.unknown()),
  material: v.optional(v.unknown()),
  ...filterEntries,
  ...termEntries,
});

/** One fraction for each voxel, from one for all or a list. Throws an error that starts with `where` and names the voxel. */
function perVoxel(where: string, name: string, given: unknown, count: number): Float32Array {
  if (typeof given === "number") return new Float32Array(count).fill(parse(where, numberFrom(0, 1), given, name));
  const list = given as ArrayLike<number> | undefined;
  if (list?.length !== count)
    throw new RangeError(`${where}: ${name} must have one value for each of the ${count} voxels`);
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    const value = typeof list[i] === "boolean" ? Number(list[i]) : list[i];
    values[i] =
      typeof value === "number" && value >= 0 && value <= 1
        ? value
        : parse(where, numberFrom(0, 1), value, `${name}.${i}`);
  }
  return values;
}

export function parseVolume(
  where: string,
  options: unknown,
): Omit<v.InferOutput<typeof schema>, "pinned"> & { grid: VoxelGrid; pins: Float32Array | undefined } {
  const given = parse(where, schema, options);
  const [nx, ny, nz] = Array.from(given.size);
  const read = (name: "density" | "stiffness" | "pinned"): Float32Array =>
    perVoxel(where, name, given[name] === false ? 0 : given[name], nx * ny * nz);
  const grid = {
    size: [nx, ny, nz],
    spacing: given.spacing,
    position: [given.offset[0], given.offset[1], given.offset[2]],
    density: read("density"),
    stiffness: read("stiffness"),
  } as const;
  return { ...given, grid, pins: given.pinned === undefined ? undefined : read("pinned") };
}
