import { copyPose, createPose, type Pose, relativePose, rotate, sweepBound, toParent } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, copyRange, dot3, vec3 } from "../../math/vector.js";
import type { ContactWriter } from "../clod/contactWriter.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { displace } from "../clod/patchPair.js";
import { Candidate, CandidatePicker, roomTerms, setRoom } from "./candidates.js";
import { Descent, ExactContact } from "./exactContact.js";
import { FieldProbe, type FieldShape } from "./fieldProbe.js";
import { ShellWalk } from "./shellWalk.js";

/** The most contacts that are followed from the last query, and that are taken from this one's walk. */
const [FOLLOWED, FRESH] = [18, 24];
/** It takes one from the walk for each so much of its budget. */
const WORK_FOR_FRESH = 160;
/** One more is the very minimum of distance that the most pressing leads to, and one a place where the surfaces cross. */
const MOST_CONTACTS = FOLLOWED + FRESH + 2;
/** The part of a query's work that the walk may take. The rest is for finishing contacts. */
const WALK_SHARE = 0.45;
/** A contact touches within this many resting gaps. */
const TOUCHING = 1.5;
/** Resting gaps. A farther contact that has not settled is a bound, not a kerb. */
const HIGHEST_KERB = 4;
/** A pose becomes a checkpoint only if every contact is this many resting gaps apart. */
const COMFORTABLE = 0.6;
/** The cosine between normals that oppose each other. */
const OPPOSED = -0.3;

/** After a `Candidate`: its contact's point on the tool, in the tool's frame, and its plane in the body's. */
const Found = {
  toolPoint: Candidate.stride,
  offset: Candidate.stride + 3,
  isOnFace: Candidate.stride + 4,
  isSettled: Candidate.stride + 5,
  /** Less the resting gap. */
  gap: Candidate.stride + 6,
  /** How far the expected motion closes it. */
  approach: Candidate.stride + 7,
  stride: Candidate.stride + 8,
} as const;

const exact = new ExactContact();
const picker = new CandidatePicker();
const starts = new Float64Array(MOST_CONTACTS * Found.stride);
const formerPoses = [createPose(), createPose()];
const IDENTITY = createPose();
const lag = new Float64Array(1);
const onTool = vec3();
const moved = vec3();

/**
 * The contact between two shapes that are close all over, for a fixed amount of work. The shells and fields find where
 * they are nearest; those places, and the contacts of the last query, are then measured exactly on the triangles.
 */
export class FieldPair {
  /** The gap at which the tool rests. */
  restingGap = UNSET;
  /** Of the last query: the least distance that it found, and the work that it took. */
  nearest = UNSET;
  work = 0;
  /** Of its contacts. The last is the most pressing. */
  count = 0;
  /** After a blocked query: whether the safe pose had to go back to a checkpoint. */
  hasGoneBack = false;
  private readonly walk: ShellWalk;
  private readonly found = new Float64Array(MOST_CONTACTS * Found.stride);
  private readonly order = new Int32Array(MOST_CONTACTS);

  private startCount = 0;
  private budget = 0;
  /** Whether the surfaces crossed at any contact that was measured at the safe pose. */
  private isOverlapping = false;
  /** Earlier safe poses, the latest first. */
  private readonly checkpoints = [createPose(), createPose(), createPose()];
  private clearQueries = 0;

  constructor(
    private readonly tool: FieldShape,
    body: FieldShape,
    private readonly query: PairQuery,
    private readonly writer: ContactWriter,
  ) {
    this.walk = new ShellWalk(new FieldProbe(tool), new FieldProbe(body), query);
  }

  /** Drops all that it knows of where the shapes are. */
  forget(): void {
    this.count = 0;
    this.walk.forget();
    for (const checkpoint of this.checkpoints) copyPose(checkpoint, this.query.safePose);
  }

  /**
   * Finds the contacts at the query's pose. If the surfaces have crossed since its safe pose it returns false, and finds them
   * there instead, which takes up to the finishing's share of the budget again.
   */
  update(budget: number): boolean {
    const { walk, query } = this;
    sweepBound(lag, 0, query.safePose, query.pose, this.tool.sphere);
    walk.restingGap = picker.roomScale = this.restingGap;
    walk.reach = Math.max(lag[0], query.lookout, query.reach - query.skin + this.restingGap);
    walk.run((WALK_SHARE * budget) | 0);
    this.chooseStarts(budget);
    exact.work = walk.work;
    this.budget = budget;
    copyPose(formerPoses[0], query.safePose);
    relativePose(formerPoses[1], query.safePose, IDENTITY);
    const isClear = this.finishAll(false);
    if (!isClear) this.measureAtSafePose(budget - walk.work);
    this.work = exact.work;
    // Near a crossing that has not been caught, some distance is always small.
    if (isClear && this.nearest > COMFORTABLE * this.restingGap) this.keepCheckpoint();
    // A safe pose that turns out to overlap is no place to go back to. The planes ease the tool out instead.
    return isClear || this.isOverlapping;
  }

