import { HapticWorld } from "babylon-haptics/core";
import { expect, test } from "vitest";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, joined, plateWithHole, stick } from "../support/meshes.js";
import { fastestPeerTree, peerPointDistance } from "../support/peer.js";
import {
  bakePoint,
  bakeRigid,
  distance,
  drive,
  FRICTIONLESS,
  glide,
  mix,
  pointOver,
  turn,
} from "../support/simulate.js";

const [tile, rod, cube, floor] = await Promise.all(
  [box(0.05, 0.02, 0.05), stick(0.002, 0.06), box(0.02, 0.02, 0.02), box(3, 0.02, 3)].map(bakeRigid),
);

const SLID = {
  point: { kind: "point" },
  sphere: { kind: "sphere", radius: 0.003 },
  gripper: { kind: "gripper", radius: 0.002, opening: 0.005 },
  line: { kind: "line" },
  ...Object.fromEntries(
    ["line", "clod", "exact", "lmd"].map((contact) => [
      `rod with "${contact}"`,
      { kind: "rigid", shape: rod, contact, grip: [0, 0, 0.03] },
    ]),
  ),
};

test.each(Object.keys(SLID))("the %s feels no seam between two flush tiles, however it leans", (name) => {
  for (const degrees of [15, 45, 60, 75]) {
    for (const way of [1, -1]) {
      const world = new HapticWorld();
      for (const x of [-0.025, 0.025]) world.addBody(tile, { position: [x, -0.01, 0], material: FRICTIONLESS });
      // The tip points along +X, and down by this angle.
      const lean = (degrees * Math.PI) / 180;
      const rotation = turn([Math.sin(lean), Math.cos(lean), 0], Math.PI / 2);
      const [high, low, far] = [
        [-0.012 * way, 0.008, 0],
        [-0.012 * way, -0.002, 0],
        [0.012 * way, -0.002, 0],
      ];
      const tool = world.addTool({ ...SLID[name], position: high, rotation });
      glide(world, tool, high, low, 100, 100);
      const ticks = glide(world, tool, low, far, 600);
      expect(ticks.at(-1).force[1]).toBeGreaterThan(0.9);
      expect(Math.max(...ticks.map(({ force }) => Math.hypot(force[0], force[2]))), `${degrees} ${way}`).toBeLessThan(
        0.05,
      );
    }
  }
});

test("a long bar meets a block end first, however many beads lie beside it", async () => {
  const world = new HapticWorld();
  const bead = await bakeRigid(ball(0.001, 60));
  for (let i = 0; i < 200; i++)
    world.addBody(bead, { position: [0.004 * (i % 20) - 0.04, 0.015 + 0.004 * Math.floor(i / 20), 0] });
  world.addBody(cube, { position: [0.12, 0, 0] });
  const tool = world.addTool({ kind: "rigid", shape: await bakeRigid(box(0.2, 0.01, 0.01)) });
  const { position, force } = glide(world, tool, [0, 0, 0], [0.014, 0, 0], 100, 100).at(-1);
  expect([position[0], force[0]]).toEqual([expect.closeTo(0.0099, 4), expect.closeTo(-2.05, 1)]);
});

test.each([0.02, 0.05, 0.2])(
  "a flat floor beside a ramp %f m long stays flat, and a closed path on it gives no energy",
  async (run) => {
    const rows = [
      [-0.2, 0],
      [0, 0],
      [run, run * Math.tan(Math.PI / 6)],
    ];
    const mesh = {
      positions: rows.flatMap(([x, y]) => [x, y, -0.1, x, y, 0.1]),
      indices: [0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5],
    };
    const corners = [
      [-0.08, -0.001, 0],
      [-0.02, -0.001, 0],
      [-0.02, -0.005, 0],
      [-0.08, -0.005, 0],
    ];
    const { world, tool } = await pointOver(mesh, FRICTIONLESS, [-0.08, 0.002, 0]);
    glide(world, tool, [-0.08, 0.002, 0], corners[0], 50, 10);
    const ticks = corners.flatMap((from, i) =>
      drive(world, tool, 200, (tick) => mix(from, corners[(i + 1) % 4], tick / 200)),
    );
    const work = ticks.reduce((sum, { force, device }, i) => {
      const last = ticks.at(i - 1);
      return (
        sum +
        [0, 1].reduce(
          (dot, axis) => dot + ((force[axis] + last.force[axis]) / 2) * (device[axis] - last.device[axis]),
          0,
        )
      );
    }, 0);
    expect(Math.max(...ticks.map(({ force }) => Math.abs(force[0])))).toBeLessThan(1e-6);
    expect(Math.abs(work)).toBeLessThan(1e-6);
  },
);

