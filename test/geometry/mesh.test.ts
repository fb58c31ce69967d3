import { bakeShape } from "babylon-haptics/core";
import { expect, test } from "vitest";
import { massProperties } from "../../src/plugin/geometry/massProperties.js";
import { repairMesh } from "../../src/plugin/geometry/repair.js";
import { box, joined, ring, sheet, shifted } from "../support/meshes.js";

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];
const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each([
  ["a NaN vertex", { positions: TRIANGLE.with(4, Number.NaN), indices: [0, 1, 2] }, /vertex 1 has y = NaN/],
  ["an infinite vertex", { positions: TRIANGLE.with(0, Number.POSITIVE_INFINITY) }, /vertex 0 has x = Infinity/],
  ["an index too large", { positions: TRIANGLE, indices: [0, 1, 3] }, /index 3, which is out of range/],
  ["a negative index", { positions: TRIANGLE, indices: [0, -1, 2] }, /index -1/],
  ["a broken triangle", { positions: TRIANGLE, indices: [0, 1] }, /not a multiple of 3/],
  ["no triangles", { positions: [], indices: [] }, /empty/],
  ["only flat triangles", { positions: TRIANGLE, indices: [0, 1, 1] }, /zero area/],
  ["no positions", {}, /no positions/],
  [
    "too many triangles",
    { positions: TRIANGLE, indices: { length: 15_000_003 } },
    /5,000,001 triangles.*limit is 5,000,000/,
  ],
])("a mesh with %s is refused by name", async (_, mesh, message) => {
  await expect(bakeShape(mesh)).rejects.toThrow(message);
});

test("repair welds split vertices, and drops repeats in either winding", () => {
  const cube = box(1, 1, 1);
  const { positions, indices } = repairMesh(joined(cube, cube, { ...cube, indices: cube.indices.toReversed() }));
  expect([positions.length / 3, indices.length / 3]).toEqual([8, 12]);
});

test("a box has the textbook inertia, about its own centre", () => {
  const { centreOfMass, inertia } = massProperties(repairMesh(shifted(box(1, 2, 3), [5, 6, 7])));
  expect([...centreOfMass]).toEqual(closeTo([5, 6, 7], 9));
  expect([...inertia]).toEqual(closeTo([13 / 12, 0, 0, 0, 10 / 12, 0, 0, 0, 5 / 12], 9));
});

test("a ring has the inertia of a solid torus", () => {
  const { inertia } = massProperties(repairMesh(ring(1, 0.3, 40_000)));
  expect([inertia[0], inertia[4]]).toEqual(closeTo([1 / 2 + (5 / 8) * 0.09, 1 + (3 / 4) * 0.09], 2));
});

test("an open sheet has the inertia of a thin plate", () => {
  const { inertia } = massProperties(repairMesh(sheet(2, 3)));
  expect([inertia[0], inertia[4], inertia[8]]).toEqual(closeTo([1 / 3, 2 / 3, 1 / 3], 9));
});
