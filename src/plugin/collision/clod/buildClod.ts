import { twinCorners } from "../../geometry/adjacency.js";
import { boundingSphere, type Mesh } from "../../geometry/mesh.js";
import { MOMENT_FIELDS } from "../../geometry/surfaceMoments.js";
import { type MergeTree, mergePatches } from "./mergePatches.js";
import { PatchFitter } from "./patchFitter.js";
import { Patch, PatchTree, Topology } from "./patchTree.js";

/** A patch of at most this many triangles has them as its children. */
const FINEST_PATCH = 6;
/** Each level has about this many times the patches of the one above, so half its width. */
const BRANCHING = 4;
const PROGRESS_STEPS = 20;

/** A patch to be made: a node of the merge tree, and where its triangles start in depth-first order. */
interface Plan {
  readonly node: number;
  readonly start: number;
}

/** Builds the CLOD hierarchy of a repaired mesh whose triangles are in spatial order. */
export function buildClod(mesh: Mesh, onProgress: (fraction: number) => void): PatchTree {
  const count = mesh.indices.length / 3;
  const twins = twinCorners(mesh.indices);
  const merges = mergePatches(mesh, twins);
  const order = depthFirstTriangles(merges, count);
  const { plans, topology, children } = planPatches(merges, order);
  const patches = new Float32Array(plans.length * Patch.stride);

  const fitter = new PatchFitter(mesh, twins, boundingSphere(mesh.positions)[3]);
  const work = plans.reduce((sum, plan) => sum + merges.sizes[plan.node], 0);
  let done = 0;
  let reported = 0;
  for (const [index, { node, start }] of plans.entries()) {
    const patch = patches.subarray(index * Patch.stride, (index + 1) * Patch.stride);
    const triangles = order.subarray(start, start + merges.sizes[node]);
    fitter.fit(
      patch,
      topology.subarray(index * Topology.stride),
      triangles,
      merges.moments.subarray(node * MOMENT_FIELDS),
    );
    done += triangles.length;
    if (done - reported >= work / PROGRESS_STEPS) {
      reported = done;
      onProgress(done / work);
    }
  }
  return new PatchTree(mesh, patches, topology, children);
}

function depthFirstTriangles({ pairs }: MergeTree, count: number): Int32Array {
  const order = new Int32Array(count);
  const stack = [2 * count - 2];
  let end = 0;
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (node < count) order[end++] = node;
    else stack.push(pairs[2 * (node - count) + 1], pairs[2 * (node - count)]);
  }
  return order;
}

/** Chooses which merges become patches. Siblings get neighbouring numbers, which suits the cache. */
function planPatches(
  merges: MergeTree,
  order: Int32Array,
): { plans: Plan[]; topology: Int32Array; children: Int32Array } {
  const { pairs, sizes } = merges;
  const count = order.length;
  const plans: Plan[] = [{ node: 2 * count - 2, start: 0 }];
  const topology: number[] = [];
  const children: number[] = [];
  for (const plan of plans) {
    const firstChild = children.length;
    if (sizes[plan.node] <= FINEST_PATCH) {
      for (let i = 0; i < sizes[plan.node]; i++) children.push(~order[plan.start + i]);
    } else {
      const parts = [plan];
      while (parts.length < BRANCHING) {
        const largest = parts.reduce((best, part, i) => (sizes[part.node] > sizes[parts[best].node] ? i : best), 0);
        const { node, start } = parts[largest];
        if (sizes[node] <= FINEST_PATCH) break;
        const first = pairs[2 * (node - count)];
        const second = pairs[2 * (node - count) + 1];
        parts.splice(largest, 1, { node: first, start }, { node: second, start: start + sizes[first] });
      }
      for (const part of parts) children.push(part.node < count ? ~part.node : plans.push(part) - 1);
    }
    topology.push(0, 0, firstChild, children.length - firstChild);
  }
  return { plans, topology: Int32Array.from(topology), children: Int32Array.from(children) };
}
