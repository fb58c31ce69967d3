import { UNSET } from "../../math/unset.js";
import { copy3, copyRange, dot3, vec3 } from "../../math/vector.js";
import { ContactManifold } from "./contactManifold.js";
import type { ContactWriter } from "./contactWriter.js";
import { Link, Value } from "./frontNodes.js";
import { Near } from "./nearPairs.js";
import type { PairFront } from "./pairFront.js";
import type { PairQuery } from "./pairQuery.js";
import { displace, PatchPair } from "./patchPair.js";
import { MAX_PATCH_VERTICES, Patch, type PatchTree } from "./patchTree.js";

/** Gaps that differ by less than this fraction of the skin are equal. */
const SAME_GAP = 0.02;
/** The nearest contact casts a shadow only while it is within this many skins. */
const RESTING = 2;
/** A contact in that shadow is beside the tool, not under it, if its normal is over 20 degrees off. */
const BESIDE = Math.cos(Math.PI / 9);
/** A patch that the expected motion only grazes, by this fraction of the skin, does not stand in its way. */
const GRAZE = 0.25;
const ADVANCEMENT_STEPS = 4;

const restingHull = new Float64Array(3 * MAX_PATCH_VERTICES);
const onTool = vec3();
const onBody = vec3();
const ownNormal = vec3();

/**
 * Makes contact planes from the near pairs of a front.
 *
 * The direction between a pair's closest points is not always a good normal. Ahead of a tool that slides on
 * a floor, it runs from the edge of the next patch up to the tool, and its plane would be a kerb that is not
 * there. So such a pair takes the normal of the nearest contact, or the one it will have when the tool gets there.
 */
export class FrontContacts {
  private readonly pair: PatchPair;
  private readonly manifold: ContactManifold;
  private readonly nearestNormal = vec3();
  private nearestGap = UNSET;

  constructor(
    tool: PatchTree,
    body: PatchTree,
    private readonly query: PairQuery,
    private readonly writer: ContactWriter,
  ) {
    this.pair = new PatchPair(tool, body);
    this.manifold = new ContactManifold(this.pair, query, writer);
  }

  /** A tool that has got behind a surface needs every plane, so `useShadow` is then false. */
  write(front: PairFront, useShadow: boolean): void {
    const { pair, query, writer } = this;
    const { links, values } = front.nodes;
    let hasShadow = false;
    const { near } = front;
    near.choose(!useShadow || !front.isSlow);
    for (let i = 0; i < near.chosenCount; i++) {
      writer.isSurface = near.values[near.chosen[i] + Near.isSurface] > 0;
      const node = near.values[near.chosen[i] + Near.node] | 0;
      const toolRef = links[node * Link.stride + Link.toolRef];
      const bodyRef = links[node * Link.stride + Link.bodyRef];
      pair.load(toolRef, bodyRef, query.pose);
      if (!this.measure(values, node * Value.stride, links[node * Link.stride + Link.witness])) continue;
      // Under fine detail a plane is only a safety net. It must not hold the tool off the true surface.
      const deviation = pair.tool.measure(toolRef, Patch.deviation) + pair.body.measure(bodyRef, Patch.deviation);
      writer.recess = query.isTextured && useShadow && writer.isSurface ? deviation : 0;
      const distance = pair.distance;
      if (hasShadow && this.isInShadow()) {
        if (dot3(ownNormal, 0, this.nearestNormal, 0) < BESIDE) continue;
      } else {
        copy3(pair.normal, 0, ownNormal, 0);
        pair.distance = distance;
        this.lookAhead();
      }
      const across = dot3(onTool, 0, pair.normal, 0) - dot3(onBody, 0, pair.normal, 0);
      pair.distance = Math.max(across, Math.min(distance, pair.inflation + query.skin));
      copy3(writer.point, 0, onTool, 0);
      copy3(writer.normal, 0, pair.normal, 0);
      writer.gap = pair.distance - pair.inflation;
      if (i === 0) {
        hasShadow = useShadow && writer.gap < RESTING * query.skin + query.relief;
        this.nearestGap = writer.gap;
        copy3(this.nearestNormal, 0, pair.normal, 0);
      }
      writer.write();
      if (!writer.isSurface) continue;
      copy3(pair.pointA, 0, onTool, 0);
      copy3(pair.pointB, 0, onBody, 0);
      this.manifold.write(toolRef, bodyRef);
    }
  }

  /** Finds the closest points. A recessed pair's hulls may overlap, so the tool's is lifted out by the recess. */
  private measure(values: Float64Array, at: number, witness: number): boolean {
    const { pair } = this;
    const { lift } = this.writer;
    copy3(pair.normal, 0, values, at + Value.axis);
    for (let axis = 0; axis < 3; axis++) lift[axis] = values[at + Value.recess] * pair.normal[axis];
    for (let i = 0; i < 3 * pair.countA; i += 3) for (let axis = 0; axis < 3; axis++) pair.a[i + axis] += lift[axis];
    pair.measure(witness);
    if (pair.distance === 0) return false;
    pair.findClosestPoints();
    copy3(values, at + Value.axis, pair.normal, 0);
    copy3(ownNormal, 0, pair.normal, 0);
    copy3(onTool, 0, pair.pointA, 0);
    copy3(onBody, 0, pair.pointB, 0);
    return true;
  }

  /** Whether the nearest contact's normal keeps this pair as far apart as it keeps its own. */
  private isInShadow(): boolean {
    const { pair } = this;
    copy3(pair.normal, 0, this.nearestNormal, 0);
    pair.measureAlongNormal();
    return pair.distance - pair.inflation >= this.nearestGap - SAME_GAP * this.query.skin;
  }

  /** If the pair's plane would stop the expected motion, sets `pair.normal` to what that motion really meets. */
  private lookAhead(): void {
    const { pair } = this;
    const { motion, skin } = this.query;
    const { a, countA, distance } = pair;
    const kept = Math.min(distance, pair.inflation + skin);
    pair.measureApproach(motion);
    if (distance - pair.approach >= kept - SAME_GAP * skin) return;
    const least = kept - GRAZE * Math.min(skin, distance);
    pair.measureSwept(motion);
    if (pair.distance >= least) return;

    // Conservative advancement (Mirtich 1996) to where the motion meets the patch.
    copyRange(restingHull, 0, a, 0, 3 * countA);
    copy3(pair.normal, 0, ownNormal, 0);
    pair.distance = distance;
    let fraction = 0;
    for (let step = 0; step < ADVANCEMENT_STEPS && pair.approach > 0; step++) {
      fraction = Math.min(1, fraction + (pair.distance - least) / pair.approach);
      for (let at = 0; at < 3 * countA; at += 3) displace(a, at, restingHull, at, motion, fraction);
      pair.measure();
      pair.measureApproach(motion);
      if (pair.distance - least < SAME_GAP * skin) break;
    }
    if (pair.distance > 0) this.writeImpact(fraction, kept);
    else copy3(pair.normal, 0, ownNormal, 0);
    copyRange(a, 0, restingHull, 0, 3 * countA);
  }

  private writeImpact(fraction: number, leastDistance: number): void {
    const { pair, writer } = this;
    pair.findClosestPoints();
    displace(writer.point, 0, pair.pointA, 0, this.query.motion, -fraction);
    copy3(writer.normal, 0, pair.normal, 0);
    const distance = dot3(writer.point, 0, pair.normal, 0) - dot3(pair.pointB, 0, pair.normal, 0);
    writer.gap = Math.max(distance, leastDistance) - pair.inflation;
    writer.write();
  }
}
