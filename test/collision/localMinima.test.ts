import { HapticWorld } from "babylon-haptics/core";
import fc from "fast-check";
import { Quaternion, Vector3 } from "three";
import { ExtendedTriangle } from "three-mesh-bvh";
import { describe, expect, test } from "vitest";
import { LocalMinima, Minimum } from "../../src/plugin/collision/lmd/localMinima.js";
import { createPose } from "../../src/plugin/math/pose.js";
import { ball, box, plateWithHole, ring, stick } from "../support/meshes.js";
import { bruteForceDistance, matrixOf, peerIntersects, peerTree, trianglesOf } from "../support/peer.js";
import {
  bakeRigid,
  distance,
  drive,
  ease,
  glide,
  largestStep,
  norm,
  POINTING_DOWN,
  ripple,
  turn,
} from "../support/simulate.js";

/** Nearest points of two triangles that no pair of triangles through those same points improves on, and that face each other. */
function bruteForceMinima(body, tool, pose, range) {
  const [fixed, moved] = [
    trianglesOf(body, undefined, ExtendedTriangle),
    trianglesOf(tool, matrixOf(pose), ExtendedTriangle),
  ];
  const through = (triangles, point) =>
    triangles.filter((own) => own.closestPointToPoint(point, new Vector3()).distanceTo(point) < 1e-9);
  const faces = (triangles, way) => triangles.some((own) => own.getNormal(new Vector3()).dot(way) > 0);
  const minima = [];
  for (const first of fixed) {
    for (const second of moved.filter(({ a }) => a.distanceTo(first.a) < range + 0.04)) {
      const [onBody, onTool] = [new Vector3(), new Vector3()];
      const gap = first.distanceToTriangle(second, onBody, onTool);
      if (
        gap > range ||
        minima.some((known) => known.onBody.distanceTo(onBody) + known.onTool.distanceTo(onTool) < 1e-7)
      )
        continue;
      const [aroundBody, aroundTool] = [through(fixed, onBody), through(moved, onTool)];
      if (aroundBody.some((one) => aroundTool.some((other) => one.distanceToTriangle(other) < gap - 1e-12))) continue;
      const way = onTool.clone().sub(onBody);
      if (faces(aroundBody, way) && faces(aroundTool, way.negate())) minima.push({ gap, onBody, onTool });
    }
  }
  return minima.map(({ gap }) => gap).sort((a, b) => a - b);
}

const gapsOf = ({ values, count }) =>
  Array.from({ length: count }, (_, i) => values[i * Minimum.stride + Minimum.distance]).sort((a, b) => a - b);

describe.each([
  ["bumpy balls", ball(0.03, 400, 0.15), ball(0.02, 200, 0.2), [0, 0.058, 0]],
  ["a block in a ring", ring(0.035, 0.01, 400, 0.1), box(0.025, 0.025, 0.025, 3), [0, 0, 0]],
])("%s", async (_, bodyMesh, toolMesh, position) => {
  const [body, tool] = await Promise.all([bodyMesh, toolMesh].map(bakeRigid));
  const part = fc.integer({ min: -1000, max: 1000 }).map((value) => (value + 0.37) / 1000);
  const poses = fc.sample(fc.tuple(part, part, part, part), { seed: 7, numRuns: 8, unbiased: true }).map((parts) => ({
    position: position.map((value, axis) => value + 0.001 * parts[axis]),
    rotation: new Quaternion(...parts).normalize().toArray(),
  }));
  const minimaWithin = (range) => Object.assign(new LocalMinima(tool, body), { range });

  test("the minima are those that brute force finds, with and without the cones", { tags: "long" }, () => {
    let total = 0;
    for (const pose of poses) {
      const expected = bruteForceMinima(body.triangles, tool.triangles, pose, 0.012);
      const tests = [true, false].map((usesCones) => {
        const minima = minimaWithin(0.012);
        minima.search.usesCones = usesCones;
        minima.findAll(createPose(pose.position, pose.rotation));
        expect(gapsOf(minima)).toEqual(expected.map((gap) => expect.closeTo(gap, 8)));
        return minima.search.tests;
      });
      expect(tests[0]).toBeLessThanOrEqual(tests[1]);
      total += expected.length;
    }
    expect(total).toBeGreaterThan(12);
  });

  test("tracked minima are true ones", () => {
    const [tracked, searched] = [minimaWithin(0.012), minimaWithin(0.012)];
    tracked.findAll(createPose(position, turn([1, 2, 3], 0.3)));
    for (let step = 1; step <= 40; step++) {
      const pose = createPose(position, turn([1, 2, 3], 0.3 + 0.004 * step));
      tracked.track(pose);
      searched.findAll(pose);
      expect(tracked.count).toBeGreaterThan(0);
      for (const gap of gapsOf(tracked)) expect(gapsOf(searched)).toContainEqual(expect.closeTo(gap, 9));
    }
  });
});

