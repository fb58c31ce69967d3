import * as v from "valibot";
import type { QuatLike, Vec3Like } from "./vector.js";

/** Coordinates beyond this have no precision left to feel with. */
const LARGEST_COORDINATE = 1e12;

function describe(value: unknown): string {
  // A bridge's address has its token in it, and errors get logged.
  if (typeof value === "string") return JSON.stringify(value.replace(/(token=)[^&]*/gi, "$1…"));
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${Array.prototype.slice.call(value, 0, 6).map(String).join(", ")}]`;
  }
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function isList(value: unknown, length: number): value is ArrayLike<number> {
  const list = value as ArrayLike<number> | undefined;
  if (list?.length !== length) return false;
  for (let i = 0; i < length; i++) {
    if (typeof list[i] !== "number" || !(Math.abs(list[i]) <= LARGEST_COORDINATE)) return false;
  }
  return true;
}

function isRotation(value: unknown): value is QuatLike {
  return isList(value, 4) && Math.abs(value[0]) + Math.abs(value[1]) + Math.abs(value[2]) + Math.abs(value[3]) > 1e-9;
}

const VECTOR = "must be three finite numbers, [x, y, z]";
const ROTATION = "must be a quaternion of four finite numbers, [x, y, z, w], not all zero";

export const vector = v.custom<Vec3Like>((value) => isList(value, 3), VECTOR);
export const rotation = v.custom<QuatLike>(isRotation, ROTATION);
export const text = v.string("must be text");
export const flag = v.boolean("must be true or false");

export const direction = v.custom<Vec3Like>(
  (value) => isList(value, 3) && Math.hypot(value[0], value[1], value[2]) > 1e-12,
  `${VECTOR}, not all zero`,
);
export const wholeNumber = v.custom<number>(Number.isSafeInteger, "must be a whole number");

export function numberFrom(least: number, most: number): v.GenericSchema<number> {
  const isInRange = (value: unknown): boolean => typeof value === "number" && value >= least && value <= most;
  const [from, to] = [least, most].map((bound) => (bound >= 1e6 ? bound.toExponential() : bound));
  return v.custom<number>(isInRange, `must be a number from ${from} to ${to}`);
}

/** One number for both of two things, or one for each. */
export function pair(least: number, most: number): v.GenericSchema<number | readonly [number, number]> {
  const number = numberFrom(least, most);
  const isPair = (value: unknown): boolean => v.is(number, value) || v.is(v.strictTuple([number, number]), value);
  return v.custom(isPair, `must be a number from ${least} to ${most}, or a list of two`);
}

export function oneOf<const Names extends readonly string[]>(names: Names): v.GenericSchema<Names[number]> {
  return v.picklist(names, `must be one of ${names.map(describe).join(", ")}`);
}

/** An object with only these fields. A misspelt option is an error, not a silent default. */
export function fields<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, (issue: v.StrictObjectIssue) => string> {
  return v.strictObject(entries, (issue) => {
    if (issue.expected === "never") return `is not an option; the options are ${Object.keys(entries).join(", ")}`;
    return issue.expected === "Object" ? "must be an object" : "is required";
  });
}

/** Returns the checked value, or throws an error that starts with `where` and names the field below `path`. */
export function parse<Schema extends v.GenericSchema>(
  where: string,
  schema: Schema,
  input: unknown,
  path?: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const found = issue.message.startsWith("must") ? `, but is ${describe(issue.input)}` : "";
  const name = [path, v.getDotPath(issue)].filter(Boolean).join(".") || "the argument";
  throw new RangeError(`${where}: ${name} ${issue.message}${found}`);
}

/** The same checks for a pose given on every tick, where nothing may be allocated. */
export function checkPose(where: string, position: Vec3Like, turn?: QuatLike): void {
  if (!isList(position, 3)) throw new RangeError(`${where}: position ${VECTOR}, but is ${describe(position)}`);
  if (turn !== undefined && !isRotation(turn))
    throw new RangeError(`${where}: rotation ${ROTATION}, but is ${describe(turn)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For a terminal: what a device names itself, or says, could hold escape codes. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");
