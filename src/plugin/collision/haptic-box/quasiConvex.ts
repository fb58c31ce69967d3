import { areaNormal, triangleCentre } from "../../geometry/mesh.js";
import { PrincipalFrame } from "../../geometry/principalFrame.js";
import { Ray } from "../../geometry/ray.js";
import { surfaceMoments } from "../../geometry/surfaceMoments.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import { seededRandom } from "../../math/random.js";
import { length3, normalize3, vec3 } from "../../math/vector.js";

/** More pieces would leave each too few samples. */
const MAX_PIECES = 8;
const SIGHT_LINES = 4096;
/** A piece is quasi-convex when under this fraction of all sight lines start and end on it. */
const QUASI_CONVEX = 0.01;
/** Hollows narrower than this fraction of the radius are texture, and no reason to split. */
const COMPACT_HOLLOW = 0.1;

/** Two triangles that face each other across empty space. */
type SightLine = readonly [from: number, to: number];

interface Piece {
  readonly triangles: Uint32Array;
  readonly sightLines: readonly SightLine[];
}

/** Splits a mesh into pieces that hide little of themselves, by cutting as many sight lines as possible. */
export function splitQuasiConvex(tree: TriangleTree, radius: number): Uint32Array[] {
  const triangles = new Uint32Array(tree.indices.length / 3).map((_, i) => i);
  const pieces: Piece[] = [{ triangles, sightLines: findSightLines(tree, radius) }];
  while (pieces.length < MAX_PIECES) {
    pieces.sort((a, b) => b.sightLines.length - a.sightLines.length);
    if (pieces[0].sightLines.length < QUASI_CONVEX * SIGHT_LINES) break;
    const halves = split(tree, pieces[0]);
    if (halves.some((half) => half.triangles.length === 0)) break;
    pieces.splice(0, 1, ...halves);
  }
  return pieces.map((piece) => piece.triangles);
}

/** Looks outwards from points spread evenly by area, in directions within 45 degrees of the normal. */
function findSightLines(tree: TriangleTree, radius: number): SightLine[] {
  const count = tree.indices.length / 3;
  const ray = new Ray();
  const normal = vec3();
  const random = seededRandom(count);
  const areas = new Float64Array(count).map((_, triangle) => {
    areaNormal(normal, tree, triangle);
    return length3(normal);
  });
  const areaPerLine = areas.reduce((sum, area) => sum + area) / SIGHT_LINES;
  const lines: SightLine[] = [];
  let owed = 0;
  for (let triangle = 0; triangle < count; triangle++) {
    for (owed += areas[triangle]; owed >= areaPerLine; owed -= areaPerLine) {
      areaNormal(normal, tree, triangle);
      normalize3(normal);
      triangleCentre(ray.origin, tree, triangle);
      for (let axis = 0; axis < 3; axis++) {
        ray.origin[axis] += 1e-5 * radius * normal[axis];
        ray.direction[axis] = normal[axis] + 0.8 * (random() - 0.5);
      }
      normalize3(ray.direction);
      ray.distance = Number.POSITIVE_INFINITY;
      if (ray.cast(tree) && ray.distance > COMPACT_HOLLOW * radius) lines.push([triangle, ray.triangle]);
    }
  }
  return lines;
}

function split(tree: TriangleTree, { triangles, sightLines }: Piece): Piece[] {
  const frame = new PrincipalFrame();
  frame.fit(surfaceMoments(tree, triangles), 0);
  const centre = vec3();
  const isAbove = (triangle: number, axis: number): boolean => {
    triangleCentre(centre, tree, triangle);
    frame.project(centre, 0, centre, 0);
    return centre[axis] > 0;
  };
  const cuts = [0, 1, 2].map((axis) => sightLines.filter(([a, b]) => isAbove(a, axis) !== isAbove(b, axis)).length);
  const axis = cuts.indexOf(Math.max(...cuts));
  return [true, false].map((side) => ({
    triangles: triangles.filter((triangle) => isAbove(triangle, axis) === side),
    sightLines: sightLines.filter(([a, b]) => isAbove(a, axis) === side && isAbove(b, axis) === side),
  }));
}
