import type { Mesh } from "./mesh.js";

/** Words in a node: the box's low and high corners, then a link and a count. */
export const NODE_WORDS = 8;
/** A leaf's first triangle, or an inner node's first child; the second child follows it. */
export const NODE_LINK = 6;
/** A leaf's number of triangles; 0 in an inner node. */
export const NODE_COUNT = 7;
/** No path from the root is longer, so traversal stacks have a fixed size. */
export const MAX_TREE_DEPTH = 64;

export const LEAF_TRIANGLES = 4;
const BINS = 16;
/** Below this depth nodes are halved by count, which ends within 24 more levels for any legal mesh. */
const DEEPEST_AREA_SPLIT = 38;
/** Widens a box by more than float32 rounding can shrink it. */
const ROUNDING = 2 ** -22;

/** A mesh with a binary tree of axis-aligned boxes over its triangles. `boxes` and `links` view the same words. */
export interface TriangleTree extends Mesh {
  readonly boxes: Float32Array;
  readonly links: Uint32Array;
}

export function treeFromWords({ positions, indices }: Mesh, links: Uint32Array): TriangleTree {
  return { positions, indices, links, boxes: new Float32Array(links.buffer, links.byteOffset, links.length) };
}

/**
 * Builds the tree by the binned surface-area heuristic (Wald 2007). The result's triangles are in leaf order,
 * and `order` has the number that each had in `mesh`.
 */
export function buildTriangleTree(mesh: Mesh): TriangleTree & { order: Uint32Array } {
  const count = mesh.indices.length / 3;
  const builder = new TreeBuilder(mesh);
  builder.build(0, 0, count, 0);
  const indices = new Uint32Array(3 * count);
  for (let i = 0; i < count; i++) {
    for (let corner = 0; corner < 3; corner++) indices[3 * i + corner] = mesh.indices[3 * builder.order[i] + corner];
  }
  const links = builder.links.slice(0, builder.nodeCount * NODE_WORDS);
  return { ...treeFromWords({ positions: mesh.positions, indices }, links), order: builder.order };
}

function emptyBox(box: Float32Array, at: number): void {
  box[at] = box[at + 1] = box[at + 2] = Number.POSITIVE_INFINITY;
  box[at + 3] = box[at + 4] = box[at + 5] = Number.NEGATIVE_INFINITY;
}

function growBox(box: Float32Array, at: number, other: Float32Array, otherAt: number): void {
  if (other[otherAt] < box[at]) box[at] = other[otherAt];
  if (other[otherAt + 1] < box[at + 1]) box[at + 1] = other[otherAt + 1];
  if (other[otherAt + 2] < box[at + 2]) box[at + 2] = other[otherAt + 2];
  if (other[otherAt + 3] > box[at + 3]) box[at + 3] = other[otherAt + 3];
  if (other[otherAt + 4] > box[at + 4]) box[at + 4] = other[otherAt + 4];
  if (other[otherAt + 5] > box[at + 5]) box[at + 5] = other[otherAt + 5];
}

function halfArea(box: Float32Array): number {
  const x = box[3] - box[0];
  const y = box[4] - box[1];
  const z = box[5] - box[2];
  return x * y + y * z + z * x;
}

class TreeBuilder {
  readonly order: Uint32Array;
  readonly links: Uint32Array;
  nodeCount = 1;
  private readonly boxes: Float32Array;
  /** Each triangle's box, kept in step with `order` so that passes read memory in sequence. */
  private readonly bounds: Float32Array;
  private readonly bins: Uint8Array;
  private readonly binBoxes = new Float32Array(6 * BINS);
  private readonly binCounts = new Uint32Array(BINS);
  private readonly costAbove = new Float64Array(BINS);
  private readonly running = new Float32Array(6);

  constructor({ positions, indices }: Mesh) {
    const count = indices.length / 3;
    this.order = new Uint32Array(count);
    this.bins = new Uint8Array(count);
    this.links = new Uint32Array(2 * count * NODE_WORDS);
    this.boxes = new Float32Array(this.links.buffer);
    this.bounds = new Float32Array(6 * count);
    for (let triangle = 0; triangle < count; triangle++) {
      this.order[triangle] = triangle;
      for (let axis = 0; axis < 3; axis++) {
        const a = positions[3 * indices[3 * triangle] + axis];
        const b = positions[3 * indices[3 * triangle + 1] + axis];
        const c = positions[3 * indices[3 * triangle + 2] + axis];
        const low = Math.min(a, b, c);
        const high = Math.max(a, b, c);
        const pad = (Math.abs(low) + Math.abs(high)) * ROUNDING;
        this.bounds[6 * triangle + axis] = low - pad;
        this.bounds[6 * triangle + 3 + axis] = high + pad;
      }
    }
  }

