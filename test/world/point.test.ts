/** The point tool against geometry. The oracle is three-mesh-bvh. */
import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { DoubleSide, Ray, Vector3 } from "three";
import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, joined, ring, sheet, shifted, stick } from "../support/meshes.js";
import { peerTree } from "../support/peer.js";
import {
  bakePoint,
  distance,
  drive,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  pointOver,
  turn,
} from "../support/simulate.js";

const UNSHADED = { ...FRICTIONLESS, creaseAngle: 0 };

/** Every triangle on its own, with some repeated and some of no area. */
function dirtied({ positions, indices }) {
  const corners = [...indices, ...indices.slice(0, 300), 0, 0, 1, 2, 2, 2];
  const soup = corners.flatMap((index) => [0, 1, 2].map((axis) => positions[3 * index + axis]));
  return { positions: soup, indices: corners.map((_, i) => i) };
}

function spiky(mesh) {
  const random = seededRandom(5);
  const gains = new Map();
  const gainAt = (at) => {
    const key = [0, 1, 2].map((axis) => Math.round(1e6 * mesh.positions[at + axis])).join();
    if (!gains.has(key)) gains.set(key, 0.6 + 0.8 * random());
    return gains.get(key);
  };
  return {
    positions: Array.from(mesh.positions, (value: number, i) => value * gainAt(i - (i % 3))),
    indices: mesh.indices,
  };
}

const overlapping = [box(0.09, 0.02, 0.09, 3), shifted(ball(0.035, 600), [0.01, 0.015, 0]), stick(0.004, 0.1)];
/** Each scene's bodies, and the mesh that the oracle sees if it is not the same. */
const SCENES = [
  ["a knobbly ring", [ring(0.03, 0.012, 6000, 0.3)]],
  ["a thin-walled cup", [shifted(cup(4000), [0, -0.04, 0])]],
  ["a ball of spikes and clefts", [spiky(ball(0.035, 800))]],
  ["a plate 0.05 mm thick", [box(0.08, 5e-5, 0.08, 2)]],
  ["a soup of dirty triangles", [dirtied(ball(0.04, 2000, 0.2))], ball(0.04, 2000, 0.2)],
  ["parts of one mesh that cut through each other", [joined(...overlapping)]],
  ["bodies that cut through each other", overlapping],
];

describe.each(SCENES)("in 200,000 erratic ticks on %s", (_, meshes, clean) => {
  const peer = peerTree(clean ?? joined(...meshes));
  const skew = new Vector3(0.31, 0.83, 0.47).normalize();
  const windings = (point) =>
    peer
      .raycast(new Ray(new Vector3(...point), skew), DoubleSide)
      .reduce((sum, hit) => sum + Math.sign(hit.face.normal.dot(skew)), 0);
  const isClear = (from, to, beyond) => {
    const ray = new Ray(new Vector3(...from), new Vector3(...to).sub(new Vector3(...from)).normalize());
    return !peer.raycastFirst(ray, DoubleSide, 0, distance(from, to) + beyond);
  };

  test("the point is never inside, and never stuck", { tags: "long" }, async () => {
    const world = new HapticWorld();
    const bodies = [];
    for (const mesh of meshes) bodies.push(world.addBody(await bakePoint(mesh)));
    let device = [0, 0.09, 0];
    const tool = world.addTool({ kind: "point", position: device });
    const random = seededRandom(3);
    const spread = (size) => [0, 1, 2].map(() => size * (2 * random() - 1));
    const counts = { inside: 0, stuck: 0, notNearest: 0, touching: 0, free: 0 };
    let velocity = [0, 0, 0];
    for (let tick = 0; tick < 200_000; tick++) {
      const isSlippery = tick % 20_000 < 10_000;
      if (tick % 10_000 === 0) for (const body of bodies) body.setMaterial(isSlippery ? FRICTIONLESS : "plastic");
      // From a crawl to over 5 m/s, with now and then a leap.
      if (random() < 0.03) velocity = spread(0.005 * 0.01 ** random());
      device =
        random() < 0.002
          ? spread(0.06)
          : device.map((value, axis) => Math.max(-0.06, Math.min(0.06, value + velocity[axis])));
      tool.setDevicePose(device);
      world.step();
      const position = [...tool.position];
      const gap = distance(position, device);
      counts[tool.isTouching ? "touching" : "free"]++;
      if (windings(position) > 0) counts.inside++;
      if (gap > 1e-5 && isClear(position, device, 0)) counts.stuck++;
      if (!isSlippery || tick % 10 > 0 || gap < 1e-3) continue;
      // Given a moment, no short way round is nearer either.
      for (let i = 0; i < 3; i++) world.step();
      const settled = [...tool.position];
      const aside = spread(1e-4).map((value, axis) => value + settled[axis]);
      if (distance(aside, device) < distance(settled, device) - 3e-5 && isClear(settled, aside, 2e-5))
        counts.notNearest++;
    }
    expect(counts).toMatchObject({ inside: 0, stuck: 0, notNearest: 0 });
    expect(Math.min(counts.touching, counts.free)).toBeGreaterThan(10_000);
  });
});

