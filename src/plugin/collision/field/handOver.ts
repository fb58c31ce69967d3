import { UNSET } from "../../math/unset.js";
import { Link } from "../clod/frontNodes.js";
import { Near } from "../clod/nearPairs.js";
import type { PairFront } from "../clod/pairFront.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { Patch, type PatchTree } from "../clod/patchTree.js";
import type { FieldPair } from "./fieldPair.js";

/** The work of one query, in tests of a point against a triangle; and of these, what one test of two patches takes. */
export const QUERY_WORK = 1800;
export const PATCH_TEST_WORK = 16;
/** The part of the work that CLODs may take before the field answers in their place. */
const CLOD_SHARE = 0.45;
/** So many near pairs of patches that stand off their triangles by over this fraction of the skin would narrow a fit. */
const [MOST_COARSE_PAIRS, COARSE] = [8, 0.25];
/** Skins a second by which the resting gap closes from where the CLODs held the tool: 1 mN a tick at 500 N/m. */
const CLOSING_RATE = 20;
/** CLODs take over again when the shapes are this many times as far apart as their hulls could be felt. */
const PARTED = 1.5;

/** Decides which of the CLODs and the field answers a query, and keeps the force smooth when that changes. */
export class HandOver {
  isOnField = false;
  /** Whether the tool has had surfaces on opposite sides, since the field took over. */
  isPinched = false;
  /** Set these before each query: its budget of work, and the seconds since the last. */
  work = QUERY_WORK;
  elapsed = UNSET;
  /** How far the CLODs last let the tool come nearer. */
  private clodRoom = Number.POSITIVE_INFINITY;
  private isNew = false;
  private made: FieldPair | undefined = undefined;

  /** `fieldGap` is the gap at which the tool rests once it has been pinched. Until then it keeps its skin. With `isEager`, CLODs only find the first contact. */
  constructor(
    private readonly makePair: () => FieldPair,
    private readonly query: PairQuery,
    private readonly fieldGap: number,
    private readonly isEager: boolean,
  ) {}

  /** It has a number for each node of both shells, so it is made only when it is first needed. */
  get pair(): FieldPair {
    this.made ??= this.makePair();
    return this.made;
  }

  /** The most tests of patches in a query. */
  get clodTests(): number {
    return ((CLOD_SHARE * this.work) / PATCH_TEST_WORK) | 0;
  }

  /** Whether the field should answer, now that the CLODs have found these near pairs. */
  isCrowded({ near, nodes }: PairFront, tool: PatchTree, body: PatchTree): boolean {
    const { skin } = this.query;
    let coarse = 0;
    let gap = Number.POSITIVE_INFINITY;
    for (let at = 0; at < near.count * Near.stride; at += Near.stride) {
      const links = (near.values[at + Near.node] | 0) * Link.stride;
      const deviation =
        tool.measure(nodes.links[links + Link.toolRef], Patch.deviation) +
        body.measure(nodes.links[links + Link.bodyRef], Patch.deviation);
      if (deviation > COARSE * skin && near.values[at + Near.isSurface] > 0) coarse++;
      gap = Math.min(gap, near.values[at + Near.gap]);
    }
    this.clodRoom = gap - skin;
    return coarse >= MOST_COARSE_PAIRS || (this.isEager && near.count > 0) || this.query.lookout > 0;
  }

  begin(): void {
    const { pair, query } = this;
    this.isOnField = true;
    this.isPinched = false;
    this.isNew = this.clodRoom < query.skin;
    pair.restingGap = this.isNew ? query.skin + Math.min(query.tolerance, query.reach) : query.skin;
    pair.forget();
  }

  /** Answers by the field, with the work that the CLODs have left. Returns false if the way from the safe pose is blocked. */
  update(): boolean {
    const { pair, query } = this;
    const isClear = pair.update(Math.max(this.work - PATCH_TEST_WORK * query.tests, (1 - CLOD_SHARE) * this.work) | 0);
    query.tests += Math.ceil(pair.work / PATCH_TEST_WORK);
    const held = this.isNew ? pair.nearest - Math.max(0, this.clodRoom) : pair.nearest;
    this.isPinched ||= pair.isPinched;
    pair.restingGap = Math.max(
      this.isPinched ? this.fieldGap : query.skin,
      Math.min(held, pair.restingGap - CLOSING_RATE * query.skin * this.elapsed),
    );
    this.isNew = false;
    this.clodRoom = Number.POSITIVE_INFINITY;
    this.isOnField = !isClear || pair.nearest < Math.max(query.lookout, PARTED * (query.reach + query.tolerance));
    return isClear;
  }
}
