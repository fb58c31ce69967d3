import * as v from "valibot";
import { direction, fields, numberFrom, oneOf, parse, vector } from "../math/validation.js";
import { copy3, normalize3, type Vec3Like } from "../math/vector.js";
import { frequency } from "./material.js";

export const EFFECT_TYPES = ["constant", "spring", "viscosity", "vibration", "magnet", "snap"] as const;
export const EffectType = { constant: 0, spring: 1, viscosity: 2, vibration: 3, magnet: 4, snap: 5 } as const;
export const Target = { none: 0, point: 1, line: 2, surface: 3 } as const;

/** The most effects at once. */
export const MAX_EFFECTS = 64;
/** Newton seconds a metre, for all viscosities together. More would turn encoder steps into a rattle. */
export const MAX_DAMPING = 20;

/** What a magnet or snap draws the tool to. A line is the segment between its two points. */
type Attractor<Vector, Body> = { point: Vector } | { line: readonly [Vector, Vector] } | { surface: Body };

/** A force that does not come from contact. Places and distances are the world's; the rest is as the hand feels it. */
export type EffectOptions<Vector = Vec3Like, Body = unknown> = (
  | { type: "constant"; force: Vector }
  | { type: "spring"; point: Vector; stiffness?: number; maxForce?: number }
  | { type: "viscosity"; damping?: number }
  | { type: "vibration"; amplitude?: number; frequency?: number; direction?: Vector }
  | ({ type: "magnet" | "snap"; range: number; stiffness?: number; maxForce?: number } & Attractor<Vector, Body>)
) & {
  /** It acts only inside this sphere, or this closed body. Default: everywhere. */
  within?: { center: Vector; radius: number } | Body;
};

type Merged<Union> = {
  [Key in Union extends unknown ? keyof Union : never]?: Extract<Union, { [K in Key]?: unknown }>[Key] | null;
};

/** Options to change. One that is given as `undefined` or `null` goes back to its default. */
export type EffectChanges<Vector = Vec3Like, Body = unknown> = Merged<EffectOptions<Vector, Body>>;

/** Offsets into an effect's values. Each can be blended with another of the same type and target. */
export const Value = {
  /** A force, a direction, a point, or the start of a line. */
  vector: 0,
  lineEnd: 3,
  /** Stiffness, damping or amplitude. */
  strength: 6,
  maxForce: 7,
  range: 8,
  frequency: 9,
  centre: 10,
  /** 0 if it is not within a sphere. */
  radius: 13,
  length: 14,
} as const;

/** A checked effect. It can be sent to a worker. */
export interface EffectSpec<Body = number> {
  readonly type: number;
  readonly target: number;
  readonly values: Float64Array;
  readonly surface: Body | undefined;
  readonly container: Body | undefined;
}

const length = numberFrom(1e-9, 1e12);
const pulling = { stiffness: v.optional(numberFrom(0, 1e7), 200), maxForce: v.optional(numberFrom(0, 1e6), 1) };
const segment = v.custom<[Vec3Like, Vec3Like]>(
  (value) => v.is(v.strictTuple([vector, vector]), value),
  "must be a list of two points",
);
const attracting = {
  point: v.optional(vector),
  line: v.optional(segment),
  surface: v.optional(v.unknown()),
  range: length,
};
const ENTRIES = {
  constant: { force: vector },
  spring: { point: vector, ...pulling },
  viscosity: { damping: v.optional(numberFrom(0, MAX_DAMPING), 5) },
  vibration: {
    amplitude: v.optional(numberFrom(0, 1e6), 0.3),
    frequency: v.optional(frequency, 100),
    direction: v.optional(direction, [0, 1, 0]),
  },
  magnet: { ...attracting, ...pulling },
  snap: { ...attracting, ...pulling },
};
const sphereSchema = fields({ center: vector, radius: length });

type Given = Partial<Record<"force" | "point" | "direction", Vec3Like>> &
  Partial<Record<"stiffness" | "damping" | "amplitude" | "maxForce" | "range" | "frequency", number>> & {
    line?: [Vec3Like, Vec3Like];
    surface?: unknown;
    within?: unknown;
  };

/** How an effect may name a body. */
export interface BodyNames<Body> {
  readonly description: string;
  isBody(value: unknown): value is Body;
}

/** Throws an error that starts with `where` and names the field. */
export function resolveEffect<Body>(where: string, options: unknown, names: BodyNames<Body>): EffectSpec<Body> {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`${where}: the effect must be an object, with a type of ${EFFECT_TYPES.join(", ")}`);
  }
  const asked = (options as { type?: unknown }).type;
  if (asked === "popThrough" || asked === "tap") {
    throw new RangeError(`${where}: ${asked} is a field of a material; the types are ${EFFECT_TYPES.join(", ")}`);
  }
  const type = parse(where, oneOf(EFFECT_TYPES), asked, "type");
  const schema = fields({ type: v.unknown(), ...ENTRIES[type], within: v.optional(v.unknown()) });
  const defined = Object.entries(options).filter(([, value]) => value != null);
  const given = parse(where, schema, Object.fromEntries(defined)) as Given;
  const targets = (["point", "line", "surface"] as const).filter((name) => given[name] !== undefined);
  if (given.range !== undefined && targets.length !== 1) {
    throw new RangeError(`${where}: a ${type} needs just one of point, line and surface, but has ${targets.length}`);
  }
  const { surface, within, line } = given;
  if (surface !== undefined && !names.isBody(surface))
    throw new TypeError(`${where}: surface must be ${names.description}`);

  const values = new Float64Array(Value.length);
  copy3(values, Value.vector, given.force ?? given.point ?? given.direction ?? line?.[0] ?? values, 0);
  if (given.direction) normalize3(values);
  copy3(values, Value.lineEnd, line?.[1] ?? values, 0);
  values[Value.strength] = given.stiffness ?? given.damping ?? given.amplitude ?? 0;
  values.set([given.maxForce ?? 0, given.range ?? 0, given.frequency ?? 0], Value.maxForce);
  const container = names.isBody(within) ? within : undefined;
  if (within !== undefined && !container) {
    if (typeof within !== "object" || !("center" in (within ?? {}) || "radius" in (within ?? {}))) {
      throw new TypeError(`${where}: within must be { center, radius } or ${names.description}`);
    }
    const { center, radius } = parse(where, sphereSchema, within, "within");
    values.set([center[0], center[1], center[2], radius], Value.centre);
  }
  return { type: EffectType[type], target: Target[targets[0] ?? "none"], values, surface, container };
}

/** Throws if there is no room for one more effect. */
export function checkEffectCount(where: string, count: number): void {
  if (count >= MAX_EFFECTS) throw new RangeError(`${where}: there can be at most ${MAX_EFFECTS} effects at once`);
}
