/** Staunton pieces for 55 mm squares, in millimetres, each standing on the origin. */
import { horseHead } from "./horseHead.js";
import { turn } from "./lathe.js";
import { arc, curve, type PlanePoint } from "./outline.js";
import { CrossSection, type Detail, Manifold, type Solid } from "./solid.js";

const SEGMENTS: Record<Detail, number> = { full: 60, low: 16 };

/** The moulded foot that all pieces share. It ends at 0.6 of its radius, 0.66 of its radius up. */
function foot(radius: number): PlanePoint[] {
  const forRadius20: PlanePoint[] = [
    [19.5, 0],
    [20, 0.6],
    [20, 2.6],
    [19.1, 3.3],
    ...curve(19.1, 3.4, 19.7, 5, 19, 7, 16.6, 8.8, 14, 10, 12.8, 11.2),
    ...arc(12.5, 12.2, 1, -70, 90),
  ];
  return forRadius20.map(([across, up]) => [(across * radius) / 20, (up * radius) / 20]);
}

/** The wide ring under a head, from `height` to 2.4 above it. */
function collar(radius: number, height: number): PlanePoint[] {
  return [[radius - 3, height], ...arc(radius - 0.8, height + 1.2, 0.8, -80, 75), [radius - 3, height + 2.4]];
}

/** The collar and two beads that mark the court pieces, from `height` to 6 above it. */
function tripleCollar(radius: number, height: number): PlanePoint[] {
  return [
    ...collar(radius, height),
    ...arc(radius - 3.2, height + 3.4, 0.9, -80, 90),
    ...arc(radius - 4.6, height + 5.2, 0.8, -80, 90),
  ];
}

function turned(detail: Detail, ...runs: PlanePoint[][]): Solid {
  return turn(runs.flat(), detail, SEGMENTS[detail]);
}

function ringOf(count: number, solid: Solid): Solid {
  return Manifold.union(Array.from({ length: count }, (_, at) => solid.rotate(0, (360 * (at + 0.5)) / count, 0)));
}

export function pawn(detail: Detail): Solid {
  return turned(
    detail,
    foot(15),
    curve(8.4, 10, 6.4, 13.5, 4.8, 19, 4, 25, 4.1, 29, 5.2, 31.6),
    collar(9, 31.8),
    curve(4.6, 34.6, 4.1, 35.2),
    arc(0, 42.2, 7.8, -59, 90),
  );
}

export function rook(detail: Detail): Solid {
  const tower = turned(
    detail,
    foot(17.5),
    curve(10.6, 11.7, 9.3, 16, 8.3, 23, 7.8, 31, 7.9, 36, 8.7, 39.5),
    arc(9.6, 40.7, 1.1, -90, 80),
    curve(9.6, 42, 10.2, 43.4, 11.8, 44.6),
    curve(11.8, 45, 12.5, 56.5),
    curve(12, 57, 8.6, 57),
    curve(8.2, 56.6, 8, 51),
  );
  return tower.subtract(ringOf(6, Manifold.cube([3.6, 8, 10], true).translate(0, 56.2, 10)));
}

export function knight(detail: Detail): Solid {
  const plinth = turned(detail, foot(18), curve(11.2, 12, 11.4, 12.8, 13, 13.6), arc(13.3, 14.6, 1, -90, 90));
  return plinth.add(horseHead(detail));
}

export function bishop(detail: Detail): Solid {
  const body = turned(
    detail,
    foot(17.5),
    curve(9.8, 11.7, 7.3, 16, 5.3, 23, 4.3, 31, 4.4, 37, 5.8, 40.8),
    tripleCollar(10.4, 41),
    curve(4.8, 47.1, 7.2, 49.8, 8.3, 54, 7.5, 59, 4.9, 64, 1.7, 67.7),
    arc(0, 69.7, 2.3, -48, 90),
  );
  const slit = Manifold.cube([1.5, 16, 24], true).translate(0, 8, 0).rotate(0, 0, -36).translate(0.4, 55.7, 0);
  return body.subtract(slit);
}

export function queen(detail: Detail): Solid {
  const body = turned(
    detail,
    foot(19.5),
    curve(11, 13, 8.3, 18.5, 6, 28, 4.9, 39, 5.1, 48, 7, 53.8),
    tripleCollar(12, 54),
    curve(6.2, 60.1, 6.3, 64, 7.5, 69, 9.6, 73.5, 11.7, 76.4),
    curve(11.4, 77.6, 10.3, 77.6),
    curve(7.4, 75.2, 6.2, 77.4, 4, 79.1, 1.7, 79.9),
    arc(0, 82.3, 2.7, -55, 90),
  );
  const scallop = Manifold.cylinder(8, 2.3, 3.8, detail === "full" ? 20 : 5)
    .rotate(28, 0, 0)
    .translate(0, 79, 8);
  return body.subtract(ringOf(8, scallop));
}

function cross(): Solid {
  const halfArm: PlanePoint[] = [
    [1.3, 1.3],
    [2.6, 5.6],
    [-2.6, 5.6],
  ];
  const outline = [0, 1, 2, 3].flatMap((quarter) => {
    const [cos, sin] = [Math.cos((quarter * Math.PI) / 2), Math.sin((quarter * Math.PI) / 2)];
    return halfArm.map(([x, y]): PlanePoint => [x * cos - y * sin, x * sin + y * cos]);
  });
  return new CrossSection([outline]).extrude(3, 0, 0, [1, 1], true);
}

export function king(detail: Detail): Solid {
  const body = turned(
    detail,
    foot(20),
    curve(11.4, 13.3, 8.8, 19, 6.5, 29, 5.4, 41, 5.6, 51, 7.5, 57.3),
    tripleCollar(12.6, 57.5),
    curve(6.7, 63.6, 7, 68, 8.4, 73, 10.4, 77.6),
    arc(10, 78.7, 1, -50, 90),
    curve(8.6, 79.8, 6.6, 81.4, 3.6, 82.4),
    arc(3.2, 83.3, 0.8, -70, 90),
  );
  return body.add(cross().translate(0, 89.4, 0));
}
