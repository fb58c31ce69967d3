import * as v from "valibot";
import type { DetailSettings } from "../collision/clod/errorMetrics.js";
import type { CollisionFilter } from "../collision/filter.js";
import { ALL_GROUPS, DEFAULT_GROUP, filterEntries } from "../collision/filter.js";
import { type HapticMaterial, refuseUvMapping, resolveMaterial, type SurfaceMaterial } from "../materials/material.js";
import { MAX_MATERIAL_PARTS, refuseOwnSides, withParts } from "../materials/materialParts.js";
import { createPose } from "../math/pose.js";
import { DEFAULT_CONTACT_TOLERANCE, DEFAULT_CUTOFF } from "../math/tolerances.js";
import { fields, numberFrom, oneOf, parse, rotation, vector } from "../math/validation.js";
import type { QuatLike, Vec3Like } from "../math/vector.js";
import type { BakedShape, Shape } from "../shapes/shape.js";
import { bakedShape } from "../shapes/shape.js";
import { weightInRange } from "../tools/toolInertia.js";
import {
  CONTACT_MODES,
  type ContactMode,
  checkSlender,
  TOOL_KINDS,
  type ToolSpec,
  UNUSED_TOOL_FIELDS,
} from "../tools/toolSpec.js";
import type { HapticTool } from "./toolHandle.js";

export interface WorldOptions {
  /** Ticks a second. Default 1000. */
  rate?: number;
  /** Contact queries a second, for line and rigid tools. Default: one in every tick. */
  contactRate?: number;
  /** Metres a second squared. It gives rigid tools and dynamic bodies weight. Default: none. */
  gravity?: Vec3Like;
}

/** A material for a run of a mesh's triangles, in the order in which they were given to `bakeShape`. */
export interface FaceMaterial {
  /** The number of the first triangle, and how many there are. */
  start: number;
  count: number;
  material: HapticMaterial;
}

interface FilterOptions {
  /** Bits. Two things collide if each one's group has a bit that the other's mask has. Default 1, and all 32. */
  group?: number;
  mask?: number;
}

export interface BodyOptions extends FilterOptions {
  /** At most 256, which must not overlap. */
  faceMaterials?: readonly FaceMaterial[];
  position?: Vec3Like;
  rotation?: QuatLike;
  material?: HapticMaterial;
  /** Kilograms. With a mass the body is dynamic: tools, gravity and other bodies move it. */
  mass?: number;
}

interface CommonToolOptions extends FilterOptions {
  /** Where the tool starts, at rest, with the device at its grip. */
  position?: Vec3Like;
  rotation?: QuatLike;
  /** Newtons a metre. Default 500. */
  stiffness?: number;
  /** Newtons. Default 3.3. */
  maxForce?: number;
  /** World units for each metre that the hand moves. The hand feels the same stiffness and mass at any. Default 1. */
  scale?: number;
}

export interface PointToolOptions extends CommonToolOptions {
  kind: "point";
}

/** It is centred on the device, and feels all that the point feels. */
export interface SphereToolOptions extends CommonToolOptions {
  kind: "sphere";
  /** World units. Default: 5 mm at the hand. */
  radius?: number;
}

/** Two spheres on the device's X axis. `stiffness` is each one's. */
export interface GripperToolOptions extends CommonToolOptions {
  kind: "gripper";
  /** Of each finger, in world units. Default: 5 mm at the hand. */
  radius?: number;
  /** From centre to centre at the start, in world units. Default: 12 radii. */
  opening?: number;
}

/** A second hand on a rigid tool, which it holds by `position`. If that tool is removed, this one goes on holding its shape. */
export interface GripToolOptions extends Omit<CommonToolOptions, "group" | "mask"> {
  kind: "grip";
  tool: HapticTool;
}

/** The tip is at the device. The line points along its local +Z, with the shaft behind. */
export interface LineToolOptions extends CommonToolOptions {
  kind: "line";
  /** World units. Default: 0.1 m at the hand. */
  length?: number;
}

