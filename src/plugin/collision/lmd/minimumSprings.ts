import { ClosestPoint } from "../../geometry/closestPoint.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import {
  createPose,
  POSE_FIELDS,
  type Pose,
  readPose,
  rotate,
  toLocal,
  toParent,
  unrotate,
  writePose,
} from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, copyRange, distance3, dot3, length3, vec3 } from "../../math/vector.js";
import { Header, MAX_SPRINGS, Plane, SpringKind } from "../contactRecords.js";
import { type LocalMinima, Minimum } from "./localMinima.js";

/**
 * A `Plane`; how much of it there is, from 0 to 1; its compression; its normal on the world's axes; whether it is needless;
 * its point on the body, in the world; and that body's pose. */
const WEIGHT = Plane.stride;
const COMPRESSION = WEIGHT + 1;
const WORLD_NORMAL = WEIGHT + 2;
const IS_COVERED = WEIGHT + 5;
const WORLD_POINT = WEIGHT + 6;
const BODY_POSE = WEIGHT + 9;
const STRIDE = BODY_POSE + POSE_FIELDS;

const MOST_CANDIDATES = 256;
/** Seconds in which a spring comes in, if its minimum appears inside the cutoff, and goes once that has gone. */
const FADE_IN = 0.02;
const FADE_OUT = 0.08;
/** A minimum takes over a spring that is within a cutoff of it, and whose normal is within about 25 degrees. */
const SAME_WAY = 0.9;

/** The lengths are fractions of the cutoff. */
const LEVEL = { gap: 0.2, overhang: 0.02, cosine: 0.999 };

/** A spring covers one that it is this many times as far out as, and nearly as far out in that one's direction. */
const FARTHER_OUT = 1.15;

const point = vec3();
const middle = vec3();
const frame = createPose();
const closest = new ClosestPoint();

/**
 * Springs from local minima of distance. A minimum can appear or jump well inside the cutoff, as a flat face tips from one
 * corner to another, so springs fade in and out. Those that push the same way share one spring's stiffness.
 */
export class MinimumSprings {
  private readonly values = new Float64Array(MOST_CANDIDATES * STRIDE);
  private readonly scores = new Float64Array(MOST_CANDIDATES);
  private count = 0;
  /** Seconds since the last query. */
  elapsed = UNSET;

  /** The tool's radius, and the springs' length at rest. */
  constructor(
    private readonly radius: number,
    readonly cutoff: number,
  ) {}

