import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { box, sheet, shifted } from "../support/meshes.js";
import {
  bakeRigid,
  distance,
  drive,
  ease,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  ripple,
  turn,
} from "../support/simulate.js";

const cube = await bakeRigid(box(0.04, 0.04, 0.04));
const floor = await bakeRigid(sheet(0.4));
const ABOVE = [0.003, 0.025, 0.001];
const pressedBy = (depth) => [0.003, 0.02 - depth, 0.001];

function cubeOverFloor(options = {}, material = FRICTIONLESS, ground = floor, worldOptions = {}) {
  const world = new HapticWorld(worldOptions);
  const body = world.addBody(ground, { material });
  return { world, body, tool: world.addTool({ kind: "rigid", shape: cube, position: ABOVE, ...options }) };
}

describe.each([
  ["12 triangles on 2", cube, floor],
  [
    "10,800 triangles on a slab",
    await bakeRigid(box(0.04, 0.04, 0.04, 30)),
    await bakeRigid(shifted(box(0.3, 0.02, 0.3, 40), [0, -0.01, 0])),
  ],
])("a 4 cm cube, %s", (_, shape, ground) => {
  test("pressed 4 mm at 500 N/m gives 2 N, rests on the plane and is still", () => {
    const { world, tool } = cubeOverFloor({ shape }, FRICTIONLESS, ground);
    const settled = glide(world, tool, ABOVE, pressedBy(0.004), 200, 600).slice(-400);
    expect(Math.abs(tool.force[1] - 2)).toBeLessThan(0.15 * 2);
    expect(Math.abs(tool.position[1] - 0.02)).toBeLessThan(5e-4);
    expect(ripple(settled)).toBeLessThan(0.01);
  });

  test.each([0.1, -0.1])("tilted by %f rad feels a righting torque", (angle) => {
    const rotation = turn([0, 0, 1], angle);
    const { world, tool } = cubeOverFloor({ shape, rotation }, FRICTIONLESS, ground);
    glide(world, tool, ABOVE, pressedBy(0.002), 200, 300);
    // The floor pushes on the low edge, whose lever follows from how far the cube still leans.
    const lean = 2 * Math.asin(Math.abs(tool.rotation[2]));
    const lever = 0.02 * (Math.cos(lean) - Math.sin(lean));
    expect(tool.torque[2] / (-Math.sign(angle) * lever * tool.force[1])).toBeCloseTo(1, 1);
  });

  test("slides without a bump or a drag", () => {
    const { world, tool } = cubeOverFloor({ shape }, FRICTIONLESS, ground);
    glide(world, tool, ABOVE, pressedBy(0.002), 100, 100);
    const sliding = glide(world, tool, pressedBy(0.002), [0.1, 0.018, 0.06], 1000);
    expect(ripple(sliding)).toBeLessThan(0.02);
  });
});

test.each([
  [100, 0.5],
  [400, 2],
])("a blocked 5 mm at %i N/m gives %f N", (stiffness, force) => {
  const { world, tool } = cubeOverFloor({ stiffness });
  glide(world, tool, ABOVE, pressedBy(0.005), 100, 300);
  expect(Math.abs(norm(tool.force) / force - 1)).toBeLessThan(0.05);
});

test("the force saturates smoothly at maxForce", () => {
  const { world, tool } = cubeOverFloor();
  const forces = drive(world, tool, 2000, (tick) => pressedBy(tick * 1e-5 - 0.005))
    .map((tick) => tick.force[1])
    .slice(700);
  const slopes = forces.slice(1).map((force, i) => (force - forces[i]) / 1e-5);
  expect(Math.max(...forces)).toBeCloseTo(3.3, 9);
  expect(Math.min(...slopes)).toBeGreaterThan(-1e-6);
  expect(Math.max(...slopes.slice(1).map((slope, i) => Math.abs(slope - slopes[i])))).toBeLessThan(5);
});

test("a 10 g tool trails a 0.5 m/s sweep by under 1 mm and 0.1 N", () => {
  const { world, tool } = cubeOverFloor({ mass: 0.01 });
  const sweep = drive(world, tool, 400, (tick) => [
    ABOVE[0] + (tick < 80 ? tick ** 2 / 160 : tick - 40) * 5e-4,
    ABOVE[1],
    ABOVE[2],
  ]);
  expect(Math.max(...sweep.map((tick) => distance(tick.position, tick.device)))).toBeLessThan(0.001);
  expect(Math.max(...sweep.map((tick) => norm(tick.force)))).toBeLessThan(0.1);
});

test("a steady acceleration is felt as mass times acceleration", () => {
  const { world, tool } = cubeOverFloor({ mass: 0.2 });
  drive(world, tool, 400, (tick) => [ABOVE[0], ABOVE[1] + (4 * (tick / 1000) ** 2) / 2, ABOVE[2]]);
  expect(tool.force[1]).toBeCloseTo(-0.2 * 4, 2);
});

test("held off centre under gravity, it gives its weight and that weight's moment", () => {
  const options = { mass: 0.1, grip: [0.02, 0, 0], position: [0, 0.2, 0] };
  const { world, tool } = cubeOverFloor(options, FRICTIONLESS, floor, { gravity: [0, -9.81, 0] });
  drive(world, tool, 1000, () => [0.02, 0.2, 0]);
  expect(tool.force[1]).toBeCloseTo(-0.981, 4);
  expect(tool.torque[2]).toBeCloseTo(0.02 * 0.981, 4);
});

test.each([0.01, 100])("a workspace scaled by %f feels the same", async (scale) => {
  const [plain, scaled] = await Promise.all(
    [1, scale].map(async (size) => {
      const shape = await bakeRigid(box(0.04 * size, 0.04 * size, 0.04 * size));
      const [from, to] = [ABOVE, [0.03, 0.016, 0]].map((place) => place.map((value) => value * size));
      const options = { shape, scale: size, position: from, mass: 0.1, rotation: turn([0, 0, 1], 0.1) };
      const { world, tool } = cubeOverFloor(options, "wood", await bakeRigid(sheet(0.4 * size)));
      return glide(world, tool, from, to, 300);
    }),
  );
  for (const tick of [50, 200, 299]) {
    expect(distance(plain[tick].force, scaled[tick].force)).toBeLessThan(0.01);
    expect(distance(plain[tick].torque, scaled[tick].torque)).toBeLessThan(1e-3);
  }
});

test("a softer material gives that fraction of the force", () => {
  const { world, body, tool } = cubeOverFloor({}, { hardness: 0.25 });
  glide(world, tool, ABOVE, pressedBy(0.0039), 100, 200);
  expect(tool.force[1]).toBeCloseTo(0.5, 2);
  body.setMaterial({ hardness: 1 });
  expect(largestStep(drive(world, tool, 100, () => pressedBy(0.0039)))).toBeLessThan(0.05);
  expect(tool.force[1]).toBeCloseTo(2, 2);
});

test("a cube that starts exactly on the floor rests there", () => {
  const { world, tool } = cubeOverFloor({ position: pressedBy(0) });
  drive(world, tool, 300, (tick) => pressedBy(0.004 * ease(tick / 100)));
  expect(tool.position[1]).toBeCloseTo(0.0201, 5);
});