export interface RigidToolOptions extends CommonToolOptions {
  kind: "rigid";
  shape: BakedShape;
  /** Kilograms. Default 0.01. */
  mass?: number;
  /** The point of the shape that the device holds. Default: its origin. */
  grip?: Vec3Like;
  /** `"exact"` uses every triangle. `"line"` treats a slender shape as a rod. `"lmd"` keeps it clear by springs. `"field"` is for the closest fits. Default `"clod"`. */
  contact?: ContactMode;
  /** With `"lmd"`: the gap at which the springs begin, in world units. Default: 2 mm at the hand. */
  cutoff?: number;
  detail?: Partial<DetailSettings>;
  /** Its texture rubs on what it touches. In all else the touched body's material decides. Other tools feel all of it. */ material?: HapticMaterial;
  faceMaterials?: readonly FaceMaterial[];
}

export type ToolOptions =
  PointToolOptions | SphereToolOptions | GripperToolOptions | LineToolOptions | RigidToolOptions | GripToolOptions;

export const DEFAULT_STIFFNESS = 500;
const DEFAULT_MAX_FORCE = 3.3;
/** Metres at the hand. */
export const DEFAULT_LINE_LENGTH = 0.1;
export const DEFAULT_RADIUS = 0.005;
/** Radii, from centre to centre. */
export const DEFAULT_OPENING = 12;

/** Fractions of a tool's greatest force. The coupling must be able to hold its weight, or it would fall for ever. */
const EXACT_WEIGHT = 0.8;
const GREATEST_WEIGHT = 0.9;

const origin = v.optional(vector, [0, 0, 0]);
const placement = { position: origin, rotation: v.optional(rotation, [0, 0, 0, 1]) };
export const stiffnessSchema = numberFrom(1e-3, 1e7);
const massSchema = numberFrom(1e-6, 1e6);

/** The options of a held object, wherever it is made. */
export const heldEntries = {
  mass: v.optional(massSchema, 0.01),
  contact: v.optional(oneOf(CONTACT_MODES), "clod"),
  cutoff: v.optional(numberFrom(1e-9, 1e9)),
  detail: v.optional(
    fields({
      tolerance: v.optional(numberFrom(1e-6, 1), DEFAULT_CONTACT_TOLERANCE),
      velocityTime: v.optional(numberFrom(0, 1), 0),
      viewAngle: v.optional(numberFrom(0, 1), 0),
      timeBudget: v.optional(numberFrom(0, 1), 0),
    }),
    {},
  ),
};
export const DEFAULT_HELD = v.parse(v.object(heldEntries), {});

export const worldSchema = fields({
  rate: v.optional(numberFrom(25, 100_000), 1000),
  contactRate: v.optional(numberFrom(25, 100_000)),
  gravity: origin,
});

const materialEntries = { material: v.optional(v.unknown()), faceMaterials: v.optional(v.unknown()) };
const triangleNumber = (least: number): v.GenericSchema<number> =>
  v.pipe(numberFrom(least, 2 ** 31), v.integer("must be a whole number"));
const faceMaterialsSchema = v.pipe(
  v.array(fields({ start: triangleNumber(0), count: triangleNumber(1), material: v.unknown() }), "must be a list"),
  v.maxLength(MAX_MATERIAL_PARTS, `can have at most ${MAX_MATERIAL_PARTS}`),
);
export const lengthSchema = v.optional(numberFrom(1e-9, 1e9));

export const bodySchema = fields({
  ...placement,
  ...materialEntries,
  ...filterEntries,
  mass: v.optional(numberFrom(1e-6, 1e12)),
});

