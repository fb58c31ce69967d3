import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { ball, box, sheet } from "../support/meshes.js";
import { bakePoint, distance, drive, glide, largestStep, norm, range, ripple } from "../support/simulate.js";

const ORIGIN = [0, 0, 0];
const cube = await bakeShape(box(0.02, 0.02, 0.02));
const globe = await bakePoint(ball(0.03, 20_000));

function withEffect(options, position = ORIGIN, toolOptions = {}) {
  const world = new HapticWorld();
  const tool = world.addTool({ kind: "point", position, ...toolOptions });
  const effect = world.addEffect(typeof options === "function" ? options(world) : options);
  /** The force once the tool has been at a place for a while. */
  const forceAt = (place) => drive(world, tool, 300, () => place).at(-1).force;
  return { world, tool, effect, forceAt };
}

const close = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

test.each([{ kind: "point" }, { kind: "line" }, { kind: "rigid", shape: cube }])(
  "a constant force fades in, follows a change and fades out, for a $kind tool",
  (toolOptions) => {
    const { world, tool, effect } = withEffect({ type: "constant", force: [0, 2, 0] }, ORIGIN, toolOptions);
    const ticks = drive(world, tool, 100, () => ORIGIN);
    expect(ticks[0].force[1]).toBeLessThan(0.05);
    expect([...tool.force]).toEqual(close([0, 2, 0]));
    effect.update({ force: [1, 0, 0] });
    ticks.push(...drive(world, tool, 300, () => ORIGIN));
    expect([...tool.force]).toEqual(close([1, 0, 0]));
    world.removeEffect(effect);
    ticks.push(...drive(world, tool, 60, () => ORIGIN));
    expect(norm(tool.force)).toBe(0);
    expect(largestStep(ticks)).toBeLessThan(0.11);
    expect(() => effect.update({})).toThrow(/removed/);
  },
);

test("a spring obeys Hooke's law at the hand, at any scale, up to its greatest force", () => {
  const { forceAt } = withEffect({ type: "spring", point: [0, 1, 0], stiffness: 100, maxForce: 2 }, ORIGIN, {
    scale: 10,
  });
  expect(forceAt([0.1, 1, 0])).toEqual(close([-1, 0, 0]));
  expect(forceAt([0, 0, 0])).toEqual(close([0, 2, 0]));
});

test("viscosity opposes the speed, and only within its sphere or body", () => {
  const inSphere = () => ({ center: ORIGIN, radius: 0.03 });
  for (const region of [inSphere, (world) => world.addBody(globe, { material: { sides: "none" } })]) {
    const { world, tool } = withEffect(
      (own) => ({ type: "viscosity", damping: 8, within: region(own) }),
      [-0.06, 0.001, 0],
    );
    const ticks = drive(world, tool, 1200, (tick) => [-0.06 + tick * 1e-4, 0.001, 0]);
    expect([200, 600, 1100].map((tick) => ticks[tick].force[0])).toEqual(close([0, -0.8, 0]));
  }
});

test("a vibration has its amplitude and frequency, and keeps its phase when they change", () => {
  const { world, tool, effect } = withEffect({
    type: "vibration",
    amplitude: 0.5,
    frequency: 20,
    direction: [0, 0, 3],
  });
  const cycles = (ticks) => ticks.filter(({ force }, i) => i > 0 && force[2] > 0 && ticks[i - 1].force[2] <= 0).length;
  const slow = drive(world, tool, 1110, () => ORIGIN);
  effect.update({ frequency: 40 });
  const fast = drive(world, tool, 1201, () => ORIGIN);
  expect([cycles(slow.slice(109)), cycles(fast.slice(200))]).toEqual([20, 40]);
  expect(range(fast.map(({ force }) => force[2]))).toBeCloseTo(1, 2);
  expect(largestStep([...slow, ...fast])).toBeLessThan(1.01 * 0.5 * 2 * Math.PI * 0.04);
});

describe.each([
  ["a point", () => ({ point: [0, 0.03, 0] }), [0.6, 0.8, 0]],
  [
    "a line",
    () => ({
      line: [
        [0, 0.03, -1],
        [0, 0.03, 1],
      ],
    }),
    [0.6, 0.8, 0],
  ],
  [
    "the end of a line",
    () => ({
      line: [
        [0, -1, 0],
        [0, 0.03, 0],
      ],
    }),
    [0.6, 0.8, 0],
  ],
  ["a surface", (world) => ({ surface: world.addBody(globe) }), [0, 1, 0]],
])("towards %s", (_, target, away) => {
  const at = (gap) => away.map((value, axis) => gap * value + (axis === 1 ? 0.03 : 0));
  const pull = (force) => -force.reduce((sum, value, axis) => sum + value * away[axis], 0);

  test("a magnet pulls straight, most in between, and not at all from beyond its range", () => {
    const { forceAt } = withEffect((world) => ({ type: "magnet", range: 0.02, ...target(world) }), at(0.03));
    const forces = [0.021, 0.019, 0.005, 1e-4].map((gap) => forceAt(at(gap)));
    expect(forces.map(pull)).toEqual([
      expect.closeTo(0, 9),
      expect.closeTo(0.01, 1),
      expect.closeTo(0.88, 2),
      expect.closeTo(0.02, 2),
    ]);
    expect(norm(forces[2])).toBeCloseTo(pull(forces[2]), 4);
  });

  test("a snap catches within its range, and holds to twice that", () => {
    const { forceAt } = withEffect(
      (world) => ({ type: "snap", range: 0.004, maxForce: 1.2, ...target(world) }),
      at(0.03),
    );
    const pulls = [0.005, 0.003, 0.005, 0.007, 0.009, 0.005].map((gap) => pull(forceAt(at(gap))));
    expect(pulls).toEqual(close([0, 0.6, 1, 1.2, 0, 0]));
  });
});

