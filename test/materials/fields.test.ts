/** Height fields and friction maps, as the tools feel them. */
import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { PATTERNS, patternGrid } from "../../src/plugin/materials/patterns.js";
import { ball, box, image, sheet, stick, withPlanarUvs } from "../support/meshes.js";
import {
  distance,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  POINTING_DOWN,
  pointOver,
  range,
} from "../support/simulate.js";

const [SIZE, HEIGHT] = [0.008, 0.001];
const waves = { ...FRICTIONLESS, texture: { pattern: "waves", size: SIZE, height: HEIGHT } };
const profile = (x) => (HEIGHT * (1 + Math.cos((2 * Math.PI * x) / SIZE))) / 2;
const slope = (x) => ((-HEIGHT * Math.PI) / SIZE) * Math.sin((2 * Math.PI * x) / SIZE);
const worst = (values) => Math.max(...values.map(Math.abs));

/** The height of the texture at each of some points just under the surface, as a fraction of `HEIGHT`. */
async function heightsAt(mesh, texture, places) {
  const { world, tool: first } = await pointOver(mesh, { ...FRICTIONLESS, texture: { height: HEIGHT, ...texture } });
  world.removeTool(first);
  return places.map(([point, normal]) => {
    const at = (height) => point.map((value, axis) => value + height * normal[axis]);
    const tool = world.addTool({ kind: "point", position: at(0.003) });
    glide(world, tool, at(0.003), at(-1e-4), 5, 5);
    world.removeTool(tool);
    return distance(tool.position, point) / HEIGHT;
  });
}

describe("a height field", () => {
  test("is felt before the base surface, along its own normal when pressed lightly", async () => {
    const { world, tool } = await pointOver(sheet(0.1, 5), waves);
    drive(world, tool, 10, () => [0, 0.6 * HEIGHT, 0.003]);
    const ticks = drive(world, tool, 2000, (tick) => [tick * 1e-5, 0.6 * HEIGHT, 0.003]);
    for (const { device, position, force, isTouching } of ticks) {
      const depth = profile(device[0]) - device[1];
      expect(Math.hypot(...force)).toBeCloseTo(500 * Math.max(0, depth), 3);
      expect(position[1]).toBeCloseTo(Math.max(device[1], profile(device[0])), 5);
      if (Math.abs(depth) > 1e-6) expect(isTouching).toBe(depth > 0);
      if (depth > 1e-5) expect(force[0] / force[1]).toBeCloseTo(-slope(device[0]), 2);
    }
  });

  test("pushes sideways no harder when pressed hard, which keeps it stable", async () => {
    const sideways = [];
    for (const depth of [0.002, 0.004]) {
      const { world, tool } = await pointOver(sheet(0.1), waves, undefined, { maxForce: 10 });
      sideways.push(worst(drive(world, tool, 1000, (tick) => [tick * 1e-5, -depth, 0]).map(({ force }) => force[0])));
    }
    expect(sideways[0]).toBeGreaterThan(0.1);
    expect(sideways[1]).toBeCloseTo(sideways[0], 9);
  });

  test("feels the same at any workspace scale, and turns with its body", async () => {
    const forces = [];
    for (const scale of [1, 40]) {
      const world = new HapticWorld();
      const rotation = scale === 1 ? undefined : [0, 1, 0, 0];
      world.addBody(await bakeShape(sheet(0.125 * scale), { tools: ["point"] }), { material: "stone", rotation });
      const sign = scale === 1 ? 1 : -1;
      const tool = world.addTool({ kind: "point", position: [0, 0.005 * scale, 0], scale });
      const ticks = drive(world, tool, 300, (tick) => [sign * tick * 1e-4 * scale, -0.002 * scale, 0]);
      forces.push(ticks.map(({ force }) => [sign * force[0], force[1], sign * force[2]]));
    }
    expect(Math.max(...forces[0].map((force, i) => distance(force, forces[1][i])))).toBeLessThan(1e-4);
  });

  test.each([
    [waves, 1e-5],
    ["sandpaper", 3e-5],
    ["corduroy", 1e-4],
  ])("is felt by a line's tip as by the point: %j", async (material, step) => {
    const shape = await bakeShape(sheet(0.4));
    const [point, line] = ["point", "line"].map((kind) => {
      const world = new HapticWorld();
      world.addBody(shape, { material });
      const tool = world.addTool({ kind, position: [0, 0.003, 0], rotation: POINTING_DOWN });
      glide(world, tool, [0, 0.003, 0], [0, -0.002, 0], 100, 100);
      return drive(world, tool, 1600, (tick) => [tick * step, -0.002, 0]).slice(200);
    });
    const swing = (ticks) => range(ticks.map(({ force }) => force[0]));
    expect(Math.min(...line.map(({ position }) => position[1]))).toBeGreaterThan(-1e-5);
    expect(Math.abs(swing(line) / swing(point) - 1)).toBeLessThan(0.3);
    expect(largestStep(line)).toBeLessThan(1.5 * largestStep(point));
  });

  test.each([1e-5, 0.0025])(
    "on a one-sided sheet is not felt by a point that comes through at %f m a tick",
    async (step) => {
      const { world, tool } = await pointOver(sheet(0.1), { ...waves, sides: "front" }, [0, -0.002, 0]);
      const rising = drive(world, tool, Math.ceil(0.004 / step), (tick) => [0, -0.002 + tick * step, 0]);
      expect(worst(rising.map(({ force }) => force[1]))).toBe(0);
      glide(world, tool, [0, 0.002, 0], [0, 0, 0], 50);
      expect(tool.force[1]).toBeCloseTo(0.5, 2);
    },
  );
});