const common = {
  kind: oneOf(TOOL_KINDS),
  ...placement,
  stiffness: v.optional(stiffnessSchema, DEFAULT_STIFFNESS),
  maxForce: v.optional(numberFrom(1e-6, 1e6), DEFAULT_MAX_FORCE),
  scale: v.optional(numberFrom(1e-9, 1e9), 1),
};
const kindSchema = v.object({ kind: common.kind }, (issue) =>
  issue.expected === "Object" ? "must be an object" : "is required",
);
const filtered = { ...common, ...filterEntries };
const toolSchemas = {
  point: fields(filtered),
  sphere: fields({ ...filtered, radius: lengthSchema }),
  gripper: fields({ ...filtered, radius: lengthSchema, opening: lengthSchema }),
  line: fields({ ...filtered, length: lengthSchema }),
  rigid: fields({ ...filtered, ...heldEntries, ...materialEntries, shape: bakedShape, grip: origin }),
  grip: fields({ ...common, tool: v.unknown() }),
};

export function materialFor(
  where: string,
  material: unknown,
  shape: Shape,
  faceMaterials: unknown = [],
): SurfaceMaterial {
  const resolve = (path: string, given: unknown): SurfaceMaterial => {
    const resolved = resolveMaterial(path, given);
    if (shape.triangles.uvs.length === 0) refuseUvMapping(path, resolved);
    return resolved;
  };
  const nameOf = (index: number): string => `faceMaterials.${index}`;
  const parts = parse(where, faceMaterialsSchema, faceMaterials, "faceMaterials").map((part, i) => ({
    ...part,
    material: resolve(`${where}: ${nameOf(i)}`, part.material),
  }));
  for (const [i, part] of parts.entries()) {
    const other = parts.findIndex(({ start, count }) => start < part.start + part.count && part.start < start + count);
    if (other < i) throw new RangeError(`${where}: ${nameOf(i)} overlaps ${nameOf(other)}`);
    refuseOwnSides(`${where}: ${nameOf(i)}`, part.material);
  }
  return withParts(resolve(where, material), parts);
}

/** Throws an error that starts with `where` if a gripper's fingers would overlap. */
export function checkOpening(where: string, radius: number, opening: number): void {
  if (opening < 2 * radius)
    throw new RangeError(`${where}opening (${opening}) must be at least twice the radius (${radius})`);
}

/** A grip's spec has yet to be tied to the tool that it holds. */
export function parseTool(
  id: number,
  options: unknown,
  gravity: Vec3Like,
): { spec: ToolSpec; shape: Shape | undefined } {
  const given = parse("addTool", toolSchemas[parse("addTool", kindSchema, options).kind], options);
  const held = "shape" in given ? given : undefined;
  if (held?.contact === "line") checkSlender("addTool", held.shape);
  const { kind, scale, stiffness, maxForce } = given;
  const { mass, contact, detail } = held ?? DEFAULT_HELD;
  const sizes = given as { length?: number; radius?: number; opening?: number } & Partial<CollisionFilter>;
  const { length = DEFAULT_LINE_LENGTH * scale, group = DEFAULT_GROUP, mask = ALL_GROUPS } = sizes;
  const radius = kind === "sphere" || kind === "gripper" ? (sizes.radius ?? DEFAULT_RADIUS * scale) : 0;
  const opening = kind === "gripper" ? (sizes.opening ?? DEFAULT_OPENING * radius) : 0;
  if (kind === "gripper") checkOpening("addTool: ", radius, opening);
  const spec = {
    ...UNUSED_TOOL_FIELDS,
    id,
    kind,
    pose: createPose(given.position, given.rotation),
    grip: createPose(held?.grip),
    scale,
    stiffness,
    maxForce,
    mass,
    weight: weightInRange(held ? mass : 0, gravity, EXACT_WEIGHT * maxForce, GREATEST_WEIGHT * maxForce),
    length,
    radius,
    opening,
    group,
    mask,
    contact,
    cutoff: held?.cutoff ?? DEFAULT_CUTOFF * scale,
    detail,
    material: held && materialFor("addTool", held.material, held.shape, held.faceMaterials),
  };
  return { spec, shape: held?.shape };
}
