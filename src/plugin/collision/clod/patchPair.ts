import { HullPair } from "../../geometry/hullPair.js";
import { type Pose, toParent, unrotate } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3 } from "../../math/vector.js";
import { Patch, type PatchRef, type PatchTree } from "./patchTree.js";

const direction = new Float64Array(4);

/** The hulls of a tool's patch (A) and a body's patch (B), in the body's frame. */
export class PatchPair extends HullPair {
  /** The patches' triangles are at least `distance - inflation` apart. */
  inflation = UNSET;
  /** Set by `measureApproach`. */
  approach = UNSET;

  constructor(
    readonly tool: PatchTree,
    readonly body: PatchTree,
  ) {
    super();
  }

  load(toolRef: PatchRef, bodyRef: PatchRef, pose: Pose): void {
    const { a } = this;
    this.loadUnplaced(toolRef, bodyRef);
    for (let at = 0, end = 3 * this.countA; at < end; at += 3) toParent(a, at, pose, a, at);
  }

  /** Sets `distance` to the gap along `normal`, without placing the hulls. That is several times cheaper. */
  measureUnplaced(toolRef: PatchRef, bodyRef: PatchRef, pose: Pose): void {
    const { normal, tool, body } = this;
    unrotate(direction, 0, pose, normal, 0);
    for (let axis = 0; axis < 3; axis++) direction[axis] = -direction[axis];
    tool.reach(direction, toolRef);
    const lowest = dot3(pose, 0, normal, 0) - direction[3];
    copy3(direction, 0, normal, 0);
    body.reach(direction, bodyRef);
    this.distance = lowest - direction[3];
    this.inflation = tool.measure(toolRef, Patch.hausdorff) + body.measure(bodyRef, Patch.hausdorff);
  }

  /** Makes A the hull of everywhere that the tool's patch goes between two poses. */
  loadSwept(toolRef: PatchRef, bodyRef: PatchRef, from: Pose, to: Pose): void {
    const { a } = this;
    this.loadUnplaced(toolRef, bodyRef);
    for (let at = 0, end = 3 * this.countA; at < end; at += 3) {
      toParent(a, end + at, to, a, at);
      toParent(a, at, from, a, at);
    }
    this.countA *= 2;
  }

  /** The most that any vertex of A moves towards B along `normal`, if each point x moves by `shift + turn × x`. */
  measureApproach(motion: Float64Array): void {
    const { a, normal } = this;
    const x = normal[1] * motion[5] - normal[2] * motion[4];
    const y = normal[2] * motion[3] - normal[0] * motion[5];
    const z = normal[0] * motion[4] - normal[1] * motion[3];
    let least = Number.POSITIVE_INFINITY;
    for (let at = 0, end = 3 * this.countA; at < end; at += 3) {
      const away = a[at] * x + a[at + 1] * y + a[at + 2] * z;
      if (away < least) least = away;
    }
    least += normal[0] * motion[0] + normal[1] * motion[1] + normal[2] * motion[2];
    this.approach = least < 0 ? -least : 0;
  }

  /** Like `measure`, for everywhere that A goes during the motion. */
  measureSwept(motion: Float64Array): void {
    const { a, countA } = this;
    for (let at = 0; at < 3 * countA; at += 3) displace(a, 3 * countA + at, a, at, motion, 1);
    this.countA = 2 * countA;
    this.measure();
    this.countA = countA;
  }

  canSplit(toolRef: PatchRef, bodyRef: PatchRef): boolean {
    return this.tool.childCount(toolRef) > 0 || this.body.childCount(bodyRef) > 0;
  }

  /** Whether the tool's patch is the one to refine: the less faithful of the two, or else the larger. */
  splitsTool(toolRef: PatchRef, bodyRef: PatchRef): boolean {
    const { tool, body } = this;
    if (tool.childCount(toolRef) === 0) return false;
    if (body.childCount(bodyRef) === 0) return true;
    const excess = tool.measure(toolRef, Patch.deviation) - body.measure(bodyRef, Patch.deviation);
    return excess + 1e-6 * (tool.measure(toolRef, Patch.size) - body.measure(bodyRef, Patch.size)) > 0;
  }

  private loadUnplaced(toolRef: PatchRef, bodyRef: PatchRef): void {
    this.countA = this.tool.loadHull(this.a, toolRef);
    this.countB = this.body.loadHull(this.b, bodyRef);
    this.inflation = this.tool.measure(toolRef, Patch.hausdorff) + this.body.measure(bodyRef, Patch.hausdorff);
  }
}

/** Writes the point at `at` of `from`, moved by `fraction` of the motion `shift + turn × x`. */
export function displace(
  out: Float64Array,
  outAt: number,
  from: Float64Array,
  at: number,
  motion: Float64Array,
  fraction: number,
): void {
  const x = from[at];
  const y = from[at + 1];
  const z = from[at + 2];
  out[outAt] = x + fraction * (motion[0] + motion[4] * z - motion[5] * y);
  out[outAt + 1] = y + fraction * (motion[1] + motion[5] * x - motion[3] * z);
  out[outAt + 2] = z + fraction * (motion[2] + motion[3] * y - motion[4] * x);
}