describe.each(Object.keys(PATTERNS))("the %s pattern", (pattern) => {
  test("has the height and about the size asked for, and no step", async () => {
    const { world, tool } = await pointOver(sheet(1), {
      ...FRICTIONLESS,
      texture: { pattern, size: 0.004, height: HEIGHT },
    });
    // Across the grain, where there is one.
    const [x, z] = pattern === "waves" ? [1, 0.13] : [0.13, 1];
    const ticks = drive(world, tool, 16_000, (tick) => [x * tick * 2.5e-5, -0.002, z * tick * 2.5e-5]);
    const heights = ticks.map(({ position }) => position[1] - 2e-6);
    const middle = heights.reduce((sum, height) => sum + height) / heights.length;
    const bumps = heights.filter((height, i) => height > middle && heights[i - 1] <= middle).length;
    expect(Math.abs(Math.log(bumps / 100))).toBeLessThan(Math.log(1.4));
    expect(Math.min(...heights)).toBeGreaterThan(-1e-9);
    expect(Math.max(...heights)).toBeLessThan(HEIGHT + 1e-9);
    expect(range(heights)).toBeGreaterThan(0.6 * HEIGHT);
    expect(largestStep(ticks)).toBeLessThan(0.25);
  });

  test("has no seam round a ball", async () => {
    const material = { ...FRICTIONLESS, texture: { pattern, size: 0.008, height: HEIGHT } };
    const { world, tool } = await pointOver(ball(0.05, 3000), material, [0.06, 0, 0]);
    const round = (t) => [Math.cos(t), 0.6 * Math.sin(t), 0.8 * Math.sin(t)].map((value) => 0.049 * value);
    drive(world, tool, 10, () => round(0));
    const ticks = drive(world, tool, 12_600, (tick) => round(tick / 2000));
    const raised = ticks.map(({ force }) => Math.hypot(...force));
    expect(worst(raised.slice(1).map((value, i) => value - raised[i]))).toBeLessThan(0.04);
  });
});

test("a seed gives its own arrangement, every time", () => {
  const [first, other] = [1, 2].map((seed) => patternGrid("noise", seed).values);
  expect(patternGrid("noise", 1).values).toBe(first);
  expect(worst([...first.slice(0, 500)].map((value, i) => value - other[i]))).toBeGreaterThan(0.2);
});

