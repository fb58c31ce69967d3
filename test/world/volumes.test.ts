import { bakeShape, HapticWorld, voxelsOf } from "babylon-haptics/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, ring, sheet } from "../support/meshes.js";
import {
  bakePoint,
  bakeRigid,
  distance,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  POINTING_DOWN,
  ripple,
} from "../support/simulate.js";

const [N, SPACING] = [16, 0.004];
/** The block's top is y = 0. */
const HEIGHT = N * SPACING;
const ABOVE = [0, 0.005, 0];
const voxels = Array.from({ length: N ** 3 }, (_, i) => [i % N, Math.floor(i / N) % N, Math.floor(i / N / N)]);
const restOf = ([x, y, z]) => [(x - 7.5) * SPACING, (y - 15.5) * SPACING, (z - 7.5) * SPACING];

function block(options = {}, toolOptions = {}) {
  const world = new HapticWorld();
  const volume = world.addVolume({ size: [N, N, N], spacing: SPACING, position: [0, -HEIGHT / 2, 0], ...options });
  const tool = world.addTool({ kind: "point", position: ABOVE, ...toolOptions });
  const moves = () => voxels.map((voxel) => distance(volume.positionOf(voxel), restOf(voxel)));
  return { world, volume, tool, moves };
}

test.each(["point", "line"])(
  "a %s feels the tissue and the coupling as springs in series, from the surface on",
  (kind) => {
    const { world, volume, tool } = block({ stiffness: 0.2 }, { kind, rotation: POINTING_DOWN });
    const ticks = glide(world, tool, ABOVE, [0, -0.01, 0], 500, 200);
    expect(ticks.filter(({ device, force }) => device[1] > 1e-4 && norm(force) > 0)).toEqual([]);
    expect(largestStep(ticks)).toBeLessThan(0.01);
    expect([tool.force[1], 1000 * tool.position[1], tool.isTouching]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(-8, 1),
      true,
    ]);
    expect(volume.positionOf([8, 15, 8])[1]).toBeCloseTo(-0.008 - SPACING / 2, 4);
    expect(ripple(ticks.slice(-100))).toBeLessThan(1e-4);
  },
);

test("once propagation ends every link is within its limits, and no pinned voxel has moved", () => {
  const terms = { stretch: 0.3, compression: 0.6, shear: 0.2 };
  const stiffness = voxels.map(([x, y]) => (x > 9 && y > 8 ? 0.8 : 0.1));
  const part = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
  const property = fc.property(fc.array(fc.tuple(part, part, part), { minLength: 3, maxLength: 5 }), (places) => {
    const { world, volume, tool } = block({ ...terms, stiffness, material: { staticFriction: 5, dynamicFriction: 5 } });
    let from = [0, -0.004, 0];
    glide(world, tool, ABOVE, from, 10);
    for (const [x, y, z] of places) {
      const to = [0.08 * x, 0.06 * y - 0.05, 0.08 * z];
      glide(world, tool, from, to, 25);
      from = to;
    }
    glide(world, tool, from, from, 1, 100);
    for (let tick = 0; tick < 300 && volume.isPropagating; tick++) world.step();
    expect(volume.isPropagating).toBe(false);
    const positions = voxels.map((voxel) => volume.positionOf(voxel));
    let [excess, pinnedMove] = [-1, 0];
    for (const [i, voxel] of voxels.entries()) {
      if (voxel[1] === 0) pinnedMove = Math.max(pinnedMove, distance(positions[i], restOf(voxel)));
      for (const along of [0, 1, 2].filter((axis) => voxel[axis] < N - 1)) {
        const other = i + N ** along;
        const play = 1 - 0.9 * Math.max(stiffness[i], stiffness[other]) + 0.002;
        for (const axis of [0, 1, 2]) {
          const strain = (positions[other][axis] - positions[i][axis]) / SPACING - (axis === along ? 1 : 0);
          excess = Math.max(
            excess,
            Math.abs(strain) - play * (axis !== along ? terms.shear : strain > 0 ? terms.stretch : terms.compression),
          );
        }
      }
    }
    expect(excess).toBeLessThan(1e-3);
    expect(pinnedMove).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 7, numRuns: 12 });
});

