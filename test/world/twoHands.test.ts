import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { box } from "../support/meshes.js";
import { bakeRigid, distance, ease, FRICTIONLESS, mix, norm, POINTING_DOWN, turn } from "../support/simulate.js";

const G = 9.81;
const [table, cube, bar] = await Promise.all(
  [box(0.6, 0.02, 0.6), box(0.04, 0.04, 0.04), box(0.3, 0.02, 0.02)].map(bakeRigid),
);
const sum = (vectors) => [0, 1, 2].map((axis) => vectors.reduce((total, vector) => total + vector[axis], 0));

/** Steps the world, calling `each` with a fraction that eases from 0 to 1 and then stays there for `hold` ticks. */
function run(world, ticks, each, hold = 200) {
  for (let tick = 1; tick <= ticks + hold; tick++) {
    each(ease(tick / ticks));
    world.step();
  }
}

function blockOnTable(mass, friction) {
  const world = new HapticWorld({ gravity: [0, -G, 0] });
  world.addBody(table, { position: [0, -0.01, 0] });
  const material = { staticFriction: friction, dynamicFriction: friction };
  return { world, block: world.addBody(cube, { position: [0, 0.0201, 0], mass, material }) };
}

describe("two tools that are pressed together feel equal and opposite forces", () => {
  // Each with how far it reaches along X. The lines cross, and the gripper leads with one finger.
  const KINDS = {
    point: [{ kind: "point" }, 0],
    sphere: [{ kind: "sphere", radius: 0.01 }, 0.01],
    gripper: [{ kind: "gripper", radius: 0.01, opening: 0.04 }, 0.03],
    line: [{ kind: "line" }, 0],
    rigid: [{ kind: "rigid", shape: cube }, 0.02],
    lmd: [{ kind: "rigid", shape: cube, contact: "lmd", cutoff: 2e-4 }, 0.02],
  };
  const names = Object.keys(KINDS);
  // A point has no width to press on another point with, or on a line.
  const pairs = names
    .flatMap((a) => names.map((b) => [a, b]))
    .filter((pair) => !["point,point", "line,point"].includes(pair.toSorted().join()));
  test.each(pairs)("%s and %s", (...kinds) => {
    const world = new HapticWorld();
    const hands = kinds.map((name, i) => {
      const [options, reach] = KINDS[name];
      const side = 2 * i - 1;
      // A line passes the X axis 5 mm from its tip.
      const [y, z] = name !== "line" ? [0, 0] : i === 0 ? [-0.005, 0] : [0, 0.005];
      const rotation = name === "line" && i === 0 ? POINTING_DOWN : undefined;
      const at = (depth) => [side * (reach - depth), y, z];
      return { at, tool: world.addTool({ ...options, position: at(-0.005), rotation }) };
    });
    run(world, 200, (t) => hands.map(({ tool, at }) => tool.setDevicePose(at(0.007 * t - 0.005))));
    const [a, b] = hands.map(({ tool }) => tool);
    // Two springs of 500 N/m in series, 4 mm in all.
    expect(a.force[0]).toBeLessThan(-0.95);
    expect(a.force[0]).toBeGreaterThan(-1.08);
    expect(norm(sum([a.force, b.force]))).toBeLessThan(0.005);
    for (const [tool, other] of [
      [a, b],
      [b, a],
    ]) {
      expect([tool.isTouching, new Set(tool.contacts.map(({ body }) => body === other))]).toEqual([
        true,
        new Set([true]),
      ]);
      expect(distance(sum(tool.contacts.map(({ force }) => force)), tool.force)).toBeLessThan(1e-9);
      expect(tool.contacts[0].normal[0] * tool.force[0]).toBeGreaterThan(0.9);
    }
    run(world, 100, (t) => hands.map(({ tool, at }) => tool.setDevicePose(at(0.002 - 0.007 * t))), 100);
    expect([a.isTouching, b.isTouching, norm(a.force) + norm(b.force) < 0.005]).toEqual([false, false, true]);
  });

  test.each(["sphere", "rigid"])(
    "a %s at 2 m/s does not pass through a held cube, whichever was added first",
    (name) => {
      for (const order of [1, -1]) {
        const world = new HapticWorld({ contactRate: 250 });
        const makers = [
          () => world.addTool({ ...KINDS[name][0], position: [-0.2, 0, 0] }),
          () => world.addTool(KINDS.rigid[0]),
        ];
        const [fast, still] =
          order > 0
            ? makers.map((make) => make())
            : makers
                .reverse()
                .map((make) => make())
                .reverse();
        run(world, 150, (t) => fast.setDevicePose([-0.2 + 0.19 * t, 0, 0]), 400);
        expect(still.position[0] - fast.position[0]).toBeCloseTo(0.02 + KINDS[name][1], 3);
      }
    },
  );

  test("a sphere that a wall backs gives the other hand the whole spring", () => {
    const world = new HapticWorld();
    world.addBody(table, { position: [0, -0.01, 0] });
    const [low, high] = [0.01, 0.035].map((y) => world.addTool({ kind: "sphere", radius: 0.01, position: [0, y, 0] }));
    run(world, 100, (t) => high.setDevicePose([0, 0.035 - 0.007 * t, 0]));
    expect([high.force[1], norm(low.force)]).toEqual([expect.closeTo(1, 2), expect.closeTo(0, 2)]);
    expect(low.contacts.map(({ force }) => Math.round(100 * force[1])).sort()).toEqual([-100, 100]);
  });
});

