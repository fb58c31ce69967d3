/** Presets, dents, pop-through and taps, and what is refused. */
import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { PRESETS } from "../../src/plugin/materials/presets.js";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { box, sheet, shifted } from "../support/meshes.js";
import {
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  POINTING_DOWN,
  pointOver,
  range,
  ripple,
} from "../support/simulate.js";

const ABOVE = [0, 0.005, 0];
const floor = await bakeShape(sheet(0.3, 4));
const cube = await bakeShape(box(0.02, 0.02, 0.02));
const TOOLS = [
  ["a point", { kind: "point" }, 0],
  ["a line", { kind: "line", rotation: POINTING_DOWN }, 0],
  ["a cube", { kind: "rigid", shape: cube }, 0.01],
];

describe.each(TOOLS)("%s", (_, options, rest) => {
  test.each([...Object.keys(PRESETS), { popThrough: 1 }])(
    "is stable in a hand that strikes, strokes and leans on %j",
    { tags: "long" },
    (material) => {
      const world = new HapticWorld();
      world.addBody(floor, { material });
      const start = [0, rest + 0.01, 0];
      const hand = new SimulatedHand(start);
      const { run } = connect(world, world.addTool({ ...options, position: start }), hand);
      run(400);
      hand.target = [0, rest - 0.015, 0];
      const ticks = run(500);
      for (let step = 0; step < 500; step++) {
        hand.target = [step * 6e-5, rest - 0.015, step * 2e-5];
        ticks.push(...run(1));
      }
      ticks.push(...run(1400));
      expect(Math.max(...ticks.map((tick) => norm(tick.force)))).toBeLessThanOrEqual(3.3 + 1e-9);
      // At rest, the force flickers by no more than a few encoder steps' worth, and the hand by less than two steps.
      const last = ticks.slice(-400);
      expect(ripple(last)).toBeLessThan(0.1);
      expect(Math.max(...[0, 1, 2].map((axis) => range(last.map((tick) => tick.position[axis]))))).toBeLessThan(1e-4);
      if (typeof material === "string") expect(last[0].force[1]).toBeGreaterThan(0.5);
    },
  );

  test("rings on impact, at the tap's frequency and in proportion to the speed", () => {
    const tap = { strength: 4, frequency: 125, decay: 0.02 };
    const ring = (speed) => {
      const [plain, tapped] = [{}, { tap }].map((material) => {
        const world = new HapticWorld();
        world.addBody(floor, { material });
        const tool = world.addTool({ ...options, position: [0, rest + 0.01, 0] });
        return drive(world, tool, 400, (tick) => [0, rest + Math.max(-0.001, 0.01 - (speed * tick) / 1000), 0]);
      });
      const added = tapped.map(({ force }, i) => force[1] - plain[i].force[1]);
      return added.slice(tapped.findIndex((tick) => tick.isTouching));
    };
    for (const speed of [0.05, 0.2]) {
      ring(speed).forEach((force, tick) => {
        const age = (tick + 1) / 1000;
        const expected = 4 * speed * Math.exp(-age / 0.02) * Math.sin(2 * Math.PI * 125 * age);
        expect(Math.abs(force - expected)).toBeLessThan(0.01 * 4 * speed);
      });
    }
  });
});

test("every two presets differ by 15% in stiffness, friction, roughness or ring", async () => {
  const measures = [];
  for (const preset of Object.keys(PRESETS)) {
    const { world, tool } = await pointOver(sheet(0.3), preset, [0, 0.01, 0]);
    const struck = drive(world, tool, 400, (tick) => [0, Math.max(-0.003, 0.01 - tick * 2e-4), 0]).map(
      ({ force }) => force[1],
    );
    const stroked = drive(world, tool, 2000, (tick) => [0, -0.003, tick * 3e-5]).slice(500);
    const mean = (axis) => stroked.reduce((sum, { force }) => sum + Math.abs(force[axis]), 0) / stroked.length;
    const turns = struck.filter((force, i) => force > struck[i - 1] + 1e-3 && force > struck[i + 1] + 1e-3).length;
    measures.push([mean(1), mean(2) / mean(1), ripple(stroked) + 0.02, turns + 1]);
  }
  measures.forEach((own, i) => {
    for (const other of measures.slice(0, i)) {
      expect(Math.max(...own.map((value, k) => Math.max(value / other[k], other[k] / value)))).toBeGreaterThan(1.15);
    }
  });
});

