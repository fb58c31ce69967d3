import { type Detail, Manifold, type Solid } from "./solid.js";
import type { Point } from "./surface.js";

// In millimetres.
const RADIUS = 21.35;
const DIMPLE_DEPTH = 0.3;
/** A dimple's radius over the distance to its nearest neighbour. Under a half leaves land between every pair. */
const DIMPLE_SHARE = 0.48;
/** An icosahedron whose edges are cut in n has 10n² + 2 vertices and 20n² triangles. */
const DIVISIONS = { dimples: 6, full: 94, low: 8 };
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

function scaleTo(point: Point, length: number): void {
  const scale = length / Math.hypot(...point);
  for (let axis = 0; axis < 3; axis++) point[axis] *= scale;
}

function between(first: Point, second: Point): number {
  return Math.sqrt((first[0] - second[0]) ** 2 + (first[1] - second[1]) ** 2 + (first[2] - second[2]) ** 2);
}

function geodesicSphere(divisions: number): Solid {
  const corners = [-1, 1].flatMap((short) =>
    [-GOLDEN_RATIO, GOLDEN_RATIO].flatMap((long): Point[] => [
      [0, short, long],
      [short, long, 0],
      [long, 0, short],
    ]),
  );
  return Manifold.hull(corners)
    .refine(divisions)
    .warp((point) => scaleTo(point, RADIUS));
}

function dimples(): { centre: Point; radius: number }[] {
  const mesh = geodesicSphere(DIVISIONS.dimples).getMesh();
  const centres = Array.from({ length: mesh.numVert }, (_, vertex) => [...mesh.position(vertex)] as Point);
  return centres.map((centre) => {
    const gaps = centres.filter((other) => other !== centre).map((other) => between(centre, other));
    return { centre, radius: DIMPLE_SHARE * Math.min(...gaps) };
  });
}

/** A golf ball centred on the origin, with 362 dimples in full detail and none in low. */
export function ball(detail: Detail): Solid {
  const sphere = geodesicSphere(DIVISIONS[detail]);
  if (detail === "low") return sphere;
  const pattern = dimples();
  return sphere.warp((point) => {
    const dimple = pattern.find(({ centre, radius }) => between(point, centre) < radius);
    if (!dimple) return;
    // A power above 1 rounds the rim, which the triangles would otherwise cut into steps.
    scaleTo(point, RADIUS - DIMPLE_DEPTH * (1 - (between(point, dimple.centre) / dimple.radius) ** 2) ** 1.3);
  });
}
