/** What the golf clubs share, in millimetres. */
import { common, rod } from "./distance.js";
import { turn } from "./lathe.js";
import { curve, type PlanePoint } from "./outline.js";
import { type Colour, type Detail, Manifold, painted, type Solid } from "./solid.js";
import type { Point } from "./surface.js";

export const STEEL: Colour = [0.72, 0.74, 0.77];
export const CUT_STEEL: Colour = [0.2, 0.21, 0.23];
const RUBBER: Colour = [0.02, 0.02, 0.025];

/** The shaft's angle from the ground, in degrees. */
const LIE = 70;
const LIE_RADIANS = (LIE * Math.PI) / 180;
const CLUB_HEIGHT = 600;
const GRIP_LENGTH = 130;
const SEGMENTS: Record<Detail, number> = { full: 24, low: 8 };

/** The distance to a square-ended hosel, which runs `length` up the shaft's axis from `heel`. */
export function hosel(point: Point, heel: Point, length: number): number {
  const [cos, sin] = [Math.cos(LIE_RADIANS), Math.sin(LIE_RADIANS)];
  const end: Point = [heel[0] - length * cos, heel[1] + length * sin, heel[2]];
  return common(rod(point, heel, end, 5.4, 4.9), (point[1] - end[1]) * sin - (point[0] - end[0]) * cos, 1.5);
}

/** A ferrule, shaft and grip, for a hosel that ends `start` up the axis from `heel`. Nothing is over 6.5 in radius. */
export function shaft(heel: Point, start: number, accent: Colour, detail: Detail): Solid {
  const top = (CLUB_HEIGHT - heel[1]) / Math.sin(LIE_RADIANS);
  const grip = top - GRIP_LENGTH;
  const part = (profile: PlanePoint[], colour: Colour): Solid => {
    const turned = turn(profile, detail, SEGMENTS[detail]);
    // Long thin triangles have loose bounding boxes, which slow contact queries.
    return painted(detail === "full" ? turned.refineToLength(20) : turned, colour);
  };
  return Manifold.union([
    part(curve(4.3, start - 2, 3.1, start + 16), accent),
    part(curve(2.6, start + 10, 3.1, grip + 5), STEEL),
    part(curve(4.4, grip - 5, 4.6, grip + 2), accent),
    part([[4.9, grip], ...curve(6.4, top - 4, 5.8, top - 1.4, 3.5, top)], RUBBER),
  ])
    .rotate(0, 0, 90 - LIE)
    .translate(heel);
}