describe("a surface that dents", () => {
  const soft = (recovery) => ({ ...FRICTIONLESS, dent: { depth: 0.005, radius: 0.01, recovery } });

  test("gives way, stiffens as it bottoms out, and holds the point at the bottom of the dent", async () => {
    const { world, tool } = await pointOver(sheet(0.1), soft(0), ABOVE, { maxForce: 100 });
    const ticks = drive(world, tool, 400, (tick) => [0, -tick * 1e-4, 0]);
    const stiffness = (i) => (ticks[i + 1].force[1] - ticks[i].force[1]) / 1e-4;
    expect(stiffness(0)).toBeLessThan(0.35 * 500);
    expect(stiffness(398)).toBeCloseTo(500, -1);
    expect(tool.position[1]).toBeCloseTo(-0.005, 4);
    for (const { position, device, force } of ticks) expect(force[1]).toBeCloseTo(500 * (position[1] - device[1]), 2);
  });

  test("does not let the point into a hard body that lies in it, from above or from the side", async () => {
    const { world, tool } = await pointOver(sheet(0.1), soft(0.1));
    world.addBody(cube, { position: [0, -0.011, 0] });
    world.addBody(cube, { position: [0.04, 0, 0] });
    glide(world, tool, ABOVE, [0, -0.005, 0], 100);
    expect([tool.position[1], tool.force[1]]).toEqual([expect.closeTo(-0.001, 4), expect.closeTo(2, 2)]);
    const ticks = glide(world, tool, [0, -0.005, 0], [0.034, -0.005, 0], 500);
    expect(Math.max(...ticks.map(({ position }) => position[0]))).toBeLessThan(0.03);
    expect(tool.position[1]).toBeLessThan(-0.002);
  });

  test("that is slow to recover gives back less work than it took, and is felt as a hollow meanwhile", async () => {
    const { world, tool } = await pointOver(sheet(0.1), soft(1));
    const deep = [0, -0.008, 0];
    const work = (ticks) =>
      ticks.reduce(
        (sum, tick, i) => sum + tick.force[1] * Math.abs(tick.device[1] - (ticks[i - 1] ?? tick).device[1]),
        0,
      );
    const taken = work(glide(world, tool, ABOVE, deep, 100));
    expect(work(glide(world, tool, deep, ABOVE, 100))).toBeLessThan(0.7 * taken);
    const shallow = [0, -0.001, 0];
    glide(world, tool, ABOVE, shallow, 50);
    expect(norm(tool.force)).toBe(0);
    glide(world, tool, shallow, shallow, 1, 3000);
    expect(tool.force[1]).toBeGreaterThan(0.15);
  });
});

describe("pop-through", () => {
  test("holds until its force, and then the sheet is felt from behind", async () => {
    const { world, tool } = await pointOver(sheet(0.1), { popThrough: 1.5 });
    const pushes = drive(world, tool, 500, (tick) => [0, -tick * 1e-5, 0]).map(({ force }) => force[1]);
    expect(Math.max(...pushes)).toBeCloseTo(1.5, 1);
    expect(pushes.at(-1)).toBe(0);
    glide(world, tool, [0, -0.005, 0], [0, 0.002, 0], 100);
    expect(tool.force[1]).toBeCloseTo(-1, 6);
  });

  test("of a solid's skin does not let the point through what is inside it", async () => {
    const { world, tool } = await pointOver(shifted(box(0.1, 0.1, 0.1), [0, -0.05, 0]), { popThrough: 2 });
    world.addBody(floor, { position: [0, -0.003, 0] });
    glide(world, tool, ABOVE, [0, -0.005, 0], 300);
    expect([tool.position[1], tool.force[1]]).toEqual([expect.closeTo(-0.003, 5), expect.closeTo(1, 6)]);
  });
});

