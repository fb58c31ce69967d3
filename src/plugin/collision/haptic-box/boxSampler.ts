import type { LeafVisitor, Ray } from "../../geometry/ray.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS } from "../../geometry/triangleTree.js";
import { UNSET } from "../../math/unset.js";
import { vec3 } from "../../math/vector.js";
import { EMPTY, type HapticBoxes, NO_BOXES, Piece } from "./boxLayout.js";

/** The most pieces that are remembered as being near a ray, and how far round it they are gathered, in its own lengths. */
const [MOST_NEAR, SURROUND] = [8, 0.25];
const PAUSE = 32;
/** Steps from triangle to triangle, after which a walk gives up. */
const LONGEST_WALK = 12;

const stack = new Int32Array(2 * MAX_TREE_DEPTH);

const origin = vec3();
const direction = vec3();

/** Answers rays exactly, by haptic boxes where they can and by the triangle tree where they cannot. */
export class BoxSampler implements LeafVisitor {
  /** The piece whose box gave the last hit, or -1 if the tree did. */
  piece = -1;
  /** The pieces that meet a region round an earlier ray. A stroke stays in it for some ticks. */
  private readonly near = new Int32Array(MOST_NEAR);
  private nearCount = 0;
  private readonly region = new Float64Array(6);
  private regionBoxes: HapticBoxes | undefined = undefined;
  private lastTriangle = -1;
  /** Rays until it tries to gather again, after there were too many pieces. */
  private pause = 0;
  /** Of the current ray. */
  private mesh: SurfaceMesh | undefined = undefined;
  private boxes = NO_BOXES;
  private found = -1;
  /** Along the ray, to the middle of its way through the current box. */
  private middle = UNSET;

  /** As `ray.cast(mesh)`. */
  cast(ray: Ray, mesh: SurfaceMesh, boxes: HapticBoxes): boolean {
    this.piece = -1;
    if (boxes.pieces.length === 0) return ray.cast(mesh);
    this.mesh = mesh;
    this.boxes = boxes;
    this.found = -1;
    if (this.isInRegion(ray, boxes) || this.gather(ray, boxes))
      for (let i = 0; i < this.nearCount; i++) this.visit(ray, this.near[i]);
    else ray.traverse(boxes.top, mesh, 0, this);
    ray.triangle = this.found;
    if (this.found >= 0) this.lastTriangle = this.found;
    return this.found >= 0;
  }

  visit(ray: Ray, piece: number): void {
    if (this.castAt(ray, this.mesh as SurfaceMesh, this.boxes, piece)) this.found = ray.triangle;
  }

  private isInRegion({ origin: from, direction: along, distance }: Ray, boxes: HapticBoxes): boolean {
    const { region } = this;
    for (let axis = 0; axis < 3; axis++) {
      const start = from[axis];
      const end = start + distance * along[axis];
      if (!(start >= region[axis] && end >= region[axis] && start <= region[3 + axis] && end <= region[3 + axis]))
        return false;
    }
    return boxes === this.regionBoxes;
  }

  /** Returns false if the ray is too long to have few pieces near it. */
  private gather({ origin: from, direction: along, distance }: Ray, boxes: HapticBoxes): boolean {
    const { region } = this;
    const { links: top, boxes: topBoxes } = boxes.top;
    this.pause = Math.max(0, this.pause - 1);
    if (this.pause > 0) return false;
    for (let axis = 0; axis < 3; axis++) {
      const end = from[axis] + distance * along[axis];
      region[axis] = Math.min(from[axis], end) - SURROUND * distance;
      region[3 + axis] = Math.max(from[axis], end) + SURROUND * distance;
    }
    this.regionBoxes = undefined;
    this.nearCount = stack[0] = 0;
    if (!(distance < (topBoxes[3] - topBoxes[0] + topBoxes[4] - topBoxes[1] + topBoxes[5] - topBoxes[2]) / 12))
      return false;
    for (let pending = 1; pending > 0; ) {
      const at = stack[--pending] * NODE_WORDS;
      if (topBoxes[at] > region[3] || topBoxes[at + 1] > region[4] || topBoxes[at + 2] > region[5]) continue;
      if (topBoxes[at + 3] < region[0] || topBoxes[at + 4] < region[1] || topBoxes[at + 5] < region[2]) continue;
      const link = top[at + NODE_LINK] | 0;
      if (top[at + NODE_COUNT] === 0) {
        stack[pending++] = link;
        stack[pending++] = link + 1;
      } else if (this.nearCount < MOST_NEAR) this.near[this.nearCount++] = link;
      else {
        this.pause = PAUSE;
        return false;
      }
    }
    this.regionBoxes = boxes;
    return true;
  }

