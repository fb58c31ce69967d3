/** What holds for every kind of tool. */
import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { ball, box, sheet, stick } from "../support/meshes.js";
import {
  bakeRigid,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  mix,
  norm,
  POINTING_DOWN,
  range,
  ripple,
  turn,
} from "../support/simulate.js";

const [floor, plate] = [await bakeShape(sheet(0.6, 4)), await bakeShape(box(0.6, 2e-4, 0.6))];
const cube = await bakeRigid(box(0.02, 0.02, 0.02));
const rod = await bakeRigid(stick(0.002, 0.1));
/** Each tool's options, and the height of its origin when it stands on y = 0. */
const TOOLS = [
  ["a point", { kind: "point" }, 0],
  ["a line", { kind: "line", length: 0.1, rotation: POINTING_DOWN }, 0],
  ["a cube", { kind: "rigid", shape: cube }, 0.01],
  ["an exact cube", { kind: "rigid", shape: cube, contact: "exact" }, 0.01],
  ["a stick as a line", { kind: "rigid", shape: rod, contact: "line", rotation: POINTING_DOWN }, 0.05],
];

describe.each(TOOLS)("%s", (_, options, rest) => {
  const at = (height, x = 0) => [x, rest + height, 0];

  function over(shape, material = FRICTIONLESS, height = 0.005, worldOptions = {}) {
    const world = new HapticWorld(worldOptions);
    const body = shape && world.addBody(shape, { material });
    return { world, body, tool: world.addTool({ ...options, position: at(height) }) };
  }

  test("pressed 2 mm at 500 N/m gives 1 N", () => {
    const { world, tool } = over(floor);
    glide(world, tool, at(0.005), at(-0.002), 100, 200);
    expect(Math.abs(tool.force[1] - 1)).toBeLessThan(0.06);
    expect(Math.hypot(tool.force[0], tool.force[2])).toBeLessThan(1e-4);
  });

  test.each([[1000], [100]])("does not pass a thin wall at 5 m/s, with contacts at %i Hz", (contactRate) => {
    for (const [wall, drift] of [
      [floor, 0],
      [plate, 0],
      [floor, 0.6],
    ]) {
      const { world, tool } = over(wall, FRICTIONLESS, 0.1, { contactRate });
      const ticks = drive(world, tool, 500, (tick) =>
        at(Math.max(-0.2, 0.1 - tick * 0.005), drift * Math.min(0.3, tick * 0.005)),
      );
      expect(Math.min(...ticks.map((tick) => tick.position[1]))).toBeGreaterThan(rest - 6e-4);
      expect(tool.force[1]).toBeCloseTo(3.3, 1);
    }
  });

  test("sticks until 0.6 of the normal force, then slides at 0.3", () => {
    const { world, tool } = over(floor, { staticFriction: 0.6, dynamicFriction: 0.3 });
    glide(world, tool, at(0.005), at(-0.002), 100, 100);
    const ratios = drive(world, tool, 1500, (tick) => at(-0.002, tick * 1e-5)).map(({ force }) => -force[0] / force[1]);
    expect(Math.abs(Math.max(...ratios) / 0.6 - 1)).toBeLessThan(0.1);
    expect(Math.abs(ratios.at(-1) / 0.3 - 1)).toBeLessThan(0.1);
  });

  test("does not creep under a sideways pull that friction can hold", () => {
    const { world, tool } = over(floor, { staticFriction: 0.6, dynamicFriction: 0.3 });
    glide(world, tool, at(0.005), at(-0.002), 100, 100);
    const held = glide(world, tool, at(-0.002), at(-0.002, 6e-4), 100, 2000).slice(300);
    expect(range(held.map((tick) => tick.position[0]))).toBeLessThan(1e-6);
    // 0.3 N, or half that where the tool also leans on its angular spring.
    expect(tool.force[0]).toBeLessThan(-0.14);
  });

  test("is pushed along, smoothly, by a plate posed at 60 Hz", () => {
    const { world, body, tool } = over(plate);
    const ticks = drive(world, tool, 300, (tick) => {
      if (tick % 17 === 0) body.setPose([0, tick * 2e-4, 0]);
      return at(0.005);
    });
    expect(tool.position[1] - rest).toBeGreaterThan(body.position[1]);
    expect(body.position[1]).toBeGreaterThan(0.05);
    expect(largestStep(ticks)).toBeLessThan(0.2);
  });

  test("lets a hand lean on a wall with 1 N: the force grows from zero, and the hand settles", () => {
    const { world, tool } = over(floor, undefined, 0.002);
    const hand = new SimulatedHand(at(0.002), { armStiffness: 0, lean: [0, -1, 0] });
    const { loop, run } = connect(world, tool, hand);
    loop.sample.pose.set(tool.tool.state.device);
    const ticks = run(1500);
    expect(ticks.find((tick) => tick.force[1] > 0.01).force[1]).toBeLessThan(0.1);
    expect(largestStep(ticks)).toBeLessThan(0.12);
    expect(range(ticks.slice(-500).map((tick) => tick.position[1]))).toBeLessThan(1e-4);
    expect(ticks.at(-1).force[1]).toBeCloseTo(1, 1);
  });

  test("feels a body from when it is added until it is removed", () => {
    const { world, tool } = over(undefined);
    drive(world, tool, 10, () => at(0.005));
    const body = world.addBody(floor);
    glide(world, tool, at(0.005), at(-0.002), 100, 100);
    expect(tool.isTouching).toBe(true);
    world.removeBody(body);
    drive(world, tool, 200, () => at(-0.002));
    expect([tool.isTouching, norm(tool.force) < 1e-6]).toEqual([false, true]);
  });

  test("that starts deep inside a solid gets no force until it has come out", async () => {
    const { world, tool } = over(await bakeShape(box(0.4, 0.4, 0.4)), FRICTIONLESS, 0.05);
    const leaving = glide(world, tool, at(0.05), at(0.22), 1500, 50);
    expect(Math.max(...leaving.map((tick) => norm(tick.force)))).toBeLessThan(0.06);
    glide(world, tool, at(0.22), at(0.198), 200, 100);
    expect(tool.force[1]).toBeCloseTo(1, 0);
  });

  test.each(["wood", "stone"])(
    "stays in a closed room of %s through fast, erratic motion, and does the same each time",
    { tags: "long" },
    async (material) => {
      const { positions, indices } = ball(0.16, 400, 0.1);
      const room = await bakeShape({ positions, indices: indices.reverse() });
      const [first, second] = [0, 1].map(() => {
        const { world, tool } = over(room, material, -rest);
        const random = seededRandom(11);
        const stops = Array.from({ length: 41 }, (_, i) =>
          [0, 1, 2, 3].map(() => Math.min(1, i) * 0.7 * (random() - 0.5)),
        );
        return drive(world, tool, 3999, (tick) => {
          const [x, y, z, angle] = mix(
            stops[Math.floor(tick / 100)],
            stops[Math.floor(tick / 100) + 1],
            (tick % 100) / 100,
          );
          return { position: [x, y, z], rotation: turn([1, 2, 0], 4 * angle) };
        });
      });
      expect(Math.max(...first.map((tick) => norm(tick.position)))).toBeLessThan(0.176);
      expect(first.filter((tick) => tick.isTouching).length).toBeGreaterThan(2000);
      expect(second).toEqual(first);
    },
  );
});

