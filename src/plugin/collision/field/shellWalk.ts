import {
  copyPose,
  createPose,
  createTwist,
  type Pose,
  relativePose,
  sweepBound,
  type Twist,
  toParent,
  unrotate,
} from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, copyRange, cross3, vec3 } from "../../math/vector.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { Candidate, CandidateTable, roomTerms, setRoom } from "./candidates.js";
import { ShellNode } from "./fieldLayout.js";
import type { FieldProbe } from "./fieldProbe.js";

/** The most nodes that one walk can hold. */
const CAPACITY = 8192;
/** Work is counted in tests of a point against a triangle. A lookup in the field costs about this many. */
const LOOKUP_WORK = 2;
/** Nodes wait in buckets, by the logarithm of how overdue they are. This many bits of a float's fraction count. */
const [BUCKETS, FRACTION_BITS] = [64, 1];
/**
 * Where two surfaces are parallel, the gap is taken to vary over a node by only this fraction of its radius. A bump of the other
 * surface is left for that one's shell to find.
 */
const LEAST_SLOPE = 0.2;
/** Distances from coarse cells are estimates, so a node is looked at again once this fraction of its room is used. */
const TRUSTED_ROOM = 0.6;
/** An estimate is finished on the triangles if it is near, and may be wrong by over this fraction of the gap. */
const ACCURACY = 0.15;
/** Each query counts as a move of this fraction of the resting gap at least, so that all that is near has its turn. */
const DRIFT = 0.2;

/** The children of a node are measured with it if they are this fraction as overdue. */
const BATCH = 0.6;

/** The part of the work that goes to the tops of the shells: at rest, and at speed. */
const [LEAST_SURVEY, GREATEST_SURVEY] = [0.25, 0.6];

const IDENTITY = createPose();
const buckets = new Int32Array(BUCKETS);
const nextInBucket = new Int32Array(CAPACITY);
/** Each is four times a node's number, plus `MEASURED` if it has been in this walk, plus its side. */
const waiting = new Int32Array(CAPACITY);
const expanded = new Int32Array(CAPACITY);
const MEASURED = 2;
const overdue = new Float32Array(1);
const overdueBits = new Int32Array(overdue.buffer);
const travel = new Float64Array(1);
const own = vec3();
const turned = vec3();

/** One shape's shell, against the other's field. */
export class WalkSide {
  /** The shell's frame, and its expected motion, in the field's frame. */
  readonly pose: Pose = createPose();
  readonly motion: Twist = createTwist();
  /** For each node: the odometer's reading at which its surface could have come to the resting gap. */
  readonly expiries: Float64Array;

  constructor(
    readonly source: FieldProbe,
    readonly target: FieldProbe,
  ) {
    this.expiries = new Float64Array(source.shape.field.shell.length / ShellNode.stride);
  }
}

/**
 * Finds where two shapes are nearest, for a fixed amount of work. Each node of both shells keeps a bound on its gap, which
 * runs down as the shapes move. Those with the lowest bounds are measured and refined first, so a slow tool is soon known
 * down to the leaves, and when the work runs out the answer is only coarser.
 */
export class ShellWalk {
  readonly sides: readonly [WalkSide, WalkSide];
  readonly table = new CandidateTable();
  /** Set these before `run`: the gap at which the tool rests, and how far to look. */
  restingGap = UNSET;
  reach = UNSET;

  work = 0;
  /** The sum of the tool's moves, as the most that any point of it has travelled. */
  private odometer = UNSET;
  private readonly odometerPose = createPose();
  /** A node is due if its expiry is under this. */
  private horizon = UNSET;
  private waitingCount = 0;
  private expandedCount = 0;
  private topBucket = -1;
  private budget = 0;

  constructor(
    tool: FieldProbe,
    body: FieldProbe,
    private readonly query: PairQuery,
  ) {
    this.sides = [new WalkSide(tool, body), new WalkSide(body, tool)];
  }

  /** Makes every bound run out. */
  forget(): void {
    const { source, target } = this.sides[0];
    this.odometer += 1e3 * (source.shape.sphere[3] + target.shape.sphere[3]);
  }

  /** Puts the tool at `pose` in the body's frame. */
  place(pose: Pose): void {
    copyPose(this.sides[0].pose, pose);
    relativePose(this.sides[1].pose, pose, IDENTITY);
  }

