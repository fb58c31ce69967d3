import { UNSET } from "../math/unset.js";
import { copy3, dot3, vec3 } from "../math/vector.js";
import { unitNormal } from "./mesh.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS, type TriangleTree } from "./triangleTree.js";

/** Barycentric overlap between neighbouring triangles, so that no ray slips through a shared edge. */
const EDGE_OVERLAP = 1e-9;
/** Keeps the reciprocal of zero finite; infinity would make NaN on a box's face. */
const TINY = 1e-200;
/** A ray that runs along a box's far face is inside that slab for ever, not for no distance. */
const HAIR = 1e-100;

const stackNodes = new Int32Array(2 * MAX_TREE_DEPTH);
const stackEntries = new Float64Array(2 * MAX_TREE_DEPTH);
const childEntries = new Float64Array(2);
const arms = new Float64Array(9);
const sides = vec3();

/** A bit for each side of a triangle. */
export const Sides = { none: 0, front: 1, back: 2, both: 3 } as const;

/** Takes the leaves of a tree that are not triangles. It shortens the ray if it finds a hit. */
export interface LeafVisitor {
  visit(ray: Ray, leaf: number): void;
}

/** A reusable ray and its nearest hit. */
export class Ray {
  readonly origin = vec3();
  /** Of unit length. */
  readonly direction = vec3();
  /** How far to look; after a hit, the distance to it. */
  distance = UNSET;
  /** The `Sides` that stop it. */
  sides: number = Sides.both;
  triangle = -1;
  /** Set by `orientNormal`: the unit normal at the hit, on the side the ray came from. */
  readonly normal = vec3();

  /** Finds the nearest hit within `distance`, among the triangles of one node if that is given. */
  cast(tree: TriangleTree, node = 0): boolean {
    this.triangle = -1;
    this.traverse(tree, tree, node, undefined);
    return this.triangle >= 0;
  }

  /** Goes through the leaves of `nodes` that it meets, nearest first. Without a visitor they are the triangles of `tree`. */
  traverse(
    { boxes, links }: Pick<TriangleTree, "boxes" | "links">,
    tree: TriangleTree,
    node: number,
    visitor: LeafVisitor | undefined,
  ): void {
    const ox = this.origin[0];
    const oy = this.origin[1];
    const oz = this.origin[2];
    const ix = 1 / (this.direction[0] + TINY);
    const iy = 1 / (this.direction[1] + TINY);
    const iz = 1 / (this.direction[2] + TINY);
    const nearX = ix < 0 ? 3 : 0;
    const nearY = iy < 0 ? 4 : 1;
    const nearZ = iz < 0 ? 5 : 2;
    // A visitor may cast a ray of its own, which then has the other half of the stack.
    const bottom = visitor ? MAX_TREE_DEPTH : 0;
    let pending = bottom;
    let at = node * NODE_WORDS;
    for (;;) {
      const link = links[at + NODE_LINK];
      const count = links[at + NODE_COUNT];
      if (count === 0) {
        let entered = 0;
        for (let child = 0; child < 2; child++) {
          const box = (link + child) * NODE_WORDS;
          let entry = (boxes[box + nearX] - ox) * ix;
          let exit = (boxes[box + 3 - nearX] - ox + HAIR) * ix;
          const entryY = (boxes[box + nearY] - oy) * iy;
          const exitY = (boxes[box + 5 - nearY] - oy + HAIR) * iy;
          const entryZ = (boxes[box + nearZ] - oz) * iz;
          const exitZ = (boxes[box + 7 - nearZ] - oz + HAIR) * iz;
          if (entryY > entry) entry = entryY;
          if (entryZ > entry) entry = entryZ;
          if (exitY < exit) exit = exitY;
          if (exitZ < exit) exit = exitZ;
          childEntries[child] = entry;
          if (entry <= exit && exit >= 0 && entry <= this.distance) entered |= 1 << child;
        }
        if (entered === 3) {
          const farther = childEntries[1] > childEntries[0] ? 1 : 0;
          stackNodes[pending] = link + farther;
          stackEntries[pending++] = childEntries[farther];
          entered = 2 - farther;
        }
        if (entered !== 0) {
          at = (link + entered - 1) * NODE_WORDS;
          continue;
        }
      } else if (visitor) visitor.visit(this, link);
      else this.hitTriangles(tree, link, link + count);
      while (pending > bottom && stackEntries[pending - 1] > this.distance) pending--;
      if (pending === bottom) return;
      at = stackNodes[--pending] * NODE_WORDS;
    }
  }

  /** As `cast`, for one triangle. */
  hitTriangle(tree: TriangleTree, triangle: number): boolean {
    this.triangle = -1;
    this.hitTriangles(tree, triangle, triangle + 1);
    return this.triangle >= 0;
  }

