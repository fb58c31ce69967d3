/** Texture between two objects: the kernel, and the experiments of Otaduy 2004, chapter 4. */
import { HapticWorld } from "babylon-haptics/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GapField, TILE, WINDOW, WINDOW_STRIDE } from "../../src/plugin/collision/texture/gapField.js";
import { HeightTile } from "../../src/plugin/collision/texture/heightTile.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ball, box, joined, ridgedSheet, sheet, shifted } from "../support/meshes.js";
import { peerRay, peerTree } from "../support/peer.js";
import { bakePoint, bakeRigid, drive, ease, FRICTIONLESS, glide, range, turn } from "../support/simulate.js";

const waves = (size, height) => ({ ...FRICTIONLESS, texture: { pattern: "waves", size, height } });
const floor = await bakeRigid(sheet(0.3));

describe("the gap kernel", () => {
  const [simd, plain] = [new GapField(true), new GapField(false)];

  test("gives the plain TypeScript's gaps, holes and edges included", () => {
    expect([simd.isSimd, plain.isSimd]).toEqual([true, false]);
    const property = fc.property(fc.nat(), (seed) => {
      const random = seededRandom(seed);
      const heights = (length) => Float32Array.from({ length }, () => (random() < 0.02 ? Number.NaN : 4 * random()));
      const [tool, body, angle] = [heights(WINDOW * WINDOW_STRIDE), heights(TILE * TILE), 7 * random()];
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      const terms = [20 + 56 * random(), 20 + 56 * random(), 8, cosine, sine, 0.1, sine, -cosine, -0.05, 0.1, 0.2, -1];
      for (const field of [simd, plain]) {
        field.terms.set(terms);
        field.measure(tool, body);
      }
      // In float32 a sample right on a pixel's edge may fall on its other side, beside a hole.
      const differing = plain.gaps.filter(
        (gap, i) => !Object.is(gap, simd.gaps[i]) && !(Math.abs(gap - simd.gaps[i]) < 1e-3),
      );
      expect(differing.length).toBeLessThan(3);
      expect(simd.least).toBeCloseTo(plain.least, 3);
      expect(plain.gaps.some(Number.isFinite)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("gives the depth of a paraboloid in a tilted plane", () => {
    const tool = new Float32Array(WINDOW * WINDOW_STRIDE).map(
      (_, i) => -(((i % WINDOW_STRIDE) - 25) ** 2 + (Math.floor(i / WINDOW_STRIDE) - 25) ** 2) / 40,
    );
    simd.terms.set([25, 75, 9, 1, 0, 0, 0, -1, 0, 0, 0, -1]);
    simd.measure(
      tool,
      new Float32Array(TILE * TILE).map((_, i) => 0.2 * (i % TILE)),
    );
    // Its lowest point is 1 under the plane, and the slope s adds s² r / 2 for a radius r of 20.
    expect(simd.least).toBeCloseTo(-1.4, 4);
  });
});

test("a tile baked from the mesh has the heights that a peer's rays find", async () => {
  const mesh = ball(0.05, 20_000, 0.03);
  const [{ triangles }, peer] = [await bakePoint(mesh), peerTree(mesh)];
  const tile = Object.assign(new HeightTile(TILE, TILE), { spacing: 3e-4 });
  const outwards = Float64Array.of(2 / 7, 3 / 7, 6 / 7);
  tile.bake(
    triangles,
    outwards.map((value) => 0.05 * value),
    outwards,
    Float64Array.of(1, 0, 0),
  );
  const point = new Float64Array(3);
  for (let i = 0; i < TILE * TILE; i += 7) {
    tile.locate(point, i);
    const hit = peerRay(
      peer,
      point.map((value, axis) => value + 0.02 * outwards[axis]),
      outwards.map((value) => -value),
    );
    expect(hit.distance).toBeCloseTo(0.02, 7);
  }
});

const [PITCH, HEIGHT] = [0.004, 0.001];
const MESH = { ...FRICTIONLESS, texture: { pattern: "mesh", size: PITCH } };
/** A block and a plate, both ridged along Z, and the height of the block's origin when the ridges mesh at x = PITCH / 2. */
const PAIRS = [
  ["height maps", waves(PITCH, HEIGHT), shifted(box(0.024, 0.01, 0.024), [0, 0.005, 0]), sheet(0.1)],
  ["full-resolution meshes", MESH, ridgedSheet(0.024, PITCH, HEIGHT, -1), ridgedSheet(0.08, PITCH, HEIGHT, 1)],
];

describe.each(PAIRS)("two blocks ridged by %s", (_, material, upper, lower) => {
  const start = [PITCH / 2, 0.004, 0];
  const pressed = [PITCH / 2, -0.001, 0];

  async function interlocked() {
    const world = new HapticWorld();
    world.addBody(await bakeRigid(lower), { material });
    const tool = world.addTool({ kind: "rigid", shape: await bakeRigid(upper), material, position: start });
    glide(world, tool, start, pressed, 100, 100);
    return { world, tool };
  }

  test("give almost no force along the ridges", async () => {
    const { world, tool } = await interlocked();
    // Crest in trough, plus the skin.
    expect(tool.position[1]).toBeGreaterThan(HEIGHT);
    expect(tool.position[1]).toBeLessThan(HEIGHT + 2e-4);
    const ticks = drive(world, tool, 1000, (tick) => [pressed[0], pressed[1], 0.015 * ease(tick / 1000)]);
    expect(Math.max(...ticks.map(({ force }) => Math.hypot(force[0], force[2]) / force[1]))).toBeLessThan(0.03);
    expect(range(ticks.map((tick) => tick.position[1]))).toBeLessThan(2e-5);
  });

  test("move in a staircase across them", async () => {
    const { world, tool } = await interlocked();
    const ticks = drive(world, tool, 2000, (tick) => [pressed[0] + (4 * PITCH * tick) / 2000, pressed[1], 0]);
    const speeds = ticks.slice(1).map((tick, i) => (tick.position[0] - ticks[i].position[0]) / ((4 * PITCH) / 2000));
    // It waits in a trough, and then it leaps to the next.
    const troughs = ticks
      .filter((tick) => tick.position[1] < 1.2 * HEIGHT)
      .map((tick) => tick.position[0] / PITCH - 0.5);
    expect([...new Set(troughs.map((trough) => Math.abs(Math.round(trough))))]).toEqual([0, 1, 2, 3, 4]);
    expect(Math.max(...troughs.map((trough) => Math.abs(trough - Math.round(trough))))).toBeLessThan(0.05);
    expect(Math.max(...speeds)).toBeGreaterThan(10);
    // It cannot climb until the pull is the steepest slope times the load.
    const waiting = (((Math.PI * HEIGHT) / PITCH) * (HEIGHT - pressed[1])) / PITCH;
    expect(speeds.filter((speed) => speed < 0.5).length / speeds.length).toBeGreaterThan(waiting);
    expect(range(ticks.map((tick) => tick.position[1])) / HEIGHT).toBeCloseTo(1, 0);
    expect(Math.min(...ticks.map(({ force }) => force[0] / force[1]))).toBeLessThan(-0.5);
  });

  test("rise when twisted, until crest stands on crest", async () => {
    const { world, tool } = await interlocked();
    const ticks = drive(world, tool, 1000, (tick) => ({
      position: pressed,
      rotation: turn([0, 1, 0], 0.6 * ease(tick / 900)),
    }));
    expect(Math.abs(tool.position[1] - 2 * HEIGHT - 1e-4)).toBeLessThan(1e-4);
    expect(Math.min(...ticks.map((tick) => tick.torque[1]))).toBeLessThan(-0.002);
  });
});

describe("roughness, as the greatest sideways acceleration of a hand that drags a ball over a grating", () => {
  const balls = new Map();

  /** The hand is a mass on a spring and a damper. It leans on the grating, and is led across it at a steady speed. */
  async function roughness(radius, spacing, load) {
    if (!balls.has(radius)) balls.set(radius, await bakeRigid(ball(radius, 2000)));
    const [mass, stiffness, damping, speed] = [0.05, 300, 5, 0.02];
    const world = new HapticWorld();
    world.addBody(floor, { material: waves(spacing, 5e-4) });
    const [position, velocity] = [
      [0, radius + 7e-4, 0],
      [0, 0, 0],
    ];
    const tool = world.addTool({ kind: "rigid", shape: balls.get(radius), position, stiffness: 2000, mass: 0.002 });
    let greatest = 0;
    for (let tick = 0; tick < 400 + (2000 * spacing) / speed; tick++) {
      const sideways =
        tool.force[0] + stiffness * ((speed * tick) / 1000 - position[0]) + damping * (speed - velocity[0]);
      velocity[0] += sideways / mass / 1000;
      velocity[1] += (tool.force[1] - load - damping * velocity[1]) / mass / 1000;
      for (const axis of [0, 1]) position[axis] += velocity[axis] / 1000;
      tool.setDevicePose(position);
      world.step();
      if (tick > 400) greatest = Math.max(greatest, Math.abs(sideways / mass));
    }
    return greatest;
  }

  test("grows with the applied force", async () => {
    const found = [];
    for (const load of [0.3, 0.6, 1.2]) found.push(await roughness(0.002, 0.004, load));
    expect(found[1]).toBeGreaterThan(1.3 * found[0]);
    expect(found[2]).toBeGreaterThan(1.3 * found[1]);
  });

  test("rises and falls with the spacing, and peaks at a wider one for a larger ball", { tags: "long" }, async () => {
    const spacings = [0.001, 0.0015, 0.002, 0.003, 0.004, 0.006, 0.008, 0.012, 0.016];
    const peaks = [];
    for (const radius of [0.001, 0.005]) {
      const found = [];
      for (const spacing of spacings) found.push(await roughness(radius, spacing, 0.6));
      expect(Math.max(found[0], found.at(-1))).toBeLessThan(0.7 * Math.max(...found));
      peaks.push(spacings[found.indexOf(Math.max(...found))]);
    }
    expect(peaks[1]).toBeGreaterThan(1.4 * peaks[0]);
  });
});

test.each([[1000], [200]])(
  "a ball follows a grating's profile as geometry says, with contacts at %i Hz",
  async (contactRate) => {
    const [radius, size, height] = [0.004, 0.005, 0.001];
    const world = new HapticWorld({ contactRate });
    world.addBody(floor, { material: waves(size, height) });
    const tool = world.addTool({ kind: "rigid", shape: await bakeRigid(ball(radius, 5000)), position: [0, 0.006, 0] });
    glide(world, tool, [0, 0.006, 0], [0, 0.0035, 0], 100, 50);
    const skin = 0.005 * radius;
    const restingHeight = (x) =>
      Math.max(
        ...Array.from({ length: 399 }, (_, i) => {
          const aside = ((i - 199) / 200) * radius;
          return (
            (height * (1 + Math.cos((2 * Math.PI * (x + aside)) / size))) / 2 +
            Math.sqrt((radius + skin) ** 2 - aside ** 2)
          );
        }),
      );
    const ticks = drive(world, tool, 1200, (tick) => [tick * 1e-5, 0.0035, 0]);
    const errors = ticks.map(({ position }) => position[1] - restingHeight(position[0]));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.02 * height);
  },
);

test.each([
  [{ pattern: "mesh" }, 3e-4],
  [{ pattern: "mesh" }, 1e-3],
  [{ pattern: "noise", height: 3e-4 }, 7e-4],
])("a cube goes down a slot with %j and %f m to spare, and stands on its floor", async (texture, spare) => {
  const walls = [-1, 1].map((side) => shifted(box(0.02, 0.03, 0.08), [side * (0.02 + spare), -0.015, 0]));
  const world = new HapticWorld();
  world.addBody(await bakeRigid(joined(...walls, shifted(sheet(0.08), [0, -0.03, 0]))), { material: { texture } });
  const tool = world.addTool({ kind: "rigid", shape: await bakeRigid(box(0.02, 0.02, 0.02)), position: [0, 0.02, 0] });
  glide(world, tool, [0, 0.02, 0], [0, -0.023, 0], 800, 100);
  expect(Math.abs(tool.position[1] + 0.02 - 1e-4 - (texture.height ?? 0))).toBeLessThan(1e-4);
});
