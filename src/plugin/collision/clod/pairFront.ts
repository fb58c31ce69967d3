import { copyPose, createPose, sweepBound } from "../../math/pose.js";
import { PATH_MARGIN } from "../../math/tolerances.js";
import { UNSET } from "../../math/unset.js";
import { copy3 } from "../../math/vector.js";
import type { ClearPath } from "./clearPath.js";
import { weightedDeviation } from "./errorMetrics.js";
import { FrontNodes, Link, NONE, Value } from "./frontNodes.js";
import { Near, NearPairs } from "./nearPairs.js";
import type { PairQuery } from "./pairQuery.js";
import { PatchPair } from "./patchPair.js";
import { Patch, type PatchRef, type PatchTree, ROOT } from "./patchTree.js";

/** A pair whose error is between this fraction of the tolerance and all of it blends with its children. */
const BLEND_FROM = 0.8;
/** Choosing pairs needs only rough distances, so long as they are never too large. */
const ACCURACY = 0.02;
/** A pair's distance is not pursued beyond this many times the reach. */
const FAR = 1.5;
/** A pair touches within this many skins. */
const TOUCHING = 1.25;
/** A pair's axis is used again until the tool has moved this fraction of their distance. The error is of its square. */
const AXIS_LIFE = 0.3;
/** After this many tests, a query refines only what touches. Coarse bounds then slow a tool that outruns it. */
const PATIENCE = 4000;

/**
 * The pairs of patches at which the last query stopped refining, kept as a tree so that the next query starts
 * there (front tracking, after Ehmann and Lin 2001). Branches that the tool cannot have reached are not visited.
 */
export class PairFront {
  readonly nodes = new FrontNodes();
  readonly near = new NearPairs();
  /** The most that any point of the tool is expected to move. */
  private motion = UNSET;
  private readonly pair: PatchPair;
  /** The sum of the tool's moves, as the most that any point of it has travelled. */
  private odometer = UNSET;
  private readonly odometerPose = createPose();
  /** The move being checked, and the one back to its start from the last pose tried. */
  private readonly travel = new Float64Array(2);

  constructor(
    tool: PatchTree,
    body: PatchTree,
    private readonly toolSphere: Float64Array,
    private readonly query: PairQuery,
    private readonly path: ClearPath,
  ) {
    this.pair = new PatchPair(tool, body);
    this.pair.accuracy = ACCURACY;
    this.nodes.add(ROOT, ROOT, NONE);
    this.nodes.values[Value.axis + 1] = 1;
    this.rate(0, Number.POSITIVE_INFINITY);
  }

  /** No triangle of the tool is nearer than this to one of the body. */
  get clearance(): number {
    return this.nodes.values[Value.expiry] - this.odometer;
  }

  /** Whether the tool is expected to move by less than the skin. */
  get isSlow(): boolean {
    return this.motion < this.query.skin;
  }

  /** Moves the front to the query's pose. Returns false, with no contacts, if the way from the safe pose is blocked or its tests run out. */
  update(): boolean {
    const { query, travel } = this;
    sweepBound(travel, 0, query.safePose, query.pose, this.toolSphere);
    sweepBound(travel, 1, this.odometerPose, query.safePose, this.toolSphere);
    this.odometer += travel[0] + travel[1];
    copyPose(this.odometerPose, query.pose);
    this.motion = query.reach - query.margin - query.skin - query.relief;
    this.near.count = 0;
    this.near.touching = TOUCHING * query.skin + query.relief;
    this.nodes.values[Value.recess] = 0;
    return this.visit(0);
  }

