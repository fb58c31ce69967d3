import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { Quaternion, Vector3 } from "three";
import { expect, test } from "vitest";
import { direction, forAll } from "../support/arbitrary.js";
import { ball, stick } from "../support/meshes.js";
import {
  bakeRigid,
  distance,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  POINTING_DOWN,
  percentile,
  turn,
} from "../support/simulate.js";

const RADIUS = 0.05;
const globe = await bakeShape(ball(RADIUS, 20_000));
const times = (vector, factor) => vector.map((value) => value * factor);

function withGlobe(options) {
  const world = new HapticWorld();
  world.addBody(globe, { material: FRICTIONLESS });
  return { world, tool: world.addTool({ kind: "line", length: 0.1, ...options }) };
}

test("the tip rests on a sphere from every side, mostly by its haptic box", () => {
  const errors = [];
  let boxed = 0;
  forAll(60, [direction], (outwards) => {
    const rotation = new Quaternion().setFromUnitVectors(new Vector3(0, 0, -1), new Vector3(...outwards)).toArray();
    const { world, tool } = withGlobe({ position: times(outwards, 0.06), rotation });
    glide(world, tool, times(outwards, 0.06), times(outwards, RADIUS - 0.002), 40, 20);
    errors.push(Math.abs(norm(tool.position) - RADIUS) / RADIUS);
    if (tool.tool.state.boxBody > 0) boxed++;
    expect(distance(tool.force, outwards)).toBeLessThan(0.2);
  });
  expect(boxed).toBeGreaterThan(30);
  expect(percentile(errors, 0.5)).toBeLessThan(0.005);
  expect(percentile(errors, 0.95)).toBeLessThan(0.02);
});

test("a stroke over the sphere, through box cells and exact triangles, has no jolt", () => {
  const arc = (tick) => [0.048 * Math.sin(tick / 3000), 0.048 * Math.cos(tick / 3000), 0.003];
  const { world, tool } = withGlobe({ position: [0, 0.06, 0.003], rotation: POINTING_DOWN });
  glide(world, tool, [0, 0.06, 0.003], arc(0), 100, 20);
  expect(largestStep(drive(world, tool, 3000, arc))).toBeLessThan(0.15);
});

test("passing just outside the silhouette gives no force", () => {
  const skim = (tick) => [RADIUS + 5e-4, 0.06 - tick * 1e-4, 0];
  const { world, tool } = withGlobe({ position: skim(0), rotation: POINTING_DOWN });
  expect(Math.max(...drive(world, tool, 1200, skim).map((tick) => norm(tick.force)))).toBe(0);
});

test("the shaft is felt too, with the torque of its lever", () => {
  const { world, tool } = withGlobe({ position: [0, 0.06, 0.04] });
  glide(world, tool, [0, 0.06, 0.04], [0, 0.048, 0.04], 100, 50);
  expect(tool.force[1]).toBeGreaterThan(0.7);
  expect(tool.torque[0] / tool.force[1]).toBeCloseTo(0.04, 2);
});

test("a stick held as a line touches with its side, at its own thickness, and with either end", async () => {
  const shape = await bakeRigid(stick(0.003, 0.12));
  for (const [rotation, rest] of [
    [[0, 0, 0, 1], 0.053],
    [POINTING_DOWN, 0.11],
    [turn([1, 0, 0], -Math.PI / 2), 0.11],
  ]) {
    const world = new HapticWorld();
    world.addBody(globe);
    const tool = world.addTool({ kind: "rigid", shape, contact: "line", position: [0, 0.12, 0], rotation });
    glide(world, tool, [0, 0.12, 0], [0, rest - 0.002, 0], 300, 100);
    expect(Math.abs(tool.position[1] - rest)).toBeLessThan(4e-4);
  }
});

test("a line strokes a smooth ball of 80,000 triangles with steps under 0.02 N", { tags: "long" }, async () => {
  const world = new HapticWorld();
  world.addBody(await bakeShape(ball(0.05, 80_000), { tools: ["line"] }), { material: FRICTIONLESS });
  const at = (tick, radius) => [radius * Math.sin(0.3 + tick / 5000), radius * Math.cos(0.3 + tick / 5000), 0.001];
  const tool = world.addTool({ kind: "line", position: at(0, 0.055), rotation: POINTING_DOWN });
  glide(world, tool, at(0, 0.055), at(0, 0.047), 200, 200);
  const ticks = drive(world, tool, 2000, (tick) => at(tick, 0.047));
  expect(norm(tool.force)).toBeGreaterThan(1.4);
  expect(largestStep(ticks)).toBeLessThan(0.02);
});
