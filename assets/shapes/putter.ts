/** A half-mallet putter, in millimetres. Its sole is on y = 0 and its face on z = 0, looking towards -Z. */
import { CUT_STEEL, hosel, STEEL, shaft } from "./clubShaft.js";
import { blend, carve, common } from "./distance.js";
import { type Colour, type Detail, Manifold, painted, type Solid, sculpt, simplified } from "./solid.js";
import { type Point, smoothStep } from "./surface.js";

const HALF_WIDTH = 56;
const HEIGHT = 30;
const DEPTH = 39.5;
const HEEL: Point = [-42, 26, 7.5];
const HOSEL = 40;
const ACCENT: Colour = [0.02, 0.16, 0.6];
const MILLING = { depth: 0.08, pitch: 1.2, count: 17, length: 76, lowest: 5.4 };
const SPACING: Record<Detail, number> = { full: 0.86, low: 1.5 };
const LOW_TRIANGLES = 1900;

function crownHeight(z: number): number {
  return HEIGHT - 6 * smoothStep(10, 48, z);
}

function head(point: Point): number {
  const [x, y, z] = point;
  const back = (Math.hypot(x / HALF_WIDTH, Math.max(0, z - 9) / (DEPTH - 9)) - 1) * (DEPTH - 9);
  // Heel and toe lift clear of the green, and the middle is flat so that the club can stand.
  const sole = 0.0025 * Math.max(0, Math.abs(x) - 18) ** 2 - y;
  const crown = y - crownHeight(z);
  const block = common(common(back, Math.max(sole, crown), 3.5), -z, 2);
  const pocket = common(common(15 - z, 8 - Math.abs(x), 4), 15 - y, 4);
  return blend(carve(block, pocket, 2.5), hosel(point, HEEL, HOSEL), 2);
}

function milling(): Solid {
  const { depth, pitch, count, length, lowest } = MILLING;
  const cutter = Manifold.cube([length, depth * Math.SQRT2, depth * Math.SQRT2], true)
    .rotate(45, 0, 0)
    .refineToLength(2);
  return Manifold.union(Array.from({ length: count }, (_, at) => cutter.translate(0, lowest + at * pitch, 0)));
}

/** A cutter that follows the crown, half a millimetre into it. */
function sightLine(): Solid {
  return Manifold.cube([1.8, 4, 33])
    .translate(-0.9, -0.5, 3)
    .refineToLength(3)
    .warp((point) => {
      point[1] += crownHeight(point[2]);
    });
}

export function putter(detail: Detail): Solid {
  const blank = sculpt(head, { min: [-64, -2, -2], max: [58, 68, 42] }, SPACING[detail]);
  const finished =
    detail === "full"
      ? painted(blank, STEEL).subtract(painted(milling(), CUT_STEEL))
      : painted(simplified(blank, LOW_TRIANGLES, detail), STEEL);
  return finished.subtract(painted(sightLine(), ACCENT)).add(shaft(HEEL, HOSEL, ACCENT, detail));
}
