import * as v from "valibot";
import { Sides } from "../geometry/ray.js";
import { fields, numberFrom, oneOf, parse } from "../math/validation.js";
import type { Vec3Like } from "../math/vector.js";
import { type Field, type FieldSource, featureSize, Mapping, resolveField } from "./field.js";
import type { ImageLike } from "./image.js";
import { type MaterialPreset, PRESETS } from "./presets.js";

/** How a surface feels. Lengths are metres at the hand. `null` takes away what a preset has. */
export interface MaterialFields<Image = ImageLike, Vector = Vec3Like> {
  /** From 0 to 1: the fraction of the tool's stiffness that the surface has. Default 1. */
  hardness?: number;
  /** The tool sticks until the sideways force is this many times the normal force. Default 0.3. */
  staticFriction?: number;
  /** The same ratio while it slides. Default 0.2. */
  dynamicFriction?: number;
  /** From 0 to 1: the fraction of its speed of approach at which an object bounces off. Default 0. */
  restitution?: number;
  /** Both frictions are multiplied by 1 where it is white, and by `low` (default 0) where it is black. */
  frictionMap?: (FieldSource<Image, Vector> & { low?: number }) | null;
  /** Relief raised by up to `height` (default 0.0003). `"mesh"` lets held objects feel the mesh's own fine detail. */
  texture?: (FieldSource<Image, Vector> & { height?: number }) | { pattern: "mesh"; size?: number } | null;
  /** Radians. The point feels gentler folds than this as smooth. Default 0.6, with large faces left flat; 0 turns shading off. */
  creaseAngle?: number;
  /** Which sides of its triangles stop the point. Default `"both"`. With `"none"` no tool is stopped. */
  sides?: keyof typeof Sides;
  /** The surface gives way round the point, and springs back in about `recovery` seconds. */
  dent?: { depth?: number; radius?: number; recovery?: number } | null;
  /** Newtons at which the point breaks through. */
  popThrough?: number | null;
  /** A ring on impact: newtons for each metre a second, hertz, and the seconds in which it falls to 1/e. */
  tap?: { strength?: number; frequency?: number; decay?: number } | null;
}

/** A preset's name, or the fields that differ from a preset or from the defaults. */
export type HapticMaterial<Image = ImageLike, Vector = Vec3Like> =
  MaterialPreset | (MaterialFields<Image, Vector> & { preset?: MaterialPreset });

/** A checked material, as the tick reads it. What it does not have is zero. */
export interface SurfaceMaterial {
  readonly hardness: number;
  readonly staticFriction: number;
  readonly dynamicFriction: number;
  readonly restitution: number;
  readonly frictionMap: Field | undefined;
  readonly texture: Field | undefined;
  /** The texture's greatest height. */
  readonly relief: number;
  /** The size of the mesh's own detail that held objects feel. */
  readonly meshDetail: number;
  readonly creaseCosine: number;
  /** Force shading treats a facet as curved only if that curve would bulge from it by less than this. */
  readonly greatestBulge: number;
  readonly sides: number;
  readonly dentDepth: number;
  readonly dentRadius: number;
  readonly dentRecovery: number;
  readonly popThrough: number;
  readonly tapStrength: number;
  readonly tapFrequency: number;
  readonly tapDecay: number;
  /** Runs of the caller's triangles that have materials of their own, in order. */
  readonly parts: readonly MaterialPart[];
  /** The greatest `relief`, its parts' included. */
  readonly greatestRelief: number;
}

export interface MaterialPart<Material = SurfaceMaterial> {
  /** The number of its first triangle in the caller's mesh, and how many it has. */
  readonly start: number;
  readonly count: number;
  readonly material: Material;
}

/** Metres at the hand. A facet that shading would bend by more is taken to be meant as flat, unless `creaseAngle` is given. */
const GREATEST_BULGE = 0.002;
const NO_PARTS: readonly MaterialPart[] = [];

const STATIC_FRICTION = 0.3;
const DYNAMIC_FRICTION = 0.2;
const CREASE_ANGLE = 0.6;
export const ANY_BULGE = 1e9;
/** Sampled more coarsely than for bumps of this size, a thin rim would sink between the samples by more than the skin. */
const COARSEST_MESH_DETAIL = 0.004;
/** Hertz. A 1 kHz loop can draw nothing over 500. */
export const frequency = numberFrom(0.1, 400);

