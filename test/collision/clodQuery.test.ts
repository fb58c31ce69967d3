import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { ClodPair } from "../../src/plugin/collision/clod/clodPair.js";
import { ContactPoints, Point } from "../../src/plugin/collision/contactPoints.js";
import { createPose } from "../../src/plugin/math/pose.js";
import { direction, forAll, point, rotation } from "../support/arbitrary.js";
import { ball, ring, sheet } from "../support/meshes.js";
import { bruteForceDistance, peerIntersects, peerTree } from "../support/peer.js";
import {
  bakeRigid,
  drive,
  ease,
  FRICTIONLESS,
  glide,
  largestStep,
  norm,
  percentile,
  queryOf,
} from "../support/simulate.js";

const SKIN = 1e-4;

describe("against brute force", async () => {
  const [bodyMesh, toolMesh] = [ring(0.04, 0.012, 1500, 0.15), ball(0.015, 600, 0.1)];
  const [body, tool] = [await bakeRigid(bodyMesh), await bakeRigid(toolMesh)];

  function createPair(tolerance, margin) {
    const points = new ContactPoints();
    const pair = new ClodPair(tool, body, points);
    Object.assign(pair.query, { skin: SKIN, margin, reach: margin + SKIN, tolerance });
    const nearestAt = (pose) => {
      points.count = 0;
      pair.findContacts(createPose(pose.position, pose.rotation), false);
      return (
        SKIN + Math.min(...Array.from({ length: points.count }, (_, i) => points.values[i * Point.stride + Point.gap]))
      );
    };
    return { pair, nearestAt };
  }

  test("the nearest contact is never farther than the true distance, nor nearer by more than the tolerance", {
    tags: "long",
  }, () => {
    let compared = 0;
    forAll(120, [point(0.035), rotation], (position, turned) => {
      const pose = { position, rotation: turned };
      const truth = bruteForceDistance(bodyMesh, toolMesh, pose);
      if (truth < 0.001 || truth > 0.005) return;
      compared++;
      const { nearestAt } = createPair(4e-4, truth);
      // Pairs that are not about to touch stay coarse, by up to their own gap.
      const found = nearestAt(pose);
      expect(found).toBeLessThanOrEqual(truth + 1e-7);
      expect(found).toBeGreaterThanOrEqual((truth - 4e-4) / 2);
    });
    expect(compared).toBeGreaterThan(10);
  });

  test("a front that has been tracked keeps a true clearance", { tags: "long" }, () => {
    const { pair, nearestAt } = createPair(4e-4, 0.001);
    for (let step = 0; step < 60; step += 2) {
      const pose = {
        position: [0.008 * Math.sin(step / 5), 0.04 - step / 750, 0.005],
        rotation: [step / 50, 0.2, 0, 1],
      };
      nearestAt(pose);
      expect(pair.front.clearance).toBeLessThanOrEqual(bruteForceDistance(bodyMesh, toolMesh, pose) + 1e-9);
    }
  });

  test("a jump is taken only as far as it crosses nothing", () => {
    const [bodyPeer, toolPeer] = [peerTree(bodyMesh), peerTree(toolMesh)];
    let stopped = 0;
    forAll(60, [direction], (towards) => {
      const { pair, nearestAt } = createPair(4e-4, 0.001);
      nearestAt({ position: [0, 0, 0] });
      nearestAt({ position: towards.map((value) => 0.09 * value) });
      const reached = [...pair.query.safePose.slice(0, 3)];
      if (norm(reached) < 0.089) stopped++;
      for (let t = 0; t <= 1; t += 0.05) {
        expect(peerIntersects(bodyPeer, toolPeer, { position: reached.map((value) => t * value) })).toBe(false);
      }
    });
    expect(stopped).toBeGreaterThan(20);
    expect(stopped).toBeLessThan(60);
  });
});