  /** Returns whether the ray hits this piece within its distance, which is then shortened. */
  private castAt(ray: Ray, mesh: SurfaceMesh, boxes: HapticBoxes, piece: number): boolean {
    const { pieces } = boxes;
    const at = piece * Piece.stride;
    const isBoxed = pieces[at + Piece.side] > 0;
    if (isBoxed && !this.enter(ray, pieces, at)) return false;
    if (isBoxed && Math.abs(direction[2]) > pieces[at + Piece.steepness]) {
      const first = pieces[at + Piece.firstTriangle] | 0;
      const end = first + (pieces[at + Piece.triangleCount] | 0);
      const isRecent = this.lastTriangle >= first && this.lastTriangle < end;
      let triangle = isRecent ? ray.walk(mesh, this.lastTriangle, 3) : -1;
      if (triangle < 0) triangle = this.walkFromSample(ray, mesh, boxes, at);
      if (triangle >= first && triangle < end) {
        if (!ray.hitTriangle(mesh, triangle)) return false;
        this.piece = piece;
        return true;
      }
    }
    if (!ray.cast(mesh, pieces[at + Piece.node] | 0)) return false;
    this.piece = -1;
    return true;
  }

  /** Puts the ray in the frame of a box, and returns whether it meets that. */
  private enter(ray: Ray, pieces: Float64Array, at: number): boolean {
    const x = ray.origin[0] - pieces[at];
    const y = ray.origin[1] - pieces[at + 1];
    const z = ray.origin[2] - pieces[at + 2];
    let entry = 0;
    let exit = ray.distance;
    for (let axis = 2; axis >= 0; axis--) {
      const row = at + Piece.axes + 3 * axis;
      const start = pieces[row] * x + pieces[row + 1] * y + pieces[row + 2] * z;
      const rate =
        pieces[row] * ray.direction[0] + pieces[row + 1] * ray.direction[1] + pieces[row + 2] * ray.direction[2];
      origin[axis] = start;
      direction[axis] = rate;
      const perLength = 1 / (Math.abs(rate) + 1e-200);
      const ahead = rate < 0 ? start : -start;
      const enters = (ahead - pieces[at + Piece.halfSize + axis]) * perLength;
      const leaves = (ahead + pieces[at + Piece.halfSize + axis]) * perLength;
      if (enters > entry) entry = enters;
      if (leaves < exit) exit = leaves;
      if (entry > exit) return false;
    }
    this.middle = (entry + exit) / 2;
    return true;
  }

  /** The triangle that the ray's line goes through, or -1. */
  private walkFromSample(ray: Ray, mesh: SurfaceMesh, { pieces, samples }: HapticBoxes, at: number): number {
    const side = pieces[at + Piece.side] | 0;
    let sample = 0;
    for (let axis = 1; axis >= 0; axis--) {
      const across = (origin[axis] + this.middle * direction[axis]) / pieces[at + Piece.halfSize + axis];
      sample = side * sample + Math.max(0, Math.min(side - 1, ((side * (across + 1)) / 2) | 0));
    }
    const named = samples[(pieces[at + Piece.firstSample] | 0) + sample];
    return named === EMPTY ? -1 : ray.walk(mesh, (pieces[at + Piece.firstTriangle] | 0) + named, LONGEST_WALK);
  }
}
