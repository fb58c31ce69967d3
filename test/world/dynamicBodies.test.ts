import { HapticWorld } from "babylon-haptics/core";
import { beforeAll, describe, expect, test } from "vitest";
import { ball, box } from "../support/meshes.js";
import {
  bakePoint,
  bakeRigid,
  distance,
  drive,
  ease,
  FRICTIONLESS,
  largestStep,
  norm,
  ripple,
  turn,
} from "../support/simulate.js";

const G = 9.81;
const BALL = { mass: 0.046, radius: 0.02135 };
const HEAD_MASS = 0.3;
const ALONG_X = turn([0, 1, 0], Math.PI / 2);
const TOOLS = ["point", "line", "rigid"];

const shapes = {};
beforeAll(async () => {
  shapes.ball = await bakeRigid(ball(BALL.radius, 20_000, 0.01));
  shapes.head = await bakeRigid(box(0.03, 0.03, 0.1, 8));
  shapes.cube = await bakeRigid(box(0.04, 0.04, 0.04, 4));
  shapes.tip = await bakeRigid(ball(0.005, 500));
  shapes.floor = await bakeRigid(box(8, 0.1, 2, 2));
});

function run(world, ticks) {
  for (let tick = 0; tick < ticks; tick++) world.step();
}

/** A floor whose top is y = 0, under gravity. */
function withFloor(friction = 0.4, options = {}) {
  const world = new HapticWorld({ gravity: [0, -G, 0], ...options });
  const material = { staticFriction: friction, dynamicFriction: friction };
  return { world, material, floor: world.addBody(shapes.floor, { position: [0, -0.05, 0], material }) };
}

/** Each kind of tool as a fingertip that points along +X. */
function fingertip(world, kind, position) {
  const own = { point: {}, line: { rotation: ALONG_X }, rigid: { shape: shapes.tip, mass: 0.001 } }[kind];
  return world.addTool({ kind, position, ...own });
}

/** Swings the head at the ball, at a steady speed after a run-up. Returns the speeds round the impact. */
function strike(speed, restitution, { world = new HapticWorld(), height = 0, offset = 0 } = {}) {
  const target = world.addBody(shapes.ball, { position: [0, height, 0], mass: BALL.mass, material: { restitution } });
  const start = -0.05 - 0.3 * speed - offset;
  const head = world.addTool({ kind: "rigid", shape: shapes.head, mass: HEAD_MASS, position: [start, height, 0] });
  let [headSpeed, leastLead, struck] = [0, Number.POSITIVE_INFINITY, 0];
  for (let tick = 1; struck < 15 && tick < 2000; tick++) {
    const before = head.position[0];
    head.setDevicePose([start + speed * (tick < 200 ? tick ** 2 / 400 : tick - 100) * 1e-3, height, 0]);
    world.step();
    if (target.velocity[0] > 1e-3) struck++;
    else headSpeed = (head.position[0] - before) * 1000;
    leastLead = Math.min(leastLead, target.position[0] - head.position[0]);
  }
  const expected = ((1 + restitution) * HEAD_MASS * headSpeed) / (HEAD_MASS + BALL.mass);
  return { ballSpeed: target.velocity[0], headSpeed, expected, leastLead };
}

describe("a club head and a ball", () => {
  test.each([0.3, 0.5, 0.8, 1])("at 2 m/s and restitution %f, the ball leaves as momentum says", (restitution) => {
    for (const offset of [0, 0.0007, 0.0013]) {
      const { ballSpeed, headSpeed, expected } = strike(2, restitution, { offset });
      expect(headSpeed).toBeCloseTo(2, 1);
      expect(Math.abs(ballSpeed / expected - 1)).toBeLessThan(0.05);
    }
  });

  test.each([1000, 250])("on the ground, with contacts found at %i Hz, it leaves as fast", (contactRate) => {
    const { world } = withFloor(0.1, { contactRate });
    const { ballSpeed, expected } = strike(2, 0.8, { world, height: BALL.radius * 1.02 });
    expect(Math.abs(ballSpeed / expected - 1)).toBeLessThan(0.1);
  });

  test.each([1000, 250, 100])("a 10 m/s swing never passes through it, with contacts at %i Hz", (contactRate) => {
    for (const offset of [0, 0.002, 0.005, 0.008]) {
      const { ballSpeed, leastLead } = strike(10, 0.8, { world: new HapticWorld({ contactRate }), offset });
      expect(leastLead).toBeGreaterThan(0.015 + 0.97 * BALL.radius);
      expect(ballSpeed).toBeGreaterThan(10);
    }
  });
});

