import type { CrossSection as Outline } from "manifold-3d";
import type { Hole, Patch } from "../../src/demo-game/golf/course/holes.js";
import { CUP, heightAt, WALL, WATER_LEVEL } from "../../src/demo-game/golf/course/layout.js";
import { CrossSection, Manifold, type Solid } from "./solid.js";

/** The plans are in metres, and solids in millimetres. */
export const MM = 1000;
/** Millimetres between the ground's vertices. */
const GRID = 45;
const ROUND_SEGMENTS = 72;
const CUP_SEGMENTS = 40;
const LINER_THICKNESS = 1.5;
/** The turf stands this far over the cup's liner. */
const LINER_DEPTH = 12;
const BOTTOM = MM * WATER_LEVEL - 30;
const TALL = 1000;

/** A plan's z is an outline's -y, so that standing it up does not mirror it. */
function outlineOf(patches: readonly Patch[]): Outline {
  const parts = patches.map(([from, to, radius]) =>
    CrossSection.hull(
      [from, to].map(([x, z]) => CrossSection.circle(MM * radius, ROUND_SEGMENTS).translate(MM * x, -MM * z)),
    ),
  );
  return CrossSection.union(parts);
}

function prism(outline: Outline, bottom = BOTTOM, height = TALL): Solid {
  return outline.extrude(height).rotate(-90, 0, 0).translate(0, bottom, 0);
}

/** A slab that covers an outline, and whose top follows `height`. */
function terrain(outline: Outline, height: (x: number, z: number) => number, grid: number): Solid {
  const { min, max } = outline.offset(grid).bounds();
  const size = Math.max(max[0] - min[0], max[1] - min[1]);
  return prism(CrossSection.square(size).translate(min), -2 * TALL, 2 * TALL)
    .refineToLength(grid)
    .warp((vertex) => {
      vertex[1] += MM * height(vertex[0] / MM, vertex[2] / MM);
    });
}

export type CourseParts = Record<"ground" | "green" | "rough" | "sand" | "walls" | "liner", Solid>;

/** The three lies are felt and drawn apart. `ground` is all three as one, so that the ball meets no seam. */
export function course(hole: Hole): CourseParts {
  const [lanes, water] = [outlineOf(hole.lanes), outlineOf(hole.water)];
  const land = lanes.subtract(water);
  const sand = outlineOf(hole.sand).intersect(land);
  const rough = outlineOf(hole.rough).intersect(land).subtract(sand);
  const rim = MM * heightAt(hole, ...hole.cup);
  const floor = rim - MM * CUP.depth;
  const cup = (grown: number): Outline =>
    CrossSection.circle(MM * CUP.radius + grown, CUP_SEGMENTS).translate(MM * hole.cup[0], -MM * hole.cup[1]);
  const turf = terrain(land, (x, z) => heightAt(hole, x, z), GRID).subtract(prism(cup(0), floor));
  const cut = (outline: Outline): Solid => turf.intersect(prism(outline)).simplify(0.02);
  const wall = lanes
    .offset(MM * WALL.thickness, "Round", 2, ROUND_SEGMENTS)
    .subtract(lanes)
    .subtract(water);
  const coping = terrain(wall, (x, z) => hole.slope(x, z) + WALL.height, 2 * GRID);
  return {
    ground: cut(land),
    green: cut(land.subtract(sand).subtract(rough)),
    rough: cut(rough),
    sand: cut(sand),
    walls: coping.intersect(prism(wall)).simplify(0.2),
    liner: Manifold.difference(
      prism(cup(0), floor - 1, MM * CUP.depth - LINER_DEPTH),
      prism(cup(-LINER_THICKNESS), floor + 0.5),
    ),
  };
}
