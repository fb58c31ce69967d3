import * as v from "valibot";
import type { DetailSettings } from "../../collision/clod/errorMetrics.js";
import { filterEntries } from "../../collision/filter.js";
import { fields, flag } from "../../math/validation.js";
import type { ContactMode } from "../../tools/toolSpec.js";
import { heldEntries } from "../../world/options.js";
import type { ProxyEffect } from "./proxyEffect.js";
import type { HapticMaterial } from "./proxyMaterial.js";
import { type ProxyVolume, volumeSchema } from "./volumeOptions.js";

export interface HapticProxyOptions {
  /** A preset's name, or an object. */
  material?: HapticMaterial;
  /** For each sub-mesh, its own material or `null`. They are counted mesh by mesh through the node's branch. At most 256. */
  subMeshMaterials?: readonly (HapticMaterial | null)[];
  /** While it is false, nothing feels the proxy. Default true. */
  isEnabled?: boolean;
  /** Bits. It is felt by a cursor if each one's group has a bit that the other's mask has. Default 1, and all 32. */
  group?: number;
  mask?: number;
  /** Whether the cursor can pick it up. Default false. */
  graspable?: boolean;
  /** Kilograms, as felt while it is held. Default: its physics body's, or 0.01. */
  mass?: number;
  /** While it is held: `"exact"` uses every triangle, `"line"` treats it as a rod, `"lmd"` keeps it clear by springs, and `"field"` is for the closest fits. */
  contact?: ContactMode;
  /** With `"lmd"`: the gap at which the springs begin, in scene units. Default: 2 mm at the hand. */
  cutoff?: number;
  /** Makes it soft. */
  volume?: ProxyVolume | null;
  /** While it is held: how fine its contacts must be. */
  detail?: Partial<DetailSettings>;
  /** Forces that go with the node, and are saved with it. At most eight. */
  effects?: readonly ProxyEffect[];
}

const MAX_PROXY_EFFECTS = 8;

export const optionsSchema = fields({
  material: v.optional(v.unknown()),
  subMeshMaterials: v.optional(v.unknown()),
  isEnabled: v.optional(flag, true),
  ...filterEntries,
  graspable: v.optional(flag, false),
  ...heldEntries,
  volume: v.nullish(volumeSchema),
  effects: v.optional(
    v.custom<readonly ProxyEffect[]>(
      (list) => Array.isArray(list) && list.length <= MAX_PROXY_EFFECTS,
      `must be a list of at most ${MAX_PROXY_EFFECTS} effects`,
    ),
    [],
  ),
});

export type ProxySettings = v.InferOutput<typeof optionsSchema>;