test("a pinned base stays put under the hardest push and pull, and the block bottoms out", () => {
  const { world, tool, moves } = block({ material: { staticFriction: 10, dynamicFriction: 10 } });
  glide(world, tool, ABOVE, [0, -0.5, 0], 100, 100);
  expect(tool.force[1]).toBeCloseTo(3.3, 1);
  expect(tool.position[1]).toBeGreaterThan(-HEIGHT / 2);
  glide(world, tool, [0, -0.5, 0], [0.5, -0.1, 0], 100, 100);
  expect(Math.max(...moves())).toBeGreaterThan(0.02);
  expect(Math.max(...moves().filter((_, i) => voxels[i][1] === 0))).toBeLessThan(1e-12);
});

test.each([0, 1])("with a plasticity of %i, a dent goes or stays, and nothing swings", (plasticity) => {
  const { world, volume, tool, moves } = block({ plasticity });
  glide(world, tool, ABOVE, [0, -0.012, 0], 300, 600);
  glide(world, tool, [0, -0.012, 0], [0, 0.02, 0], 8);
  const heights = Array.from({ length: 2500 }, () => world.step() ?? volume.positionOf([8, 15, 8])[1] + SPACING / 2);
  expect(Math.min(...heights.slice(1).map((height, i) => height - heights[i]))).toBeGreaterThan(-1e-7);
  expect(Math.max(...heights)).toBeLessThan(1e-7);
  if (plasticity === 0) expect(Math.max(...moves())).toBeLessThan(0.01 * SPACING);
  else expect(heights.at(-1)).toBeLessThan(-0.009);
  const again = glide(world, tool, [0, 0.02, 0], [0, -0.005, 0], 200);
  expect(again.at(-1).force[1] > 0.2).toBe(plasticity === 0);
});

test("a hidden lump gives at least 1.5 times the force", () => {
  const stiffness = voxels.map((voxel) => (distance(voxel, [4.5, 10.5, 7.5]) < 2.6 ? 1 : 0.15));
  const [over, beside] = [-0.012, 0.02].map((x) => {
    const { world, tool } = block({ stiffness }, { position: [x, 0.005, 0] });
    return glide(world, tool, [x, 0.005, 0], [x, -0.008, 0], 200, 100).at(-1).force[1];
  });
  expect(beside).toBeCloseTo(0.6, 1);
  expect(over).toBeGreaterThan(1.5 * beside);
});

test.each([-0.015, -0.1])("a stab at 4 m/s to %f m ends as a slow press does", (depth) => {
  const [slow, fast] = [0.05, 4].map((speed) => {
    const parts = block({}, { position: [0.003, 0.02, 0.001] });
    drive(parts.world, parts.tool, (1000 * (0.02 - depth)) / speed + 1200, (tick) => [
      0.003,
      Math.max(depth, 0.02 - (speed * tick) / 1000),
      0.001,
    ]);
    return parts;
  });
  expect(slow.tool.force[1]).toBeGreaterThan(1);
  expect(distance(slow.tool.force, fast.tool.force)).toBeLessThan(0.01);
  expect(distance(slow.tool.position, fast.tool.position)).toBeLessThan(1e-4);
  expect(
    Math.max(...voxels.map((voxel) => distance(slow.volume.positionOf(voxel), fast.volume.positionOf(voxel)))),
  ).toBeLessThan(0.1 * SPACING);
});