describe.each(TOOLS)("a %s tool", (kind) => {
  test("pushes the ball along the ground at 3 cm/s", () => {
    const { world } = withFloor();
    const target = world.addBody(shapes.ball, { position: [0, shapes.ball.radius, 0], mass: BALL.mass });
    const tool = fingertip(world, kind, [-0.03, BALL.radius, 0]);
    drive(world, tool, 1000, (tick) => [-0.03 + 3e-5 * tick, BALL.radius, 0]);
    expect(target.position[0]).toBeGreaterThan(0.02);
    expect(target.position[1]).toBeCloseTo(shapes.ball.radius, 3);
  });

  test.each([0.002, 0.05, 0.4])(
    "feels just the friction of a %f kg block, without buzzing",
    { tags: "long" },
    (mass) => {
      const { world, material } = withFloor();
      const block = world.addBody(shapes.cube, { position: [0, 0.02, 0], mass, material });
      const tool = fingertip(world, kind, [-0.03, 0.01, 0]);
      const steady = drive(world, tool, 1200, (tick) => [-0.03 + 3e-5 * tick, 0.01, 0]).slice(-200);
      expect(block.velocity[0]).toBeCloseTo(0.03, 2);
      for (const { force } of steady) expect(Math.abs(force[0] + 0.4 * mass * G)).toBeLessThan(0.02 + 0.04 * mass * G);
      expect(ripple(steady)).toBeLessThan(0.05);
      expect(largestStep(steady)).toBeLessThan(0.01);
    },
  );

  test("gives a free block the momentum that the hand feels", () => {
    for (const mass of [0.05, 0.5]) {
      const world = new HapticWorld();
      const block = world.addBody(shapes.cube, { mass, material: FRICTIONLESS });
      const tool = fingertip(world, kind, [-0.03, 0, 0]);
      const ticks = drive(world, tool, 900, (tick) => [-0.03 + 0.02 * ease(tick / 600), 0, 0]);
      const impulse = ticks.reduce((sum, { force }) => sum - force[0] / 1000, 0);
      expect(block.velocity[0]).toBeGreaterThan(0.03);
      expect(Math.abs(impulse / (mass * block.velocity[0]) - 1)).toBeLessThan(0.1);
    }
  });

  test("feels a wall through a row of light blocks", () => {
    const { world } = withFloor(0);
    world.addBody(shapes.cube, { position: [0.0825, 0.02, 0] });
    const blocks = [0, 0.041].map((x) => world.addBody(shapes.cube, { position: [x, 0.02, 0], mass: 0.005 }));
    const tool = fingertip(world, kind, [-0.03, 0.02, 0]);
    const ticks = drive(world, tool, 1000, (tick) => [-0.03 + 0.016 * ease(tick / 500), 0.02, 0]);
    const { force, position, device } = ticks.at(-1);
    expect(blocks[1].position[0]).toBeCloseTo(0.0425, 3);
    expect(force[0]).toBeLessThan(-1);
    if (kind !== "rigid") expect(force[0]).toBeCloseTo(500 * (position[0] - device[0]), 1);
    expect(ripple(ticks.slice(-200))).toBeLessThan(0.01);
  });
});