describe("flat ground gives no sideways force", () => {
  const jittered = sheet(0.1, 20);
  const random = seededRandom(1);
  jittered.positions = jittered.positions.map((value, i) => (i % 3 === 1 ? 0 : value + 0.002 * (random() - 0.5)));
  const flipped = sheet(0.1, 10);
  flipped.indices = flipped.indices.map((index, i, all) => (i % 9 < 2 ? all[i + (i % 9 === 0 ? 1 : -1)] : index));
  const fan = { positions: [0, 0, 0], indices: [] };
  for (let i = 0; i < 1000; i++) {
    fan.positions.push(0.06 * Math.cos((i * Math.PI) / 500), 0, -0.06 * Math.sin((i * Math.PI) / 500));
    fan.indices.push(0, i + 1, ((i + 1) % 1000) + 1);
  }
  const tiles = (tile) =>
    Array.from({ length: 16 }, (_, i) => shifted(tile(i), [0.02 * (i % 4) - 0.03, 0, 0.02 * (i >> 2) - 0.03]));
  const block = () => shifted(box(0.02, 0.01, 0.02), [0, -0.005, 0]);
  const inFloat32 = ({ positions, indices }) => ({ positions: Float32Array.from(positions), indices });

  test.each([
    ["irregular triangles", [jittered]],
    ["triangles wound either way", [flipped]],
    ["a fan of 1,000 slivers", [fan]],
    ["tiles with T-junctions", [joined(...tiles((i) => sheet(0.02, 1 + (i % 3))))]],
    ["a body for each tile", tiles(() => sheet(0.02))],
    ["tiles that overlap", tiles(() => sheet(0.027))],
    ["blocks in one mesh", [joined(...tiles(block))]],
    ["a body for each block", tiles(block)],
    [
      "blocks with hairline cracks",
      tiles(() => shifted(box(0.02 - 1e-7, 0.01, 0.02 - 1e-7), [0, -0.005, 0])).map(inFloat32),
    ],
  ])("on %s", async (_, meshes) => {
    const world = new HapticWorld();
    for (const mesh of meshes) world.addBody(await bakePoint(mesh), { material: FRICTIONLESS });
    const tool = world.addTool({ kind: "point", position: [0, 0.001, 0] });
    // Along seams and through their crossings, in steps that land right on them; then anywhere.
    const zigzag = (tick) => 0.03 - Math.abs(((tick + 300) % 1200) * 1e-4 - 0.06);
    const ticks = [
      ...drive(world, tool, 1200, (tick) => [zigzag(tick), -0.002, 0]),
      ...drive(world, tool, 1200, (tick) => [zigzag(tick), -0.002, zigzag(tick)]),
      ...drive(world, tool, 5000, (tick) => [0.035 * Math.sin(tick / 130), -0.002, 0.035 * Math.sin(tick / 47)]),
    ];
    expect(Math.max(...ticks.map(({ force }) => distance(force, [0, 1, 0])))).toBeLessThan(0.003);
  });
});