test.each([30, 290, 300, 310, 2000])(
  "a cube that is pushed into a rubber wedge over %i ticks leaves as Coulomb's law says",
  async (ticks) => {
    const [lean, friction] = [Math.PI / 90, 0.9];
    const world = new HapticWorld();
    const wall = await bakeRigid(box(0.02, 0.1, 0.06));
    for (const side of [-1, 1]) {
      const material = { staticFriction: friction, dynamicFriction: friction };
      // The cube's lower edges meet the walls when its centre is at y = 0.
      world.addBody(wall, {
        position: [side * (0.0101 + 0.01 * Math.cos(lean)), -0.01 - 0.01 * Math.sin(lean), 0],
        rotation: turn([0, 0, 1], -side * lean),
        material,
      });
    }
    const tool = world.addTool({ kind: "rigid", shape: cube, position: [0, 0.003, 0] });
    const pushed = glide(world, tool, [0, 0.003, 0], [0, -0.0045, 0], ticks, 300);
    const push = Math.max(...pushed.map(({ force }) => force[1]));
    const pulled = glide(world, tool, [0, -0.0045, 0], [0, 0.02, 0], 4000, 100);
    const pull = Math.max(...pulled.map(({ force }) => -force[1]));

    const ratio = (friction * Math.cos(lean) - Math.sin(lean)) / (friction * Math.cos(lean) + Math.sin(lean));
    expect(push).toBeGreaterThan(1.5);
    expect(pulled.at(-1).position[1]).toBeCloseTo(0.02, 4);
    // The cube's 10 g are stopped within a tick, and that blow drives it in too.
    const speed = Math.max(...pushed.slice(1).map(({ position }, i) => 1000 * (pushed[i].position[1] - position[1])));
    expect(pull).toBeGreaterThan(0.93 * ratio * push);
    expect(pull).toBeLessThan(1.03 * ratio * Math.max(push, (0.01 * speed) / 0.001));
  },
);

/** How deep two cubes of this half side are in each other, by the separating axis theorem. */
function overlap(a, b, half) {
  const axesOf = ({ rotation: [x, y, z, w] }) => [
    [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)],
    [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)],
    [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)],
  ];
  const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const own = [...axesOf(a), ...axesOf(b)];
  const crossed = own
    .slice(0, 3)
    .flatMap((u) =>
      own.slice(3).map((v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]),
    );
  const apart = [0, 1, 2].map((axis) => a.position[axis] - b.position[axis]);
  return Math.min(
    ...[...own, ...crossed]
      .filter((axis) => dot(axis, axis) > 1e-9)
      .map(
        (axis) =>
          (own.reduce((sum, side) => sum + half * Math.abs(dot(side, axis)), 0) - Math.abs(dot(apart, axis))) /
          Math.sqrt(dot(axis, axis)),
      ),
  );
}

function deepestOverlap(cubes) {
  const nearTo = (a, i) => cubes.slice(0, i).filter((b) => distance(a.position, b.position) < 0.035);
  return Math.max(...cubes.flatMap((a, i) => nearTo(a, i).map((b) => overlap(a, b, 0.01))));
}

function pile(count, side, spacing, ticks) {
  const random = seededRandom(1);
  const world = new HapticWorld({ gravity: [0, -9.81, 0] });
  world.addBody(floor, { position: [0, -0.01, 0] });
  const cubes = Array.from({ length: count }, (_, i) => {
    const position = [
      spacing * (i % side),
      0.02 + spacing * Math.floor(i / side ** 2),
      spacing * (Math.floor(i / side) % side),
    ];
    return world.addBody(cube, { position, rotation: [0, 0, 0, 0].map(() => random() - 0.5), mass: 0.01 });
  });
  const before = deepestOverlap(cubes);
  for (let tick = 1; tick <= ticks; tick++) world.step();

  expect(Math.min(...cubes.map(({ position }) => position[1]))).toBeGreaterThan(0.0099);
  return [before, deepestOverlap(cubes)];
}

test("turned cubes fall into a pile, and none rests inside another", { tags: ["long"] }, () => {
  expect(pile(48, 2, 0.036, 1000)[1]).toBeLessThan(1e-4);
});

test.each([
  [2, 0],
  [8, 0.012],
])("%i cubes that start deep inside each other are eased apart", (count, spacing) => {
  const [before, after] = pile(count, 2, spacing, 4000);
  expect([before > 0.012, after < 1e-4]).toEqual([true, true]);
});

test.each([
  [0.004999, 24],
  [0.005, 31],
])(
  "a point that is stroked into the hairline crack round a chamfered pin never leaves the surface (%#)",
  async (radius, sides) => {
    // The corners of a pin of 32 sides cut through those of its hole.
    const profile = [
      [0, 0],
      [0.0047, 0],
      [radius, -0.0001],
      [radius, -0.007],
    ];
    const around = (i) => [Math.cos((Math.PI * i) / 16), Math.sin((Math.PI * i) / 16)];
    const pin = {
      positions: profile.flatMap(([own, y], row) =>
        Array.from({ length: 32 }, (_, i) =>
          [around(i)[0], 0, around(i)[1]].map((value) => value * (own + (row === 3 ? 5e-6 : 0))).with(1, y),
        ).flat(),
      ),
      indices: Array.from({ length: 96 }, (_, at) => [at, at - (at % 32) + ((at + 1) % 32)]).flatMap(([a, b]) => [
        a,
        b,
        a + 32,
        b,
        b + 32,
        a + 32,
      ]),
    };
    const mesh = joined(plateWithHole(0.005, 0.007, sides), pin);
    const [peer, shape, random] = [fastestPeerTree(mesh), await bakePoint(mesh), seededRandom(2)];
    let highest = 0;
    for (let stroke = 0; stroke < 200; stroke++) {
      const [from, to] = [0, 1].map(() => [0.016 * (random() - 0.5), -0.003, 0.016 * (random() - 0.5)]);
      const world = new HapticWorld();
      world.addBody(shape);
      const tool = world.addTool({ kind: "point", position: from.with(1, 0.001) });
      glide(world, tool, from.with(1, 0.001), from, 10);
      for (const { position, isTouching } of glide(world, tool, from, to, 150))
        if (isTouching) highest = Math.max(highest, peerPointDistance(peer, position));
    }

    expect(highest).toBeLessThan(2e-5);
  },
);
