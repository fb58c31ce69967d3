import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { bush, peg } from "../../assets/shapes/fits.js";
import { tube } from "../../assets/shapes/surface.js";
import { PATCH_TEST_WORK, QUERY_WORK } from "../../src/plugin/collision/field/handOver.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { ballJoint } from "../bench/pairs.js";
import { GEAR, meshingGears, nutOnBolt, pegInBore, THREAD } from "../support/fits.js";
import { box, ring, sheet, stick } from "../support/meshes.js";
import { peerIntersects, peerTree } from "../support/peer.js";
import {
  bakeRigid,
  drive,
  ease,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  POINTING_DOWN,
  queryOf,
  turn,
} from "../support/simulate.js";

async function assemble(fit, options = {}, worldOptions = {}) {
  const world = new HapticWorld(worldOptions);
  const [body, shape] = [await bakeRigid(fit.body), await bakeRigid(fit.tool)];
  world.addBody(body, { material: fit.material });
  const tool = world.addTool({ kind: "rigid", shape, position: fit.path(0), rotation: fit.rotation, ...options });
  return { world, tool };
}

/** Follows the fit's path. `work` is that of each tick's query. */
function play({ world, tool }, fit, ticks) {
  const work = [];
  const path = (tick) => {
    work.push(PATCH_TEST_WORK * queryOf(tool).tests);
    return { position: fit.path(tick / 1000, tool), rotation: fit.turning?.(tick / 1000) };
  };
  return { ticks: drive(world, tool, ticks, path), work: work.slice(2) };
}

function crossings(fit, ticks, every) {
  const [body, tool] = [peerTree(fit.body), peerTree(fit.tool)];
  return ticks.flatMap((pose, tick) => (tick % every === 0 && peerIntersects(body, tool, pose) ? tick : []));
}

/** As a scan or a careless export gives it: with holes, with triangles turned over, and with no shared vertices. */
function spoiled({ positions, indices }) {
  const random = seededRandom(7);
  const corners = Array.from({ length: indices.length / 3 }, (_, i) => [...indices.subarray(3 * i, 3 * i + 3)])
    .filter(() => random() > 0.03)
    .flatMap((triangle) => (random() < 0.2 ? triangle.reverse() : triangle));
  const jittered = corners.flatMap((vertex) =>
    [...positions.subarray(3 * vertex, 3 * vertex + 3)].map((value) => value + 2e-6 * random()),
  );
  return { positions: Float32Array.from(jittered), indices: Uint32Array.from(corners.keys()) };
}

describe.each([5000, 50_000])("with %i triangles a side", (triangles) => {
  const options = triangles > 5000 ? { tags: "long" } : {};

  test.each([
    [0.0003, "clod"],
    [0.0001, "clod"],
    [0.00005, "field"],
  ])('a peg with %f m of play enters its bore with "%s", and the play is felt', options, async (play, contact) => {
    const fit = { ...pegInBore(triangles, play), material: FRICTIONLESS };
    const { world, tool } = await assemble(fit, { contact });
    glide(world, tool, fit.path(0), [0, -0.02, 0], 800, 200);
    expect(tool.position[1]).toBeCloseTo(-0.02, 4);
    const pushed = glide(world, tool, [0, -0.02, 0], [0.002, -0.02, 0], 300, 200);
    expect(Math.abs(tool.position[0] - play)).toBeLessThan(1.5e-4);
    expect(tool.force[0]).toBeCloseTo(-500 * (0.002 - tool.position[0]), 2);
    expect(crossings(fit, pushed, 100)).toEqual([]);
  });

  test("a turn of a nut takes it one pitch down its bolt, and it cannot be pulled off", options, async () => {
    const fit = nutOnBolt(triangles);
    const scene = await assemble(fit);
    const { ticks, work } = play(scene, fit, 3000);
    expect(ticks[999].position[1] - ticks[2999].position[1]).toBeCloseTo(THREAD.pitch, 4);
    expect(largestStep(ticks.slice(600))).toBeLessThan(0.02);
    expect(Math.max(...work)).toBeLessThan(2 * QUERY_WORK);
    const low = scene.tool.position[1];
    const pulled = drive(scene.world, scene.tool, 300, () => [0, 0.1, 0]);
    // The flanks lean by 30 degrees, so the nut has that much of its radial clearance to each side.
    const backlash = 2 * THREAD.clearance * Math.tan(Math.PI / 6);
    expect(Math.abs(scene.tool.position[1] - low - backlash)).toBeLessThan(1.5e-4);
    expect(crossings(fit, [...ticks, ...pulled], 100)).toEqual([]);
  });

  test.each([pegInBore, ballJoint, meshingGears])(
    "%o moves smoothly, within its work, and never crosses",
    options,
    async (make) => {
      const fit = make(triangles);
      const { ticks, work } = play(await assemble(fit), fit, 2500);
      expect(ticks.filter(({ isTouching }) => isTouching).length).toBeGreaterThan(1400);
      expect(largestStep(ticks.slice(1100))).toBeLessThan(0.03);
      expect(Math.max(...work)).toBeLessThan(2 * QUERY_WORK);
      expect(crossings(fit, ticks, 100)).toEqual([]);
    },
  );
});