describe("corners hold", () => {
  const room = box(0.1, 0.1, 0.1, 3);
  const walls = [0, 1, 2].map((axis) =>
    shifted(
      box(...[0, 1, 2].map((other) => (other === axis ? 0.02 : 0.2))),
      [0, 1, 2].map((other) => (other === axis ? -0.06 : 0)),
    ),
  );

  test.each([
    ["one mesh", [{ ...room, indices: [...room.indices].reverse() }]],
    ["three bodies", walls],
    ["three slabs through each other in one mesh", [joined(...walls)]],
  ])("of %s", async (_, meshes) => {
    const world = new HapticWorld();
    for (const mesh of meshes) world.addBody(await bakePoint(mesh), { material: FRICTIONLESS });
    const tool = world.addTool({ kind: "point" });
    glide(world, tool, [0, 0, 0], [-0.052, -0.052, 0.01], 100);
    expect(distance(tool.force, [1, 1, 0])).toBeLessThan(0.005);
    glide(world, tool, [-0.052, -0.052, 0.01], [-0.052, -0.052, -0.052], 100);
    expect(distance(tool.force, [1, 1, 1])).toBeLessThan(0.005);
    const stirred = drive(world, tool, 500, (tick) => [
      -0.06 + 0.009 * Math.sin(tick),
      -0.06 + 0.009 * Math.cos(tick),
      -0.07,
    ]);
    expect(Math.max(...stirred.map((tick) => distance(tick.position, [-0.05, -0.05, -0.05])))).toBeLessThan(1e-5);
  });

  test.each([120, 60, 10, 2])(
    "a groove of %i degrees holds the point at its bottom, and lets it slide along",
    async (degrees) => {
      const slope = 1 / Math.tan((degrees * Math.PI) / 360);
      const { world, tool } = await pointOver(
        sheet(0.1, 2, (x) => slope * Math.abs(x)),
        FRICTIONLESS,
        [0, 0.01, 0],
      );
      glide(world, tool, [0, 0.01, 0], [0, -0.002, 0], 50);
      const ticks = drive(world, tool, 300, (tick) => [
        0.001 * Math.min(1, slope) * Math.sin(tick / 9),
        -0.002,
        0.03 * Math.sin(tick / 50),
      ]);
      for (const { position, device, force } of ticks) {
        expect(distance(position, [0, 0, device[2]])).toBeLessThan(1.5e-4);
        expect(Math.abs(force[2])).toBeLessThan(1e-6);
      }
    },
  );
});

describe("force shading", () => {
  /** The worst angle between the force and the true normal, going round a cylinder of 16 facets. */
  async function round(material, radius, mesh = stick(0.05, 0.1, 16)) {
    const circle = (tick) => [radius * Math.cos(tick / 300), radius * Math.sin(tick / 300), 0.013];
    const { world, tool } = await pointOver(mesh, material, [radius < 0.05 ? 0.06 : 0.04, 0, 0.013]);
    const ticks = drive(world, tool, 1900, circle);
    const errors = ticks.map(({ force, device }) =>
      Math.asin(Math.abs(force[0] * device[1] - force[1] * device[0]) / norm(force) / radius),
    );
    return { degrees: (180 / Math.PI) * Math.max(...errors), step: largestStep(ticks) };
  }

  test("turns facets into a cylinder, from outside and from inside", async () => {
    const [flat, shaded] = [await round(UNSHADED, 0.0475), await round(FRICTIONLESS, 0.0475)];
    expect(flat.degrees).toBeGreaterThan(10);
    expect(shaded.degrees).toBeLessThan(1);
    expect(shaded.step).toBeLessThan(flat.step / 4);
    expect((await round({ ...FRICTIONLESS, sides: "back" }, 0.0515)).degrees).toBeLessThan(1);
  });

  test("gives the normals of a coarse ball", async () => {
    const { world, tool } = await pointOver(ball(0.05, 600), FRICTIONLESS, [0.06, 0, 0]);
    const spiral = (t) =>
      [Math.cos(7 * t) * Math.cos(t), Math.sin(t), Math.sin(7 * t) * Math.cos(t)].map((value) => 0.048 * value);
    for (const { force, device } of drive(world, tool, 2000, (tick) => spiral(tick / 1300))) {
      expect(
        distance(
          force.map((value) => value / norm(force)),
          device.map((value) => value / 0.048),
        ),
      ).toBeLessThan(0.05);
    }
  });

  test("keeps a real crease: the cylinder's end is flat right up to its rim", async () => {
    const { world, tool } = await pointOver(stick(0.05, 0.1, 16), FRICTIONLESS, [0, 0, 0.06]);
    const ticks = drive(world, tool, 490, (tick) => [tick * 1e-4, 0.001, 0.048]);
    expect(Math.max(...ticks.map(({ force }) => distance(force, [0, 0, 1])))).toBeLessThan(1e-6);
  });
});