  run(budget: number): void {
    const { pose, motion } = this.query;
    const reverse = this.sides[1].motion;
    this.place(pose);
    copyRange(this.sides[0].motion, 0, motion, 0, 6);
    copy3(own, 0, motion, 3);
    cross3(turned, own, pose);
    for (let axis = 0; axis < 3; axis++) turned[axis] += motion[axis];
    unrotate(reverse, 0, pose, turned, 0);
    unrotate(reverse, 3, pose, own, 0);
    for (let i = 0; i < 6; i++) reverse[i] = -reverse[i];

    sweepBound(travel, 0, this.odometerPose, pose, this.sides[0].source.shape.sphere);
    copyPose(this.odometerPose, pose);
    this.odometer += Math.max(travel[0], DRIFT * this.restingGap);
    this.horizon = this.odometer + this.reach - this.restingGap;
    this.table.clear();
    buckets.fill(-1);
    this.budget = budget;
    this.topBucket = -1;
    this.waitingCount = this.expandedCount = this.work = 0;
    const speed = (this.query.reach - this.query.skin - this.query.margin) / this.restingGap;
    this.survey((budget * Math.min(GREATEST_SURVEY, LEAST_SURVEY * (1 + speed))) | 0);
    for (let side = 0; side < 2; side++) this.enqueue(side);
    while (this.work < budget && this.topBucket >= 0) {
      const entry = buckets[this.topBucket];
      if (entry < 0) this.topBucket--;
      else {
        buckets[this.topBucket] = nextInBucket[entry];
        const item = waiting[entry];
        if ((item & MEASURED) > 0) this.expand(item);
        else if (this.measure(item & 1, item >> 2)) this.enqueue(item | MEASURED);
      }
    }
    this.raiseBounds();
  }

  /** How far apart the shapes are at least, as far as the last `run` could tell. */
  get clearance(): number {
    return Math.max(this.sides[0].expiries[0], this.sides[1].expiries[0]) - this.odometer + this.restingGap;
  }

  /**
   * Measures the tops of both shells, breadth first, whatever their bounds. The bounds do not know which way the tool has
   * gone, so after a sudden move they would spend the work on the surfaces that it has left.
   */
  private survey(budget: number): void {
    waiting[0] = 0;
    waiting[1] = 1;
    for (let next = 0, end = 2; next < end && this.work < budget; next++) {
      const side = waiting[next] & 1;
      const node = waiting[next] >> 2;
      const { source, target } = this.sides[side];
      const { shell, shellValues } = source.shape.field;
      const at = node * ShellNode.stride;
      if (!this.measure(side, node) || target.distance - target.error - shellValues[at + ShellNode.radius] > this.reach)
        continue;
      for (let i = 0; i < shell[at + ShellNode.childCount] && end < CAPACITY; i++)
        waiting[end++] = 4 * (shell[at + ShellNode.firstChild] + i) + side;
    }
  }

  private enqueue(item: number): void {
    const lateness = this.horizon - this.sides[item & 1].expiries[item >> 2];
    if (lateness <= 0 || this.waitingCount === CAPACITY) return;
    overdue[0] = 1 + lateness / this.restingGap;
    // A float's bits, less those of 1, grow as its logarithm does.
    const bucket = Math.min(BUCKETS - 1, (overdueBits[0] - 0x3f800000) >> (23 - FRACTION_BITS));

    const entry = this.waitingCount++;
    waiting[entry] = item;
    nextInBucket[entry] = buckets[bucket];
    buckets[bucket] = entry;
    if (bucket > this.topBucket) this.topBucket = bucket;
  }

  private expand(item: number): void {
    const side = item & 1;
    const { expiries, source } = this.sides[side];
    const { shell } = source.shape.field;
    const at = (item >> 2) * ShellNode.stride;
    const inherited = expiries[item >> 2];
    // Neighbours share their memory, so measuring them together costs less than coming back for each.
    const soon = this.horizon - BATCH * (this.horizon - inherited);
    expanded[this.expandedCount++] = item;
    for (
      let child = shell[at + ShellNode.firstChild], end = child + shell[at + ShellNode.childCount];
      child < end;
      child++
    ) {
      if (expiries[child] < inherited) expiries[child] = inherited;
      if (expiries[child] > soon || this.work >= this.budget) this.enqueue(4 * child + side);
      else if (this.measure(side, child)) this.enqueue(4 * child + side + MEASURED);
    }
  }

