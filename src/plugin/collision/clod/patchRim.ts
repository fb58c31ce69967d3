import { MAX_RIM_VERTICES } from "./patchTree.js";

/** A corner that turns by less than this, in radians, is a straight edge. */
const STRAIGHT = 1e-9;
/** Points are sorted along a slant. Across a straight edge, rounding would shuffle them and lose a corner. */
const SKEW = Math.PI / 10;

/**
 * The rim of a patch: a convex polygon of few corners that covers the patch seen along its normal.
 * Points are `u, v, height` in the patch's own frame.
 */
export class PatchRim {
  /** Anticlockwise. */
  corners = new Float64Array(0);
  count = 0;
  private costs = new Float64Array(0);
  /** For each edge, its inward unit normal and offset. */
  private readonly edges = new Float64Array(3 * MAX_RIM_VERTICES);

  fit(points: Float64Array, pointCount: number): void {
    if (this.costs.length < pointCount) {
      this.costs = new Float64Array(2 * pointCount);
      this.corners = new Float64Array(12 * pointCount);
    }
    this.wrap(points, pointCount);
    this.thin();
    const { corners, edges, count } = this;
    for (let i = 0; i < count; i++) {
      const next = 3 * ((i + 1) % count);
      const du = corners[next] - corners[3 * i];
      const dv = corners[next + 1] - corners[3 * i + 1];
      const length = Math.sqrt(du * du + dv * dv) || 1;
      edges[3 * i] = -dv / length;
      edges[3 * i + 1] = du / length;
      edges[3 * i + 2] = edges[3 * i] * corners[3 * i] + edges[3 * i + 1] * corners[3 * i + 1];
    }
  }

  /** An upper bound on how far inside the rim the segment between two points gets. Not positive if it stays out. */
  inset(points: Float64Array, from: number, to: number): number {
    const { edges } = this;
    let inset = Number.POSITIVE_INFINITY;
    for (let at = 0; at < 3 * this.count; at += 3) {
      const first = edges[at] * points[from] + edges[at + 1] * points[from + 1];
      const second = edges[at] * points[to] + edges[at + 1] * points[to + 1];
      inset = Math.min(inset, Math.max(first, second) - edges[at + 2]);
    }
    return inset;
  }

  /** The convex outline, by Andrew's monotone chain. */
  private wrap(points: Float64Array, pointCount: number): void {
    const order = Array.from({ length: pointCount }, (_, i) => 3 * i);
    order.sort((a, b) => points[a] - points[b] + SKEW * (points[a + 1] - points[b + 1]));
    const { corners } = this;
    let count = 0;
    let fixed = 1;
    for (let step = 0; step < 2 * pointCount - 1; step++) {
      if (step === pointCount) fixed = count;
      const point = order[step < pointCount ? step : 2 * pointCount - 2 - step];
      while (count > fixed) {
        const last = 3 * (count - 1);
        const du = corners[last] - corners[last - 3];
        const dv = corners[last + 1] - corners[last - 2];
        if (du * (points[point + 1] - corners[last + 1]) - dv * (points[point] - corners[last]) > 0) break;
        count--;
      }
      for (let axis = 0; axis < 3; axis++) corners[3 * count + axis] = points[point + axis];
      count++;
    }
    this.count = count - 1;
    this.dropStraightCorners();
  }

  private dropStraightCorners(): void {
    const { corners } = this;
    for (let i = this.count - 1; i >= 0 && this.count > 3; i--) {
      const before = 3 * ((i + this.count - 1) % this.count);
      const after = 3 * ((i + 1) % this.count);
      const inU = corners[3 * i] - corners[before];
      const inV = corners[3 * i + 1] - corners[before + 1];
      const outU = corners[after] - corners[3 * i];
      const outV = corners[after + 1] - corners[3 * i + 1];
      if (inU * outV - inV * outU <= STRAIGHT * (inU * outU + inV * outV)) this.remove(i);
    }
  }

  /**
   * Collapses edges, the least noticeable first, until few enough are left. The new corner goes where the
   * neighbouring edges meet, which keeps the rim convex and covering; its height is filtered to the mean of the two.
   */
  private thin(): void {
    const { corners, costs } = this;
    if (this.count <= MAX_RIM_VERTICES) return;
    for (let i = 0; i < this.count; i++) costs[i] = this.collapseCost(i);
    while (this.count > MAX_RIM_VERTICES) {
      let edge = 0;
      for (let i = 1; i < this.count; i++) if (costs[i] < costs[edge]) edge = i;
      const next = (edge + 1) % this.count;
      if (Number.isFinite(this.collapseCost(edge))) {
        corners[3 * edge] = meeting[0];
        corners[3 * edge + 1] = meeting[1];
      }
      corners[3 * edge + 2] = (corners[3 * edge + 2] + corners[3 * next + 2]) / 2;
      costs.copyWithin(next, next + 1, this.count);
      this.remove(next);
      for (let offset = -3; offset <= 1; offset++) {
        const near = (edge + offset + this.count) % this.count;
        costs[near] = this.collapseCost(near);
      }
    }
  }

  /** How far the corner that would replace this edge stands out from it. Leaves that corner in `meeting`. */
  private collapseCost(edge: number): number {
    const { corners, count } = this;
    const before = 3 * ((edge + count - 1) % count);
    const from = 3 * edge;
    const to = 3 * ((edge + 1) % count);
    const after = 3 * ((edge + 2) % count);
    const inU = corners[from] - corners[before];
    const inV = corners[from + 1] - corners[before + 1];
    const outU = corners[after] - corners[to];
    const outV = corners[after + 1] - corners[to + 1];
    const edgeU = corners[to] - corners[from];
    const edgeV = corners[to + 1] - corners[from + 1];
    const turn = inU * outV - inV * outU;
    if (turn <= 0) return Number.POSITIVE_INFINITY;
    const extension = (edgeU * outV - edgeV * outU) / turn;
    meeting[0] = corners[from] + extension * inU;
    meeting[1] = corners[from + 1] + extension * inV;
    return Math.abs(extension * (inU * edgeV - inV * edgeU)) / (Math.sqrt(edgeU * edgeU + edgeV * edgeV) || 1);
  }

  private remove(corner: number): void {
    this.corners.copyWithin(3 * corner, 3 * corner + 3, 3 * this.count);
    this.count--;
  }
}

const meeting = new Float64Array(2);
