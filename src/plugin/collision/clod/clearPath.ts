import type { Pose } from "../../math/pose.js";
import { PATH_MARGIN } from "../../math/tolerances.js";
import { copy3, copyRange } from "../../math/vector.js";
import type { PairQuery } from "./pairQuery.js";
import { PatchPair } from "./patchPair.js";
import type { PatchRef, PatchTree } from "./patchTree.js";

/** Triangles that start closer than the margin may slide, so long as they keep this much of their distance. */
const SLIDING = 0.999;
/** They never get closer than this fraction of the margin, below which rounding could change their sides. */
const CLOSEST = 1e-3;
/** The finest division of a move. */
const STEPS = 256;

/** A triangle or a segment, at the start of a move and then at its end. */
const ends = new Float64Array(18);

/** Proves, against the full-resolution triangles, that a move of the tool crosses nothing. */
export class ClearPath {
  private readonly pair: PatchPair;

  constructor(
    tool: PatchTree,
    body: PatchTree,
    private readonly query: PairQuery,
  ) {
    this.pair = new PatchPair(tool, body);
  }

  /** `axis` is a guess at the direction from the body's patch to the tool's. With `from === to`, tests one pose. */
  isClear(toolRef: PatchRef, bodyRef: PatchRef, from: Pose, to: Pose, axis: Float64Array): boolean {
    copy3(this.pair.normal, 0, axis, 0);
    return this.prove(toolRef, bodyRef, from, to);
  }

  private prove(toolRef: PatchRef, bodyRef: PatchRef, from: Pose, to: Pose): boolean {
    const { pair } = this;
    const margin = PATH_MARGIN * this.query.skin;
    if (this.query.tests++ > this.query.mostTests) return false;
    pair.loadSwept(toolRef, bodyRef, from, to);
    pair.cutoff = pair.inflation + margin;
    pair.measure();
    if (pair.distance >= pair.cutoff) return true;
    if (!pair.canSplit(toolRef, bodyRef)) return from !== to && this.proveFinest();
    const splitsTool = pair.splitsTool(toolRef, bodyRef);
    const tree = splitsTool ? pair.tool : pair.body;
    const parent = splitsTool ? toolRef : bodyRef;
    for (let i = 0, count = tree.childCount(parent); i < count; i++) {
      const child = tree.child(parent, i);
      if (!this.prove(splitsTool ? child : toolRef, splitsTool ? bodyRef : child, from, to)) return false;
    }
    return true;
  }

  /** For a swept pair that cannot be refined. */
  private proveFinest(): boolean {
    const { pair } = this;
    const margin = PATH_MARGIN * this.query.skin;
    copyRange(ends, 0, pair.a, 0, 3 * pair.countA);
    pair.countA /= 2;
    pair.measure();
    pair.countA *= 2;
    const needed = Math.min(margin, SLIDING * (pair.distance - pair.inflation));
    pair.cutoff = pair.inflation + Math.max(CLOSEST * margin, needed);
    return this.proveSteps(0, STEPS);
  }

  /** The hull of a long edge that turns is much fatter than its path, so the move is halved until it fits. */
  private proveSteps(first: number, last: number): boolean {
    const { pair } = this;
    const half = (3 * pair.countA) / 2;
    for (let i = 0; i < half; i++) {
      const step = (ends[half + i] - ends[i]) / STEPS;
      pair.a[i] = ends[i] + first * step;
      pair.a[half + i] = ends[i] + last * step;
    }
    pair.measure();
    if (pair.distance >= pair.cutoff) return true;
    const middle = (first + last) >> 1;
    return middle > first && this.proveSteps(first, middle) && this.proveSteps(middle, last);
  }
}
