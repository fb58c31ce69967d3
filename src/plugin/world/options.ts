import * as v from "valibot";
import type { DetailSettings } from "../collision/clod/errorMetrics.js";
import { type HapticMaterial, refuseUvMapping, resolveMaterial, type SurfaceMaterial } from "../materials/material.js";
import { createPose } from "../math/pose.js";
import { DEFAULT_CONTACT_TOLERANCE, DEFAULT_CUTOFF } from "../math/tolerances.js";
import { fields, numberFrom, oneOf, parse, rotation, vector } from "../math/validation.js";
import type { QuatLike, Vec3Like } from "../math/vector.js";
import { type BakedShape, Shape, TOOL_KINDS } from "../shapes/shape.js";
import { weightInRange } from "../tools/toolInertia.js";
import { CONTACT_MODES, type ContactMode, checkSlender, type ToolSpec } from "../tools/toolSpec.js";

export interface WorldOptions {
  /** Ticks a second. Default 1000. */
  rate?: number;
  /** Contact queries a second, for line and rigid tools. Default: one in every tick. */
  contactRate?: number;
  /** Metres a second squared. It gives rigid tools and dynamic bodies weight. Default: none. */
  gravity?: Vec3Like;
}

export interface BodyOptions {
  position?: Vec3Like;
  rotation?: QuatLike;
  material?: HapticMaterial;
  /** Kilograms. With a mass the body is dynamic: tools, gravity and other bodies move it. */
  mass?: number;
}

interface CommonToolOptions {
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
  /** `"exact"` uses every triangle. `"line"` treats a slender shape as a rod. `"lmd"` keeps it clear by springs. Default `"clod"`. */
  contact?: ContactMode;
  /** With `"lmd"`: the gap at which the springs begin, in world units. Default: 2 mm at the hand. */
  cutoff?: number;
  detail?: Partial<DetailSettings>;
  /** Its texture rubs on what it touches. In all else the touched body's material decides. */
  material?: HapticMaterial;
}

export type ToolOptions = PointToolOptions | LineToolOptions | RigidToolOptions;

export const DEFAULT_STIFFNESS = 500;
const DEFAULT_MAX_FORCE = 3.3;
/** Metres at the hand. */
export const DEFAULT_LINE_LENGTH = 0.1;

/** Fractions of a tool's greatest force. The coupling must be able to hold its weight, or it would fall for ever. */
const EXACT_WEIGHT = 0.8;
const GREATEST_WEIGHT = 0.9;

const origin = v.optional(vector, [0, 0, 0]);
const placement = { position: origin, rotation: v.optional(rotation, [0, 0, 0, 1]) };
export const stiffnessSchema = numberFrom(1e-3, 1e7);
const massSchema = numberFrom(1e-6, 1e6);
export const bakedShape = v.instance(Shape, "must be a shape from bakeShape");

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

export const bodySchema = fields({
  ...placement,
  material: v.optional(v.unknown()),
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
const toolSchemas = {
  point: fields(common),
  line: fields({ ...common, length: v.optional(numberFrom(1e-9, 1e9)) }),
  rigid: fields({ ...common, ...heldEntries, shape: bakedShape, grip: origin, material: v.optional(v.unknown()) }),
};

export function materialFor(where: string, material: unknown, shape: Shape): SurfaceMaterial {
  const resolved = resolveMaterial(where, material);
  if (shape.triangles.uvs.length === 0) refuseUvMapping(where, resolved);
  return resolved;
}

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
  const length = ("length" in given && given.length) || DEFAULT_LINE_LENGTH * scale;
  const pose = createPose(given.position, given.rotation);
  const spec = {
    id,
    kind,
    pose,
    grip: createPose(held?.grip),
    scale,
    stiffness,
    maxForce,
    mass,
    weight: weightInRange(held ? mass : 0, gravity, EXACT_WEIGHT * maxForce, GREATEST_WEIGHT * maxForce),
    length,
    contact,
    cutoff: held?.cutoff ?? DEFAULT_CUTOFF * scale,
    detail,
    material: held && materialFor("addTool", held.material, held.shape),
  };
  return { spec, shape: held?.shape };
}