test.each([
  [1e-6, 1e9],
  [1e-3, 1e4],
  [1e4, 1e-6],
])("a %f kg tool against a %f kg body stays finite, and outside it", (toolMass, mass) => {
  const { world } = withFloor();
  const block = world.addBody(shapes.cube, { position: [0, 0.02, 0], mass, material: { restitution: 0.5 } });
  const tool = world.addTool({ kind: "rigid", shape: shapes.tip, mass: toolMass, position: [-0.04, 0.02, 0] });
  for (let tick = 1; tick < 400; tick++) {
    tool.setDevicePose([-0.04 + 0.04 * ease(tick / 100), 0.02, 0]);
    world.step();
    expect(norm(tool.force)).toBeLessThanOrEqual(3.3 + 1e-9);
    expect(norm(block.velocity)).toBeLessThan(2);
    expect(distance(block.position, tool.position)).toBeGreaterThan(0.0245);
  }
  if (mass > 1) expect(tool.force[0]).toBeCloseTo(-3.3, 0);
});

describe("by itself, a dynamic body", () => {
  test("falls by gt²/2, and bounces to the square of its restitution", () => {
    const { world } = withFloor();
    const { radius } = shapes.ball;
    const body = world.addBody(shapes.ball, {
      position: [0, radius + 0.2, 0],
      mass: 1,
      material: { restitution: 0.7 },
    });
    run(world, 150);
    expect(body.position[1]).toBeCloseTo(radius + 0.2 - (G * 0.15 ** 2) / 2, 2);
    run(world, 60);
    let top = 0;
    for (let tick = 0; tick < 250; tick++, world.step()) top = Math.max(top, body.position[1] - radius);
    expect(top / 0.2).toBeCloseTo(0.49, 1);
  });

  test("slides, if it is a ball, until it rolls at five sevenths of its speed", () => {
    const { world } = withFloor();
    const body = world.addBody(shapes.ball, { position: [-3, shapes.ball.radius, 0], mass: BALL.mass });
    run(world, 50);
    body.setVelocity([4, 0, 0]);
    run(world, 900);
    const before = body.position[0];
    run(world, 100);
    expect(body.velocity[0]).toBeCloseTo((4 * 5) / 7, 1);
    expect((body.position[0] - before) * 10).toBeCloseTo(body.velocity[0], 2);
    expect(-body.angularVelocity[2] * shapes.ball.radius).toBeCloseTo(body.velocity[0], 2);
  });

  test("tumbles to rest on a face, sleeps, and falls when the floor goes", () => {
    const { world, floor } = withFloor();
    const body = world.addBody(shapes.cube, { position: [0, 0.1, 0], rotation: turn([1, 2, 3], 0.9), mass: 0.1 });
    run(world, 1500);
    expect(body.position[1]).toBeCloseTo(0.02, 3);
    expect([...body.velocity]).toEqual([0, 0, 0]);
    world.removeBody(floor);
    run(world, 100);
    expect(body.velocity[1]).toBeCloseTo(-0.1 * G, 1);
  });

  test("is lifted by a floor that rises under it", () => {
    const { world, floor } = withFloor();
    const body = world.addBody(shapes.cube, { position: [0, 0.02, 0], mass: 0.1 });
    run(world, 500);
    for (let tick = 1; tick <= 600; tick++, world.step()) floor.setPose([0, -0.05 + 0.03 * ease(tick / 500), 0]);
    expect(body.position[1]).toBeCloseTo(0.05, 3);
  });

  test("keeps the momentum of a collision with another", () => {
    const world = new HapticWorld();
    const add = (position, mass) => world.addBody(shapes.ball, { position, mass, material: { restitution: 0.9 } });
    const [first, second] = [add([-0.1, 0, 0], 0.3), add([0, 0.015, 0], 0.1)];
    first.setVelocity([1, 0, 0]);
    run(world, 200);
    const momentum = [0, 1, 2].map((axis) => 0.3 * first.velocity[axis] + 0.1 * second.velocity[axis]);
    expect(distance(momentum, [0.3, 0, 0])).toBeLessThan(1e-4);
    expect(norm(second.velocity)).toBeCloseTo(1.9 * 0.75 * Math.sqrt(1 - (0.015 / (2 * BALL.radius)) ** 2), 1);
  });

  test("stands in a row of more than one solve holds, with shapes baked only for the point", async () => {
    const world = new HapticWorld({ gravity: [0, -G, 0] });
    const [cube, floor] = await Promise.all([box(0.04, 0.04, 0.04), box(2, 0.1, 2)].map(bakePoint));
    const row = Array.from({ length: 14 }, (_, i) => world.addBody(cube, { position: [0.0402 * i, 0.03, 0], mass: 1 }));
    world.addBody(floor, { position: [0, -0.05, 0] });
    run(world, 600);
    for (const [i, body] of row.entries()) expect(distance(body.position, [0.0402 * i, 0.02, 0])).toBeLessThan(1e-3);
  });
});