const presetName = oneOf(Object.keys(PRESETS) as MaterialPreset[]);
const friction = v.optional(numberFrom(0, 10));
const meshDetailSchema = fields({ pattern: v.literal("mesh"), size: featureSize });
const schema = fields({
  preset: v.optional(presetName),
  hardness: v.optional(numberFrom(0, 1), 1),
  staticFriction: friction,
  dynamicFriction: friction,
  restitution: v.optional(numberFrom(0, 1), 0),
  frictionMap: v.optional(v.unknown()),
  texture: v.optional(v.unknown()),
  creaseAngle: v.optional(numberFrom(0, 1.5)),
  sides: v.optional(oneOf(["both", "front", "back", "none"]), "both"),
  dent: v.nullish(
    fields({
      depth: v.optional(numberFrom(1e-5, 0.05), 0.005),
      radius: v.optional(numberFrom(1e-4, 0.5), 0.015),
      recovery: v.optional(numberFrom(0, 3600), 0.05),
    }),
  ),
  popThrough: v.nullish(numberFrom(0.01, 1000)),
  tap: v.nullish(
    fields({
      strength: v.optional(numberFrom(0, 20), 4),
      frequency: v.optional(frequency, 150),
      decay: v.optional(numberFrom(0.001, 0.1), 0.01),
    }),
  ),
});

/** Fills in a material, or throws an error that starts with `where` and names the field. */
export function resolveMaterial(where: string, material: unknown = {}): SurfaceMaterial {
  const own = typeof material === "string" ? { preset: parse(where, presetName, material, "material") } : material;
  const { preset, staticFriction: ownStatic, dynamicFriction: ownDynamic } = parse(where, schema, own, "material");
  const base: MaterialFields = preset ? PRESETS[preset] : {};
  const overrides = Object.entries(own as object).filter(([, value]) => value !== undefined);
  const given = parse(where, schema, { ...base, ...Object.fromEntries(overrides) }, "material");
  const staticFriction = ownStatic ?? Math.max(base.staticFriction ?? STATIC_FRICTION, ownDynamic ?? 0);
  const dynamicFriction = ownDynamic ?? Math.min(base.dynamicFriction ?? DYNAMIC_FRICTION, staticFriction);
  if (dynamicFriction > staticFriction) {
    throw new RangeError(
      `${where}: material.dynamicFriction (${dynamicFriction}) is over staticFriction (${staticFriction})`,
    );
  }
  const isMesh = (given.texture as { pattern?: unknown } | undefined)?.pattern === "mesh";
  const texture = given.texture == null || isMesh ? undefined : resolveField(where, "texture", given.texture);
  return surface({
    hardness: given.hardness,
    staticFriction,
    dynamicFriction,
    restitution: given.restitution,
    frictionMap: given.frictionMap == null ? undefined : resolveField(where, "frictionMap", given.frictionMap),
    texture,
    relief: texture ? Math.max(texture.low, texture.high) : 0,
    meshDetail: isMesh
      ? Math.min(COARSEST_MESH_DETAIL, parse(where, meshDetailSchema, given.texture, "material.texture").size)
      : 0,
    creaseCosine: Math.cos(given.creaseAngle ?? CREASE_ANGLE),
    greatestBulge: given.creaseAngle === undefined ? GREATEST_BULGE : ANY_BULGE,
    sides: Sides[given.sides],
    dentDepth: given.dent?.depth ?? 0,
    dentRadius: given.dent?.radius ?? 0,
    dentRecovery: given.dent?.recovery ?? 0,
    popThrough: given.popThrough ?? 0,
    tapStrength: given.tap?.strength ?? 0,
    tapFrequency: given.tap?.frequency ?? 0,
    tapDecay: given.tap?.decay ?? 0,
  });
}

/** The first of its images that is laid out by UVs. */
export function uvMappedPart(material: SurfaceMaterial): string | undefined {
  return (["texture", "frictionMap"] as const).find((name) => material[name]?.mapping === Mapping.uv);
}

/** Throws if the material is laid out by UVs. Call it for a mesh that has none. */
export function refuseUvMapping(where: string, material: SurfaceMaterial): void {
  const use = uvMappedPart(material);
  if (!use) return;
  const others = '"plane", "box", "cylinder" or "sphere"';
  throw new RangeError(`${where}: material.${use}.mapping is "uv", but the mesh has no UVs; choose ${others}`);
}

/** A copy with its fields in one order, so that tick code sees one layout of object. */
export function surface(
  from: Omit<SurfaceMaterial, "greatestRelief" | "parts"> & Partial<SurfaceMaterial>,
): SurfaceMaterial {
  const { parts = NO_PARTS } = from;
  return {
    hardness: from.hardness,
    staticFriction: from.staticFriction,
    dynamicFriction: from.dynamicFriction,
    restitution: from.restitution,
    frictionMap: from.frictionMap,
    texture: from.texture,
    relief: from.relief,
    meshDetail: from.meshDetail,
    creaseCosine: from.creaseCosine,
    greatestBulge: from.greatestBulge,
    sides: from.sides,
    dentDepth: from.dentDepth,
    dentRadius: from.dentRadius,
    dentRecovery: from.dentRecovery,
    popThrough: from.popThrough,
    tapStrength: from.tapStrength,
    tapFrequency: from.tapFrequency,
    tapDecay: from.tapDecay,
    parts,
    greatestRelief: Math.max(from.relief, ...parts.map(({ material }) => material.relief)),
  };
}

export const DEFAULT_MATERIAL = /* @__PURE__ */ resolveMaterial("The default material");