  private visit(node: number): boolean {
    const { query, pair } = this;
    const { links, values } = this.nodes;
    const at = node * Value.stride;
    if (values[at + Value.expiry] - this.odometer > query.reach) return true;
    if (query.tests > query.mostTests) return false;
    if (this.odometer < values[at + Value.restExpiry] && this.isSlow) {
      this.addNear(node);
      return true;
    }
    values[at + Value.restExpiry] = Number.NEGATIVE_INFINITY;
    const error = values[at + Value.error];
    const excess = error - query.tolerance;
    const isSplit = links[node * Link.stride + Link.firstChild] !== NONE;
    // A pair is no farther apart than its children, so while they are close it cannot replace them.
    // Nor is that worth asking again until the tool has moved a little.
    if (
      isSplit &&
      excess > 0 &&
      (values[at + Value.gap] < Math.min(query.reach, excess) || this.odometer < values[at + Value.axisExpiry])
    ) {
      return this.visitChildren(node, 0);
    }

    const toolRef = links[node * Link.stride + Link.toolRef];
    const bodyRef = links[node * Link.stride + Link.bodyRef];
    this.measure(node, toolRef, bodyRef);
    const gap = pair.distance - pair.inflation;
    const meets = pair.distance === 0;
    const room = values[at + Value.room];
    if (room <= query.margin) {
      const canSplit = pair.canSplit(toolRef, bodyRef);
      if (!canSplit || excess <= 0) {
        const blend = canSplit ? (error / query.tolerance - BLEND_FROM) / (1 - BLEND_FROM) : 0;
        if (blend > 0) return this.blend(node, toolRef, bodyRef, blend);
        if (meets && canSplit && values[at + Value.recess] === 0) return this.visitChildren(node, 0);
        values[at + Value.isSurface] = 1;
      } else if (excess < room || (query.tests > PATIENCE && gap > 2 * query.skin + query.relief)) {
        values[at + Value.isSurface] = 0;
      } else {
        return this.visitChildren(node, 0);
      }
      values[at + Value.gap] = gap;
      values[at + Value.restExpiry] = this.odometer + gap - this.near.touching;
      this.addNear(node);
    }
    if (isSplit) this.nodes.dropChildren(node);
    values[at + Value.gap] = gap;
    values[at + Value.expiry] = gap + this.odometer;
    if (this.travel[0] === 0 || gap > this.travel[0] + PATH_MARGIN * query.skin) return true;
    return this.path.isClear(toolRef, bodyRef, query.safePose, query.pose, pair.normal);
  }

  private measure(node: number, toolRef: PatchRef, bodyRef: PatchRef): void {
    const { query, pair } = this;
    const { links, values } = this.nodes;
    const at = node * Value.stride;
    query.tests++;
    copy3(pair.normal, 0, values, at + Value.axis);
    const witness = links[node * Link.stride + Link.witness];
    if (witness === 0 || values[at + Value.gap] > this.near.touching) {
      pair.measureUnplaced(toolRef, bodyRef, query.pose);
      const gap = pair.distance - pair.inflation;
      const isFresh = this.odometer < values[at + Value.axisExpiry];
      values[at + Value.room] = gap - query.skin - query.relief - this.motion;
      if (gap > FAR * query.reach || (isFresh && gap > this.near.touching && this.isSlow)) return;
    }
    pair.load(toolRef, bodyRef, query.pose);
    pair.cutoff = pair.inflation + FAR * query.reach;
    pair.measure(witness);
    links[node * Link.stride + Link.witness] = pair.witness;
    if (pair.distance > 0) copy3(values, at + Value.axis, pair.normal, 0);
    if (pair.distance > 0 && pair.distance <= pair.cutoff) {
      pair.findClosestPoints();
      copy3(values, at + Value.place, pair.pointB, 0);
      values[at + Value.axisExpiry] = this.odometer + AXIS_LIFE * pair.distance;
    }
    this.measureRoom(at + Value.room);
  }

  private measureRoom(room: number): void {
    const { query, pair } = this;
    const { values } = this.nodes;
    const { distance } = pair;
    const rest = pair.inflation + query.skin + query.relief;
    pair.measureApproach(query.motion);
    values[room] = distance - rest - pair.approach;
    if (values[room] > query.margin || pair.approach < query.skin || distance < rest + query.skin) return;
    // The pair may only be passing by.
    pair.cutoff = rest + query.margin;
    pair.measureSwept(query.motion);
    values[room] = Math.max(values[room], pair.distance - rest);
    pair.distance = distance;
  }

