/** The knight's carving, in millimetres. Points here are [out from the middle, up, forwards]; forwards is -Z. */
import { blend, carve, common, cushion, ellipsoid, rod } from "./distance.js";
import { curve, distanceToLine, distanceToOutline } from "./outline.js";
import { type Detail, type Solid, sculpt, simplified } from "./solid.js";
import { type Point, smoothStep } from "./surface.js";

/** Finer than the triangle counts need, so that simplifying can leave the smallest triangles in the face. */
const SPACING: Record<Detail, number> = { full: 0.3, low: 0.7 };
const TRIANGLES: Record<Detail, number> = { full: 114_000, low: 2500 };
/** Inside the plinth, so that the two join. */
const BOTTOM = 14.7;

// Seen from the side, as forwards and up.
const NECK = curve(
  0,
  4,
  8,
  8,
  10.6,
  15,
  12.8,
  21.5,
  12.2,
  28,
  8.2,
  34.5,
  4.2,
  40.5,
  3.6,
  46,
  6,
  54,
  2,
  60.6,
  -4.5,
  58.8,
  -10,
  52.5,
  -12.6,
  43,
  -12.2,
  33,
  -10.2,
  23,
  -9.8,
  15,
  -8,
  8,
  0,
  4,
);
const HEAD = curve(
  -2,
  54,
  0,
  60,
  4.6,
  61.2,
  9.8,
  58.4,
  14.2,
  53.6,
  18.6,
  49.2,
  22,
  46.2,
  23.6,
  43,
  22.8,
  40.2,
  20.6,
  38.2,
  17.8,
  37.7,
  15.8,
  39.6,
  12.6,
  42,
  8,
  43.4,
  2,
  46,
  -2,
  54,
);
const MANE = curve(
  -6,
  10,
  -3,
  35,
  2,
  55,
  3.4,
  61,
  0.4,
  63.6,
  -6.4,
  62,
  -13.2,
  54.8,
  -16.4,
  43.6,
  -16,
  32.6,
  -13.6,
  22.6,
  -12.2,
  15,
  -10,
  10,
  -6,
  10,
);
const MOUTH = curve(24, 39, 20.6, 41, 17.8, 43, 16.4, 43.6);
const JUGULAR = curve(0.4, 44, 0.8, 38, 3.8, 31, 6, 25);

function neck([out, up, forwards]: Point): number {
  const halfWidth = 5.2 + 3.6 * smoothStep(58, 18, up);
  const furrow = 0.5 * smoothStep(3.5, 0, distanceToLine(JUGULAR, forwards, up)) * smoothStep(23, 34, up);
  return cushion(distanceToOutline(NECK, forwards, up), out, halfWidth, 8) + furrow;
}

function mane([out, up, forwards]: Point): number {
  const toEdge = distanceToOutline(MANE, forwards, up);
  // The locks fan out round the arch of the neck, and sweep downwards towards their tips.
  const round = Math.atan2(up - 40, 10 - forwards);
  const lock = Math.sqrt(0.03 + Math.sin(27 * round + 0.32 * toEdge) ** 2);
  return cushion(toEdge, out, 3.3, 4.5) + 0.6 * (0.8 - lock);
}

function head(point: Point): number {
  const [out, up, forwards] = point;
  const towardsMuzzle = 0.75 * (forwards - 4) - 0.66 * (up - 56);
  const halfWidth = 5.9 - 2.2 * smoothStep(4, 17, towardsMuzzle) + 0.5 * smoothStep(17, 23, towardsMuzzle);
  const skull = cushion(distanceToOutline(HEAD, forwards, up), out, halfWidth, 3.8);
  const cheek = ellipsoid(point, [3.7, 48.4, 6.2], [3.3, 6.4, 6.4]);
  const cheekbone = rod(point, [4.9, 52, 8.6], [3.7, 48.4, 13.4], 1.1, 0.7);
  return blend(blend(skull, cheek, 1), cheekbone, 1.2);
}

function withEye(shape: number, point: Point): number {
  const [out, up, forwards] = point;
  // The eye is an almond that lies along the face.
  const local: Point = [out, 0.87 * (up - 55) + 0.5 * (forwards - 9), 0.87 * (forwards - 9) - 0.5 * (up - 55)];
  const lids = blend(shape, ellipsoid(local, [4.4, 0.4, 0], [1.9, 2.1, 2.9]), 1);
  const socket = carve(lids, ellipsoid(local, [6.1, 0, 0.1], [1.6, 1.3, 2.2]), 0.6);
  return blend(socket, ellipsoid(local, [4.8, 0, 0.1], [1.35, 1.15, 1.5]), 0.3);
}

function withMuzzle(shape: number, point: Point): number {
  const [, up, forwards] = point;
  const flared = blend(shape, rod(point, [2.4, 44.4, 21.2], [2.5, 46.2, 19], 2.1, 1.4), 0.9);
  const nostril = rod(point, [3.3, 44.6, 22.2], [3.7, 46, 20.1], 1.15, 0.55);
  const mouth = distanceToLine(MOUTH, forwards, up) - 0.35 - 0.3 * smoothStep(17, 23, forwards);
  return carve(carve(flared, nostril, 0.8), mouth, 0.8);
}

function ear(point: Point): number {
  const shell = blend(
    rod(point, [3.2, 58.5, 1.6], [3.7, 62.6, 2.2], 1.9, 2),
    rod(point, [3.7, 62.8, 2.2], [4, 67, 3.4], 2, 0.7),
    0.2,
  );
  return carve(shell, rod(point, [4.8, 62.2, 3.4], [4.7, 65.4, 4], 1.1, 0.35), 0.7);
}

function forelock(point: Point): number {
  return blend(
    rod(point, [0, 61.8, 3.6], [0, 58.2, 10.6], 1.7, 0.6),
    rod(point, [1.1, 61.2, 4], [2, 58.6, 9.4], 1.4, 0.5),
    0.2,
  );
}

function horse([x, up, z]: Point): number {
  const point: Point = [Math.abs(x), up, -z];
  let shape = blend(neck(point), mane(point), 0.4);
  if (up > 33) {
    shape = withMuzzle(withEye(blend(shape, head(point), 0.9), point), point);
    shape = blend(blend(shape, ear(point), 0.8), forelock(point), 0.4);
  }
  return common(shape, BOTTOM - up, 0.1);
}

/** A horse's head and neck facing -Z, from 15 to 68 mm up. */
export function horseHead(detail: Detail): Solid {
  const carving = sculpt(horse, { min: [-9.5, 14, -24.5], max: [9.5, 68.5, 17.5] }, SPACING[detail]);
  return simplified(carving, TRIANGLES[detail], detail);
}