test("a gear that is led round a still one, with a slack wrist, is turned twice as far by its teeth", async () => {
  const fit = meshingGears(5000);
  const scene = await assemble({ ...fit, material: FRICTIONLESS });
  play(scene, fit, 800);
  const angleOf = ({ rotation }) => 2 * Math.atan2(rotation[1], rotation[3]);
  const start = angleOf(scene.tool);
  drive(scene.world, scene.tool, 2500, (tick) => ({
    position: fit.path(0.8 + Math.min(1.2, tick / 1000)),
    rotation: turn([0, 1, 0], angleOf(scene.tool)),
  }));
  const [x, , z] = scene.tool.position;
  const slack = GEAR.backlash / ((GEAR.teeth * GEAR.module) / 2);
  expect(Math.atan2(-z, x)).toBeGreaterThan(0.5);
  expect(Math.abs(angleOf(scene.tool) - start - 2 * Math.atan2(-z, x))).toBeLessThan(slack);
});

test("a peg and a bore with holes, turned triangles and no shared vertices fit as the clean ones do", async () => {
  const clean = pegInBore(5000);
  const dirty = { ...clean, body: spoiled(clean.body), tool: spoiled(clean.tool) };
  const [expected, found] = [play(await assemble(clean), clean, 2000), play(await assemble(dirty), dirty, 2000)];
  const apart = found.ticks.map(
    ({ position }, tick) =>
      Math.hypot(position[0], position[2]) -
      Math.hypot(expected.ticks[tick].position[0], expected.ticks[tick].position[2]),
  );
  expect(Math.max(...apart.map(Math.abs))).toBeLessThan(1e-4);
  expect(crossings(clean, found.ticks, 50)).toEqual([]);
});

describe.each([1000, 200])("with contacts at %i Hz, a hand that lunges and twists", (contactRate) => {
  const lunges = (seed, middle, reach) => {
    const random = seededRandom(seed);
    const pose = () => ({
      position: middle.map((value, axis) => value + reach[axis] * (2 * random() - 1)),
      rotation: turn([random() - 0.5, random() - 0.5, random() - 0.5], random()),
    });
    const poses = Array.from({ length: 25 }, pose);
    return (tick) => poses[Math.floor(tick / 61)];
  };

  test.each([
    ["a nut on its bolt", () => nutOnBolt(5000), [0, 0.024, 0], [0.02, 0.02, 0.02]],
    [
      "a peg in its bore",
      () => ({ ...pegInBore(5000), path: () => [0, -0.02, 0] }),
      [0, -0.02, 0],
      [0.02, 0.003, 0.02],
    ],
    [
      "a ring over an open sheet",
      () => ({ body: sheet(0.3, 50), tool: ring(0.02, 0.003, 5000, 0.15), path: () => [0, 0.03, 0] }),
      [0, 0, 0],
      [0.03, 0.03, 0.03],
    ],
    [
      "an open sheet over another",
      () => ({ body: sheet(0.3, 50), tool: sheet(0.04, 30), path: () => [0, 0.03, 0] }),
      [0, 0, 0],
      [0.03, 0.03, 0.03],
    ],
  ])("does not get %s through", { tags: "long" }, async (_, make, middle, reach) => {
    const fit = make();
    const { world, tool } = await assemble(fit, {}, { contactRate });
    const ticks = drive(world, tool, 1500, lunges(contactRate, middle, reach));
    const rests = ticks.filter((_, tick) => tick % 61 === 59);
    expect(crossings(fit, rests, 1)).toEqual([]);
    if (middle[1] === 0) expect(Math.min(...ticks.map(({ position }) => position[1]))).toBeGreaterThan(-1e-3);
    else expect(Math.max(...ticks.map(({ position }) => Math.hypot(position[0], position[2])))).toBeLessThan(2e-3);
  });
});