test("a weight beyond the tool's range is brought into it, and the heavier still feels heavier", () => {
  const felt = [0.1, 0.25, 0.5, 5].map((mass) => {
    const world = new HapticWorld({ gravity: [0, -G, 0] });
    const tool = world.addTool({ kind: "rigid", shape: shapes.cube, mass });
    run(world, 3000);
    expect(tool.position[1]).toBeGreaterThan(-0.01);
    return -tool.force[1];
  });
  expect(felt[0]).toBeCloseTo(0.1 * G, 3);
  expect(felt[1]).toBeCloseTo(0.25 * G, 3);
  expect(felt).toEqual(felt.toSorted());
  expect(felt[3]).toBeLessThan(3.3);
});

test("a bad mass or velocity is refused by name", () => {
  const world = new HapticWorld();
  expect(() => world.addBody(shapes.cube, { mass: 0 })).toThrow(/addBody: mass must be a number from/);
  expect(() => world.addBody(shapes.cube, { material: { restitution: 2 } })).toThrow(/material.restitution must be/);
  expect(() => world.addBody(shapes.cube).setVelocity([1, 0, 0])).toThrow(/has no mass/);
  expect(() => world.addBody(shapes.cube, { mass: 1 }).setVelocity([1, 0])).toThrow(/velocity must be three/);
});

describe.each([
  ["removed", (world, mat) => world.removeBody(mat)],
  ["put elsewhere", (_, mat) => mat.setPose([0, -50, 0])],
  ["no longer felt", (_, mat) => mat.setMaterial({ sides: "none" })],
])("on two floors in one place, with slow queries, when one is %s", (_, takeAway) => {
  function twoFloors(first) {
    const { world, floor, material } = withFloor(0, { contactRate: 100 });
    const other = world.addBody(shapes.floor, { position: [0, -0.05, 0], material });
    return { world, mat: first ? floor : other };
  }

  test.each([true, false])("a body slides on at its speed", (first) => {
    const { world, mat } = twoFloors(first);
    const cube = world.addBody(shapes.cube, { position: [-1, 0.0201, 0], mass: 0.1, material: FRICTIONLESS });
    run(world, 100);
    cube.setVelocity([1, 0, 0]);
    run(world, 103);
    takeAway(world, mat);
    let lowest = 1;
    for (let tick = 0; tick < 100; tick++, world.step()) lowest = Math.min(lowest, cube.position[1]);
    expect(lowest).toBeGreaterThan(0.02);
    expect(cube.velocity[0]).toBeCloseTo(1, 2);
  });

  test.each([true, false])("a held object that is pressed down stays above the other", (first) => {
    const { world, mat } = twoFloors(first);
    const tool = world.addTool({ kind: "rigid", shape: shapes.cube, position: [0, 0.021, 0] });
    tool.setDevicePose([0, 0.015, 0]);
    run(world, 303);
    takeAway(world, mat);
    let lowest = 1;
    for (let tick = 0; tick < 100; tick++, world.step()) lowest = Math.min(lowest, tool.position[1]);
    expect(lowest).toBeGreaterThan(0.02);
  });
});
