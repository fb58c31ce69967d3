/** A wedge, in millimetres. Its sole touches y = 0, and its face leans back from a leading edge on z = 0. */
import { CUT_STEEL, hosel, STEEL, shaft } from "./clubShaft.js";
import { blend, common, rod } from "./distance.js";
import { curve, distanceToOutline } from "./outline.js";
import { type Colour, type Detail, Manifold, painted, type Solid, sculpt, simplified } from "./solid.js";
import { type Point, smoothStep } from "./surface.js";

/** In degrees from upright. */
const LOFT = 40;
const [LOFT_COS, LOFT_SIN] = [Math.cos((LOFT * Math.PI) / 180), Math.sin((LOFT * Math.PI) / 180)];
const LEADING_EDGE_HEIGHT = 2;
const HEEL: Point = [-43, 11, 7.5];
const HOSEL = 52;
const ACCENT: Colour = [0.7, 0.05, 0.02];
/** Seen square on, as x and the distance up the face. It runs on below the leading edge, where the sole cuts it. */
const FACE = curve(
  0,
  -20,
  28,
  -14,
  41,
  8,
  45.5,
  28,
  42,
  47,
  30,
  56,
  10,
  51.5,
  -14,
  41,
  -34,
  30,
  -42,
  16,
  -38,
  -6,
  -24,
  -18,
  0,
  -20,
);
const GROOVES = { depth: 0.45, width: 0.9, pitch: 3.4, count: 13, lowest: 6, toe: 28, heel: -28 };
const SPACING: Record<Detail, number> = { full: 0.65, low: 1.5 };
const HEAD_TRIANGLES: Record<Detail, number> = { full: 40_000, low: 1000 };

function head(point: Point): number {
  const [x, y, z] = point;
  const upFace = (y - LEADING_EDGE_HEIGHT) * LOFT_COS + z * LOFT_SIN;
  const behindFace = z * LOFT_COS - (y - LEADING_EDGE_HEIGHT) * LOFT_SIN;
  // A thin top line above a thick muscle.
  const back = behindFace - 6.5 - 13 * smoothStep(44, 14, upFace - 0.18 * x);
  const camber = 0.0045 * Math.max(0, Math.abs(x) - 14) ** 2 + 0.016 * Math.max(0, Math.abs(z - 11) - 1) ** 2;
  const body = common(common(distanceToOutline(FACE, x, upFace), camber - y, 4), back, 3);
  const blade = common(body, -behindFace, 1);
  const neck = rod(point, HEEL, [-34, 8, 12], 5.4, 5);
  return blend(blade, Math.min(neck, hosel(point, HEEL, HOSEL)), 3);
}

/** Places something modelled on an upright face, with its leading edge at the origin. */
function onFace(solid: Solid): Solid {
  return solid.rotate(LOFT, 0, 0).translate(0, LEADING_EDGE_HEIGHT, 0);
}

function grooves(): Solid {
  const { depth, width, pitch, count, lowest, toe, heel } = GROOVES;
  const cutters = Array.from({ length: count }, (_, at) => {
    const upFace = lowest + at * pitch;
    // The upper grooves stop short of the sloping top line.
    const start = Math.max(heel, heel + 2.1 * (upFace - 27));
    return Manifold.cube([toe - start, width, 2 * depth]).translate(start, upFace, -depth);
  });
  return onFace(Manifold.union(cutters));
}

export function wedge(detail: Detail): Solid {
  const blank = sculpt(head, { min: [-68, -2, -2], max: [48, 64, 46] }, SPACING[detail]);
  return painted(simplified(blank, HEAD_TRIANGLES[detail], detail), STEEL)
    .subtract(painted(detail === "full" ? grooves().refineToLength(3) : grooves(), CUT_STEEL))
    .add(shaft(HEEL, HOSEL, ACCENT, detail));
}