describe("a block is lifted by friction", () => {
  const PAIRS = {
    point: [{ kind: "point" }, 0],
    sphere: [{ kind: "sphere", radius: 0.006 }, 0.006],
    rigid: [{ kind: "rigid", shape: cube, mass: 1e-3 }, 0.0201],
  };
  test.each(
    Object.keys(PAIRS).flatMap((name) => [
      [name, 0.8, true],
      [name, 0.2, false],
    ]),
  )("by two %s tools, with a coefficient of %f: %s", (name, friction, isLifted) => {
    const { world, block } = blockOnTable(0.1, friction);
    const [options, reach] = PAIRS[name];
    const at = (side, depth, y) => [side * (0.02 + reach - depth), 0.022 + y, 0];
    const tools = [-1, 1].map((side) => world.addTool({ ...options, position: at(side, -0.003, 0) }));
    // Each presses with 1.5 N, so friction holds up to 3 N times the coefficient, against a weight of 0.98 N.
    run(world, 200, (t) => tools.map((tool, i) => tool.setDevicePose(at(2 * i - 1, 0.006 * t - 0.003, 0))));
    run(world, 400, (t) => tools.map((tool, i) => tool.setDevicePose(at(2 * i - 1, 0.003, 0.015 * t))), 600);
    const carried = -sum(tools.map(({ force }) => force))[1] - (name === "rigid" ? 0.002 * G : 0);
    if (isLifted) expect([block.position[1], carried]).toEqual([expect.closeTo(0.034, 3), expect.closeTo(0.1 * G, 2)]);
    else expect([block.position[1], carried]).toEqual([expect.closeTo(0.02, 3), expect.closeTo(3 * friction, 1)]);
  });

  test.each([0.002, 0.1])(
    "by a gripper, and %f kg slips when the squeeze falls to what Coulomb's law needs",
    (mass) => {
      const { world, block } = blockOnTable(mass, 0.5);
      const tool = world.addTool({ kind: "gripper", radius: 0.005, opening: 0.06, position: [0, 0.02, 0] });
      run(world, 200, (t) => tool.setDeviceOpening(0.06 - 0.018 * t));
      expect([tool.gripForce, tool.opening]).toEqual([expect.closeTo(2, 2), expect.closeTo(0.05, 4)]);
      run(world, 300, (t) => tool.setDevicePose([0, 0.02 + 0.05 * t, 0]), 700);
      expect(distance(tool.force, [0, -mass * G, 0])).toBeLessThan(0.005);
      const held = block.position[1];
      run(world, 1, () => {}, 2000);
      expect([held > 0.068, block.position[1] - held]).toEqual([true, expect.closeTo(0, 6)]);
      let squeeze = 0;
      for (let tick = 0; tick < 20_000 && tool.fingers[0][1] - block.position[1] < 2e-4; tick++) {
        squeeze = tool.gripForce;
        tool.setDeviceOpening(0.042 + 4e-7 * tick);
        world.step();
      }
      expect(Math.abs(squeeze - (mass * G) / (2 * 0.5))).toBeLessThan(0.03);
    },
  );

  test("a gripper turns what it holds about every axis, and feels the torque of a weight off its centre", () => {
    const { world, block } = blockOnTable(0.03, 1);
    const tool = world.addTool({ kind: "gripper", radius: 0.005, opening: 0.06, position: [0, 0.02, 0.008] });
    run(world, 200, (t) => tool.setDeviceOpening(0.06 - 0.018 * t));
    run(world, 300, (t) => tool.setDevicePose([0, 0.02 + 0.08 * t, 0.008]), 1000);
    expect(tool.torque[0]).toBeCloseTo(-0.008 * 0.03 * G, 4);
    const wanted = turn([1, 2, 1], 0.8);
    run(world, 500, (t) => tool.setDevicePose([0, 0.1, 0.008], turn([1, 2, 1], 0.8 * t)), 1000);
    expect(Math.abs(wanted.reduce((dot, value, i) => dot + value * block.rotation[i], 0))).toBeGreaterThan(0.9995);
  });

  test("and is passed from one gripper to another", () => {
    const { world, block } = blockOnTable(0.05, 0.8);
    const make = (position, rotation) =>
      world.addTool({ kind: "gripper", radius: 0.005, opening: 0.06, position, rotation });
    const [giver, taker] = [make([0, 0.02, 0]), make([0, 0.1, 0], turn([0, 1, 0], Math.PI / 2))];
    run(world, 200, (t) => giver.setDeviceOpening(0.06 - 0.016 * t));
    run(world, 400, (t) => giver.setDevicePose([0, 0.02 + 0.08 * t, 0]));
    run(world, 200, (t) => taker.setDeviceOpening(0.06 - 0.016 * t));
    run(world, 200, (t) => giver.setDeviceOpening(0.044 + 0.016 * t), 600);
    expect([block.position[1], taker.force[1], norm(giver.force)]).toEqual([
      expect.closeTo(0.099, 3),
      expect.closeTo(-0.05 * G, 2),
      0,
    ]);
  });
});

