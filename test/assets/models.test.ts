import { readdirSync, statSync } from "node:fs";
import { NodeIO } from "@gltf-transform/core";
import { describe, expect, it } from "vitest";

const MEGABYTE = 1e6;
const TURNED = { full: [6000, 14_000], low: [800, 1600] };
const GOLF_LOW = [700, 2500];
/** Triangle counts as ranges, and heights in metres. */
const MODELS = {
  pawn: { ...TURNED, height: 0.05 },
  rook: { ...TURNED, height: 0.057 },
  knight: { full: [105_000, 120_000], low: [2500, 3500], height: 0.068 },
  bishop: { ...TURNED, height: 0.072 },
  queen: { ...TURNED, height: 0.085 },
  king: { ...TURNED, height: 0.095 },
  ball: { full: [170_000, 180_000], low: GOLF_LOW, height: 0.0427 },
  putter: { full: [95_000, 110_000], low: GOLF_LOW, height: 0.601 },
  wedge: { full: [47_000, 55_000], low: GOLF_LOW, height: 0.601 },
};

const documents = await Promise.all(["chess", "golf"].map((name) => new NodeIO().read(`assets/${name}.glb`)));
const nodes = documents.flatMap((document) => document.getRoot().getDefaultScene().listChildren());

function load(name) {
  const [primitive] = nodes
    .find((node) => node.getName() === name)
    .getMesh()
    .listPrimitives();
  const position = primitive.getAttribute("POSITION");
  const points = Array.from({ length: position.getCount() }, (_, vertex) => position.getElement(vertex, []));
  return { points, indices: primitive.getIndices().getArray(), min: position.getMin([]), max: position.getMax([]) };
}

/** Counts the edges that are not used exactly once in each direction, once equal positions are joined. */
function unpairedEdges({ points, indices }) {
  const lastAt = new Map(points.map((point, vertex) => [point.join(), vertex]));
  const joined = points.map((point) => lastAt.get(point.join()));
  const edges = Array.from(indices, (vertex, at) => [joined[vertex], joined[indices[at % 3 === 2 ? at - 2 : at + 1]]]);
  const distinct = new Set(edges.map(([from, to]) => from * points.length + to));
  const alone = edges.filter(([from, to]) => from === to || !distinct.has(to * points.length + from));
  return alone.length + edges.length - distinct.size;
}

function signedVolume({ points, indices }) {
  let volume = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => points[indices[at + corner]]);
    volume += ((a[0] + b[0] + c[0]) * ((b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]))) / 6;
  }
  return volume;
}

describe.each(Object.keys(MODELS))("the %s", (name) => {
  it.each(["full", "low"])(
    "is a closed, outward-wound solid of the right size in %s detail",
    { tags: "long" },
    (detail) => {
      const model = load(detail === "full" ? name : `${name}-low`);
      const [fewest, most] = MODELS[name][detail];
      expect(model.indices.length / 3).toBeGreaterThanOrEqual(fewest);
      expect(model.indices.length / 3).toBeLessThanOrEqual(most);
      expect(unpairedEdges(model)).toBe(0);
      expect(signedVolume(model)).toBeGreaterThan(0);
      expect(model.max[1] - model.min[1]).toBeCloseTo(MODELS[name].height, 3);
    },
  );
});

it.each(["pawn", "rook", "knight", "bishop", "queen", "king"])("stands the %s flat, within its square", (name) => {
  const { points, min } = load(name);
  expect(min[1]).toBeCloseTo(0, 9);
  expect(points.filter(([x, y, z]) => y < 1e-9 && Math.hypot(x, z) > 0.014).length).toBeGreaterThan(30);
  expect(points.every(([x, , z]) => Math.hypot(x, z) < 0.055 / 2)).toBe(true);
});

it("dimples the ball 0.3 mm below its radius", () => {
  const radii = Float64Array.from(load("ball").points, (point) => Math.hypot(...point)).sort();
  expect(radii.at(-1)).toBeCloseTo(0.02135, 6);
  expect(radii[0]).toBeCloseTo(0.02105, 5);
});

it.each([
  ["putter", 0.04],
  ["wedge", 0.045],
])("keeps the %s on the ground and behind z = 0", (name, depth) => {
  const { min, max } = load(name);
  expect(min[1]).toBeCloseTo(0, 5);
  expect(min[2]).toBeGreaterThan(-1e-6);
  expect(min[2]).toBeLessThan(0.0005);
  expect(max[2]).toBeLessThanOrEqual(depth);
});

it("keeps the files small", () => {
  const size = (file) => statSync(`assets/${file}`).size / MEGABYTE;
  expect(size("chess.glb")).toBeLessThan(5);
  expect(size("golf.glb")).toBeLessThan(9);
  expect(readdirSync("assets", { recursive: true }).reduce((total, file) => total + size(file), 0)).toBeLessThan(20);
});
