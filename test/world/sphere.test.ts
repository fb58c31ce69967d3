import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, joined, plateWithHole, ring, sheet, shifted } from "../support/meshes.js";
import { fastestPeerTree, peerPointDistance } from "../support/peer.js";
import {
  bakePoint,
  distance,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  pointOver,
  range,
  ripple,
} from "../support/simulate.js";

const sphereOver = (mesh, material, radius, position = [0, radius + 0.005, 0]) =>
  pointOver(mesh, material, position, { kind: "sphere", radius });

test.each([1e-5, 5e-4, 0.005, 0.08])(
  "a sphere of radius %f rests that far over a floor, and slides with no sideways force",
  async (radius) => {
    const { world, tool } = await sphereOver(sheet(0.2, 40), FRICTIONLESS, radius);
    const low = radius - 0.002;
    glide(world, tool, [0, radius + 0.005, 0], [0, low, 0], 50, 5);
    const ticks = glide(world, tool, [0, low, 0], [0.05, low, 0.031], 400);
    expect(Math.max(...ticks.map(({ force }) => distance(force, [0, 1, 0])))).toBeLessThan(0.005);
    expect(Math.max(...ticks.map(({ position }) => Math.abs(position[1] - radius)))).toBeLessThan(3e-6);
  },
);

test("it gives the point's forces on a surface that is one radius higher, whatever the material", async () => {
  const materials = [
    { staticFriction: 0.8, dynamicFriction: 0.4, hardness: 0.5 },
    { texture: { pattern: "waves", size: 0.004, height: 0.0005 } },
    { frictionMap: { pattern: "waves", size: 0.01 } },
    { dent: { depth: 0.004 } },
    { tap: { strength: 5 } },
  ];
  for (const material of materials) {
    const [point, sphere] = await Promise.all(
      [0, 0.004].map(async (radius) => {
        const { world, tool } = await pointOver(
          sheet(0.2, 9),
          material,
          [0, radius + 0.005, 0],
          radius ? { kind: "sphere", radius } : {},
        );
        const [high, low, far] = [
          [0, radius + 0.005, 0],
          [0, radius - 0.002, 0],
          [0.03, radius - 0.002, 0.01],
        ];
        return [
          ...glide(world, tool, high, low, 100, 50),
          ...glide(world, tool, low, far, 600, 50),
          ...glide(world, tool, far, high, 300),
        ];
      }),
    );
    expect(Math.max(...point.map(({ force }) => norm(force)))).toBeGreaterThan(0.3);
    expect(
      Math.max(...point.map(({ force }, i) => distance(force, sphere[i].force))),
      JSON.stringify(material),
    ).toBeLessThan(0.02);
  }
});

test("force shading hides a coarse ball's facets from it", async () => {
  const steps = [];
  for (const creaseAngle of [0, undefined]) {
    const { world, tool } = await sphereOver(
      ball(0.03, 400),
      { ...FRICTIONLESS, creaseAngle },
      0.001,
      [0.04, 0.001, 0],
    );
    glide(world, tool, [0.04, 0.001, 0], [0.028, 0.001, 0], 100, 5);
    const ticks = drive(world, tool, 2000, (tick) => [
      0.028 * Math.cos(tick / 1000),
      0.001,
      0.028 * Math.sin(tick / 1000),
    ]);
    steps.push(
      Math.max(...ticks.map(({ force, device }) => Math.abs(force[0] * device[2] - force[2] * device[0]) / 0.028)),
    );
  }
  expect(steps[1]).toBeLessThan(steps[0] / 2);
});

test("it pops through at the material's force, and is stopped from the other side once it is clear", async () => {
  const { world, tool } = await sphereOver(sheet(0.1), { popThrough: 1.5 }, 0.005);
  const down = glide(world, tool, [0, 0.01, 0], [0, -0.01, 0], 2000);
  expect(Math.max(...down.map(({ force }) => force[1]))).toBeCloseTo(1.5, 1);
  expect(
    down.slice(down.findLastIndex(({ force }) => force[1] > 1.4) + 1).every(({ force }) => norm(force) === 0),
  ).toBe(true);
  expect(glide(world, tool, [0, -0.01, 0], [0, -0.003, 0], 300, 5).at(-1).force[1]).toBeCloseTo(-1, 2);
});