  /** Starts a query. A spring whose body is not added in it is dropped. */
  begin(): void {
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) {
      this.values[at + Plane.spring] = SpringKind.fading;
      this.values[at + COMPRESSION] = Number.NaN;
    }
  }

  /** `relative` is the tool's pose in the body's frame. */
  add(
    { values: minima, count }: LocalMinima,
    body: number,
    placement: number,
    bodyPose: Pose,
    relative: Pose,
    surface: TriangleTree,
  ): void {
    const { values } = this;
    for (let from = 0; from < count * Minimum.stride; from += Minimum.stride) {
      const at = this.springFor(minima, from, body);
      if (at < 0) continue;
      copy3(values, at + Plane.point, minima, from + Minimum.onTool);
      copy3(values, at + Plane.normal, minima, from + Minimum.normal);
      values[at + Plane.offset] = dot3(minima, from + Minimum.onBody, minima, from + Minimum.normal);
      values[at + Plane.body] = body;
      values[at + Plane.placement] = placement;
      values[at + Plane.isSurface] = 1;
      values[at + Plane.spring] = SpringKind.minimum;
    }
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) {
      if (values[at + Plane.body] !== body || values[at + Plane.placement] !== placement) continue;
      toParent(point, 0, relative, values, at + Plane.point);
      values[at + COMPRESSION] = this.cutoff + values[at + Plane.offset] - dot3(point, 0, values, at + Plane.normal);
      rotate(values, at + WORLD_NORMAL, bodyPose, values, at + Plane.normal);
      for (let axis = 0; axis < 3; axis++)
        point[axis] -= (this.cutoff - values[at + COMPRESSION]) * values[at + Plane.normal + axis];
      toParent(values, at + WORLD_POINT, bodyPose, point, 0);
      writePose(values, at + BODY_POSE, bodyPose);
    }
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) {
      if (values[at + Plane.body] !== body || values[at + Plane.placement] !== placement) continue;
      const isWanted =
        values[at + IS_COVERED] === 0 &&
        (values[at + Plane.spring] === SpringKind.minimum || this.isLevelWithMinimum(at, relative, surface));
      const change = values[at + COMPRESSION] <= 0 ? 1 : this.elapsed / (isWanted ? FADE_IN : FADE_OUT);
      values[at + WEIGHT] = Math.max(0, Math.min(1, values[at + WEIGHT] + (isWanted ? change : -change)));
    }
  }

  /** Ends a query, and adds its springs to the report's planes. */
  write(report: Float64Array): void {
    const { values } = this;
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) this.flattenAtSeam(at);
    this.choose();
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) {
      const own = Math.max(values[at + COMPRESSION], 1e-3 * this.cutoff);
      let sharers = values[at + WEIGHT];
      for (let other = 0; other < this.count * STRIDE; other += STRIDE) {
        const likeness = other === at ? 0 : Math.max(0, dot3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL));
        sharers +=
          values[other + WEIGHT] * likeness * likeness * Math.max(0, Math.min(1, values[other + COMPRESSION] / own));
      }
      values[at + IS_COVERED] = this.isCovered(at) ? 1 : 0;
      values[at + Plane.share] = values[at + WEIGHT] / Math.max(1, sharers);
      copyRange(report, Header.length + report[Header.count]++ * Plane.stride, values, at, Plane.stride);
    }
  }

  /**
   * The edge of a body that lies flush with a nearer one's face is a minimum of its own distance, but not of the two
   * together. Its spring is turned to that face's normal, or it would be a kerb.
   */
  private flattenAtSeam(at: number): void {
    const { values, cutoff } = this;
    for (let other = 0; other < this.count * STRIDE; other += STRIDE) {
      const alignment = dot3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL);
      const isNearer =
        values[other + Plane.body] !== values[at + Plane.body] &&
        values[other + COMPRESSION] > values[at + COMPRESSION];
      if (!isNearer || alignment <= 0) continue;
      const rise =
        dot3(values, at + WORLD_POINT, values, other + WORLD_NORMAL) -
        dot3(values, other + WORLD_POINT, values, other + WORLD_NORMAL);
      if (Math.abs(rise) > LEVEL.overhang * cutoff) continue;
      readPose(frame, values, at + BODY_POSE);
      toLocal(point, 0, frame, values, at + WORLD_POINT);
      copy3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL);
      unrotate(values, at + Plane.normal, frame, values, other + WORLD_NORMAL);
      values[at + Plane.offset] = dot3(point, 0, values, at + Plane.normal);
      if (alignment < SAME_WAY) values[at + Plane.spring] = SpringKind.fading;
      return;
    }
  }

  /** Whether a spring is on the same flat as a minimum, and nearly as close. Kept, such springs stop a face from rocking. */
  private isLevelWithMinimum(at: number, relative: Pose, surface: TriangleTree): boolean {
    const { values, cutoff } = this;
    for (let other = 0; other < this.count * STRIDE; other += STRIDE) {
      const isLevel =
        values[other + Plane.spring] === SpringKind.minimum &&
        Math.abs(values[other + COMPRESSION] - values[at + COMPRESSION]) < LEVEL.gap * cutoff &&
        dot3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL) > LEVEL.cosine;
      if (!isLevel) continue;
      // Its plane may have outrun the surface.
      toParent(closest.origin, 0, relative, values, at + Plane.point);
      closest.distance = cutoff - values[at + COMPRESSION] + LEVEL.overhang * cutoff;
      return closest.find(surface, -1);
    }
    return false;
  }

  /** Whether others on the same flat lie farther out. A face stands on its corners alone, however it was cut into triangles. */
  private isCovered(at: number): boolean {
    const { values, cutoff } = this;
    let level = 0;
    middle[0] = middle[1] = middle[2] = 0;
    for (let other = 0; other < this.count * STRIDE; other += STRIDE) {
      if (dot3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL) < LEVEL.cosine) continue;
      level++;
      for (let axis = 0; axis < 3; axis++) middle[axis] += (values[other + Plane.point + axis] - middle[axis]) / level;
    }
    for (let axis = 0; axis < 3; axis++) point[axis] = values[at + Plane.point + axis] - middle[axis];
    const out = length3(point);
    for (let other = 0; other < this.count * STRIDE; other += STRIDE) {
      const covers =
        dot3(values, at + WORLD_NORMAL, values, other + WORLD_NORMAL) >= LEVEL.cosine &&
        values[other + COMPRESSION] > values[at + COMPRESSION] - LEVEL.overhang * cutoff &&
        distance3(values, other + Plane.point, middle, 0) > FARTHER_OUT * out &&
        dot3(values, other + Plane.point, point, 0) - dot3(middle, 0, point, 0) >= (out * out) / FARTHER_OUT;
      if (covers) return true;
    }
    return false;
  }

  /** The nearest free spring that can pass for this minimum's, or else a new one. -1 if there is no room. */
  private springFor(minima: Float64Array, from: number, body: number): number {
    const { values } = this;
    let nearest = -1;
    let least = this.cutoff;
    for (let at = 0; at < this.count * STRIDE; at += STRIDE) {
      if (values[at + Plane.body] !== body || values[at + Plane.spring] !== SpringKind.fading) continue;
      const apart = distance3(values, at + Plane.point, minima, from + Minimum.onTool);
      if (apart >= least || dot3(values, at + Plane.normal, minima, from + Minimum.normal) < SAME_WAY) continue;
      least = apart;
      nearest = at;
    }
    if (nearest >= 0 || this.count === MOST_CANDIDATES) return nearest;
    values[this.count * STRIDE + WEIGHT] = 0;
    // Until `write` has seen it among the others.
    values[this.count * STRIDE + IS_COVERED] = 1;
    return this.count++ * STRIDE;
  }

  /** Keeps the nearest minimum, and then those that are most compressed and spread widest. Those in use are favoured. */
  private choose(): void {
    const { values, scores, cutoff } = this;
    scores.fill(Number.POSITIVE_INFINITY, 0, this.count);
    let kept = 0;
    for (; kept < MAX_SPRINGS; kept++) {
      let next = -1;
      let best = 0;
      for (let i = kept, at = kept * STRIDE; i < this.count; i++, at += STRIDE) {
        const isMinimum = values[at + Plane.spring] === SpringKind.minimum;
        if (Number.isNaN(values[at + COMPRESSION]) || !(isMinimum || values[at + WEIGHT] > 0)) continue;
        const depth = 1 + Math.max(-0.99, values[at + COMPRESSION] / cutoff);
        // Of equals, the first is a corner: the farthest from any point always is.
        const lever = kept === 0 ? (1e-4 * distance3(values, at + Plane.point, values, Plane.point)) / this.radius : 0;
        const score =
          kept === 0 ? depth + lever + (isMinimum ? 2 : 0) : scores[i] * depth * depth * (0.2 + values[at + WEIGHT]);
        if (score <= best) continue;
        best = score;
        next = i;
      }
      if (next < 0) break;
      this.swap(kept, next);
      for (let i = kept + 1; i < this.count; i++) {
        const apart = distance3(values, i * STRIDE, values, kept * STRIDE) / this.radius;
        scores[i] = Math.min(
          scores[i],
          apart + distance3(values, i * STRIDE + WORLD_NORMAL, values, kept * STRIDE + WORLD_NORMAL),
        );
      }
    }
    this.count = kept;
  }

  private swap(i: number, j: number): void {
    const { values, scores } = this;
    scores[j] = scores[i];
    for (let field = 0; field < STRIDE; field++) {
      const value = values[i * STRIDE + field];
      values[i * STRIDE + field] = values[j * STRIDE + field];
      values[j * STRIDE + field] = value;
    }
  }
}
