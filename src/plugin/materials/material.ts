import * as v from "valibot";
import { fields, numberFrom, oneOf, parse } from "../math/validation.js";

/** How a surface feels. In a contact with a tool, the touched body's material decides. */
export interface SurfaceMaterial {
  /** From 0 to 1: the fraction of the tool's stiffness that the surface has. Default 1. */
  readonly hardness: number;
  /** The tool sticks until the sideways force is this many times the normal force. Default 0.3. */
  readonly staticFriction: number;
  /** The same ratio while it slides. Default 0.2. */
  readonly dynamicFriction: number;
}

const DEFAULT: SurfaceMaterial = { hardness: 1, staticFriction: 0.3, dynamicFriction: 0.2 };

const PRESETS = {
  wood: { hardness: 0.9, staticFriction: 0.45, dynamicFriction: 0.3 },
  metal: { hardness: 1, staticFriction: 0.25, dynamicFriction: 0.18 },
  glass: { hardness: 1, staticFriction: 0.2, dynamicFriction: 0.1 },
  ceramic: { hardness: 1, staticFriction: 0.3, dynamicFriction: 0.22 },
  plastic: { hardness: 0.8, staticFriction: 0.3, dynamicFriction: 0.25 },
  rubber: { hardness: 0.45, staticFriction: 1, dynamicFriction: 0.8 },
  felt: { hardness: 0.35, staticFriction: 0.5, dynamicFriction: 0.45 },
  ice: { hardness: 1, staticFriction: 0.04, dynamicFriction: 0.02 },
} as const satisfies Record<string, SurfaceMaterial>;

export type MaterialPreset = keyof typeof PRESETS;

/** A preset's name, or the fields that differ from the defaults. */
export type HapticMaterial = MaterialPreset | Partial<SurfaceMaterial>;

const friction = v.optional(numberFrom(0, 10));
const presetSchema = v.object({ material: oneOf(Object.keys(PRESETS) as MaterialPreset[]) });
const fieldsSchema = v.object({
  material: fields({ hardness: v.optional(numberFrom(0, 1)), staticFriction: friction, dynamicFriction: friction }),
});

/** Fills in a material, or throws an error that starts with `where`. */
export function resolveMaterial(where: string, material: unknown = {}): SurfaceMaterial {
  if (typeof material === "string") return surface(PRESETS[parse(where, presetSchema, { material }).material]);
  const given = parse(where, fieldsSchema, { material }).material;
  const staticFriction = given.staticFriction ?? Math.max(DEFAULT.staticFriction, given.dynamicFriction ?? 0);
  const dynamicFriction = given.dynamicFriction ?? Math.min(DEFAULT.dynamicFriction, staticFriction);
  if (dynamicFriction > staticFriction) {
    throw new RangeError(
      `${where}: material.dynamicFriction (${dynamicFriction}) is over staticFriction (${staticFriction})`,
    );
  }
  return surface({ hardness: given.hardness ?? DEFAULT.hardness, staticFriction, dynamicFriction });
}

/** A copy with its fields in one order, so that tick code sees one layout of object. */
export function surface({ hardness, staticFriction, dynamicFriction }: SurfaceMaterial): SurfaceMaterial {
  return { hardness, staticFriction, dynamicFriction };
}
