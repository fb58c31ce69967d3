import * as v from "valibot";
import { MAX_TEXTURE_HEIGHT } from "../math/tolerances.js";
import { direction, fields, flag, numberFrom, oneOf, pair, parse, wholeNumber } from "../math/validation.js";
import { normalize3, type Vec3Like } from "../math/vector.js";
import type { Grid } from "./grid.js";
import { type ImageLike, imageGrid } from "./image.js";
import { PATTERNS, type PatternName, patternGrid } from "./patterns.js";

export const IMAGE_MAPPINGS = ["uv", "plane", "box", "cylinder", "sphere"] as const;
/** The image mappings in order, then those of patterns: along one direction, and tiled from all six sides. */
export const Mapping = { uv: 0, plane: 1, box: 2, cylinder: 3, sphere: 4, waves: 5, tiled: 6 } as const;

export interface PatternSource<Vector = Vec3Like> {
  pattern: PatternName;
  /** Metres at the hand from one bump to the next. Default 0.003. */
  size?: number;
  /** Another whole number gives another arrangement. */
  seed?: number;
  /** Across the crests of `"waves"`, in the body's frame. Default +X. */
  direction?: Vector;
}

export interface ImagePlacement {
  /** Default `"uv"`. The others wrap the image once round the body's bounding box. */
  mapping?: (typeof IMAGE_MAPPINGS)[number];
  /** The plane's normal, or the axis of the cylinder or sphere. Default `"y"`. */
  axis?: "x" | "y" | "z";
  /** Copies along u and v. Default 1. */
  repeat?: number | readonly [number, number];
  /** Swaps high and low. */
  invert?: boolean;
}

/** Something that varies from 0 to 1 over a surface. */
export type FieldSource<Image = ImageLike, Vector = Vec3Like> =
  PatternSource<Vector> | ({ image: Image } & ImagePlacement) | ({ normalMap: Image } & ImagePlacement);

/** A checked source, as the tick reads it. */
export interface Field {
  readonly grid: Grid;
  readonly mapping: number;
  readonly axis: number;
  /** From the mapping's u and v to the grid's, as two rows of three. For waves, the first row is their direction. */
  readonly transform: Float64Array;
  /** A bit for each of u and v along which the grid's edge continues, rather than repeats. */
  readonly clamps: number;
  /** Of a pattern: metres at the hand along its tile, and from bump to bump. */
  readonly tileSize: number;
  readonly featureSize: number;
  /** The field runs from `low`, where the grid is 0, to `high`. */
  readonly low: number;
  readonly high: number;
}

/** What the plugin adds to the pixels of a Babylon texture. */
export interface PlacedImage extends ImageLike {
  readonly uvTransform?: readonly number[];
  readonly clamps?: number;
}

/** What each use of a field adds to its source. */
const RANGES = {
  texture: { height: v.optional(numberFrom(0, MAX_TEXTURE_HEIGHT), 3e-4) },
  frictionMap: { low: v.optional(numberFrom(0, 1), 0) },
};
export type FieldUse = keyof typeof RANGES;

export const featureSize = v.optional(numberFrom(1e-4, 1), 0.003);
const NAMES = Object.keys(PATTERNS) as PatternName[];
const placement = {
  mapping: v.optional(oneOf(IMAGE_MAPPINGS), "uv"),
  axis: v.optional(oneOf(["x", "y", "z"]), "y"),
  repeat: v.optional(pair(1e-3, 1e4), 1),
  invert: v.optional(flag, false),
};

/** Throws an error that starts with `where` and names the field. */
export function resolveField(where: string, use: FieldUse, source: unknown): Field {
  const path = `material.${use}`;
  const kind = (["pattern", "image", "normalMap"] as const).find(
    (key) => typeof source === "object" && key in (source ?? {}),
  );
  if (!kind) throw new RangeError(`${where}: ${path} must be an object with a pattern, an image or a normalMap`);
  const rangeOf = (given: object): [number, number] =>
    "height" in given ? [0, given.height as number] : [(given as { low: number }).low, 1];
  if (kind === "pattern") {
    const names = oneOf(use === "texture" ? [...NAMES, "mesh"] : NAMES) as v.GenericSchema<PatternName>;
    const entries = { pattern: names, size: featureSize, seed: v.optional(wholeNumber, 0) };
    const schema = fields({ ...entries, direction: v.optional(direction, [1, 0, 0]), ...RANGES[use] });
    const given = parse(where, schema, source, path);
    const [low, high] = rangeOf(given);
    const transform = Float64Array.of(...Array.from(given.direction), 0, 0, 0);
    normalize3(transform);
    const mapping = given.pattern === "waves" ? Mapping.waves : Mapping.tiled;
    const tileSize = given.size * PATTERNS[given.pattern].features;
    const grid = patternGrid(given.pattern, given.seed);
    return field({ grid, mapping, axis: 1, transform, clamps: 0, tileSize, featureSize: given.size, low, high });
  }
  const given = parse(where, fields({ [kind]: v.unknown(), ...placement, ...RANGES[use] }), source, path);
  const image = (source as Record<string, PlacedImage>)[kind];
  let grid: Grid;
  try {
    grid = imageGrid(image, kind);
  } catch (error) {
    throw new RangeError(`${where}: ${path}.${kind} cannot be read: ${(error as Error).message}`);
  }
  const { mapping, axis, repeat, invert } = given as v.InferOutput<ReturnType<typeof fields<typeof placement>>>;
  const copies = typeof repeat === "number" ? [repeat, repeat] : repeat;
  const isOwn = mapping === "uv" && image.uvTransform !== undefined;
  const own = isOwn ? image.uvTransform : [1, 0, 0, 0, 1, 0];
  const [low, high] = invert ? rangeOf(given).reverse() : rangeOf(given);
  return field({
    grid,
    mapping: Mapping[mapping],
    axis: "xyz".indexOf(axis),
    transform: Float64Array.from(own, (value, i) => value * copies[i < 3 ? 0 : 1]),
    clamps: isOwn ? (image.clamps ?? 0) : edgesOf(mapping, copies),
    tileSize: 0,
    featureSize: 0,
    low,
    high,
  });
}

/** One copy fills the body, and must not blend with its own far edge, except round a cylinder or sphere. */
function edgesOf(mapping: (typeof IMAGE_MAPPINGS)[number], copies: ArrayLike<number>): number {
  if (mapping === "uv") return 0;
  return (copies[0] <= 1 && (mapping === "plane" || mapping === "box") ? 1 : 0) | (copies[1] <= 1 ? 2 : 0);
}

/** A copy with its fields in one order, so that tick code sees one layout of object. */
export function field({ grid, mapping, axis, transform, clamps, tileSize, featureSize, low, high }: Field): Field {
  return { grid, mapping, axis, transform, clamps, tileSize, featureSize, low, high };
}
