import type { Mesh } from "../../geometry/mesh.js";
import { COVARIANCE, MOMENT_FIELDS, mergeMoments, triangleMoments } from "../../geometry/surfaceMoments.js";

/** How many times more a patch's thickness costs than its width. Thickness is what becomes surface deviation. */
const THICKNESS_WEIGHT = 4;
/** Joining parts that share no edge spans empty space, so it waits until they are this much smaller than the level. */
const BRIDGE_PENALTY = 2;
/** In each round, merges up to this quantile of the patches' cheapest costs go ahead: finest resolution first. */
const ROUND_QUANTILE = 0.7;
/** A patch whose best partner is taken accepts one that costs up to this much more. */
const SECOND_CHOICE = 1.25;
/** Rounds after which every merge is accepted, which bounds the work on meshes with extreme grading. */
const PATIENT_ROUNDS = 60;

/**
 * A binary tree over the triangles. Nodes below the triangle count are triangles; node `count + i`
 * joins `pairs[2 * i]` and `pairs[2 * i + 1]`. The last node is the root.
 */
export interface MergeTree {
  readonly pairs: Int32Array;
  /** Triangles under each node. */
  readonly sizes: Int32Array;
  readonly moments: Float64Array;
}

/**
 * Merges neighbouring patches, smallest and flattest first, until one is left
 * (after Garland, Willmott and Heckbert 2001). Triangles must be in spatial order.
 */
export function mergePatches(mesh: Mesh, twins: Int32Array): MergeTree {
  const count = mesh.indices.length / 3;
  const tree: MergeTree = {
    pairs: new Int32Array(2 * (count - 1)),
    sizes: new Int32Array(2 * count - 1).fill(1),
    moments: new Float64Array((2 * count - 1) * MOMENT_FIELDS),
  };
  for (let triangle = 0; triangle < count; triangle++) {
    triangleMoments(tree.moments, triangle * MOMENT_FIELDS, mesh, triangle);
  }
  const parents = new Int32Array(2 * count - 1).fill(-1);
  const cheapest = new Float32Array(2 * count - 1);
  let links = initialLinks(twins);
  let patches = new Int32Array(count).map((_, i) => i);
  let nextNode = count;

  for (let round = 0; patches.length > 1; round++) {
    const firstNew = nextNode;
    const patient = round < PATIENT_ROUNDS;
    const costs = linkCosts(links, tree.moments, patches, cheapest);
    const limit = patient ? levelLimit(patches, cheapest) : Number.POSITIVE_INFINITY;
    for (const link of ascending(costs, limit)) {
      const a = links[LINK_FIELDS * link];
      const b = links[LINK_FIELDS * link + 1];
      if (parents[a] >= 0 || parents[b] >= 0) continue;
      if (patient && costs[link] > SECOND_CHOICE * Math.max(cheapest[a], cheapest[b])) continue;
      const node = nextNode++;
      parents[a] = parents[b] = node;
      tree.pairs[2 * (node - count)] = a;
      tree.pairs[2 * (node - count) + 1] = b;
      tree.sizes[node] = tree.sizes[a] + tree.sizes[b];
      mergeMoments(tree.moments, node * MOMENT_FIELDS, tree.moments, a * MOMENT_FIELDS, b * MOMENT_FIELDS);
    }
    // Each new patch takes its first child's place, which keeps the list in spatial order.
    patches = patches
      .filter((patch) => parents[patch] < firstNew || tree.pairs[2 * (parents[patch] - count)] === patch)
      .map((patch) => (parents[patch] < 0 ? patch : parents[patch]));
    links = patient ? contractLinks(links, parents) : chainLinks(patches);
  }
  return tree;
}

/** A link is two patches and its cost factor. */
const LINK_FIELDS = 3;

/** Shared edges, plus bridges between neighbours in spatial order that no chain of edges connects. */
function initialLinks(twins: Int32Array): Int32Array {
  const count = twins.length / 3;
  const links = new Int32Array(LINK_FIELDS * (Math.ceil(twins.length / 2) + count));
  const parts = new Int32Array(count).map((_, i) => i);
  const partOf = (triangle: number): number => {
    let part = triangle;
    while (parts[part] !== part) {
      parts[part] = parts[parts[part]];
      part = parts[part];
    }
    return part;
  };
  let end = 0;
  const add = (a: number, b: number, factor: number): void => {
    links[end++] = a;
    links[end++] = b;
    links[end++] = factor;
  };
  for (let corner = 0; corner < twins.length; corner++) {
    if (twins[corner] < corner) continue;
    const a = (corner / 3) | 0;
    const b = (twins[corner] / 3) | 0;
    add(a, b, 1);
    parts[partOf(b)] = partOf(a);
  }
  for (let triangle = 1; triangle < count; triangle++) {
    if (partOf(triangle - 1) !== partOf(triangle)) add(triangle - 1, triangle, BRIDGE_PENALTY);
  }
  return links.subarray(0, end);
}

