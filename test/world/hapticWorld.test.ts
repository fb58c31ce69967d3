import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { expect, test } from "vitest";
import { Shape } from "../../src/plugin/shapes/shape.js";
import { ball, box, sheet } from "../support/meshes.js";
import { bakeRigid, FRICTIONLESS, glide, turn } from "../support/simulate.js";

const cube = await bakeShape(box(0.04, 0.04, 0.04));
const treeOnly = await bakeShape(box(1, 1, 1), { tools: ["point"] });
const { NaN: BAD, POSITIVE_INFINITY: HUGE } = Number;

test.each([
  [() => new HapticWorld({ rate: 0 }), /HapticWorld: rate must be a number from 25 to 100000, but is 0/],
  [() => new HapticWorld({ gravity: [0, BAD, 0] }), /gravity must be three finite numbers.*\[0, NaN, 0\]/],
  [(world) => world.addBody({}), /addBody: .*must be a shape from bakeShape/],
  [(world) => world.addBody(cube, { position: [HUGE, 0, 0] }), /position must be three finite/],
  [(world) => world.addBody(cube, { rotation: [0, 0, 0, 0] }), /rotation must be a quaternion/],
  [(world) => world.addBody(cube, { postion: [0, 0, 0] }), /postion is not an option; the options are position/],
  [(world) => world.addBody(cube, { material: "cheese" }), /material must be one of "wood".*but is "cheese"/],
  [(world) => world.addBody(cube, { material: { hardness: 2 } }), /material.hardness must be a number from 0 to 1/],
  [(world) => world.addBody(cube, { material: { staticFriction: 0.1, dynamicFriction: 0.5 } }), /dynamicFriction/],
  [(world) => world.addBody(cube).setPose([0, 0]), /setPose: position/],
  [(world) => world.addTool({ kind: "spoon" }), /kind must be one of "point", "line", "rigid"/],
  [(world) => world.addTool({ kind: "rigid" }), /shape is required/],
  [(world) => world.addTool({ kind: "rigid", shape: cube, mass: -1 }), /mass must be a number/],
  [(world) => world.addTool({ kind: "point", stiffness: BAD }), /stiffness .* but is NaN/],
  [(world) => world.addTool({ kind: "rigid", shape: cube, contact: "line" }), /needs a slender shape/],
  [(world) => world.addTool({ kind: "rigid", shape: treeOnly }), /not baked for rigid tools/],
  [(world) => world.addTool({ kind: "line" }) && world.addBody(treeOnly), /not baked for line tools/],
  [(world) => world.addTool({ kind: "point" }).setDevicePose([0, 0, 0], [BAD, 0, 0, 1]), /setDevicePose: rotation/],
])("bad input %# is refused: %s", (misuse, message) => {
  expect(() => misuse(new HapticWorld())).toThrow(message);
});

test("a refused pose changes nothing", () => {
  const world = new HapticWorld();
  world.addBody(cube);
  const tool = world.addTool({ kind: "point", position: [0, 0.03, 0] });
  glide(world, tool, [0, 0.03, 0], [0, 0.018, 0], 10);
  expect(() => tool.setDevicePose([1, 1, 1], [BAD, 0, 0, 1])).toThrow();
  world.step();
  expect(tool.force[1]).toBeCloseTo(1, 2);
});

test("only the stages that the tools need are baked, and progress is reported", async () => {
  const stages = [];
  const onProgress = (stage, fraction) => fraction === 1 && stages.push(stage);
  const shape = await bakeShape(ball(1, 600), { tools: ["rigid"], onProgress });
  expect([stages, shape.tools, cube.tools]).toEqual([
    ["tree", "clods"],
    ["point", "rigid", "lmd"],
    ["point", "line", "rigid", "lmd"],
  ]);
});

test("a shape's bytes work wherever they are copied", { tags: "long" }, async () => {
  const shape = await bakeShape(ball(0.05, 2000, 0.03));
  const [first, second] = [shape, new Shape(shape.buffer.slice(0))].map((each) => {
    const world = new HapticWorld();
    world.addBody(each);
    return glide(
      world,
      world.addTool({ kind: "line", position: [0, 0, -0.06] }),
      [0, 0, -0.06],
      [0.01, 0, -0.045],
      100,
    );
  });
  expect(first.at(-1).isTouching).toBe(true);
  expect(second).toEqual(first);
});

test("far bodies are left out of the query, and are found when the tool gets to them", () => {
  const world = new HapticWorld();
  for (let i = 0; i < 1000; i++) world.addBody(cube, { position: [0.2 * (i % 40), 0, 0.2 * Math.floor(i / 40)] });
  const tool = world.addTool({ kind: "rigid", shape: cube, position: [0, 0.1, 0] });
  glide(world, tool, [0, 0.1, 0], [3, 0.1, 2], 1000);
  glide(world, tool, [3, 0.1, 2], [3, 0.038, 2], 100, 100);
  expect(tool.tool.state.near.count).toBe(1);
  expect(tool.force[1]).toBeCloseTo(1.05, 2);
});

test.each([
  [{ kind: "point" }, 0],
  [{ kind: "rigid", shape: cube }, 0.0201],
])("a corner of three bodies holds tool %#", async (options, rest) => {
  const [world, wall] = [new HapticWorld(), await bakeRigid(sheet(1))];
  for (const rotation of [[0, 0, 0, 1], turn([1, 0, 0], Math.PI / 2), turn([0, 0, 1], -Math.PI / 2)]) {
    world.addBody(wall, { rotation, material: FRICTIONLESS });
  }
  const tool = world.addTool({ ...options, position: [0.05, 0.05, 0.05] });
  glide(world, tool, [0.05, 0.05, 0.05], [rest - 0.001, rest - 0.002, rest - 0.003], 100, 100);
  expect([...tool.force]).toEqual([0.5, 1, 1.5].map((force) => expect.closeTo(force, 2)));
});

test("a body that is put somewhere far sweeps nothing on its way", () => {
  const world = new HapticWorld();
  const body = world.addBody(cube, { position: [-1, 0, 0] });
  const tool = world.addTool({ kind: "point" });
  world.step();
  body.setPose([1, 0, 0]);
  expect(glide(world, tool, [0, 0, 0], [0, 0, 0], 50).some((tick) => tick.isTouching)).toBe(false);
  expect(body.position[0]).toBe(1);
});