describe("levels of detail", async () => {
  const [bowl, pebble] = [await bakeRigid(cup(40_000)), await bakeRigid(ball(0.03, 20_000, 0.06))];
  const ground = await bakeRigid(sheet(0.2, 150, (x, z) => 0.001 * Math.sin(300 * x) * Math.sin(260 * z)));

  function onGround(options) {
    const world = new HapticWorld();
    world.addBody(ground, { material: FRICTIONLESS });
    const tool = world.addTool({ kind: "rigid", shape: pebble, position: [0, 0.04, 0], ...options });
    glide(world, tool, [0, 0.04, 0], [0, 0.028, 0], 100, 100);
    return { world, tool };
  }

  function testsWhileSliding({ world, tool }) {
    const tests = [];
    // Lifted clear, the tool takes on its new tolerance at once.
    glide(world, tool, [0, 0.028, 0], [0, 0.04, 0], 50);
    glide(world, tool, [0, 0.04, 0], [0, 0.028, 0], 50);
    drive(world, tool, 2400, (tick) => {
      tests.push(queryOf(tool).tests);
      return [0.03 * Math.sin(tick / 150), 0.028, 0];
    });
    return percentile(tests.slice(-470), 0.5);
  }

  test("first touch is within 2.5% of the smaller radius of exact contact, which is on the surface", () => {
    const [bowlPeer, pebblePeer] = [peerTree(cup(40_000)), peerTree(ball(0.03, 20_000, 0.06))];
    forAll(12, [point(0.03), rotation], ([x, , z], turned) => {
      const [coarse, exact] = ["clod", "exact"].map((contact) => {
        const world = new HapticWorld();
        world.addBody(bowl);
        const tool = world.addTool({
          kind: "rigid",
          shape: pebble,
          position: [x, 0.075, z],
          rotation: turned,
          contact,
        });
        for (let y = 0.075; !tool.isTouching; y -= 5e-5) drive(world, tool, 1, () => [x, y, z]);
        return { position: [...tool.position], rotation: [...tool.rotation] };
      });
      const lowered = (by) => ({ ...exact, position: exact.position.with(1, exact.position[1] - by) });
      expect(peerIntersects(bowlPeer, pebblePeer, exact)).toBe(false);
      expect(peerIntersects(bowlPeer, pebblePeer, lowered(4 * SKIN))).toBe(true);
      expect(Math.abs(coarse.position[1] - exact.position[1])).toBeLessThan(0.025 * pebble.radius);
    });
  });

  test("changing level makes no step in the force", () => {
    const { world, tool } = onGround({ detail: { tolerance: 0.004, viewAngle: 0.01 } });
    const { query } = [...queryOf(tool).pairs.values()][0].clod;
    const hold = (ticks) => drive(world, tool, ticks, () => [0, 0.028, 0]);
    const fine = hold(100).at(-1);
    const fineTolerance = query.tolerance;
    world.setViewpoint([0, 0.4, 0]);
    const coarsening = hold(3600);
    expect(query.tolerance).toBeGreaterThan(25 * fineTolerance);
    expect(coarsening.at(-1).force[1] - fine.force[1]).toBeGreaterThan(0.05);
    world.setViewpoint([0, 0.03, 0]);
    const refining = hold(3600);
    expect(query.tolerance).toBe(fineTolerance);
    expect(largestStep([fine, ...coarsening, ...refining])).toBeLessThan(0.01);
  });

  test("sliding from patch to patch is as smooth as on the exact surface", () => {
    const [coarse, exact] = ["clod", "exact"].map((contact) => {
      const { world, tool } = onGround({ contact });
      return largestStep(drive(world, tool, 1500, (tick) => [0.03 * ease(tick / 1500), 0.028, 0]));
    });
    expect(coarse).toBeLessThan(1.5 * exact);
  });

  const fineTests = testsWhileSliding(onGround({ detail: { tolerance: 0.002 } }));
  test.each([
    ["haptic", { tolerance: 0.05 }],
    ["velocity", { tolerance: 0.002, velocityTime: 0.02 }],
    ["view", { tolerance: 0.002, viewAngle: 0.01 }],
    ["time-budget", { tolerance: 0.002, timeBudget: 2e-5 }],
  ])("the %s metric saves work", { tags: "long" }, (_, detail) => {
    const scene = onGround({ detail });
    scene.world.setViewpoint([0, 0.3, 0]);
    expect(testsWhileSliding(scene)).toBeLessThan(0.7 * fineTests);
  });

  test("tracking the front takes under half the tests of starting from the root", () => {
    const { world, tool } = onGround({});
    const tracked = queryOf(tool).tests;
    queryOf(tool).pairs.clear();
    world.step();
    expect(tracked).toBeLessThan(queryOf(tool).tests / 2);
  });
});