  /** A node is as far from contact as the nearest of its children. */
  private raiseBounds(): void {
    for (let i = this.expandedCount - 1; i >= 0; i--) {
      const { expiries, source } = this.sides[expanded[i] & 1];
      const { shell } = source.shape.field;
      const at = (expanded[i] >> 2) * ShellNode.stride;
      const first = shell[at + ShellNode.firstChild];
      let least = expiries[first];
      for (let child = first + 1, end = first + shell[at + ShellNode.childCount]; child < end; child++)
        if (expiries[child] < least) least = expiries[child];
      expiries[expanded[i] >> 2] = least;
    }
  }

  /** Renews a node's bound, and offers its point as a contact if that is near. Returns whether it has children. */
  private measure(side: number, node: number): boolean {
    const { pose, motion, source, target, expiries } = this.sides[side];
    const { shell, shellValues: values } = source.shape.field;
    const { point, direction } = target;
    const { restingGap, reach } = this;
    const at = node * ShellNode.stride;
    const radius = values[at + ShellNode.radius];
    const isLeaf = shell[at + ShellNode.childCount] === 0;
    for (let axis = 0; axis < 3; axis++) own[axis] = values[at + axis];
    toParent(point, 0, pose, own, 0);
    target.estimate();
    this.work += LOOKUP_WORK;
    const least = target.distance - target.error;
    // A search of the tree is costly, and of no use to a node that is larger than the error.
    const isWorthwhile = target.seed >= 0 ? least < reach : least - radius < reach && radius < target.error;
    if (isWorthwhile && (target.isBehind || target.error > ACCURACY * Math.max(least, restingGap))) {
      target.closest.work = 0;
      target.finish();
      this.work += target.closest.work;
      if (target.isBehind && target.isInside) target.distance = -target.distance;
    }
    unrotate(turned, 0, pose, direction, 0);
    const facing = turned[0] * values[at + 4] + turned[1] * values[at + 5] + turned[2] * values[at + 6];
    const slope = LEAST_SLOPE + Math.sqrt(Math.max(0, 1 - facing * facing)) + values[at + ShellNode.spread];
    const variation = Math.min(radius, radius * slope + target.spacing);
    const gap = target.distance - restingGap;
    const bound = gap - target.error - (isLeaf ? 0 : variation);
    const expiry = this.odometer + (bound > 0 && !isLeaf ? TRUSTED_ROOM * bound : bound);
    if (isLeaf || expiry > expiries[node]) expiries[node] = expiry;
    const approach =
      -direction[0] * (motion[0] + motion[4] * point[2] - motion[5] * point[1]) -
      direction[1] * (motion[1] + motion[5] * point[0] - motion[3] * point[2]) -
      direction[2] * (motion[2] + motion[3] * point[1] - motion[4] * point[0]);
    const room = gap - Math.max(0, approach);
    // The node's surface may slope to a contact, which measuring it exactly will find even if it is refined no further.
    if (room - (isLeaf ? 1 : LEAST_SLOPE) * variation <= Math.max(this.query.margin, this.query.lookout)) {
      roomTerms[0] = gap;
      roomTerms[1] = approach;
      roomTerms[2] = restingGap;
      setRoom(this.table.offered, 0);
      this.offer(side, at);
    }
    return !isLeaf;
  }

  /** For the node that `measure` has just measured. */
  private offer(side: number, node: number): void {
    const { table } = this;
    const { offered, values } = table;
    const { source, target } = this.sides[side];
    const perRadius = 1 / this.sides[0].source.shape.sphere[3];
    for (let axis = 0; axis < 3; axis++) {
      offered[Candidate.place + axis] = perRadius * (side === 0 ? target.point[axis] : own[axis]);
      offered[Candidate.normal + axis] = side === 0 ? target.direction[axis] : -turned[axis];
    }
    const at = table.offer();
    if (at < 0) return;
    values[at + Candidate.side] = side;
    copy3(values, at + Candidate.point, own, 0);
    values[at + Candidate.triangle] = source.shape.field.shell[node + ShellNode.triangle];
    values[at + Candidate.seed] = target.seed;
    values[at + Candidate.isDoubtful] = target.isCrowded ? 1 : 0;
  }
}