function chainLinks(patches: Int32Array): Int32Array {
  const links = new Int32Array(LINK_FIELDS * (patches.length - 1));
  for (let i = 1; i < patches.length; i++) links.set([patches[i - 1], patches[i], 1], LINK_FIELDS * (i - 1));
  return links;
}

/** Points links at the merged patches, in place, dropping inner links and most repeats. */
function contractLinks(links: Int32Array, parents: Int32Array): Int32Array {
  const recent = new Int32Array(4096).fill(-1);
  let end = 0;
  for (let at = 0; at < links.length; at += LINK_FIELDS) {
    const first = parents[links[at]] < 0 ? links[at] : parents[links[at]];
    const second = parents[links[at + 1]] < 0 ? links[at + 1] : parents[links[at + 1]];
    if (first === second) continue;
    const a = Math.min(first, second);
    const b = Math.max(first, second);
    const slot = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> 20;
    const earlier = recent[slot];
    if (earlier >= 0 && links[earlier] === a && links[earlier + 1] === b) {
      links[earlier + 2] = Math.min(links[earlier + 2], links[at + 2]);
      continue;
    }
    recent[slot] = end;
    links[end + 2] = links[at + 2];
    links[end] = a;
    links[end + 1] = b;
    end += LINK_FIELDS;
  }
  return links.subarray(0, end);
}

const merged = new Float64Array(MOMENT_FIELDS);

/** The width plus the weighted thickness of each link's union. Also finds each patch's cheapest link. */
function linkCosts(
  links: Int32Array,
  moments: Float64Array,
  patches: Int32Array,
  cheapest: Float32Array,
): Float32Array {
  for (const patch of patches) cheapest[patch] = Number.POSITIVE_INFINITY;
  const costs = new Float32Array(links.length / LINK_FIELDS);
  for (let link = 0; link < costs.length; link++) {
    const a = links[LINK_FIELDS * link];
    const b = links[LINK_FIELDS * link + 1];
    mergeMoments(merged, 0, moments, a * MOMENT_FIELDS, b * MOMENT_FIELDS);
    const xx = merged[COVARIANCE];
    const yy = merged[COVARIANCE + 1];
    const zz = merged[COVARIANCE + 2];
    const xy = merged[COVARIANCE + 3];
    const xz = merged[COVARIANCE + 4];
    const yz = merged[COVARIANCE + 5];
    const trace = xx + yy + zz;
    const minors = xx * yy - xy * xy + xx * zz - xz * xz + yy * zz - yz * yz;
    const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    // The determinant over the minors approximates the least eigenvalue, without solving for it.
    const leastVariance = determinant > 0 && minors > 0 ? Math.min(determinant / minors, trace) : 0;
    costs[link] = (Math.sqrt(trace) + THICKNESS_WEIGHT * Math.sqrt(leastVariance)) * links[LINK_FIELDS * link + 2];
    cheapest[a] = Math.min(cheapest[a], costs[link]);
    cheapest[b] = Math.min(cheapest[b], costs[link]);
  }
  return costs;
}

function levelLimit(patches: Int32Array, cheapest: Float32Array): number {
  const sorted = new Float32Array(patches.length).map((_, i) => cheapest[patches[i]]).sort();
  return SECOND_CHOICE * sorted[Math.floor(ROUND_QUANTILE * (sorted.length - 1))];
}

/** The links that cost at most `limit`, cheapest first. Cost and number share a double, for the native sort. */
function ascending(costs: Float32Array, limit: number): Int32Array {
  const bits = new Uint32Array(costs.buffer);
  const keys = new Float64Array(costs.length);
  const linkRange = 2 ** 25;
  let count = 0;
  for (let link = 0; link < costs.length; link++) {
    // Costs equal to three digits tie, so that a regular grid merges in a regular pattern.
    if (costs[link] <= limit) keys[count++] = ((bits[link] + 0x1000) >>> 13) * linkRange + link;
  }
  const sorted = keys.subarray(0, count).sort();
  return new Int32Array(count).map((_, i) => sorted[i] - Math.floor(sorted[i] / linkRange) * linkRange);
}