test("it comes up through a one-sided floor with no force, and then rests on it", async () => {
  const { world, tool } = await sphereOver(sheet(0.1, 8), { sides: "front" }, 0.005, [0.001, -0.01, 0]);
  const up = glide(world, tool, [0.001, -0.01, 0], [0.001, 0.01, 0], 300);
  expect(Math.max(...up.map(({ force }) => norm(force)))).toBeLessThan(0.06);
  expect(glide(world, tool, [0.001, 0.01, 0], [0.001, 0.003, 0], 100, 5).at(-1).force[1]).toBeCloseTo(1, 2);
});

describe("it does not enter a gap narrower than itself", () => {
  const slot = (width, thickness) =>
    joined(
      ...[-1, 1].map((side) =>
        shifted(thickness ? box(0.04, thickness, 0.04) : sheet(0.04), [side * (0.02 + width / 2), -thickness / 2, 0]),
      ),
    );
  test.each([
    ["a deep slot", (width) => slot(width, 0.03)],
    ["a slit in a sheet", (width) => slot(width, 0)],
    ["a round hole", (width) => plateWithHole(width / 2, 1e-4)],
  ])("%s", async (_, make) => {
    for (const radius of [5e-4, 0.004]) {
      for (const ticks of [3, 300]) {
        for (const share of [0.6, 0.98, 1.03]) {
          const from = [0.2 * radius, 3 * radius, 0];
          const { world, tool } = await sphereOver(make(2 * share * radius), FRICTIONLESS, radius, from);
          const end = glide(world, tool, from, [0, -0.02, 0], ticks, 100).slice(-20);
          // It sits on both edges, at the height that Pythagoras gives.
          const height = share < 1 ? radius * Math.sqrt(1 - share ** 2) : -0.02;
          expect(Math.abs(end[0].position[1] - height), `${radius} ${ticks} ${share}`).toBeLessThan(
            0.02 * radius + 6e-5,
          );
          expect(ripple(end)).toBeLessThan(0.01);
          expect(glide(world, tool, [0, -0.02, 0], [0, 0.02, 0], 100, 5).at(-1).position).toEqual([0, 0.02, 0]);
        }
      }
    }
  });
});

test.each([
  ["a knobbly ring", ring(0.03, 0.008, 6000, 0.2)],
  ["crossed boxes", joined(box(0.06, 0.01, 0.01, 3), box(0.01, 0.06, 0.012, 3), box(0.012, 0.012, 0.06))],
  ["a bumpy ball", ball(0.025, 20_000, 0.15)],
])("dragged at random over %s, it overlaps nothing and never hangs in the air", async (_, mesh) => {
  const [peer, shape] = [fastestPeerTree(mesh), await bakePoint(mesh)];
  for (const radius of [3e-4, 0.002, 0.012]) {
    const random = seededRandom(1e4 * radius);
    const world = new HapticWorld();
    world.addBody(shape, { material: radius === 0.002 ? {} : FRICTIONLESS });
    let from = [0.07, 0.05, 0];
    const tool = world.addTool({ kind: "sphere", radius, position: from });
    let touching = 0;
    for (let stroke = 0; stroke < 25; stroke++) {
      const to = from.map(() => 0.07 * (random() - 0.5));
      const ticks = glide(world, tool, from, to, 60 + Math.floor(200 * random()), 10);
      for (const { position, force } of ticks.filter((_, i) => i % 5 === 0)) {
        const gap = peerPointDistance(peer, position) - radius;
        expect(gap).toBeGreaterThan(-0.01 * radius);
        if (norm(force) > 0) expect(gap).toBeLessThan(0.05 * radius);
        if (norm(force) > 0) touching++;
      }
      from = to;
    }
    expect(touching).toBeGreaterThan(100);
  }
});

