import { UNSET } from "../math/unset.js";
import { vec3 } from "../math/vector.js";
import { nextCorner, previousCorner } from "./adjacency.js";
import type { SurfaceMesh } from "./surfaceMesh.js";
import { Feature, SurfacePlace } from "./surfacePlace.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS, type TriangleTree } from "./triangleTree.js";

/**
 * At the centre of a sphere all triangles are equally near, so the work must be bounded. After this many nodes a
 * search passes over those that could improve its answer only a little, and it asks for more with each further node.
 */
const EXACT_NODES = 300;
/** The fraction of the squared distance that a node must then be able to gain, and its growth for each node. */
const [FIRST_GAIN, GAIN_GROWTH] = [1e-4, 1.03];

/** A descent takes at most this many steps, and looks at no more triangles than this round a vertex. */
const [LONGEST_DESCENT, WIDEST_FAN] = [24, 16];
const [NO_NEARER, UNKNOWN] = [-1, -2];

const stackNodes = new Int32Array(MAX_TREE_DEPTH + 1);
const stackGaps = new Float64Array(MAX_TREE_DEPTH + 1);

/** Leaves triangles out of a search. */
export interface TriangleFilter {
  accepts(tree: TriangleTree, triangle: number): boolean;
}

/** A reusable search for the point of a mesh that is nearest to `origin`. */
export class ClosestPoint {
  readonly origin = vec3();
  /** How far to look; after a find, the distance to it. */
  distance = UNSET;
  filter: TriangleFilter | undefined = undefined;
  triangle = -1;
  /** What was found, and whether that is on a face, an edge or a vertex. */
  readonly place = new SurfacePlace();
  readonly point = this.place.point;
  /** Counts the triangles and boxes that it has measured, for a caller with a budget. The caller resets it. */
  work = 0;
  private leastSquared = UNSET;

  /** `guess` is a triangle that is likely to be near, or -1. */
  find(tree: TriangleTree, guess: number): boolean {
    const { boxes, links } = tree;
    const x = this.origin[0];
    const y = this.origin[1];
    const z = this.origin[2];
    this.leastSquared = this.distance * this.distance;
    this.triangle = -1;
    if (guess >= 0 && 3 * guess < tree.indices.length) this.tryTriangle(tree, guess);
    stackNodes[0] = stackGaps[0] = 0;
    let gain = 0;
    for (let pending = 1, visits = 0; pending > 0; ) {
      const bound = (1 - gain) * this.leastSquared;
      if (stackGaps[--pending] > bound) continue;
      this.work = (this.work + 1) | 0;
      if (++visits > EXACT_NODES) gain = Math.max(FIRST_GAIN, GAIN_GROWTH * gain);
      const link = links[stackNodes[pending] * NODE_WORDS + NODE_LINK] | 0;
      const count = links[stackNodes[pending] * NODE_WORDS + NODE_COUNT] | 0;
      for (let triangle = link; triangle < link + count; triangle++)
        if (triangle !== guess) this.tryTriangle(tree, triangle);
      if (count > 0) continue;
      for (let child = link, first = pending; child < link + 2; child++) {
        const at = child * NODE_WORDS;
        // Twice the distance outside each slab. Unlike `Math.max`, `Math.abs` needs no branch.
        const outX = Math.abs(boxes[at] - x) + Math.abs(x - boxes[at + 3]) + boxes[at] - boxes[at + 3];
        const outY = Math.abs(boxes[at + 1] - y) + Math.abs(y - boxes[at + 4]) + boxes[at + 1] - boxes[at + 4];
        const outZ = Math.abs(boxes[at + 2] - z) + Math.abs(z - boxes[at + 5]) + boxes[at + 2] - boxes[at + 5];
        const squared = (outX * outX + outY * outY + outZ * outZ) / 4;
        if (squared > bound) continue;
        // The nearer child goes on top.
        const slot = pending > first && squared > stackGaps[first] ? first : pending;
        stackNodes[pending] = stackNodes[slot];
        stackGaps[pending++] = stackGaps[slot];
        stackNodes[slot] = child;
        stackGaps[slot] = squared;
      }
    }
    if (this.triangle >= 0) this.distance = Math.sqrt(this.leastSquared);
    return this.triangle >= 0;
  }

  /** Finds the nearest point of one triangle, however far it is. */
  measure(tree: TriangleTree, triangle: number): void {
    this.leastSquared = Number.POSITIVE_INFINITY;
    this.tryTriangle(tree, triangle);
    this.distance = Math.sqrt(this.leastSquared);
  }

