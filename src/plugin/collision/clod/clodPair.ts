import { isInsideSolid } from "../../geometry/ray.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import {
  applyTwist,
  copyPose,
  createPose,
  createTwist,
  type Pose,
  sweepBound,
  toLocal,
  toParent,
  twistBetween,
} from "../../math/pose.js";
import { SHALLOW_OVERLAP } from "../../math/tolerances.js";
import { length3, vec3 } from "../../math/vector.js";
import type { ContactPoints } from "../contactPoints.js";
import type { ContactField } from "../field/fieldLayout.js";
import type { HandOver } from "../field/handOver.js";
import { ClearPath } from "./clearPath.js";
import { ContactWriter } from "./contactWriter.js";
import { FrontContacts } from "./frontContacts.js";
import { Link } from "./frontNodes.js";
import { Near } from "./nearPairs.js";
import { PairFront } from "./pairFront.js";
import { PairQuery, UNLIMITED_TESTS } from "./pairQuery.js";
import type { PatchRef } from "./patchTree.js";
import { type PatchTree, ROOT } from "./patchTree.js";

/** What a CLOD query needs of a shape. A line has no triangles. */
export interface ClodShape {
  readonly patches: PatchTree;
  readonly triangles?: SurfaceMesh;
  readonly field?: ContactField;
  readonly sphere: Float64Array;
}

/** The way out for a tool that was outside a body until one of them changed shape. In the body's frame. */
export interface Escape {
  readonly direction: Float64Array;
  /** The tool is on the wrong side until it has gone `least`, and is not followed beyond `most`. */
  readonly least: number;
  readonly most: number;
}

/** The parts of a blocked move that are tried. The last cannot fail. */
const ADVANCES = [1, 1 / 2, 1 / 8, 0];
/** The ways out of an overlap that are tried: along the axes, then the diagonals. */
const ESCAPES = [0, 1, -1]
  .flatMap((x) => [0, 1, -1].flatMap((z) => [1, -1, 0].map((y) => Float64Array.of(x, y, z))))
  .filter((direction) => length3(direction) > 0)
  .sort((a, b) => length3(a) - length3(b));
/** A moving body that has been this many queries inside a trapped tool lets it go. */
const TRAPPED_QUERIES = 50;

/** A tool that the field has found too deep is eased out by its planes for this many queries, before it is taken back. */
const FIELD_RECOVERY_QUERIES = 2;

const twist = createTwist();
const point = vec3();
const lag = new Float64Array(1);
const UP = Float64Array.of(0, 1, 0);

/**
 * The contact between one tool and one body, from query to query. Contacts are always found at a pose
 * that the tool could have reached without crossing a triangle, so they push it back to the side it came from.
 */
export class ClodPair {
  readonly query = new PairQuery();
  readonly writer: ContactWriter;
  readonly front: PairFront;
  /** A ghost overlaps the tool too deeply to have an outside. It is not felt until the tool has left it. */
  isGhost = true;
  /** Set it if both shapes have been baked for close fits. */
  handOver: HandOver | undefined = undefined;
  /** Whether the field gave the last contacts. */
  isOnField = false;
  private readonly path: ClearPath;
  private readonly contacts: FrontContacts;
  private readonly start = createPose();
  /** Queries in a row that were blocked, and those of them since the body last began to move. */
  private blockedQueries = 0;
  private pushedQueries = 0;
  /** A tool that was placed overlapping is eased out by its planes alone. */
  private wasOverlapping = false;

  constructor(
    private readonly tool: ClodShape,
    readonly body: ClodShape,
    points: ContactPoints,
  ) {
    this.path = new ClearPath(tool.patches, body.patches, this.query);
    this.front = new PairFront(tool.patches, body.patches, tool.sphere, this.query, this.path);
    this.writer = new ContactWriter(this.query, points);
    this.contacts = new FrontContacts(tool.patches, body.patches, this.query, this.writer);
  }

  /** Starts afresh with the tool at `pose` in the body's frame, or at the nearest free pose if it overlaps a little. */
  place(pose: Pose): void {
    const { safePose, skin } = this.query;
    copyPose(safePose, pose);
    this.isGhost = this.wasOverlapping = !this.isFree(safePose);
    for (let distance = skin; this.isGhost && distance <= SHALLOW_OVERLAP * this.tool.sphere[3]; distance *= 2) {
      for (let i = 0; this.isGhost && i < ESCAPES.length; i++) {
        for (let axis = 0; axis < 3; axis++) safePose[axis] = pose[axis] + distance * ESCAPES[i][axis];
        this.isGhost = !this.isFree(safePose);
      }
    }
  }

  /** As `place`, but first looks along the tool's own way out, however deep the overlap. */
  placeOutside(pose: Pose, { direction, least, most }: Escape): void {
    const { safePose, skin } = this.query;
    copyPose(safePose, pose);
    for (let beyond = 0; least + beyond <= most; beyond = 1.5 * beyond + skin) {
      for (let axis = 0; axis < 3; axis++) safePose[axis] = pose[axis] + (least + beyond) * direction[axis];
      if (!this.isFree(safePose)) continue;
      this.isGhost = false;
      this.wasOverlapping = least + beyond > 0;
      return;
    }
    this.place(pose);
  }