test("a preset can be changed in part, and null takes a part away", async () => {
  const { world, tool } = await pointOver(sheet(0.1), {
    preset: "stone",
    texture: null,
    tap: null,
    staticFriction: 0.1,
  });
  const ticks = drive(world, tool, 300, (tick) => [tick * 1e-4, -0.002, 0]).slice(10);
  expect(ripple(ticks)).toBeLessThan(1e-9);
  expect([...tool.force]).toEqual([expect.closeTo(-0.1, 6), expect.closeTo(1, 6), expect.closeTo(0, 6)]);
});

const pixels = (data, width = 2, height = 1) => ({ texture: { image: { width, height, data }, mapping: "plane" } });

test.each([
  ["oak", /material must be one of "wood", "metal", .*"foam", but is "oak"/],
  [{ preset: "oak" }, /material\.preset must be one of "wood"/],
  [null, /material must be an object/],
  [{ hardness: 2 }, /material\.hardness must be a number from 0 to 1, but is 2/],
  [{ sides: "top" }, /material\.sides must be one of "both", "front", "back", "none"/],
  [{ dent: { depth: Number.NaN } }, /material\.dent\.depth must be a number/],
  [{ tap: { frequency: 900 } }, /material\.tap\.frequency must be a number from 0.1 to 400/],
  [{ texture: "noise" }, /material\.texture must be an object with a pattern, an image or a normalMap/],
  [{ texture: { pattern: "dots" } }, /material\.texture\.pattern must be one of "waves", .*"mesh", but is "dots"/],
  [{ frictionMap: { pattern: "mesh" } }, /material\.frictionMap\.pattern must be one of/],
  [{ texture: { pattern: "noise", height: 1 } }, /material\.texture\.height must be a number from 0 to 0.005/],
  [{ texture: { pattern: "noise", hieght: 1e-4 } }, /material\.texture\.hieght is not an option/],
  [{ texture: { pattern: "waves", direction: [0, 0, 0] } }, /material\.texture\.direction must be .*not all zero/],
  [{ texture: { image: "bumps.png" } }, /material\.texture\.image cannot be read: it must have a width/],
  [
    { texture: { image: { width: 1, height: 1, data: [0] } } },
    /material\.texture\.mapping is "uv", but the mesh has no UVs/,
  ],
  [
    { texture: { normalMap: { width: 1, height: 1, data: [0] } } },
    /material\.texture\.normalMap cannot be read: .*green/,
  ],
  [pixels([0, 0, 0]), /image cannot be read: its data holds 3 numbers/],
  [pixels([0, Number.NaN]), /image cannot be read: pixel 1 is NaN/],
  [pixels([0, 255]), /pixel 1 is 255, which is not from 0 to 1/],
  [pixels([], 0, 0), /positive whole numbers/],
  [pixels([], 100_000, 100_000), /the limit is 4096 a side/],
])("%j is refused by name, and the last material stays", async (material, message) => {
  const { world, tool, body } = await pointOver(sheet(0.1), { hardness: 0.5 });
  expect(() => body.setMaterial(material)).toThrow(message);
  glide(world, tool, ABOVE, [0, -0.002, 0], 50);
  expect(tool.force[1]).toBeCloseTo(0.5, 6);
});

test.each([
  ["a texture appears under a point that presses", {}, -0.001, { texture: { pattern: "waves", height: 0.004 } }, 2.5],
  ["a texture appears round a point that hovers", {}, 0.001, { texture: { pattern: "waves", height: 0.004 } }, 1.5],
  ["a dent vanishes", { dent: { depth: 0.01 } }, -0.005, {}, 2.5],
])("there is no jolt when %s", async (_, before, height, after, newtons) => {
  const { world, tool, body } = await pointOver(sheet(0.1), before);
  const ticks = glide(world, tool, ABOVE, [0, height, 0], 100, 10).slice(-1);
  body.setMaterial(after);
  ticks.push(...drive(world, tool, 50, () => [0, height, 0]));
  expect(largestStep(ticks)).toBeLessThan(0.13);
  expect(tool.force[1]).toBeCloseTo(newtons, 2);
});