test("a magnet adds nothing to a surface that is pressed, and lets go of one that is removed", async () => {
  const world = new HapticWorld();
  const surface = world.addBody(await bakePoint(sheet(0.1)));
  const tool = world.addTool({ kind: "point", position: [0, 0.005, 0] });
  world.addEffect({ type: "magnet", surface, range: 0.01 });
  glide(world, tool, [0, 0.005, 0], [0, -0.002, 0], 100);
  expect(tool.force[1]).toBeCloseTo(1, 2);
  world.removeBody(surface);
  world.step();
  expect(norm(tool.force)).toBe(0);
});

describe("under the simulated hand", () => {
  const strongest = { stiffness: 1e7, maxForce: 1e6 };
  const EFFECTS = [
    { type: "constant", force: [0, 1000, 0] },
    { type: "spring", point: ORIGIN, ...strongest },
    { type: "viscosity", damping: 20 },
    { type: "magnet", point: ORIGIN, range: 0.02, ...strongest },
    { type: "magnet", line: [ORIGIN, [1, 0, 0]], range: 0.004, ...strongest },
    { type: "snap", point: ORIGIN, range: 0.005, ...strongest },
    { type: "snap", surface: true, range: 0.005, ...strongest },
    { type: "magnet", surface: true, range: 0.01, ...strongest },
  ];

  function play(effects, target) {
    const world = new HapticWorld();
    const surface = world.addBody(globe, { position: [0, -0.03, 0], material: { sides: "none" } });
    for (const effect of effects) world.addEffect(effect.surface ? { ...effect, surface } : effect);
    const start = [0.002, 0.003, 0];
    const hand = new SimulatedHand(start, { velocity: [0.1, -0.2, 0], target });
    const ticks = connect(world, world.addTool({ kind: "point", position: start }), hand).run(2500);
    expect(Math.max(...ticks.map((tick) => norm(tick.force)))).toBeLessThanOrEqual(3.3 + 1e-9);
    return ticks.slice(-500);
  }

  test.each(
    [...EFFECTS.map((effect) => [effect]), EFFECTS.slice(1), Array(64).fill(EFFECTS[1])].map((list) => [
      list
        .map(({ type }) => type)
        .slice(0, 7)
        .join(),
      list,
    ]),
  )("%s, at its strongest, lets the hand come to rest wherever it is led", (_, effects) => {
    for (const height of [0.001, 0.006, 0.012, 0.024, 0.04]) {
      const last = play(effects, [0.001, height, 0]);
      expect(ripple(last)).toBeLessThan(0.35);
      expect(Math.max(...last.map((tick) => distance(tick.position, last[0].position)))).toBeLessThan(1e-4);
    }
  });

  test("a vibration shakes it no more than its mass allows", () => {
    const last = play([{ type: "vibration", amplitude: 1000, frequency: 100 }], ORIGIN);
    // Clipped, it is a square wave, which moves a mass m by F T² / 16 m from end to end.
    expect(range(last.map((tick) => tick.position[1]))).toBeLessThan((1.1 * 3.3 * 0.01 ** 2) / 16 / 0.15);
  });
});

test.each([
  [
    { type: "wind" },
    /type must be one of "constant", "spring", "viscosity", "vibration", "magnet", "snap", but is "wind"/,
  ],
  [{ type: "viscosity", damping: 21 }, /damping must be a number from 0 to 20/],
  [{ type: "constant", force: [0, Number.NaN, 0] }, /force must be three finite numbers/],
  [{ type: "magnet", range: 1 }, /needs just one of point, line and surface/],
  [{ type: "magnet", point: ORIGIN }, /range is required/],
  [{ type: "snap", range: 1, surface: {} }, /surface must be a body of this world/],
  [{ type: "snap", range: 1, line: [ORIGIN] }, /line must be a list of two points/],
  [{ type: "viscosity", within: { center: ORIGIN, radius: -1 } }, /within\.radius must be a number/],
  [{ type: "popThrough" }, /popThrough is a field of a material; the types are constant/],
  [{ type: "viscosity", within: 3 }, /within must be \{ center, radius \} or a body/],
  [{ type: "viscosity", dampng: 1 }, /dampng is not an option/],
])("%j is refused by name, and the effect stays as it was", (options, message) => {
  const { world, effect, forceAt } = withEffect({ type: "constant", force: [1, 0, 0] });
  expect(() => world.addEffect(options)).toThrow(message);
  expect(() => effect.update({ force: undefined, ...options })).toThrow(message);
  expect(forceAt(ORIGIN)).toEqual([1, 0, 0]);
});

test("there are at most 64 effects at once, however many have come and gone", () => {
  const { world, forceAt } = withEffect({ type: "constant", force: [1, 0, 0] });
  for (let i = 0; i < 1000; i++) world.removeEffect(world.addEffect({ type: "vibration" }));
  for (let i = 1; i < 64; i++) world.addEffect({ type: "constant", force: [0, 0.01, 0] });
  expect(() => world.addEffect({ type: "viscosity" })).toThrow(/at most 64/);
  expect(forceAt(ORIGIN)).toEqual(close([1, 0.63, 0]));
});