  /** Adds the contacts of the tool at `pose`, in the body's frame. The query's other terms must be set. */
  findContacts(pose: Pose, bodyMoves: boolean): void {
    const { query } = this;
    if (this.isGhost) {
      if (!this.isFree(pose)) return;
      copyPose(query.safePose, pose);
      this.isGhost = false;
    }
    copyPose(query.pose, pose);
    // Textures are measured on the front, and only the front can lead a tool out of an overlap.
    const handOver = query.isTextured || this.wasOverlapping ? undefined : this.handOver;
    if (!handOver && this.handOver) this.handOver.isOnField = false;
    let isClear = true;
    if (!handOver) isClear = this.moveFront(pose);
    else if (!handOver.isOnField) isClear = this.tryFront(handOver);
    this.isOnField = handOver?.isOnField === true;
    if (handOver?.isOnField) isClear = handOver.update();
    if (isClear) this.wasOverlapping = false;
    if (isClear || !this.isOnField) copyPose(query.safePose, query.pose);
    else sweepBound(lag, 0, query.safePose, pose, this.tool.sphere);
    this.blockedQueries = isClear ? 0 : this.blockedQueries + 1;
    this.pushedQueries = isClear ? 0 : this.pushedQueries + (bodyMoves || this.pushedQueries > 0 ? 1 : 0);
    if (this.pushedQueries > TRAPPED_QUERIES && lag[0] > SHALLOW_OVERLAP * this.tool.sphere[3]) this.isGhost = true;
    else if (this.isOnField) handOver?.pair.write();
    else this.contacts.write(this.front, isClear);
  }

  /** No triangle of the tool is nearer than this to one of the body. The field proves nothing of the kind. */
  get clearance(): number {
    return this.isOnField ? 0 : this.front.clearance;
  }

  /** The pairs of patches, the tool's and the body's, that the last contacts came from. */
  listPatches(): [PatchRef, PatchRef][] {
    const { near, nodes } = this.front;
    if (this.isGhost) return [];
    const pair = this.isOnField ? this.handOver?.pair : undefined;
    if (pair) return Array.from({ length: pair.count }, (_, i) => [~pair.triangleOf(i, 0), ~pair.triangleOf(i, 1)]);
    return Array.from({ length: near.count }, (_, i) => {
      const at = near.values[i * Near.stride + Near.node] * Link.stride;
      return [nodes.links[at + Link.toolRef], nodes.links[at + Link.bodyRef]];
    });
  }

  /** Writes where the tool was last nearest to the body, or else its centre, in the body's frame. */
  readNearest(out: Float64Array): void {
    const { values, chosen, chosenCount } = this.front.near;
    if (this.isOnField && this.handOver?.pair.readNearest(out)) return;
    if (this.isOnField || chosenCount === 0) toParent(out, 0, this.query.safePose, this.tool.sphere, 0);
    else for (let axis = 0; axis < 3; axis++) out[axis] = values[chosen[0] + Near.place + axis] * this.tool.sphere[3];
  }

  /** Whether the tool has got behind a still surface, and its planes did not bring it back. */
  get needsRewind(): boolean {
    const patience = !this.isOnField ? 1 : this.handOver?.pair.hasGoneBack ? 0 : FIELD_RECOVERY_QUERIES;
    return this.blockedQueries > patience && this.pushedQueries === 0 && !this.isGhost && !this.wasOverlapping;
  }

  /** If the body is moving into the tool, it is not felt until they have parted. */
  letPass(): void {
    if (this.pushedQueries > 1) this.isGhost = true;
  }

  /** Returns whether the way to `pose` is clear. */
  private moveFront(pose: Pose): boolean {
    if (this.front.update()) return true;
    this.advancePartly(pose);
    return false;
  }

  /** As `moveFront`, but hands over to the field if the CLODs are slow, crowded or blocked. */
  private tryFront(handOver: HandOver): boolean {
    const { query, front } = this;
    query.mostTests = query.tests + handOver.clodTests;
    const isClear = front.update();
    query.mostTests = UNLIMITED_TESTS;
    if (!isClear || handOver.isCrowded(front, this.tool.patches, this.body.patches)) handOver.begin();
    return isClear;
  }

  /** Goes as far towards `pose` as is free, and looks for contacts along the rest of the way. */
  private advancePartly(pose: Pose): void {
    const { query, start } = this;
    const { motion } = query;
    copyPose(start, query.safePose);
    sweepBound(lag, 0, start, pose, this.tool.sphere);
    twistBetween(twist, start, pose);
    query.reach += lag[0];
    motion[0] += twist[0] - (twist[4] * start[2] - twist[5] * start[1]);
    motion[1] += twist[1] - (twist[5] * start[0] - twist[3] * start[2]);
    motion[2] += twist[2] - (twist[3] * start[1] - twist[4] * start[0]);
    for (let i = 3; i < 6; i++) motion[i] += twist[i];
    for (let attempt = 1; attempt < ADVANCES.length; attempt++) {
      for (let i = 0; i < 6; i++) twist[i] *= ADVANCES[attempt] / ADVANCES[attempt - 1];
      if (ADVANCES[attempt] > 0) applyTwist(query.pose, start, twist);
      else copyPose(query.pose, start);
      if (this.front.update()) return;
    }
  }

  private isFree(pose: Pose): boolean {
    const { tool, body } = this;
    if (!this.path.isClear(ROOT, ROOT, pose, pose, UP)) return false;
    toParent(point, 0, pose, tool.patches.mesh.positions, 0);
    if (body.triangles && isInsideSolid(body.triangles, point)) return false;
    toLocal(point, 0, pose, body.patches.mesh.positions, 0);
    return !(tool.triangles && isInsideSolid(tool.triangles, point));
  }
}
