/** Curves in a plane. */
import { Curve3 } from "@babylonjs/core/Maths/math.path.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";

export type PlanePoint = [across: number, up: number];

const STEPS_PER_SPAN = 12;

/** A smooth curve through points given as across, up, across, up and so on. Two points give a straight line. */
export function curve(...coordinates: number[]): PlanePoint[] {
  const knots = Array.from(
    { length: coordinates.length / 2 },
    (_, at) => new Vector3(coordinates[2 * at], coordinates[2 * at + 1]),
  );
  const points = knots.length > 2 ? Curve3.CreateCatmullRomSpline(knots, STEPS_PER_SPAN).getPoints() : knots;
  return points.map(({ x, y }) => [x, y]);
}

/** Part of a circle, between angles in degrees anticlockwise from the `across` axis. */
export function arc(across: number, up: number, radius: number, from: number, to: number): PlanePoint[] {
  const steps = Math.ceil(Math.abs(to - from) / 3);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = ((from + ((to - from) * step) / steps) * Math.PI) / 180;
    return [across + radius * Math.cos(angle), up + radius * Math.sin(angle)];
  });
}

/** The distance to an open line of points. */
export function distanceToLine(line: readonly PlanePoint[], across: number, up: number): number {
  let nearest = Infinity;
  for (let at = 1; at < line.length; at++) {
    const from = line[at - 1];
    const runAcross = line[at][0] - from[0];
    const runUp = line[at][1] - from[1];
    const toAcross = across - from[0];
    const toUp = up - from[1];
    const share = Math.min(1, Math.max(0, (toAcross * runAcross + toUp * runUp) / (runAcross ** 2 + runUp ** 2 || 1)));
    nearest = Math.min(nearest, (toAcross - share * runAcross) ** 2 + (toUp - share * runUp) ** 2);
  }
  return Math.sqrt(nearest);
}

/** The distance to an outline that ends where it starts: negative inside. */
export function distanceToOutline(outline: readonly PlanePoint[], across: number, up: number): number {
  let sign = 1;
  for (let at = 1; at < outline.length; at++) {
    const from = outline[at - 1];
    const to = outline[at];
    if (from[1] > up === to[1] > up) continue;
    if (across < from[0] + ((to[0] - from[0]) * (up - from[1])) / (to[1] - from[1])) sign = -sign;
  }
  return sign * distanceToLine(outline, across, up);
}
