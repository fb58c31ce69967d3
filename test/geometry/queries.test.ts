import fc from "fast-check";
import { Ray as PeerRay, Vector3 } from "three";
import { expect, test } from "vitest";
import { HullPair } from "../../src/plugin/geometry/hullPair.js";
import { isInsideSolid, Ray } from "../../src/plugin/geometry/ray.js";
import { repairMesh } from "../../src/plugin/geometry/repair.js";
import { buildTriangleTree } from "../../src/plugin/geometry/triangleTree.js";
import { direction, forAll, point } from "../support/arbitrary.js";
import { box, ring, sheet } from "../support/meshes.js";
import { bruteForceDistance, trianglesOf } from "../support/peer.js";

const treeOf = (mesh) => buildTriangleTree(repairMesh(mesh));

test("a ray finds the hit that testing every triangle finds", () => {
  const mesh = ring(1, 0.4, 3000, 0.2);
  const [tree, triangles, ray] = [treeOf(mesh), trianglesOf(mesh), new Ray()];
  let hits = 0;
  forAll(300, [point(1.2), direction], (origin, towards) => {
    const peer = new PeerRay(new Vector3(...origin), new Vector3(...towards));
    const found = triangles.map(({ a, b, c }) => peer.intersectTriangle(a, b, c, false, new Vector3()));
    const nearest = Math.min(9, ...found.filter(Boolean).map((hit) => hit.distanceTo(peer.origin)));
    ray.origin.set(origin);
    ray.direction.set(towards);
    ray.distance = 9;
    if (ray.cast(tree)) hits++;
    expect(ray.distance).toBeCloseTo(nearest, 9);
  });
  expect(hits).toBeGreaterThan(80);
});

test("no ray slips through the edges and corners of a grid", () => {
  const [tree, ray] = [treeOf(sheet(2, 16)), new Ray()];
  for (let i = 0; i < 17 * 17; i++) {
    ray.origin.set([(i % 17) / 8 - 1, 1, Math.floor(i / 17) / 8 - 1]);
    ray.direction.set([0, -1, 0]);
    ray.distance = 2;
    expect([ray.cast(tree), ray.distance]).toEqual([true, 1]);
  }
});

test("inside a solid is inside the ring's equation", () => {
  const tree = treeOf(ring(1, 0.4, 4000));
  forAll(300, [point(1.3)], ([x, tall, z]) => {
    const depth = 0.4 - Math.hypot(Math.hypot(x, z) - 1, tall / 3);
    if (Math.abs(depth) > 0.01) expect(isInsideSolid(tree, Float64Array.of(x, tall / 3, z))).toBe(depth > 0);
  });
});

test("a room, whose faces point inwards, is not solid", () => {
  const { positions, indices } = box(1, 1, 1);
  expect(isInsideSolid(treeOf({ positions, indices: indices.reverse() }), new Float64Array(3))).toBe(false);
});

test("the distance between hulls is the least between any triangles of their points", () => {
  const cloud = fc.array(point(1), { minLength: 3, maxLength: 6 });
  const everyTriangle = (points) => ({
    positions: points.flat(),
    indices: points.flatMap((_, i) =>
      points.flatMap((_, j) => points.flatMap((_, k) => (i < j && j < k ? [i, j, k] : []))),
    ),
  });
  const pair = new HullPair();
  forAll(200, [cloud, cloud, direction], (first, second, towards) => {
    const position = towards.map((value) => 3.5 * value);
    pair.a.set(first.flatMap((corner) => corner.map((value, axis) => value + position[axis])));
    pair.b.set(second.flat());
    [pair.countA, pair.countB] = [first.length, second.length];
    pair.measure();
    expect(pair.distance).toBeCloseTo(bruteForceDistance(everyTriangle(second), everyTriangle(first), { position }), 6);
  });
});