  /**
   * Interpolates between levels. As `blend` goes from 0 to 1 the children first rise from under the
   * pair's surface, and then that surface sinks under theirs, so what is felt never jumps.
   */
  private blend(node: number, toolRef: PatchRef, bodyRef: PatchRef, blend: number): boolean {
    const { tool, body } = this.pair;
    const { values } = this.nodes;
    const recess = node * Value.stride + Value.recess;
    const deviation = tool.measure(toolRef, Patch.deviation) + body.measure(bodyRef, Patch.deviation);
    const inherited = values[recess];
    values[recess] = inherited + deviation * Math.max(0, 2 * blend - 1);
    values[node * Value.stride + Value.gap] = this.pair.distance - this.pair.inflation;
    values[node * Value.stride + Value.isSurface] = 1;
    this.addNear(node);
    const own = values[recess];
    values[recess] = inherited;
    const isClear = this.visitChildren(node, this.query.tolerance * Math.max(0, 1 - 2 * blend));
    this.nodes.values[recess] = own;
    // Its hull can be nearer than its children's, and must be looked at again.
    this.nodes.values[node * Value.stride + Value.expiry] = Math.min(
      this.nodes.values[node * Value.stride + Value.expiry],
      this.odometer + this.query.reach,
    );
    return isClear;
  }

  private visitChildren(node: number, extraRecess: number): boolean {
    const { nodes } = this;
    const at = node * Value.stride;
    if (nodes.links[node * Link.stride + Link.firstChild] === NONE) this.split(node);
    const recess = nodes.values[at + Value.recess] + extraRecess;
    nodes.values[at + Value.expiry] = Number.NEGATIVE_INFINITY;
    let expiry = Number.POSITIVE_INFINITY;
    let child = nodes.links[node * Link.stride + Link.firstChild];
    for (; child !== NONE; child = nodes.links[child * Link.stride + Link.sibling]) {
      nodes.values[child * Value.stride + Value.recess] = recess;
      if (!this.visit(child)) return false;
      expiry = Math.min(expiry, nodes.values[child * Value.stride + Value.expiry]);
    }
    nodes.values[at + Value.expiry] = expiry;
    nodes.values[at + Value.gap] = expiry - this.odometer;
    return true;
  }

  private split(node: number): void {
    const { nodes, pair } = this;
    const toolRef = nodes.links[node * Link.stride + Link.toolRef];
    const bodyRef = nodes.links[node * Link.stride + Link.bodyRef];
    const splitsTool = pair.splitsTool(toolRef, bodyRef);
    const tree = splitsTool ? pair.tool : pair.body;
    const parent = splitsTool ? toolRef : bodyRef;
    let child = NONE;
    for (let i = tree.childCount(parent) - 1; i >= 0; i--) {
      const ref = tree.child(parent, i);
      child = nodes.add(splitsTool ? ref : toolRef, splitsTool ? bodyRef : ref, child);
      copy3(nodes.values, child * Value.stride + Value.axis, nodes.values, node * Value.stride + Value.axis);
      this.rate(child, nodes.values[node * Value.stride + Value.support]);
    }
    nodes.links[node * Link.stride + Link.firstChild] = child;
  }

  /** The sharper of the two surfaces limits the area of contact. A triangle is taken to be as sharp as its parent. */
  private rate(node: number, parentSupport: number): void {
    const { tool, body } = this.pair;
    const { links, values } = this.nodes;
    const toolRef = links[node * Link.stride + Link.toolRef];
    const bodyRef = links[node * Link.stride + Link.bodyRef];
    const support = Math.min(
      toolRef < 0 ? parentSupport : tool.measure(toolRef, Patch.support),
      bodyRef < 0 ? parentSupport : body.measure(bodyRef, Patch.support),
    );
    values[node * Value.stride + Value.support] = support;
    values[node * Value.stride + Value.error] =
      weightedDeviation(tool, toolRef, support) + weightedDeviation(body, bodyRef, support);
  }

  private addNear(node: number): void {
    const { near } = this;
    const own = this.nodes.values;
    const from = node * Value.stride;
    const at = near.append();
    const { values } = near;
    values[at + Near.node] = node;
    values[at + Near.isSurface] = own[from + Value.isSurface];
    values[at + Near.gap] = own[from + Value.gap] + own[from + Value.recess];
    values[at + Near.room] = own[from + Value.room] + own[from + Value.recess];
    for (let axis = 0; axis < 3; axis++)
      values[at + Near.place + axis] = own[from + Value.place + axis] / this.toolSphere[3];
    copy3(values, at + Near.normal, own, from + Value.axis);
  }
}
