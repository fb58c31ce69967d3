import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { Patch } from "../../src/plugin/collision/clod/patchTree.js";
import { HullPair } from "../../src/plugin/geometry/hullPair.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, joined, sheet, shifted } from "../support/meshes.js";
import { peerPointDistance, peerTree } from "../support/peer.js";
import { bakeRigid, mix } from "../support/simulate.js";

const random = seededRandom(1);
const wavy = sheet(0.1, 40, (x, z) => 0.004 * Math.sin(150 * x) * Math.cos(110 * z));
const fins = {
  positions: [0, 0, 0, 0, 0.1, 0, 0.1, 0, 0, 0, 0, 0.1, -0.1, 0, 0, 0, 0, -0.1],
  indices: [0, 1, 2, 0, 1, 3, 0, 1, 4, 0, 1, 5],
};
const MESHES = {
  "a closed concave cup": cup(6000),
  "an open sheet with holes": { ...wavy, indices: wavy.indices.filter((_, i) => Math.floor(i / 3) % 37 !== 0) },
  "four faces on one edge, through a box": joined(fins, box(0.05, 0.05, 0.05, 4)),
  "repeated and overlapping parts": joined(
    ball(0.03, 1500, 0.05),
    ball(0.03, 1500, 0.05),
    shifted(ball(0.02, 900), [0.03, 0, 0]),
  ),
  "loose triangles": { positions: Array.from({ length: 9 * 200 }, () => 0.1 * random()) },
  "one triangle": { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] },
};

function trianglesUnder(tree, ref) {
  return ref < 0
    ? [ref]
    : Array.from({ length: tree.childCount(ref) }, (_, i) => trianglesUnder(tree, tree.child(ref, i))).flat();
}

function cornersOf(tree, ref) {
  const hull = new Float64Array(24);
  return Array.from({ length: tree.loadHull(hull, ref) }, (_, i) => [...hull.slice(3 * i, 3 * i + 3)]);
}

describe.each(Object.entries(MESHES))("the CLODs of %s", async (_, mesh) => {
  const shape = await bakeRigid(mesh);
  const tree = shape.patches;
  const patches = Array.from({ length: tree.patches.length / Patch.stride }, (_, ref) => ref);

  test("hold every triangle once", () => {
    const all = trianglesUnder(tree, 0);
    expect([all.length, new Set(all).size]).toEqual([shape.triangleCount, shape.triangleCount]);
  });

  test("bound their triangles, within the Hausdorff distance", () => {
    const pair = Object.assign(new HullPair(), { countA: 1 });
    for (const ref of patches) {
      pair.countB = tree.loadHull(pair.b, ref);
      const distances = trianglesUnder(tree, ref).flatMap((triangle) =>
        cornersOf(tree, triangle).map((corner) => {
          pair.a.set(corner);
          pair.measure();
          return pair.distance;
        }),
      );
      expect(Math.max(...distances)).toBeLessThanOrEqual(tree.measure(ref, Patch.hausdorff) + 1e-12);
    }
  });

  test("stay within their deviation of the mesh", () => {
    const peer = peerTree(mesh);
    for (const ref of patches) {
      const corners = cornersOf(tree, ref);
      const any = () => corners[Math.floor(random() * corners.length)];
      const inside = Array.from({ length: 6 }, () => mix(mix(any(), any(), random()), any(), random()));
      const farthest = Math.max(...[...corners, ...inside].map((point) => peerPointDistance(peer, point)));
      expect(farthest + tree.measure(ref, Patch.hausdorff)).toBeLessThanOrEqual(
        tree.measure(ref, Patch.deviation) + 1e-7,
      );
    }
  });
});

test("a flat sheet is one exact patch, however finely it is cut", async () => {
  const { patches } = await bakeRigid(sheet(1, 60));
  expect(patches.rimCount(0)).toBe(4);
  expect(patches.measure(0, Patch.deviation)).toBeLessThan(1e-6);
});

test("a spike has far less support area than a dome", async () => {
  const dome = await bakeRigid(sheet(0.1, 40, (x, z) => -3 * (x * x + z * z)));
  const spike = await bakeRigid(sheet(0.1, 40, (x, z) => -3 * Math.hypot(x, z)));
  expect(spike.patches.measure(0, Patch.support)).toBeLessThan(dome.patches.measure(0, Patch.support) / 20);
});