describe("an image", () => {
  const UP = [0, 1, 0];
  /** Its brightness tells both u and v. */
  const ramp = image(64, 32, (u, v) => [0.25 * u + 0.75 * v]);
  const expected = (u, v) => 0.25 * u + 0.75 * v;

  function expectHeights(found, wanted) {
    expect(worst(found.map((height, i) => height - wanted[i]))).toBeLessThan(0.02);
  }

  test("follows the UVs, through welding and reordering", async () => {
    const places = [
      [0.2, 0.3],
      [0.9, 0.1],
      [0.5, 0.8],
    ];
    const found = await heightsAt(
      withPlanarUvs(sheet(0.1, 9), 0.1),
      { image: ramp },
      places.map(([u, v]) => [[0.1 * u - 0.05, 0, 0.1 * v - 0.05], UP]),
    );
    expectHeights(
      found,
      places.map(([u, v]) => expected(u, v)),
    );
  });

  test("keeps both sides of a seam in the UVs", async () => {
    const positions = [0, 0, 0, 0, 0, 0.1, 0.1, 0, 0, 0.1, 0, 0, 0, 0, 0.1, 0.1, 0, 0.1];
    const uvs = [...Array(3).fill([0.1, 0.1]), ...Array(3).fill([0.9, 0.9])].flat();
    const found = await heightsAt({ positions, uvs }, { image: ramp }, [
      [[0.04, 0, 0.05], UP],
      [[0.06, 0, 0.05], UP],
    ]);
    expectHeights(found, [0.1, 0.9]);
  });

  test.each([
    ["plane", {}, sheet(0.1), [0.02, 0, -0.03], UP, 0.7, 0.2],
    ["plane", { repeat: [2, 3] }, sheet(0.1), [0.02, 0, -0.03], UP, 0.4, 0.6],
    ["box", {}, box(0.1, 0.2, 0.4), [0.05, 0.05, -0.1], [1, 0, 0], 0.25, 0.75],
    ["box", {}, box(0.1, 0.2, 0.4), [0.03, -0.04, -0.2], [0, 0, -1], 0.8, 0.3],
    ["cylinder", { axis: "z" }, stick(0.05, 0.1, 400), [0, 0.05, 0.03], UP, 0.25, 0.8],
    ["sphere", {}, ball(0.05, 200_000), [0, 0.025, 0.0433], [0, 0.5, 0.866], 0.25, 2 / 3],
  ])("is mapped by a %s %j", async (mapping, options, mesh, point, normal, u, v) => {
    expectHeights(await heightsAt(mesh, { image: ramp, mapping, ...options }, [[point, normal]]), [expected(u, v)]);
  });

  test("gives the same heights however its pixels are stored", async () => {
    const { width, height, data } = ramp;
    const stored = [
      Uint16Array.from(data, (value: number) => Math.round(65535 * value)),
      Uint8ClampedArray.from(data.flatMap((value) => [255 * value, 255 * value, 255 * value, 40])),
      Buffer.from(data.flatMap((value) => Array(3).fill(Math.round(255 * value)))),
      Float32Array.from(data.flatMap((value) => [value, 1])),
    ];
    for (const pixels of stored) {
      const texture = { image: { width, height, data: pixels }, mapping: "plane" };
      expectHeights(await heightsAt(sheet(0.1), texture, [[[0.02, 0, -0.03], UP]]), [expected(0.7, 0.2)]);
    }
  });

  test.each([
    [64, 64, 1],
    [100, 60, -1],
    [700, 700, 1],
  ])("that is a %i by %i normal map, green times %i, gives back its heights", async (width, height, green) => {
    const relief = (u, v) => 0.5 + 0.5 * Math.sin(2 * Math.PI * u) * Math.cos(4 * Math.PI * v);
    const normalMap = image(width, height, (u, v) => {
      const rise = 0.1 * width;
      const slopes = [
        (relief(u + 1e-4, v) - relief(u, v)) / width,
        (green * (relief(u, v + 1e-4) - relief(u, v))) / height,
      ];
      const normal = [...slopes.map((value) => -1e4 * rise * value), 1];
      return normal.map((value) => Math.round(127.5 + (127.5 * value) / Math.hypot(...normal)) / 255);
    });
    const places = Array.from({ length: 30 }, (_, i) => [0.03 + 0.031 * i, 0.03 + ((0.37 * i) % 0.94)]);
    const found = await heightsAt(
      withPlanarUvs(sheet(0.5), 0.5),
      { normalMap },
      places.map(([u, v]) => [[0.5 * u - 0.25, 0, 0.5 * v - 0.25], UP]),
    );
    expectHeights(
      found,
      places.map(([u, v]) => relief(u, v)),
    );
  });

  test("that is a flat normal map raises nothing", async () => {
    const normalMap = { width: 5, height: 5, data: new Uint8Array(75).map((_, i) => (i % 3 === 2 ? 255 : 128)) };
    expectHeights(await heightsAt(sheet(0.1), { normalMap, mapping: "plane" }, [[[0.02, 0, 0.01], UP]]), [0]);
  });
});

const cube = await bakeShape(box(0.01, 0.01, 0.01));

describe.each([
  ["a point", { kind: "point" }, 0],
  ["a line", { kind: "line", rotation: POINTING_DOWN }, 0],
  ["a cube", { kind: "rigid", shape: cube }, 0.005],
])("%s", (_, options, rest) => {
  test.each(["uv", "plane"])("feels friction that varies over the surface, mapped by %s", async (mapping) => {
    const frictionMap = { image: image(16, 1, (u) => [u < 0.5 ? 1 : 0]), mapping, low: 0.25 };
    const world = new HapticWorld();
    const material = { staticFriction: 0.4, dynamicFriction: 0.4, frictionMap };
    world.addBody(await bakeShape(withPlanarUvs(sheet(0.1, 3), 0.1)), { material });
    const tool = world.addTool({ ...options, position: [-0.04, rest + 0.002, 0] });
    const ticks = drive(world, tool, 1500, (tick) => [
      -0.04 + tick * 5e-5,
      rest + Math.max(-0.002, 0.002 - tick * 1e-4),
      0,
    ]);
    const [rough, smooth] = [400, 1400].map((tick) => -ticks[tick].force[0] / ticks[tick].force[1]);
    expect(Math.abs(rough / 0.4 - 1)).toBeLessThan(0.1);
    expect(Math.abs(smooth / 0.1 - 1)).toBeLessThan(0.1);
  });
});