  /** Goes from a triangle to its neighbours, towards the ray's line. Returns the one that this goes through, or -1 after `steps`. */
  walk({ positions, indices, twins }: TriangleTree & { twins: Int32Array }, start: number, steps: number): number {
    const { origin, direction } = this;
    for (let triangle = start, left = steps; left > 0; left--) {
      for (let corner = 0; corner < 3; corner++) {
        const vertex = 3 * indices[3 * triangle + corner];
        for (let axis = 0; axis < 3; axis++) arms[3 * corner + axis] = positions[vertex + axis] - origin[axis];
      }
      // Seen along the ray, each edge has the line on its left or its right.
      let sum = 0;
      for (let corner = 0, from = 0, to = 3; corner < 3; corner++, from = to, to = (to + 3) % 9) {
        sides[corner] =
          direction[0] * (arms[from + 1] * arms[to + 2] - arms[from + 2] * arms[to + 1]) +
          direction[1] * (arms[from + 2] * arms[to] - arms[from] * arms[to + 2]) +
          direction[2] * (arms[from] * arms[to + 1] - arms[from + 1] * arms[to]);
        sum += sides[corner];
      }
      let exit = sides[0] * sum < sides[1] * sum ? 0 : 1;
      if (sides[2] * sum < sides[exit] * sum) exit = 2;
      if (sides[exit] * sum >= 0) return triangle;
      const twin = twins[3 * triangle + exit];
      if (twin < 0) return -1;
      triangle = (twin / 3) | 0;
    }
    return -1;
  }

  /** Sets `normal` for the last hit, and returns whether the ray met the triangle's front. */
  orientNormal(tree: TriangleTree): boolean {
    const { normal } = this;
    unitNormal(normal, tree, this.triangle);
    if (dot3(normal, 0, this.direction, 0) <= 0) return true;
    for (let axis = 0; axis < 3; axis++) normal[axis] = -normal[axis];
    return false;
  }

  /** Möller and Trumbore 1997. */
  private hitTriangles({ positions, indices }: TriangleTree, start: number, end: number): void {
    const dx = this.direction[0];
    const dy = this.direction[1];
    const dz = this.direction[2];
    for (let triangle = start; triangle < end; triangle++) {
      const a = 3 * indices[3 * triangle];
      const b = 3 * indices[3 * triangle + 1];
      const c = 3 * indices[3 * triangle + 2];
      const ux = positions[b] - positions[a];
      const uy = positions[b + 1] - positions[a + 1];
      const uz = positions[b + 2] - positions[a + 2];
      const vx = positions[c] - positions[a];
      const vy = positions[c + 1] - positions[a + 1];
      const vz = positions[c + 2] - positions[a + 2];
      const px = dy * vz - dz * vy;
      const py = dz * vx - dx * vz;
      const pz = dx * vy - dy * vx;
      const inverse = 1 / (ux * px + uy * py + uz * pz);
      const sx = this.origin[0] - positions[a];
      const sy = this.origin[1] - positions[a + 1];
      const sz = this.origin[2] - positions[a + 2];
      const u = (sx * px + sy * py + sz * pz) * inverse;
      if (!(u >= -EDGE_OVERLAP && u <= 1 + EDGE_OVERLAP)) continue;
      const qx = sy * uz - sz * uy;
      const qy = sz * ux - sx * uz;
      const qz = sx * uy - sy * ux;
      const v = (dx * qx + dy * qy + dz * qz) * inverse;
      if (!(v >= -EDGE_OVERLAP && u + v <= 1 + EDGE_OVERLAP)) continue;
      const distance = (vx * qx + vy * qy + vz * qz) * inverse;
      if (distance >= 0 && distance <= this.distance && this.sides & (inverse > 0 ? Sides.front : Sides.back)) {
        this.distance = distance;
        this.triangle = triangle;
      }
    }
  }
}

/** Three perpendicular directions that line up with no axis or diagonal, where modellers put edges. */
export const SKEW_AXES = Float64Array.of(2, 3, 6, 3, -6, 2, 6, 2, -3).map((value) => value / 7);
const insideRay = new Ray();

/**
 * Whether the point sees the back of the surface in all of six directions. Unlike counting crossings,
 * this tolerates small holes and overlapping parts, and a room whose faces point inwards is not solid.
 */
export function isInsideSolid(tree: TriangleTree, point: Float64Array): boolean {
  copy3(insideRay.origin, 0, point, 0);
  for (let i = 0; i < 6; i++) {
    const sign = i % 2 === 0 ? 1 : -1;
    for (let axis = 0; axis < 3; axis++) insideRay.direction[axis] = sign * SKEW_AXES[3 * (i >> 1) + axis];
    insideRay.distance = Number.POSITIVE_INFINITY;
    if (!insideRay.cast(tree) || insideRay.orientNormal(tree)) return false;
  }
  return true;
}
