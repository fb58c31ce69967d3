import { nextCorner } from "../../geometry/adjacency.js";
import { ClosestPoint } from "../../geometry/closestPoint.js";
import { unitNormal } from "../../geometry/mesh.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { Feature } from "../../geometry/surfacePlace.js";
import { UNSET } from "../../math/unset.js";
import { dot3, vec3 } from "../../math/vector.js";
import { type ContactField, ERROR_STEPS, Level, ShellNode, SURFEL_BITS, SURFEL_MASK, Surfel } from "./fieldLayout.js";

/** A shape that has been baked for close fits. */
export interface FieldShape {
  readonly triangles: SurfaceMesh;
  readonly sphere: Float64Array;
  readonly field: ContactField;
}

/** Cells. A point that is farther to the side of a surfel than this is past the end of its surface. */
const SURFEL_RADIUS = 2;
/** Cells. With a larger error a cell is near more surfaces than it can name, so the nearest may be none of its own. */
const CROWDED_ERROR = 0.4;

/** On a coarse level, the surface is at least this fraction as far as the surfel. */
const LEAST_OF_FARTHEST = 0.5;
const WIDEST_FAN = 16;

const normal = vec3();

/** Measures the distance from points to one shape: roughly by its field, and then exactly on its triangles if need be. */
export class FieldProbe {
  readonly closest = new ClosestPoint();
  /** Set this, in the shape's frame, before `estimate` or `finish`. */
  readonly point = this.closest.origin;
  /** The distance, how wrong that may be, and the way from the surface to the point. */
  distance = UNSET;
  error = UNSET;
  readonly direction = vec3();
  /** A triangle from which to walk to the nearest point, or -1; and whether that walk may end on the wrong surface. */
  seed = -1;
  isCrowded = false;
  /** Whether the point is behind the surface. */
  isBehind = false;

  /** Between the leaves of its shell. */
  readonly spacing: number;

  constructor(readonly shape: FieldShape) {
    const { shellValues } = shape.field;
    // The last node is a leaf.
    this.spacing = shellValues[shellValues.length - ShellNode.stride + ShellNode.radius];
  }

  estimate(): void {
    const { levels, directory, cells } = this.shape.field;
    const { point } = this;
    for (let at = 0; at < levels.length; at += Level.stride) {
      const perCell = 1 / levels[at + Level.cellSize];
      const u = (point[0] - levels[at]) * perCell;
      const v = (point[1] - levels[at + 1]) * perCell;
      const w = (point[2] - levels[at + 2]) * perCell;
      const across = levels[at + Level.bricks];
      const up = levels[at + Level.bricks + 1];
      if (!(u >= 0 && v >= 0 && w >= 0 && u < 4 * across && v < 4 * up && w < 4 * levels[at + Level.bricks + 2]))
        continue;
      const x = u | 0;
      const y = v | 0;
      const z = w | 0;
      const brick = directory[(levels[at + Level.directory] + (x >> 2) + across * ((y >> 2) + up * (z >> 2))) | 0];
      const cell = (brick << 7) | ((x & 3) << 1) | ((y & 3) << 3) | ((z & 3) << 5);
      if (brick < 0 || cells[cell] === 0) continue;
      this.readCell(cells[cell], cells[cell + 1], at);
      return;
    }
    this.estimateByBox();
  }

  /** Makes the distance exact. It starts from `seed`, and leaves the nearest triangle there. If that `isDoubtful`, it searches the tree too. */
  finish(isDoubtful = false): void {
    const { closest, point, direction } = this;
    const { triangles } = this.shape;
    if (this.seed < 0 || !closest.descend(triangles, this.seed) || isDoubtful) {
      const guess = this.seed < 0 ? -1 : closest.triangle;
      closest.distance = 1e150;
      closest.find(triangles, guess);
    }
    this.seed = closest.triangle;
    this.distance = closest.distance;
    this.error = 0;
    for (let axis = 0; axis < 3; axis++)
      direction[axis] = (point[axis] - closest.point[axis]) / (this.distance + 1e-300);
  }