test.each(["point", "sphere", "gripper"])(
  "what a %s gives a free block in momentum, the hand feels as impulse",
  (kind) => {
    const world = new HapticWorld();
    const block = world.addBody(cube, { mass: 0.3, material: { staticFriction: 1, dynamicFriction: 1 } });
    const from = [-0.06, 0, 0];
    const tool = world.addTool({ kind, position: from });
    const impulse = [0, 0, 0];
    for (let tick = 1; tick <= 900; tick++) {
      tool.setDevicePose(mix(from, [0.01, 0.008, 0], Math.min(1, tick / 500)));
      world.step();
      for (const axis of [0, 1, 2]) impulse[axis] -= tool.force[axis] / 1000;
    }
    expect(norm(impulse)).toBeGreaterThan(0.03);
    // The hand is not given the damping of the push. That adds no momentum along a fixed normal, but this block turns.
    expect(
      distance(
        impulse,
        block.velocity.map((value) => 0.3 * value),
      ),
    ).toBeLessThan(0.05 * norm(impulse));
  },
);

describe("two hands on one bar", () => {
  function heldBar() {
    const world = new HapticWorld({ gravity: [0, -G, 0] });
    const left = world.addTool({ kind: "rigid", shape: bar, mass: 0.15, grip: [-0.05, 0, 0] });
    const right = world.addTool({ kind: "grip", tool: left, position: [0.15, 0, 0] });
    run(world, 1, () => {}, 1500);
    return { world, left, right };
  }

  test("share its weight by the law of the lever, and feel each other's pull", () => {
    const { world, left, right } = heldBar();
    expect([left.force[1], right.force[1]]).toEqual([
      expect.closeTo(-0.75 * 0.15 * G, 1),
      expect.closeTo(-0.25 * 0.15 * G, 1),
    ]);
    expect(left.force[1] + right.force[1]).toBeCloseTo(-0.15 * G, 4);
    run(world, 100, (t) => right.setDevicePose([0.15 + 0.004 * t, 0, 0]), 500);
    expect([left.force[0], right.force[0]]).toEqual([expect.closeTo(1, 2), expect.closeTo(-1, 2)]);
  });

  test("tilt it by raising one end", () => {
    const { world, left, right } = heldBar();
    run(world, 500, (t) => right.setDevicePose([-0.05 + 0.2 * Math.cos(0.3 * t), 0.2 * Math.sin(0.3 * t), 0]), 500);
    expect(2 * Math.asin(left.rotation[2])).toBeCloseTo(0.3, 1);
  });

  test.each(["left", "right"])("and if the %s lets go, the other has all of it", (side) => {
    const { world, ...hands } = heldBar();
    const other = side === "left" ? hands.right : hands.left;
    world.removeTool(hands[side]);
    run(world, 1, () => {}, 2000);
    expect([other.force[1], norm(hands[side].force)]).toEqual([expect.closeTo(-0.15 * G, 3), 0]);
    expect(other.torque[2]).toBeCloseTo((side === "left" ? 0.15 : -0.05) * 0.15 * G, 3);
  });
});

test("a body's felt mass is that at the scale of the hand which pushes it, whatever other tools come and go", () => {
  const feltMass = (disturb) => {
    const world = new HapticWorld();
    const block = world.addBody(cube, { mass: 4, material: FRICTIONLESS });
    const tool = disturb(world, () => world.addTool({ kind: "point", position: [-0.021, 0, 0] }));
    let impulse = 0;
    for (let tick = 1; tick <= 200; tick++) {
      tool.setDevicePose([block.position[0] - 0.018, 0, 0]);
      world.step();
      impulse -= tool.force[0] / 1000;
    }
    return impulse / block.velocity[0];
  };
  const addFar = (world) => world.addTool({ kind: "point", position: [50, 0, 0], scale: 100 });
  const orders = [
    (_, add) => add(),
    (world, add) => [add(), world.removeTool(addFar(world))][0],
    (world, add) => [add(), addFar(world)][0],
    (world, add) => [addFar(world), add()][1],
  ];
  for (const order of orders) expect(Math.abs(feltMass(order) / 4 - 1)).toBeLessThan(0.1);
});

test("a world holds sixteen tools, a gripper counts as two, and one too many changes nothing", () => {
  const world = new HapticWorld();
  const tools = Array.from({ length: 15 }, (_, i) => world.addTool({ kind: "sphere", position: [0.1 * i, 0, 0] }));
  expect(() => world.addTool({ kind: "gripper" })).toThrow(/at most 16 tools, and a gripper counts as two/);
  world.removeTool(tools[3]);
  expect(world.addTool({ kind: "gripper", position: [0, 1, 0] }).fingers.map(([x]) => x)).toEqual([-0.03, 0.03]);
  expect(() => tools[0].setDeviceOpening(0.01)).toThrow(/only a gripper has/);
});