describe("the probe never gets in", () => {
  test("through a wall one voxel thick, at any speed", () => {
    for (const speed of [0.1, 4, 100]) {
      const world = new HapticWorld();
      world.addVolume({ size: [12, 1, 12], spacing: SPACING });
      const tool = world.addTool({ kind: "point", position: [0.001, 0.01, 0.002] });
      drive(world, tool, 400, (tick) => [0.001, Math.max(-0.02, 0.01 - (speed * tick) / 1000), 0.002]);
      expect(tool.position[1]).toBeCloseTo(SPACING / 2, 4);
    }
  });

  test.each([0, 0.7])("however it jabs and rakes (plasticity %f)", { tags: "long" }, async (plasticity) => {
    const grid = voxelsOf(await bakePoint(ball(0.03, 3000)), { voxels: 8000 });
    const part = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
    const property = fc.property(
      fc.array(fc.tuple(part, part, part, fc.integer({ min: 5, max: 40 })), { minLength: 8, maxLength: 8 }),
      (legs) => {
        const world = new HapticWorld();
        const volume = world.addVolume({
          ...grid,
          plasticity,
          pinned: grid.density.map((_, i) => Math.floor(i / grid.size[0]) % grid.size[1] < 8),
        });
        const tool = world.addTool({ kind: "point", position: [0, 0.05, 0] });
        const { mail, sampler } = volume.body.volume;
        const place = new Float64Array(3);
        let ticksFree = 0;
        let from = [0, 0.05, 0];
        for (const [x, y, z, ticks] of legs) {
          const to = [0.025 * x, 0.022 + 0.02 * y, 0.025 * z];
          for (let tick = 1; tick <= ticks; tick++) {
            drive(world, tool, 1, () => from.map((value, axis) => value + ((to[axis] - value) * tick) / ticks));
            volume.body.volume.toLattice(place, tool.position);
            // In the tick that it leaves the surface, it may not have taken hold again yet.
            ticksFree = tool.isTouching ? 0 : ticksFree + 1;
            if (ticksFree < 2 || !mail.occupancy.find(place)) continue;
            sampler.locate(mail.occupancy.material);
            expect(sampler.excess).toBeLessThan(0.45);
          }
          from = to;
        }
        glide(world, tool, from, [0, -0.012, 0], 100, 50);
        expect(norm(tool.force)).toBeGreaterThan(0.5);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 20, endOnFailure: true });
  });
});

test("a sliding probe feels friction, and a volume that appears round it is not felt", () => {
  const { world, tool } = block(
    { material: { staticFriction: 0.3, dynamicFriction: 0.3 } },
    { position: [-0.015, 0.005, 0] },
  );
  glide(world, tool, [-0.015, 0.005, 0], [-0.015, -0.005, 0], 100);
  const ticks = glide(world, tool, [-0.015, -0.005, 0], [0.015, -0.005, 0], 500).slice(200);
  expect([ticks[0].force[0] / ticks[0].force[1], ripple(ticks)]).toEqual([
    expect.closeTo(-0.3, 1),
    expect.closeTo(0, 2),
  ]);
  const inside = block({}, { position: [0, -0.02, 0] });
  expect(glide(inside.world, inside.tool, [0, -0.02, 0], [0, -0.03, 0], 50).at(-1).force).toEqual([0, 0, 0]);
});

test("a probe that is pushed along the table at the block does not get in underneath", async () => {
  const { world, tool } = block({ material: FRICTIONLESS }, { position: [0.05, -0.06, 0] });
  world.addBody(await bakePoint(sheet(1)), { position: [0, -HEIGHT, 0], material: FRICTIONLESS });
  glide(world, tool, [0.05, -0.06, 0], [0.04, -0.066, 0], 100);
  glide(world, tool, [0.04, -0.066, 0], [0.02, -0.066, 0], 200, 50);
  expect([tool.position[0] > 0.03, tool.position[1] > -HEIGHT, tool.force[0] > 2]).toEqual([true, true, true]);
});