  /** After `finish`: whether the point is inside, by the normal of the face, the edge or the vertex that is nearest. */
  get isInside(): boolean {
    const { triangles, field } = this.shape;
    const { feature, corner } = this.closest.place;
    if (!field.isSolid) return false;
    unitNormal(normal, triangles, this.seed);
    let facing = dot3(normal, 0, this.direction, 0);
    if (feature === Feature.face) return facing < 0;
    // An edge or a corner can be sharp, so the point must be behind every face at it.
    for (let own = corner, turns = 0; facing < 0 && turns < WIDEST_FAN; turns++) {
      const twin = triangles.twins[own];
      unitNormal(normal, triangles, (twin / 3) | 0);
      facing = dot3(normal, 0, this.direction, 0);
      own = nextCorner(twin);
      if (feature === Feature.edge || own === corner) return facing < 0;
    }
    return false;
  }

  private readCell(first: number, second: number, level: number): void {
    const { surfelValues: values, surfels, levels } = this.shape.field;
    const { direction } = this;
    const x = this.point[0];
    const y = this.point[1];
    const z = this.point[2];
    const cellSize = levels[level + Level.cellSize];
    const steps = first >> SURFEL_BITS;
    let at = ((first & SURFEL_MASK) - 1) * Surfel.stride;
    let height =
      (x - values[at]) * values[at + 4] + (y - values[at + 1]) * values[at + 5] + (z - values[at + 2]) * values[at + 6];
    let error = (cellSize * steps) / ERROR_STEPS;
    if (second !== 0) {
      const own = ((second & SURFEL_MASK) - 1) * Surfel.stride;
      const other =
        (x - values[own]) * values[own + 4] +
        (y - values[own + 1]) * values[own + 5] +
        (z - values[own + 2]) * values[own + 6];
      const apart = Math.abs(other - height);
      if (other > height === second > SURFEL_MASK) {
        height = other;
        at = own;
      }
      // Off an edge the distance is more than that to either plane.
      if (apart < 1.5 * Math.abs(height)) error += 0.4 * Math.abs(height);
    }
    const dx = x - values[at];
    const dy = y - values[at + 1];
    const dz = z - values[at + 2];
    const farthest = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const aside = Math.sqrt(Math.max(0, farthest * farthest - height * height));
    const sign = height < 0 ? -1 : 1;
    const past = Math.max(0, aside - SURFEL_RADIUS * cellSize);
    this.distance = sign * height + past;
    this.error = error + past + 0.5 * values[at + Surfel.spread] * aside;
    if (level > 0) {
      // No finer level has the point, so it is about a cell away or more, and the surfel is not much farther than the surface.
      const least = Math.max(this.distance - this.error, LEAST_OF_FARTHEST * farthest);
      this.distance = Math.max(least, Math.min(farthest, this.distance));
      this.error = this.distance - least;
    }
    for (let axis = 0; axis < 3; axis++) direction[axis] = sign * values[at + Surfel.normal + axis];
    this.seed = surfels[at + Surfel.triangle];
    this.isCrowded = steps > CROWDED_ERROR * ERROR_STEPS;
    this.isBehind = height < 0;
  }

  /** For a point that no cell covers. */
  private estimateByBox(): void {
    const { point, direction } = this;
    const { triangles, sphere } = this.shape;
    const { boxes } = triangles;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      direction[axis] = point[axis] - Math.max(boxes[axis], Math.min(boxes[3 + axis], point[axis]));
      squared += direction[axis] * direction[axis];
    }
    const outside = Math.sqrt(squared);
    for (let axis = 0; axis < 3; axis++) direction[axis] /= outside + 1e-300;
    this.error = sphere[3];
    this.distance = outside + this.error;
    this.seed = -1;
    this.isCrowded = this.isBehind = false;
  }
}