  /**
   * A crossing may have gone unseen for some queries. Solids then push each other out, but an open mesh has no inside
   * to tell the way by, so the safe pose goes back to a checkpoint.
   */
  private measureAtSafePose(budget: number): void {
    const { walk, query, checkpoints } = this;
    const areSolids = walk.sides[0].source.shape.field.isSolid && walk.sides[0].target.shape.field.isSolid;
    const lastAttempt = areSolids ? 0 : checkpoints.length;
    for (let attempt = 0; attempt <= lastAttempt; attempt++) {
      this.hasGoneBack = attempt > 0;
      if (attempt > 0) copyPose(query.safePose, checkpoints[attempt - 1]);
      walk.place(query.safePose);
      this.budget = exact.work + budget;
      // The first start is where the surfaces were seen to cross. Only a descent from it can tell if they did so here too.
      copyRange(this.found, 0, starts, 0, Candidate.stride);
      exact.descent = Descent.toMinimum;
      this.isOverlapping = !exact.measure(walk.sides[starts[Candidate.side] | 0], this.found, 0);
      if (this.isOverlapping && attempt < lastAttempt) continue;
      this.finishAll(true);
      this.isOverlapping ||= this.nearest <= 0;
      if (!this.isOverlapping) return;
    }
  }

  /** Each checkpoint is renewed from the one before it, four times less often. */
  private keepCheckpoint(): void {
    const { checkpoints } = this;
    this.clearQueries = (this.clearQueries + 1) & 0xffff;
    for (let i = checkpoints.length - 1; i >= 0; i--)
      if (this.clearQueries % (4 << (2 * i)) === 0)
        copyPose(checkpoints[i], i > 0 ? checkpoints[i - 1] : this.query.safePose);
  }

  /** Whether it has surfaces near it on opposite sides, as in a bore or a thread. */
  get isPinched(): boolean {
    const { found, count } = this;

    const last = (count - 1) * Found.stride;
    for (let at = 0; at < last; at += Found.stride)
      if (dot3(found, at + Candidate.normal, found, last + Candidate.normal) < OPPOSED) return true;
    return false;
  }

  /** The part of the expected motion that goes no more than two resting gaps past any contact, and for which the planes hold. */
  get freeFraction(): number {
    const { found, count, restingGap } = this;
    const { motion } = this.query;
    // A plane is fixed to the body and its point to the tool, so a turn takes them off the surfaces by its square.
    const turn = Math.sqrt(dot3(motion, 3, motion, 3));
    let fraction = Math.min(1, Math.sqrt(restingGap / this.tool.sphere[3]) / (turn + 1e-300));
    for (let at = 0; at < count * Found.stride; at += Found.stride) {
      const allowed = Math.max(0, found[at + Found.gap]) + 2 * restingGap;
      const approach = found[at + Found.approach];
      if (fraction * approach > allowed) fraction = allowed / approach;
    }
    return fraction;
  }

  /** The tool's triangle at a contact if `shape` is 0, and the body's if it is 1. */
  triangleOf(contact: number, shape: 0 | 1): number {
    const at = contact * Found.stride;
    return this.found[at + (this.found[at + Candidate.side] === shape ? Candidate.triangle : Candidate.seed)] | 0;
  }

  /** Writes the place of the most pressing contact, in the body's frame. Returns false if there is none. */
  readNearest(out: Float64Array): boolean {
    if (this.count > 0)
      toParent(out, 0, this.query.pose, this.found, (this.count - 1) * Found.stride + Found.toolPoint);
    return this.count > 0;
  }

  /** Adds the planes of the contacts that `update` found. */
  write(): void {
    const { found, writer, query } = this;
    writer.lift.fill(0);
    writer.recess = 0;
    for (let at = 0; at < this.count * Found.stride; at += Found.stride) {
      toParent(writer.point, 0, query.pose, found, at + Found.toolPoint);
      copy3(writer.normal, 0, found, at + Candidate.normal);
      const gap = dot3(writer.point, 0, writer.normal, 0) - found[at + Found.offset];
      // A contact that is still on its way downhill, beside a nearer one, would be a kerb. From afar it is a useful bound.
      const isKerb = gap > Math.max(this.restingGap, 1.001 * this.nearest) && gap < HIGHEST_KERB * this.restingGap;
      if (found[at + Found.isSettled] === 0 && isKerb) continue;
      writer.gap = gap - this.restingGap + query.skin;
      // Edges that are apart may only be passing each other.
      writer.isSurface = found[at + Found.isOnFace] > 0 || gap < TOUCHING * this.restingGap;
      writer.write();
    }
  }

