import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { bakeStage, bakeTree } from "../../src/plugin/shapes/bake.js";
import { Shape } from "../../src/plugin/shapes/shape.js";
import { compareBoxes } from "../support/boxAccuracy.js";
import { ball, box, ring, sheet } from "../support/meshes.js";

const withBoxes = (mesh) =>
  Shape.pack(
    bakeStage(bakeTree(mesh), "boxes", () => {}),
    false,
  );

/** Flat treads with no risers between them: their normals agree, but a slanted ray can cross several. */
function treads() {
  const { positions, indices } = sheet(0.1, 80);
  const corners = Array.from(indices, (vertex, corner) => {
    const step = Math.floor(positions[3 * indices[corner - (corner % 3)]] / 0.01);
    return [positions[3 * vertex], 0.006 * (step & 1), positions[3 * vertex + 2]];
  });
  return { positions: Float32Array.from(corners.flat()), indices: Uint32Array.from(corners.keys()) };
}

describe.each([
  ["a bumpy ball", () => ball(0.05, 20_000, 0.02), 0.8],
  ["a ring", () => ring(0.04, 0.012, 20_000), 0.8],
  ["a fluted cup", () => cup(100_000), 0.8],
  ["a spoon", () => spoon(100_000), 0.8],
  ["a block two metres wide", () => box(2, 1, 2, 30), 0.8],
  ["open treads", treads, 0.3],
])("the haptic boxes of %s", { tags: "long" }, (_, make, share) => {
  test.each([
    ["long rays", 0],
    ["rays of 3 mm", 0.003],
  ])("give %s the hits that three-mesh-bvh finds, and answer most themselves", (_, length) => {
    const mesh = make();
    const { error, hits, answered } = compareBoxes(withBoxes(mesh), mesh, 5000, length);
    expect(error).toBeLessThan(1e-9);
    expect(answered).toBeGreaterThan(share * hits);
  });
});

test.each([
  ["few triangles", box(0.125, 0.125, 0.125)],
  ["no flat pieces", ring(0.04, 0.012, 3000, 0.4)],
])("a mesh with %s gets no boxes, and its tree answers", (_, mesh) => {
  const shape = withBoxes(mesh);
  const { error, hits, answered } = compareBoxes(shape, mesh, 500);
  expect([shape.boxes.pieces.length, error < 1e-9, hits > 100, answered]).toEqual([0, true, true, 0]);
});