test.each([0.01, 0.2, 5])("a held body of %f kg is still in the hand after half a second", (mass) => {
  const world = new HapticWorld();
  // Half an encoder step off, and nudged, so that the count flickers if anything rings.
  const start = [2.5e-5, 0, 0];
  const tool = world.addTool({ kind: "rigid", shape: cube, mass, position: start });
  const ticks = connect(world, tool, new SimulatedHand(start, { velocity: [0.02, 0, 0.01] })).run(2000);
  expect(ripple(ticks.slice(500))).toBeLessThan(0.05);
});

test.each(TOOLS.slice(0, 2))(
  "%s gives no force at all in free space, even inside a cup",
  { tags: "long" },
  async (_, options) => {
    const world = new HapticWorld();
    world.addBody(await bakeShape(cup(10_000)));
    const circle = (tick) => [0.05 * Math.cos(tick / 100), 0.05, 0.05 * Math.sin(tick / 100)];
    const ticks = drive(world, world.addTool({ ...options, position: circle(0) }), 1300, circle);
    expect(Math.max(...ticks.map((tick) => norm(tick.force) + norm(tick.torque)))).toBe(0);
  },
);

test("the texture of an overhang does not lift the point through the floor", () => {
  const world = new HapticWorld();
  world.addBody(floor, { material: FRICTIONLESS });
  const material = { ...FRICTIONLESS, texture: { pattern: "noise", size: 0.004, height: 0.001 } };
  world.addBody(plate, { rotation: turn([0, 0, 1], -0.5), material });
  const tool = world.addTool({ kind: "point", position: [-0.03, 0.005, 0] });
  const ticks = glide(world, tool, [-0.03, 0.005, 0], [0.005, -0.001, 0.02], 300, 50);
  expect(ticks.at(-1).force[0]).toBeLessThan(-0.5);
  expect(Math.min(...ticks.map(({ position }) => position[1]))).toBeGreaterThanOrEqual(0);
});

test.each([1000, 250])("a cube that a plate crushes against the floor stays above it, at %i Hz", (contactRate) => {
  const world = new HapticWorld({ contactRate });
  world.addBody(floor);
  const press = world.addBody(plate, { position: [0, 0.025, 0] });
  const tool = world.addTool({ kind: "rigid", shape: cube, position: [0, 0.0102, 0] });
  const ticks = drive(world, tool, 400, (tick) => {
    if (tick % 16 === 0) press.setPose([0, Math.max(0.019, 0.025 - 3e-5 * tick), 0]);
    return [0, 0.009, 0];
  }).slice(-100);
  expect(Math.min(...ticks.map(({ position }) => position[1]))).toBeGreaterThan(0.01);
  expect(ripple(ticks)).toBeLessThan(0.01);
});