describe("sides", () => {
  test.each([
    ["both", 1, -1],
    ["front", 1, 0],
    ["back", 0, -1],
    ["none", 0, 0],
  ])("%s", async (sides, fromAbove, fromBelow) => {
    for (const [start, expected] of [
      [1, fromAbove],
      [-1, fromBelow],
    ]) {
      const { world, tool } = await pointOver(sheet(0.1, 3), { sides }, [0.001, 0.005 * start, 0]);
      glide(world, tool, [0.001, 0.005 * start, 0], [0.001, -0.002 * start, 0], 50);
      expect(tool.force[1]).toBeCloseTo(expected, 6);
    }
  });

  test("a side that stops being touchable lets go at once", async () => {
    const { world, tool, body } = await pointOver(sheet(0.1), {});
    glide(world, tool, [0, 0.005, 0], [0, -0.002, 0], 50);
    body.setMaterial({ sides: "back" });
    world.step();
    expect([norm(tool.force), ...tool.position]).toEqual([0, 0, -0.002, 0]);
  });

  test("no tool feels a body that has none", async () => {
    const world = new HapticWorld();
    const shape = await bakeShape(box(0.02, 0.02, 0.02));
    world.addBody(shape, { material: { sides: "none" } });
    const tool = world.addTool({ kind: "rigid", shape, position: [0, 0.03, 0] });
    glide(world, tool, [0, 0.03, 0], [0, 0, 0], 100, 200);
    expect(norm(tool.position)).toBeLessThan(1e-6);
  });
});

test("the point falls off the border of an open sheet", async () => {
  const { world, tool } = await pointOver(sheet(0.1, 4), FRICTIONLESS);
  for (const { device, force } of drive(world, tool, 100, (tick) => [tick * 0.001 - 5e-4, -0.002, 0.003])) {
    expect(force[1]).toBeCloseTo(device[0] < 0.05 ? 1 : 0, 9);
  }
});

describe("a surface that moves", () => {
  test.each([[{}], ["sandpaper"], [{ sides: "front" }]])(
    "into a still hand at 0.2 m/s, posed at 60 Hz, pushes it: %j",
    async (material) => {
      const { world, tool, body } = await pointOver(box(0.2, 2e-4, 0.2), material);
      const ticks = drive(world, tool, 400, (tick) => {
        if (tick % 17 === 0) body.setPose([0, tick * 2e-4, 0]);
        expect(tool.position[1]).toBeGreaterThan(body.position[1] + 1e-4);
        return [0, 0.005, 0];
      });
      expect(tool.force[1]).toBeGreaterThan(3.2);
      expect(largestStep(ticks)).toBeLessThan(0.2);
    },
  );

  test("under the point drags it by sliding friction", async () => {
    const { world, tool, body } = await pointOver(
      sheet(0.2, 8),
      { staticFriction: 0.6, dynamicFriction: 0.3 },
      [0.05, 0.005, 0],
    );
    drive(world, tool, 500, (tick) => {
      body.setPose([0, 0, 0], turn([0, 1, 0], tick / 500));
      return [0.05, -0.002, 0];
    });
    expect(distance(tool.force, [0, 1, -0.3])).toBeLessThan(0.01);
  });
});

test("a late tick does not make a sliding point stick", async () => {
  const { world, tool } = await pointOver(sheet(0.1), { staticFriction: 0.9, dynamicFriction: 0.3 });
  drive(world, tool, 400, (tick) => [tick * 1e-5, -0.002, 0]);
  world.simulation.clock.dt = 0.01;
  drive(world, tool, 1, () => [0.0041, -0.002, 0]);
  expect(tool.force[0]).toBeCloseTo(-0.3, 6);
});
