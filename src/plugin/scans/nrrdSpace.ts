/** What a NRRD header says of where its samples lie, after the format's definition and its reference library, Teem. */
import type { Notify } from "./scanHeader.js";

/** By their names in lower case without spaces. The values are in lower case too. */
export type NrrdFields = ReadonlyMap<string, string>;

/** Metres in a unit, by its names. */
const UNITS: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(|mm|millimet(er|re)s?)$/, 1e-3],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/, 1e-6],
  [/^(nm|nanomet(er|re)s?)$/, 1e-9],
  [/^(in|inch(es)?)$/, 0.0254],
];
/** The signs that turn a space's axes to the subject's right, front and head, by its names without hyphens. */
const SPACES: [RegExp, number[]][] = [
  [/^(|rast?|rightanteriorsuperior|3drighthanded)$/, [1, 1, 1]],
  [/^(last?|leftanteriorsuperior|3dlefthanded)$/, [-1, 1, 1]],
  // The scanner's axes are these for a subject who lies face up.
  [/^(lpst?|leftposteriorsuperior|scannerxyzt?)$/, [-1, -1, 1]],
];
/** The kinds of axis that may run through space. */
const SPATIAL_KINDS = /^(domain|space|none|\?\?\?)$/;

function wordsOf(fields: NrrdFields, name: string): string[] {
  return fields.get(name)?.split(/\s+/) ?? [];
}

/** NaN where the header gives "nan", or nothing. */
function numberFor(fields: NrrdFields, name: string, axis: number): number {
  return Number(wordsOf(fields, name)[axis]?.replace(",", "."));
}

/** Metres. Where a list has too few units, its last serves for the rest. With none it is millimetres. */
function unitFor(fields: NrrdFields, name: string, axis: number): number {
  const text = fields.get(name) ?? "";
  const names = text.includes('"') ? Array.from(text.matchAll(/"([^"]*)"/g), ([, own]) => own) : text.split(/\s+/);
  const named = (names[axis] ?? names.at(-1) ?? "").trim();
  const unit = UNITS.find(([pattern]) => pattern.test(named));
  if (!unit) throw new RangeError(`its unit, "${named.slice(0, 40)}", is not one of m, cm, mm, um, nm, in`);
  return unit[1];
}

/** For each axis, or undefined for one that has "none". A space that includes time has a fourth number, which is dropped. */
function directionsOf(fields: NrrdFields): (number[] | undefined)[] | undefined {
  const entries = fields.get("spacedirections")?.match(/\([^)]*\)|none/g);
  const directions = entries?.map((entry) =>
    entry === "none" ? undefined : entry.slice(1, -1).split(",").slice(0, 3).map(Number),
  );
  return directions?.some(Boolean) ? directions : undefined;
}

/** Undefined if the header states none. */
function spacingOf(fields: NrrdFields, axis: number, size: number): number | undefined {
  const stated = numberFor(fields, "spacings", axis);
  if (!Number.isNaN(stated)) return stated;
  // The least and greatest positions are those of the outer samples if they are nodes, and else of their cells' edges.
  const isNode = [...wordsOf(fields, "centers"), ...wordsOf(fields, "centerings")][axis] === "node";
  const spacing =
    (numberFor(fields, "axismaxs", axis) - numberFor(fields, "axismins", axis)) / (isNode ? size - 1 : size);
  return Number.isFinite(spacing) ? spacing : undefined;
}

function signsOf(fields: NrrdFields, notify: Notify): number[] {
  const space = fields.get("space") ?? "";
  const known = SPACES.find(([pattern]) => pattern.test(space.replace(/[-_ ]|time$/g, "")));
  if (!known) notify(`Its space, "${space.slice(0, 40)}", is not one of NRRD's, so it may be turned or mirrored.`);
  return known?.[1] ?? [1, 1, 1];
}

/** The axis of a 4D file that counts frames: the one that does not run through space, or else the last. */
export function frameAxisOf(fields: NrrdFields): number {
  const byDirection = directionsOf(fields)?.findIndex((direction) => !direction || direction.every((value) => !value));
  const byKind = wordsOf(fields, "kinds").findIndex((kind) => !SPATIAL_KINDS.test(kind));
  return [byDirection ?? -1, byKind].find((axis) => axis >= 0 && axis < 4) ?? 3;
}

/** One step along each of the three `axes`: in metres, to the subject's right, front and head. */
export function stepsOf(fields: NrrdFields, sizes: number[], axes: number[], notify: Notify): number[][] {
  const directions = directionsOf(fields);
  const signs = signsOf(fields, notify);
  const spacings = axes.map((axis) => spacingOf(fields, axis, sizes[axis]));
  const unspaced = axes.filter((_, index) => spacings[index] === undefined);
  if (!directions && unspaced.length > 0)
    notify(`It states no spacing for ${unspaced.map((axis) => `axis ${axis}`).join(", ")}, so 1 is assumed.`);
  return axes.map((axis, index) => {
    const step = directions ? directions[axis] : [0, 0, 0].with(index, spacings[index] ?? 1);
    if (step?.length !== 3) throw new RangeError("its space directions are not three vectors of three numbers");
    // "space units" go with the axes of the space, and "units" with those of the array.
    const unitOf = (spaceAxis: number): number =>
      fields.has("spaceunits") ? unitFor(fields, "spaceunits", spaceAxis) : unitFor(fields, "units", axis);
    return step.map((value, spaceAxis) => unitOf(spaceAxis) * signs[spaceAxis] * value);
  });
}