test("in a corner the three walls share its force, each along its normal", async () => {
  const world = new HapticWorld();
  const slab = await bakePoint(box(0.1, 0.1, 0.1));
  const walls = [0, 1, 2].map((axis) =>
    world.addBody(slab, { position: [0, 0, 0].with(axis, -0.05), material: FRICTIONLESS }),
  );
  const tool = world.addTool({ kind: "sphere", radius: 0.004, position: [0.01, 0.01, 0.01] });
  const ticks = glide(world, tool, [0.01, 0.01, 0.01], [0.003, 0.002, 0.001], 100, 50);
  expect(ripple(ticks.slice(-40))).toBeLessThan(1e-6);
  for (const [axis, wall] of walls.entries()) {
    const { force } = tool.contacts.find(({ body }) => body === wall);
    expect(distance(force, [0, 0, 0].with(axis, 0.5 * (axis + 1)))).toBeLessThan(0.005);
  }
});

test("a wall that moves at 3 m/s pushes a small sphere ahead of it, and one that appears in a large sphere eases it out", async () => {
  const { world, tool, body } = await sphereOver(sheet(0.1), FRICTIONLESS, 5e-4);
  drive(world, tool, 10, (tick) => {
    body.setPose([0, 0.003 * tick, 0]);
    return [0, 0.005, 0];
  });
  drive(world, tool, 30, () => [0, 0.005, 0]);
  expect(tool.position[1]).toBeCloseTo(0.0305, 5);
  const large = await sphereOver(sheet(0.1), FRICTIONLESS, 0.01, [0, 0.006, 0]);
  const ticks = drive(large.world, large.tool, 40, () => [0, 0.006, 0]);
  expect([ticks[0].force[1] < 0.15, largestStep(ticks) < 0.15, ticks.at(-1).force[1]]).toEqual([
    true,
    true,
    expect.closeTo(2, 2),
  ]);
});

test("a sphere that lies on a floor bears a plank, and the hand feels none of it", async () => {
  const world = new HapticWorld({ gravity: [0, -9.81, 0] });
  world.addBody(await bakePoint(box(0.4, 0.02, 0.4)), { position: [0, -0.01, 0] });
  const plank = world.addBody(await bakePoint(box(0.2, 0.01, 0.06)), { position: [0, 0.0152, 0], mass: 0.1 });
  const tool = world.addTool({ kind: "sphere", radius: 0.005, position: [0.09, 0.005, 0] });
  const ticks = drive(world, tool, 600, () => [0.09, 0.005, 0]);
  // One end is on the floor, and the other 10 mm up.
  expect(plank.position[1]).toBeGreaterThan(0.0095);
  expect(range(ticks.slice(-100).map(({ position }) => position[1]))).toBeLessThan(1e-4);
  expect(Math.abs(tool.force[1])).toBeLessThan(0.05);
});

test("it presses a soft volume from one radius away, as hard as the point does", async () => {
  const [point, sphere] = [0, 0.006].map((radius) => {
    const world = new HapticWorld();
    world.addVolume({ size: [16, 10, 16], spacing: 0.004, position: [0, -0.02, 0], stiffness: 0.4 });
    const tool = world.addTool({
      ...(radius ? { kind: "sphere", radius } : { kind: "point" }),
      position: [0, radius + 0.02, 0],
    });
    return glide(world, tool, [0, radius + 0.02, 0], [0, radius - 0.005, 0], 300, 200);
  });
  expect(point.at(-1).force[1]).toBeGreaterThan(0.5);
  expect(Math.max(...point.map(({ force }, i) => distance(force, sphere[i].force)))).toBeLessThan(0.02);
});

test.each([
  [{ kind: "sphere", radius: 0 }, /radius must be a number/],
  [{ kind: "sphere", radius: Number.NaN }, /radius must be a number/],
  [{ kind: "point", radius: 0.01 }, /radius is not an option/],
  [{ kind: "gripper", radius: 0.01, opening: 0.015 }, /opening \(0.015\) must be at least twice the radius/],
  [{ kind: "sphere", mask: 0.5 }, /mask must be a whole number of 32 bits/],
  [{ kind: "grip", tool: {} }, /tool must be a rigid tool of this world/],
])("%o is refused by name", (options, message) => {
  expect(() => new HapticWorld().addTool(options)).toThrow(message);
});
