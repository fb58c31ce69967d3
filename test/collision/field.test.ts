import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { bolt } from "../../assets/shapes/fits.js";
import { buildField, MAX_FIELD_BYTES } from "../../src/plugin/collision/field/buildField.js";
import { isFieldSound } from "../../src/plugin/collision/field/checkField.js";
import { ShellNode } from "../../src/plugin/collision/field/fieldLayout.js";
import { FieldProbe } from "../../src/plugin/collision/field/fieldProbe.js";
import { triangleCentre } from "../../src/plugin/geometry/mesh.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { bakeTree } from "../../src/plugin/shapes/bake.js";
import { THREAD } from "../support/fits.js";
import { box, sheet, shifted, stick } from "../support/meshes.js";
import { peerPointDistance, peerTree } from "../support/peer.js";
import { distance, percentile } from "../support/simulate.js";

function withField(mesh) {
  const parts = bakeTree(mesh);
  return { ...parts, field: buildField(parts.triangles) };
}

describe.each([
  ["a bolt", () => bolt(THREAD, 0.04, 10_000), true],
  ["a cup", () => cup(10_000), true],
  ["a plate 0.1 mm thick", () => box(0.1, 0.0001, 0.1, 10), true],
  ["an open sheet far from its origin", () => shifted(sheet(0.1, 20), [50, 0, 0]), false],
  ["a wire", () => stick(0.0002, 1), true],
])("the field of %s", (_, make, isSolid) => {
  const { positions, indices } = make();
  // The peer keeps single precision.
  const mesh = { positions: Float32Array.from(positions), indices };
  const shape = withField(mesh);
  const { triangles, field } = shape;

  test("is sound, and knows whether it has an inside", () => {
    expect([isFieldSound(field, triangles.indices.length / 3), field.isSolid]).toEqual([true, isSolid]);
  });

  test("bounds the distance that three-mesh-bvh finds, and finishes on it", () => {
    const [probe, peer, random] = [new FieldProbe(shape), peerTree(mesh), seededRandom(2)];
    const excesses = Array.from({ length: 1000 }, () => {
      triangleCentre(probe.point, triangles, Math.floor((random() * triangles.indices.length) / 3));
      const reach = 0.02 * random() ** 3;
      for (let axis = 0; axis < 3; axis++) probe.point[axis] += reach * (random() - 0.5);
      const truth = peerPointDistance(peer, probe.point);
      probe.estimate();
      const least = probe.distance - probe.error;
      probe.finish(true);
      expect(probe.distance).toBeCloseTo(truth, 7);
      return least - 1.1 * truth;
    });
    expect(percentile(excesses, 0.98)).toBeLessThan(5e-5);
  });

  test("has a shell whose points are on the surface, and whose nodes hold their children's", () => {
    const { shell, shellValues: values } = field;
    const peer = peerTree(mesh);
    for (let at = 0; at < shell.length; at += 7 * ShellNode.stride) {
      const point = values.subarray(at, at + 3);
      expect(peerPointDistance(peer, point)).toBeLessThan(1e-7 * (1 + Math.abs(point[0])));
      for (let i = 0; i < shell[at + ShellNode.childCount]; i++) {
        const child = values.subarray((shell[at + ShellNode.firstChild] + i) * ShellNode.stride);
        expect(distance(point, child)).toBeLessThan(values[at + ShellNode.radius]);
      }
    }
  });
});

test("a heap of 100,000 triangles in no order gets a field of at most 16 MB", { tags: "long" }, () => {
  const random = seededRandom(1);
  const middles = Array.from({ length: 100_000 }, () => [random(), random(), random()]);
  const positions = middles.flatMap((middle) =>
    [0, 1, 2].flatMap(() => middle.map((value) => value + 0.02 * random())),
  );
  expect(withField({ positions }).field.byteLength).toBeLessThanOrEqual(MAX_FIELD_BYTES);
});

test.each(["shell", "surfels", "levels", "directory", "cells"])(
  "a stored field with a wrong number in its %s is refused",
  (part) => {
    const { field, triangles } = withField(cup(1000));
    field[part].fill(2 ** 31 - 1, 0, 12);
    expect(isFieldSound(field, triangles.indices.length / 3)).toBe(false);
  },
);