test.each([0, 0.06])(
  "tissue sunk into a table never holds the point under it (lifts of %f m)",
  { tags: "long" },
  async (lift) => {
    const [table, random] = [await bakePoint(sheet(1)), seededRandom(1)];
    for (let run = 0; run < 40; run++) {
      const world = new HapticWorld();
      world.addBody(table);
      world.addVolume({ size: [10, 6, 10], spacing: SPACING, position: [0, 0.0118, 0] });
      let from = [0.04, 0.0018, 0];
      const tool = world.addTool({ kind: "point", position: from });
      for (let move = 0; move < 8; move++) {
        const to = [0.08 * (random() - 0.5), 0.02 * (random() - 0.71) + lift * (move % 2), 0.08 * (random() - 0.5)];
        expect(Math.min(...glide(world, tool, from, to, 60).map(({ position }) => position[1]))).toBeGreaterThan(0);
        from = to;
      }
    }
  },
);

test("a bone in the tissue stops the point, and a held object rests on the tissue", async () => {
  const { world, tool } = block();
  world.addBody(await bakeRigid(box(0.02, 0.01, 0.02)), { position: [0, -0.011, 0], material: FRICTIONLESS });
  glide(world, tool, ABOVE, [0, -0.008, 0], 200, 50);
  // 6 mm of tissue at 100 N/m, and 2 mm of bone at 500.
  expect(tool.force[1]).toBeCloseTo(1.6, 1);
  const held = world.addTool({
    kind: "rigid",
    shape: await bakeRigid(box(0.01, 0.01, 0.01)),
    position: [0.02, 0.01, 0],
  });
  expect(glide(world, held, [0.02, 0.01, 0], [0.02, 0.003, 0], 200, 100).at(-1).position[1]).toBeCloseTo(0.005, 3);
});

test("a volume that is moved into another dents it, until it leaves", () => {
  const { world, volume } = block();
  const pusher = world.addVolume({ size: [4, 4, 4], spacing: SPACING, position: [0, 0.012, 0], pinned: false });
  const top = () => volume.positionOf([8, 15, 8])[1] + SPACING / 2;
  const run = (path) => {
    for (let tick = 1; tick <= 1500; tick++) world.step(pusher.setPose([0, path(Math.min(1, tick / 200)), 0]));
  };
  run((t) => 0.012 - 0.012 * t);
  expect(Math.abs(top() + 0.008)).toBeLessThan(0.3 * SPACING);
  run((t) => 0.02 * t);
  expect(Math.abs(top())).toBeLessThan(0.02 * SPACING);
});

test("a closed mesh's voxels have its volume, within the budget", async () => {
  for (const [mesh, expected] of [
    [ball(0.03, 20_000), (4 / 3) * Math.PI * 0.03 ** 3],
    [ring(0.04, 0.01, 20_000), 2 * Math.PI ** 2 * 0.04 * 0.01 ** 2],
  ]) {
    const { density, spacing } = voxelsOf(await bakeShape(mesh, { tools: ["point"] }), { voxels: 20_000 });
    expect(density.length / 20_000).toSatisfy((share) => share > 0.8 && share <= 1);
    expect((density.reduce((sum, value) => sum + value) * spacing ** 3) / expected).toBeCloseTo(1, 1.7);
  }
  expect(() => voxelsOf(bakedSheet)).toThrow(/needs a closed mesh/);
});
const bakedSheet = await bakePoint(sheet(0.1, 4, (x) => x / 2));

test.each([
  [{ size: [512, 512, 512] }, /size must be three whole numbers from 1 to 1024, for at most 2,097,152 voxels/],
  [{ stiffness: [1, 2] }, /stiffness must have one value for each of the 4096 voxels/],
  [
    { stiffness: voxels.map((_, i) => (i === 7 ? Number.NaN : 0)) },
    /stiffness.7 must be a number from 0 to 1, but is NaN/,
  ],
  [{ density: new Float32Array(N ** 3) }, /the volume is empty/],
  [{ shear: 3 }, /shear must be a number/],
])("addVolume refuses bad options (%#)", (options, message) => {
  expect(() => block(options)).toThrow(message);
});
