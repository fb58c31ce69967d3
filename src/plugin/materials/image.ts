import { type Grid, gridOf } from "./grid.js";
import { heightsFromSlopes, type Slopes } from "./slopeIntegration.js";

/** Pixels row by row, as in an `ImageData`. The first row is at v = 0. */
export interface ImageLike {
  readonly width: number;
  readonly height: number;
  /** One to four numbers a pixel. Arrays of 8-bit or 16-bit integers use their whole range; others run from 0 to 1. */
  readonly data: ArrayLike<number>;
}

/** The most pixels along either side. */
export const MAX_IMAGE_SIZE = 4096;
/** A normal map is integrated at no more than this many pixels a side. */
const MAX_NORMAL_MAP_SIZE = 512;
/** A normal that leans further than this slope is taken to lean this far. */
const STEEPEST_SLOPE = 10;

export function checkImageSize(width: unknown, height: unknown): void {
  const isSize = (size: unknown): boolean => Number.isInteger(size) && (size as number) > 0;
  if (!isSize(width) || !isSize(height)) throw new RangeError("its width and height must be positive whole numbers");
  if (Math.max(width as number, height as number) > MAX_IMAGE_SIZE) {
    throw new RangeError(`it is ${width} by ${height} pixels, and the limit is ${MAX_IMAGE_SIZE} a side`);
  }
}

/** Returns a reader of the image's channels, from 0 to 1, and how many it has. Throws if it is not a whole image. */
function open(image: ImageLike): { channels: number; read: (pixel: number, channel: number) => number } {
  if (typeof image?.data?.length !== "number") throw new RangeError("it must have a width, a height and a data array");
  const { width, height, data } = image;
  checkImageSize(width, height);
  const channels = data.length / (width * height);
  if (![1, 2, 3, 4].includes(channels)) {
    throw new RangeError(
      `its data holds ${data.length} numbers, which is not 1 to 4 for each of ${width * height} pixels`,
    );
  }
  const white = { Uint8Array: 255, Uint8ClampedArray: 255, Uint16Array: 65535 }[typedName(data)] ?? 1;
  const read = (pixel: number, channel: number): number => {
    const value = data[pixel * channels + channel];
    if (typeof value === "number" && value >= 0 && value <= white) return value / white;
    throw new RangeError(`pixel ${pixel} is ${value}, which is not from 0 to ${white}`);
  };
  return { channels, read };
}

function typedName(data: ArrayLike<number>): string {
  return ArrayBuffer.isView(data) ? (data as Uint8Array)[Symbol.toStringTag] : "";
}

/** For pixels that will never change, the grids that have been made of them. */
const settled = new WeakMap<object, { image?: Grid; normalMap?: Grid }>();

/** Promises that the image's pixels will never change, so that it need be converted only once. */
export function settle<Image extends ImageLike>(image: Image): Image {
  settled.set(image.data, {});
  return image;
}

export function imageGrid(image: ImageLike, kind: "image" | "normalMap"): Grid {
  const grids = settled.get(image?.data) ?? {};
  grids[kind] ??= kind === "image" ? brightnessGrid(image) : normalMapGrid(image);
  return grids[kind];
}

/** White is 1. Colour counts by its mean, and alpha not at all. */
function brightnessGrid(image: ImageLike): Grid {
  const { channels, read } = open(image);
  const values = new Float32Array(image.width * image.height);
  for (let i = 0; i < values.length; i++) {
    values[i] = channels < 3 ? read(i, 0) : (read(i, 0) + read(i, 1) + read(i, 2)) / 3;
  }
  return gridOf(values, image.width);
}

/** The heights, from 0 to 1, whose normals best match a tangent-space normal map. */
function normalMapGrid(image: ImageLike): Grid {
  const { channels, read } = open(image);
  if (channels < 2) throw new RangeError("a normal map needs at least a red and a green channel");
  const [width, height] = [image.width, image.height].map((size) =>
    Math.min(MAX_NORMAL_MAP_SIZE, Math.max(2, 2 ** Math.ceil(Math.log2(size)))),
  );
  const slopes: Slopes = { width, height, u: new Float64Array(width * height), v: new Float64Array(width * height) };
  const [stepU, stepV] = [image.width / width, image.height / height];
  for (let i = 0; i < width * height; i++) {
    const [left, top] = [(i % width) * stepU, Math.floor(i / width) * stepV];
    // Each source pixel counts by how much of it this one covers.
    for (let row = Math.floor(top); row < Math.min(image.height, top + stepV); row++) {
      for (let column = Math.floor(left); column < Math.min(image.width, left + stepU); column++) {
        const covered =
          (Math.min(row + 1, top + stepV) - Math.max(row, top)) *
          (Math.min(column + 1, left + stepU) - Math.max(column, left));
        const x = 2 * read(row * image.width + column, 0) - 1;
        const y = 2 * read(row * image.width + column, 1) - 1;
        const z = Math.max(1 / STEEPEST_SLOPE, Math.sqrt(Math.max(0, 1 - x * x - y * y)));
        slopes.u[i] -= (covered * x) / z / stepV;
        slopes.v[i] -= (covered * y) / z / stepU;
      }
    }
  }
  return gridOf(heightsFromSlopes(slopes), width);
}