  /**
   * Walks over the surface from a triangle for as long as that comes nearer, so it finds a local minimum of the distance.
   * Returns false if a border or a long way stopped it short of one.
   */
  descend(mesh: SurfaceMesh, start: number): boolean {
    this.leastSquared = Number.POSITIVE_INFINITY;
    this.tryTriangle(mesh, start);
    let next = this.nearerTriangle(mesh);
    for (let step = 0; next >= 0 && step < LONGEST_DESCENT; step++) {
      const former = this.leastSquared;
      this.tryTriangle(mesh, next);
      next = this.leastSquared < former * (1 - 1e-9) ? this.nearerTriangle(mesh) : NO_NEARER;
    }
    this.distance = Math.sqrt(this.leastSquared);
    return next === NO_NEARER;
  }

  /** A triangle beside `place` that may be nearer, or `NO_NEARER`, or `UNKNOWN`. */
  private nearerTriangle({ positions, indices, twins }: SurfaceMesh): number {
    const { feature, corner: first, point } = this.place;
    const { origin } = this;
    if (feature === Feature.face) return NO_NEARER;
    for (let corner = first, turns = 0; turns < WIDEST_FAN; turns++) {
      const twin = twins[corner];
      if (twin < 0) return UNKNOWN;
      // Across an edge, the vertex opposite it; round a vertex, the end of each edge in turn.
      const beyond = 3 * indices[previousCorner(twin)];
      let approach = 0;
      for (let axis = 0; axis < 3; axis++)
        approach += (positions[beyond + axis] - point[axis]) * (origin[axis] - point[axis]);
      if (approach > 0) return (twin / 3) | 0;
      corner = nextCorner(twin);
      if (feature === Feature.edge || corner === first) return NO_NEARER;
    }
    return UNKNOWN;
  }

  /** By the Voronoi region that the origin is in (Ericson 2005, section 5.1.5). The triangle is a + s·u + t·v. */
  private tryTriangle(tree: TriangleTree, triangle: number): void {
    const { positions, indices } = tree;
    const { origin, place } = this;
    this.work = (this.work + 1) | 0;
    const a = 3 * indices[3 * triangle];
    const b = 3 * indices[3 * triangle + 1];
    const c = 3 * indices[3 * triangle + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const px = origin[0] - positions[a];
    const py = origin[1] - positions[a + 1];
    const pz = origin[2] - positions[a + 2];
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const up = ux * px + uy * py + uz * pz;
    const vp = vx * px + vy * py + vz * pz;
    const area = uu * vv - uv * uv;
    let s = vv * up - uv * vp;
    let t = uu * vp - uv * up;
    let feature: number = Feature.edge;
    let corner = 0;
    if (up <= 0 && vp <= 0) {
      feature = Feature.vertex;
      s = t = 0;
    } else if (up >= uu && vp - uv <= up - uu) {
      feature = Feature.vertex;
      s = corner = 1;
      t = 0;
    } else if (vp >= vv && up - uv <= vp - vv) {
      feature = Feature.vertex;
      corner = 2;
      s = 0;
      t = 1;
    } else if (t <= 0 && up >= 0 && up <= uu) {
      s = up / uu;
      t = 0;
    } else if (s <= 0 && vp >= 0 && vp <= vv) {
      corner = 2;
      s = 0;
      t = vp / vv;
    } else if (s + t >= area || s < 0 || t < 0) {
      corner = 1;
      t = Math.max(0, Math.min(1, (vp - uv - up + uu) / (uu - 2 * uv + vv)));
      s = 1 - t;
    } else {
      feature = Feature.face;
      s /= area;
      t /= area;
    }
    const dx = s * ux + t * vx - px;
    const dy = s * uy + t * vy - py;
    const dz = s * uz + t * vz - pz;
    const squared = dx * dx + dy * dy + dz * dz;
    if (!(squared <= this.leastSquared) || this.filter?.accepts(tree, triangle) === false) return;
    this.leastSquared = squared;
    this.triangle = triangle;
    place.feature = feature;
    place.corner = 3 * triangle + corner;
    place.point[0] = positions[a] + s * ux + t * vx;
    place.point[1] = positions[a + 1] + s * uy + t * vy;
    place.point[2] = positions[a + 2] + s * uz + t * vz;
  }
}
