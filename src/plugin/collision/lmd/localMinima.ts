import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { copyPose, createPose, type Pose, sweepBound, toLocal } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, distance3, vec3 } from "../../math/vector.js";
import { ConeSearch } from "./coneSearch.js";
import { BEHIND, LEAST, PairMinimum } from "./pairMinimum.js";

/** Each point is in its own shape's frame. The normal is in the body's, and points to the tool. */
export const Minimum = {
  onTool: 0,
  onBody: 3,
  normal: 6,
  distance: 9,
  toolTriangle: 10,
  bodyTriangle: 11,
  stride: 12,
} as const;

export interface ConedShape {
  readonly triangles: SurfaceMesh;
  readonly cones: Float32Array;
  readonly sphere: Float64Array;
}

/** Beyond this many, the farthest are dropped; and of equals, those with the least leverage. */
const MOST_MINIMA = 96;
/** Steps from triangle to triangle that a minimum may take in one query. */
const MOST_STEPS = 48;
/** Of the range. Minima nearer to each other than this are one. */
const SAME = 1e-4;
/** There is a global search after the tool has moved this fraction of the range, or this many queries after it has moved at all. */
const SEARCH_MOTION = 0.25;
const SEARCH_QUERIES = 10;
/** A search is spread over as many queries as it needs, so that none of them is late. */
const TESTS_PER_QUERY = 1000;
/** With hints from the field, it has only to find the few that those miss. */
const HINTED_TESTS = 300;

const swept = new Float64Array(1);
const onTool = vec3();

/** The local minima of distance between a tool and a body. Between global searches, each follows the surfaces downhill. */
export class LocalMinima {
  readonly values = new Float64Array(MOST_MINIMA * Minimum.stride);
  count = 0;
  /** Set it before an update: how far to look. */
  range = UNSET;
  readonly search: ConeSearch;
  private readonly pair: PairMinimum;
  private readonly searchedPose = createPose();
  private queriesSince = Number.POSITIVE_INFINITY;

  constructor(
    private readonly tool: ConedShape,
    body: ConedShape,
  ) {
    this.pair = new PairMinimum(tool.triangles, body.triangles);
    this.search = new ConeSearch(this.pair, tool.cones, body.cones, () => this.add());
  }

  /** `pose` is the tool's, in the body's frame. */
  update(pose: Pose, isHinted = false): void {
    const { search } = this;
    if (this.queriesSince === Number.POSITIVE_INFINITY) {
      this.findAll(pose);
      return;
    }
    this.track(pose);
    sweepBound(swept, 0, this.searchedPose, pose, this.tool.sphere);
    const isDue = ++this.queriesSince >= SEARCH_QUERIES && swept[0] > SAME * this.range;
    if (!search.isUnderWay && (isDue || swept[0] > SEARCH_MOTION * this.range)) this.beginSearch(pose);
    search.advance(isHinted ? HINTED_TESTS : TESTS_PER_QUERY);
  }

  findAll(pose: Pose): void {
    this.begin(pose);
    this.beginSearch(pose);
    this.search.advance();
  }

  track(pose: Pose): void {
    const { pair, values, count } = this;
    this.begin(pose);
    // Those that are kept are written over those that have been read.
    for (let at = 0; at < count * Minimum.stride; at += Minimum.stride) {
      pair.loadTool(values[at + Minimum.toolTriangle] | 0);
      pair.loadBody(values[at + Minimum.bodyTriangle] | 0);
      copy3(pair.hulls.normal, 0, values, at + Minimum.normal);
      if (this.descend()) this.add();
    }
  }

  /** After `update`: adds the minimum that lies downhill from this pair of triangles, if there is one. */
  addFrom(toolTriangle: number, bodyTriangle: number): void {
    this.pair.loadTool(toolTriangle);
    this.pair.loadBody(bodyTriangle);
    if (this.descend()) this.add();
  }

  private beginSearch(pose: Pose): void {
    this.search.begin();
    copyPose(this.searchedPose, pose);
    this.queriesSince = 0;
  }

  private begin(pose: Pose): void {
    copyPose(this.pair.pose, pose);
    this.pair.hulls.cutoff = this.range;
    this.count = 0;
  }

  private descend(): boolean {
    const { pair } = this;
    for (let steps = 0; steps < MOST_STEPS && pair.measure(); steps++) {
      const onBody = pair.judgeBody();
      const own = onBody >= 0 ? LEAST : pair.judgeTool();
      if (onBody >= 0) pair.loadBody(onBody);
      else if (own >= 0) pair.loadTool(own);
      else return onBody !== BEHIND && own !== BEHIND;
    }
    return false;
  }

  private add(): void {
    const { values, pair } = this;
    const { hulls } = pair;
    const { sphere } = this.tool;
    let farthest = 0;
    let worst = Number.NEGATIVE_INFINITY;
    toLocal(onTool, 0, pair.pose, hulls.pointA, 0);
    for (let at = 0; at < this.count * Minimum.stride; at += Minimum.stride) {
      if (
        distance3(values, at, onTool, 0) + distance3(values, at + Minimum.onBody, hulls.pointB, 0) <
        SAME * this.range
      )
        return;
      const rank = values[at + Minimum.distance] - SAME * distance3(values, at + Minimum.onTool, sphere, 0);
      if (rank <= worst) continue;
      worst = rank;
      farthest = at;
    }
    const isFull = this.count === MOST_MINIMA;
    if (isFull && hulls.distance - SAME * distance3(onTool, 0, sphere, 0) >= worst) return;
    const at = isFull ? farthest : this.count++ * Minimum.stride;
    copy3(values, at + Minimum.onTool, onTool, 0);
    copy3(values, at + Minimum.onBody, hulls.pointB, 0);
    copy3(values, at + Minimum.normal, hulls.normal, 0);
    values[at + Minimum.distance] = hulls.distance;
    values[at + Minimum.toolTriangle] = pair.toolTriangle;
    values[at + Minimum.bodyTriangle] = pair.bodyTriangle;
  }
}