  /** Takes the old and the new by turns, so that if the work runs out it is the least of each that are dropped. */
  private chooseStarts(budget: number): void {
    const { found, order } = this;
    const { values, used, count } = this.walk.table;
    for (let i = 0; i < this.count; i++) order[i] = i * Found.stride;
    picker.begin(found, order, this.count);
    let followed = 0;
    while (followed < FOLLOWED && picker.pick() >= 0) followed++;
    picker.begin(values, used, count);
    let fresh = picker.pick() < 0 ? 0 : 1;
    for (let i = 0; i < followed; i++) picker.avoid(found, order[i]);
    while (fresh < Math.min(FRESH, budget / WORK_FOR_FRESH) && picker.pick() >= 0) fresh++;
    this.startCount = 0;
    for (let i = 0; i < followed || i < fresh; i++) {
      if (i < followed) copyRange(starts, Found.stride * this.startCount++, found, order[i], Candidate.stride);
      if (i < fresh) copyRange(starts, Found.stride * this.startCount++, values, used[i], Candidate.stride);
    }
  }

  /** Returns false at the first sign that the surfaces have crossed, unless it is measuring at the safe pose. */
  private finishAll(isAtSafePose: boolean): boolean {
    const { found } = this;
    this.count = 0;
    this.nearest = Number.POSITIVE_INFINITY;
    // At the safe pose a contact must stay where the surfaces were seen to cross, or its plane would not push back.
    exact.descent = isAtSafePose ? Descent.none : Descent.toLevel;
    let lowest = -1;
    for (let i = 0; i < this.startCount && (i < 4 || exact.work < this.budget); i++) {
      const at = this.count * Found.stride;
      copyRange(found, at, starts, i * Found.stride, Candidate.stride);
      if (!this.finish(at, isAtSafePose)) {
        this.startWith(at, i);
        return false;
      }
      if (at < this.count * Found.stride && (lowest < 0 || found[at + Candidate.room] < found[lowest + Candidate.room]))
        lowest = at;
    }
    if (lowest < 0) {
      this.nearest = Math.max(this.walk.clearance, this.walk.reach);
      return true;
    }
    exact.descent = isAtSafePose ? Descent.none : Descent.toMinimum;
    copyRange(found, this.count * Found.stride, found, lowest, Candidate.stride);
    if (this.finish(this.count * Found.stride, isAtSafePose)) return true;
    this.startWith(this.count * Found.stride, this.startCount++);
    return false;
  }

  /** Puts a crossing first among the starts, so that it is measured however little work is left. The former first goes to `slot`. */
  private startWith(at: number, slot: number): void {
    copyRange(starts, slot * Found.stride, starts, 0, Candidate.stride);
    copyRange(starts, 0, this.found, at, Candidate.stride);
  }

  /** Measures the candidate at `at`, and keeps it. */
  private finish(at: number, isAtSafePose: boolean): boolean {
    const { found } = this;
    const index = found[at + Candidate.side] | 0;
    const side = this.walk.sides[index];
    const isApart = exact.measure(side, found, at);
    // A point inside a solid has its way out, wherever it came from.
    const isKnown = isApart && exact.distance < 0;
    if (!isAtSafePose && !isKnown && (!isApart || exact.hasCrossed(side, formerPoses[index], found, at))) return false;
    if (!isApart) exact.takeFaceNormals(side);
    this.isOverlapping ||= !isApart;
    if (!isApart && !exact.isSettled) return true;
    this.keep(at, index, this.walk.sides[0].pose);
    return true;
  }

  private keep(at: number, side: number, pose: Pose): void {
    const { found } = this;
    const { distance, point, normal } = exact;
    if (side === 0) {
      copy3(found, at + Found.toolPoint, found, at + Candidate.point);
      copy3(found, at + Candidate.normal, normal, 0);
    } else {
      rotate(found, at + Candidate.normal, pose, normal, 0);
      for (let axis = 0; axis < 3; axis++) {
        found[at + Found.toolPoint + axis] = point[axis] - distance * normal[axis];
        found[at + Candidate.normal + axis] *= -1;
      }
    }
    toParent(onTool, 0, pose, found, at + Found.toolPoint);
    displace(moved, 0, onTool, 0, this.query.motion, 1);
    const height = dot3(onTool, 0, found, at + Candidate.normal);
    for (let axis = 0; axis < 3; axis++) found[at + Candidate.place + axis] = onTool[axis] / this.tool.sphere[3];
    found[at + Found.offset] = height - distance;
    found[at + Found.gap] = distance - this.restingGap;
    found[at + Found.isOnFace] = exact.isOnFace ? 1 : 0;
    found[at + Found.isSettled] = exact.isSettled ? 1 : 0;
    roomTerms[0] = found[at + Found.gap];
    roomTerms[1] = found[at + Found.approach] = height - dot3(moved, 0, found, at + Candidate.normal);
    roomTerms[2] = this.restingGap;
    setRoom(found, at);
    this.nearest = Math.min(this.nearest, distance);
    this.count++;
  }
}
