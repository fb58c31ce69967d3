import { copy3, dot3, vec3 } from "../math/vector.js";
import { barycentric } from "./mesh.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS, type TriangleTree } from "./triangleTree.js";

/** A search stops after this many nodes, with the best that it has. At the centre of a sphere all are equally near. */
const MOST_NODES = 600;

const stackNodes = new Int32Array(MAX_TREE_DEPTH + 1);
const stackGaps = new Float64Array(MAX_TREE_DEPTH + 1);
const weights = vec3();
const candidate = vec3();
const edge = vec3();

/** A reusable search for the point of a mesh that is nearest to `origin`. */
export class ClosestPoint {
  readonly origin = vec3();
  /** How far to look; after a find, the distance to it. */
  distance = 0.5;
  triangle = -1;
  readonly point = vec3();
  private leastSquared = 0.5;

  /** `guess` is a triangle that is likely to be near, or -1. With the last answer, a search cut short still follows it. */
  find(tree: TriangleTree, guess: number): boolean {
    const { boxes, links } = tree;
    const { origin } = this;
    this.leastSquared = this.distance * this.distance;
    this.triangle = -1;
    if (guess >= 0 && 3 * guess < tree.indices.length) this.tryTriangle(tree, guess);
    stackNodes[0] = stackGaps[0] = 0;
    for (let pending = 1, visits = 0; pending > 0 && visits < MOST_NODES; ) {
      if (stackGaps[--pending] > this.leastSquared) continue;
      visits++;
      const link = links[stackNodes[pending] * NODE_WORDS + NODE_LINK];
      const count = links[stackNodes[pending] * NODE_WORDS + NODE_COUNT];
      for (let triangle = link; triangle < link + count; triangle++) this.tryTriangle(tree, triangle);
      if (count > 0) continue;
      for (let child = link; child < link + 2; child++) {
        let squared = 0;
        for (let axis = 0, at = child * NODE_WORDS; axis < 3; axis++, at++) {
          const outside = Math.max(0, boxes[at] - origin[axis], origin[axis] - boxes[at + 3]);
          squared += outside * outside;
        }
        const slot = child > link && squared > stackGaps[pending - 1] ? pending - 1 : pending;
        stackNodes[pending] = stackNodes[slot];
        stackGaps[pending++] = stackGaps[slot];
        stackNodes[slot] = child;
        stackGaps[slot] = squared;
      }
    }
    if (this.triangle >= 0) this.distance = Math.sqrt(this.leastSquared);
    return this.triangle >= 0;
  }

  private tryTriangle(tree: TriangleTree, triangle: number): void {
    const { positions, indices } = tree;
    const { origin } = this;
    const first = 3 * triangle;
    barycentric(weights, tree, triangle, origin);
    if (weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0) {
      for (let axis = 0; axis < 3; axis++) {
        candidate[axis] = 0;
        for (let i = 0; i < 3; i++) candidate[axis] += weights[i] * positions[3 * indices[first + i] + axis];
      }
      this.consider(triangle);
      return;
    }
    for (let opposite = 0; opposite < 3; opposite++) {
      if (weights[opposite] >= 0) continue;
      const from = 3 * indices[first + ((opposite + 1) % 3)];
      const to = 3 * indices[first + ((opposite + 2) % 3)];
      for (let axis = 0; axis < 3; axis++) {
        edge[axis] = positions[to + axis] - positions[from + axis];
        candidate[axis] = origin[axis] - positions[from + axis];
      }
      const along = Math.max(0, Math.min(1, dot3(candidate, 0, edge, 0) / dot3(edge, 0, edge, 0)));
      for (let axis = 0; axis < 3; axis++) candidate[axis] = positions[from + axis] + along * edge[axis];
      this.consider(triangle);
    }
  }

  private consider(triangle: number): void {
    for (let axis = 0; axis < 3; axis++) edge[axis] = candidate[axis] - this.origin[axis];
    const squared = dot3(edge, 0, edge, 0);
    if (!(squared <= this.leastSquared)) return;
    this.leastSquared = squared;
    this.triangle = triangle;
    copy3(this.point, 0, candidate, 0);
  }
}