async function assembly(bodyMesh, toolMesh, options, worldOptions) {
  const world = new HapticWorld(worldOptions);
  const body = world.addBody(await bakeRigid(bodyMesh), { material: { staticFriction: 0.1, dynamicFriction: 0.1 } });
  return {
    world,
    body,
    tool: world.addTool({ kind: "rigid", shape: await bakeRigid(toolMesh), contact: "lmd", ...options }),
  };
}

describe.each([1000, 250])("with contacts at %i Hz", (contactRate) => {
  test.each([
    ["a ball", ball(0.02, 2000)],
    ["a flat face", box(0.04, 0.04, 0.04, 2)],
  ])("%s feels nothing outside the cutoff, and a force that rises without steps inside it", async (_, mesh) => {
    const { world, tool } = await assembly(
      box(0.3, 0.1, 0.3, 3),
      mesh,
      { cutoff: 0.004, position: [0.01, 0.08, 0] },
      { contactRate },
    );
    const ticks = drive(world, tool, 3000, (tick) => [0.01, 0.08 - 0.013 * ease(tick / 2800), 0]);
    const outside = ticks.filter(({ device }) => device[1] > 0.07405);
    const inside = ticks.filter(({ device }) => device[1] < 0.0738);
    expect(Math.max(...outside.map(({ force }) => norm(force)))).toBeLessThan(1e-3);
    expect(largestStep(ticks)).toBeLessThan(0.02);
    for (let i = 50; i < inside.length - 250; i += 50)
      expect(inside[i].force[1]).toBeGreaterThan(inside[i - 50].force[1]);
    // 7 mm into springs of 500 and 1,031 N/m, in series.
    expect(tool.force[1]).toBeCloseTo(2.36, 1);
    expect(ripple(ticks.slice(-100))).toBeLessThan(0.01);
    expect(norm(tool.torque)).toBeLessThan(1e-3);
    const [least] = tool.minima;
    expect([tool.clearance, least.onBody[1], least.onTool[1] - 0.05]).toEqual(
      [tool.position[1] - 0.07, 0.05, tool.clearance].map((value) => expect.closeTo(value, 4)),
    );
  });

  async function insert(pegRadius) {
    const [plate, peg] = [plateWithHole(0.0105, 0.02), stick(pegRadius, 0.06, 48)];
    const options = { cutoff: 0.001, position: [0.0003, 0.036, 0], rotation: POINTING_DOWN };
    const { world, tool } = await assembly(plate, peg, options, { contactRate });
    const ticks = drive(world, tool, 1500, (tick) => [
      0.0003 + 0.002 * ease(tick / 500 - 1) * Math.sin(tick / 60),
      0.036 - 0.03 * ease(tick / 1200),
      0,
    ]);
    const [fixed, moved] = [plate, peg].map(peerTree);
    expect(ticks.filter((pose, i) => i % 10 === 0 && peerIntersects(fixed, moved, pose))).toEqual([]);
    return {
      tool,
      gap: bruteForceDistance(plate, peg, { position: [...tool.position], rotation: [...tool.rotation] }),
    };
  }

  test("a peg enters a hole with 0.5 mm of clearance, and never meets it", { tags: "long" }, async () => {
    const { tool, gap } = await insert(0.01);
    expect(tool.position[1]).toBeCloseTo(0.006, 3);
    expect(tool.clearance).toBeCloseTo(gap, 4);
  });

  test("a peg that is too large does not enter", async () => {
    const { tool } = await insert(0.0107);
    expect(tool.position[1]).toBeGreaterThan(0.029);
    expect(tool.force[1]).toBeGreaterThan(3);
  });
});

test("a spring off the grip gives its force's moment, and parts come, move and go", async () => {
  const { world, body, tool } = await assembly(ball(0.01, 2000), box(0.1, 0.01, 0.02), {
    cutoff: 0.004,
    position: [-0.03, 0.025, 0],
  });
  glide(world, tool, [-0.03, 0.025, 0], [-0.03, 0.017, 0], 300, 300);
  const [{ onTool }] = tool.minima;
  const [x, y] = [onTool[0] - tool.position[0], onTool[1] - tool.position[1]];
  expect(tool.force[1]).toBeGreaterThan(0.3);
  expect(tool.torque[2]).toBeCloseTo(x * tool.force[1] - y * tool.force[0], 4);
  const hold = () => glide(world, tool, [-0.03, 0.017, 0], [-0.03, 0.017, 0], 1, 300).at(-1);
  const other = world.addBody(body.body.shape, { position: [-0.06, 0, 0] });
  expect([Math.abs(hold().torque[2]) < 1e-3, tool.minima.length]).toEqual([true, 2]);
  other.setPose([-0.06, -0.01, 0]);
  world.removeBody(body);
  expect([distance(hold().force, [0, 0, 0]) < 1e-6, tool.clearance]).toEqual([true, Number.POSITIVE_INFINITY]);
});