  build(node: number, start: number, end: number, depth: number): void {
    const { boxes, links } = this;
    const at = node * NODE_WORDS;
    emptyBox(boxes, at);
    if (end - start <= LEAF_TRIANGLES) {
      for (let i = start; i < end; i++) growBox(boxes, at, this.bounds, 6 * i);
      links[at + NODE_LINK] = start;
      links[at + NODE_COUNT] = end - start;
      return;
    }
    let middle = depth < DEEPEST_AREA_SPLIT ? this.partition(start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >> 1;
    const child = this.nodeCount;
    this.nodeCount += 2;
    links[at + NODE_LINK] = child;
    this.build(child, start, middle, depth + 1);
    this.build(child + 1, middle, end, depth + 1);
    growBox(boxes, at, boxes, child * NODE_WORDS);
    growBox(boxes, at, boxes, (child + 1) * NODE_WORDS);
  }

  /** Reorders the range about the cheapest plane across its longest axis, and returns where the halves meet. */
  private partition(start: number, end: number): number {
    const { bounds, running, binBoxes, binCounts, bins } = this;
    const axis = this.boundCentres(start, end);
    const low = running[axis];
    if (!(running[3 + axis] > low)) return start;
    const perBin = BINS / (running[3 + axis] - low);
    let filled = 0;
    for (let i = start; i < end; i++) {
      const bin = Math.max(
        0,
        Math.min(BINS - 1, ((bounds[6 * i + axis] + bounds[6 * i + 3 + axis] - low) * perBin) | 0),
      );
      if ((filled & (1 << bin)) === 0) {
        filled |= 1 << bin;
        binCounts[bin] = 0;
        emptyBox(binBoxes, 6 * bin);
      }
      bins[i] = bin;
      binCounts[bin]++;
      growBox(binBoxes, 6 * bin, bounds, 6 * i);
    }
    const firstAbove = this.cheapestSplit(filled);
    let middle = start;
    for (let i = start; i < end; i++) {
      if (bins[i] >= firstAbove) continue;
      if (i !== middle) this.swap(i, middle);
      middle++;
    }
    return middle;
  }

  /** Leaves the box of the range's doubled centres in `running`, and returns its longest axis. */
  private boundCentres(start: number, end: number): number {
    const { bounds, running } = this;
    let longest = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let at = 6 * start + axis; at < 6 * end; at += 6) {
        const centre = bounds[at] + bounds[at + 3];
        if (centre < low) low = centre;
        if (centre > high) high = centre;
      }
      running[axis] = low;
      running[3 + axis] = high;
      if (running[3 + axis] - running[axis] > running[3 + longest] - running[longest]) longest = axis;
    }
    return longest;
  }

  /** `filled` has a bit for each bin in use. Most nodes are small, so most bins are empty, and skipping them pays. */
  private cheapestSplit(filled: number): number {
    const { running, binBoxes, binCounts, costAbove } = this;
    emptyBox(running, 0);
    let countAbove = 0;
    let cost = Number.POSITIVE_INFINITY;
    for (let bin = BINS - 1; bin >= 0; bin--) {
      if ((filled & (1 << bin)) === 0) continue;
      costAbove[bin] = cost;
      growBox(running, 0, binBoxes, 6 * bin);
      countAbove += binCounts[bin];
      cost = countAbove * halfArea(running);
    }
    emptyBox(running, 0);
    let best = 1;
    let bestCost = Number.POSITIVE_INFINITY;
    for (let bin = 0, count = 0; bin < BINS; bin++) {
      if ((filled & (1 << bin)) === 0) continue;
      growBox(running, 0, binBoxes, 6 * bin);
      count += binCounts[bin];
      cost = count * halfArea(running) + costAbove[bin];
      if (cost < bestCost) {
        bestCost = cost;
        best = bin + 1;
      }
    }
    return best;
  }

  private swap(i: number, j: number): void {
    const { order, bounds } = this;
    const triangle = order[i];
    order[i] = order[j];
    order[j] = triangle;
    for (let k = 0; k < 6; k++) {
      const value = bounds[6 * i + k];
      bounds[6 * i + k] = bounds[6 * j + k];
      bounds[6 * j + k] = value;
    }
  }
}
