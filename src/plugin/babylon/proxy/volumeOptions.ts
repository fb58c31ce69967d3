import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import * as v from "valibot";
import { fields, flag, numberFrom, vector } from "../../math/validation.js";
import type { Vec3Like } from "../../math/vector.js";
import type { VolumeTerms } from "../../volumes/chainmail/lattice.js";
import type { StiffnessGrid, VolumeRegion } from "../../volumes/meshVolume.js";
import {
  DEFAULT_VOXEL_STIFFNESS,
  DEFAULT_VOXELS,
  gridSize,
  termEntries,
  voxelBudget,
} from "../../volumes/volumeOptions.js";
import { withArrays } from "../vectors.js";

/** Fills a proxy's closed meshes with soft voxels. Places and radii are on the node's own axes, in its own units. */
export interface ProxyVolume extends Partial<VolumeTerms> {
  /** The most cells in its box. Default 32,768. */
  voxels?: number;
  /** From 0 to 1. Default 0.2. */
  stiffness?: number;
  /** In place of `stiffness`. */
  stiffnessGrid?: StiffnessGrid;
  /** The fraction of its height that is fixed, above its lowest layer; or `null` for not even that. Default 0. */
  pinnedBase?: number | null;
  /** At most 32. A later one overrides an earlier. */
  regions?: readonly VolumeRegion<Vector3 | Vec3Like>[];
}

const MAX_REGIONS = 32;
const fraction = numberFrom(0, 1);
const point = v.pipe(
  v.unknown(),
  v.transform(withArrays),
  vector,
  v.transform((values) => Array.from(values)),
);

const gridSchema = v.pipe(
  fields({ size: gridSize, from: point, to: point, data: v.instance(Uint8Array, "must be a Uint8Array") }),
  v.check(({ size, data }) => data.length === size[0] * size[1] * size[2], "needs one byte of data for each cell"),
);
const regionSchema = fields({
  center: point,
  radius: numberFrom(0, 1e12),
  stiffness: v.optional(fraction),
  pinned: v.optional(flag),
});

export const volumeSchema = fields({
  voxels: v.optional(voxelBudget, DEFAULT_VOXELS),
  stiffness: v.optional(fraction, DEFAULT_VOXEL_STIFFNESS),
  stiffnessGrid: v.optional(gridSchema),
  pinnedBase: v.optional(v.nullable(fraction), 0),
  regions: v.optional(
    v.pipe(v.array(regionSchema, "must be a list"), v.maxLength(MAX_REGIONS, `can have at most ${MAX_REGIONS}`)),
    [],
  ),
  ...termEntries,
});

export type VolumeSettings = v.InferOutput<typeof volumeSchema>;