test("the field takes over from the CLODs, and gives back, with no step in the force", async () => {
  const fit = { body: bush(0.0103, 0.02, 0.03, 20_000), tool: peg(0.01, 0.04, 5000), path: () => [0.06, 0.001, 0] };
  const { world, tool } = await assemble({ ...fit, material: FRICTIONLESS });
  world.addBody(await bakeRigid(box(0.2, 0.01, 0.2)), { position: [0, -0.0352, 0], material: FRICTIONLESS });
  const methods = [];
  const ticks = drive(world, tool, 2000, (tick) => {
    const method = [...queryOf(tool).pairs.values()][0]?.clod.isOnField ? "field" : "clod";
    if (method !== methods.at(-1)) methods.push(method);
    return [0.06 - 0.021 * (ease(tick / 1000) - ease(tick / 1000 - 1)), -0.02 * ease(tick / 400), 0];
  });
  expect(Math.max(...ticks.map(({ force }) => force[0]))).toBeGreaterThan(0.5);
  expect(methods).toEqual(["clod", "field", "clod"]);
  expect(largestStep(ticks.slice(500))).toBeLessThan(0.02);
});

test.each([0.001, 0.005])(
  "a pin of radius %f, with long thin triangles, stops on a plate of twelve",
  async (radius) => {
    for (const contact of ["clod", "field"]) {
      const fit = {
        body: box(0.3, 0.02, 0.3),
        tool: stick(radius, 0.04, 64),
        rotation: POINTING_DOWN,
        path: () => [0.03, 0.037, 0.01],
      };
      const { world, tool } = await assemble(fit, { contact });
      glide(world, tool, fit.path(), [0.03, 0.025, 0.01], 1000, 100);
      expect([tool.position[1], tool.force[1]]).toEqual([expect.closeTo(0.03, 3), expect.closeTo(2.5, 0)]);
    }
  },
);

test.each(["clod", "field"])('open tubes with "%s" are apart again after a hand has wrenched them', async (contact) => {
  const open = (radius) =>
    tube(1, 128, (along, turns) => [
      radius * Math.cos(2 * Math.PI * turns),
      0.03 * along - 0.015,
      radius * Math.sin(2 * Math.PI * turns),
    ]);
  const fit = { body: open(0.0103), tool: open(0.01), path: () => [0, 0, 0], material: FRICTIONLESS };
  const { world, tool } = await assemble(fit, { contact });
  const random = seededRandom(4);
  const within = (reach) => reach * (2 * random() - 1);
  for (let wrench = 0; wrench < 20; wrench++) {
    const pose = {
      position: [within(0.02), within(0.002), within(0.02)],
      rotation: turn([within(1), 0, within(1)], within(0.6)),
    };
    drive(world, tool, 60, () => pose);
  }
  const rest = drive(world, tool, 300, () => ({ position: [0, 0, 0], rotation: [0, 0, 0, 1] })).at(-1);
  expect([crossings(fit, [rest], 1), norm(rest.force) < 0.01]).toEqual([[], true]);
});

test("the same run gives the same forces", async () => {
  const fit = pegInBore(5000);
  const [first, second] = [play(await assemble(fit), fit, 1200), play(await assemble(fit), fit, 1200)];
  expect(second.ticks).toEqual(first.ticks);
});
