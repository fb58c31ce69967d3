/** The experiments of Otaduy 2004, section 5.5, with the project's own spoon and cup. */
import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { peerIntersects, peerTree } from "../support/peer.js";
import { bakeRigid, distance, drive, ease, norm, POINTING_DOWN, ripple } from "../support/simulate.js";

const [cupMesh, spoonMesh] = [cup(40_000), spoon(20_000)];
const [cupShape, spoonShape] = [await bakeRigid(cupMesh), await bakeRigid(spoonMesh)];
const [cupPeer, spoonPeer] = [peerTree(cupMesh), peerTree(spoonMesh)];

function holdSpoon(mass, contactRate, position) {
  const world = new HapticWorld({ contactRate });
  world.addBody(cupShape);
  return {
    world,
    tool: world.addTool({ kind: "rigid", shape: spoonShape, mass, stiffness: 200, position, rotation: POINTING_DOWN }),
  };
}

function stir(tick) {
  const [reach, angle] = [ease(tick / 600), 2.5 * ease(tick / 2500)];
  return [0.062 * reach * Math.cos(angle), 0.16 - 0.035 * reach, 0.062 * reach * Math.sin(angle)];
}

describe.each([
  [0.001, 1000],
  [0.01, 1000],
  [0.001, 100],
  [0.01, 100],
])("a spoon of %f kg, with contacts at %i Hz", (mass, contactRate) => {
  const { world, tool } = holdSpoon(mass, contactRate, stir(0));
  const ticks = drive(world, tool, 3400, stir);

  test("is stable: it never gives the hand energy, and is still when the hand is", () => {
    expect(ticks.filter((tick) => tick.isTouching).length).toBeGreaterThan(2000);
    let work = 0;
    for (const [i, { force, device }] of ticks.slice(1).entries()) {
      for (let axis = 0; axis < 3; axis++) work += force[axis] * (device[axis] - ticks[i].device[axis]);
      expect(work).toBeLessThan(1e-5);
    }
    expect(norm(tool.force)).toBeGreaterThan(0.5);
    expect(ripple(ticks.slice(-400))).toBeLessThan(0.01);
  });

  test("never sinks 0.6 mm into the cup", () => {
    // The wall's normal points to the cup's axis and up, so backing 0.6 mm that way must free any overlap.
    for (const { position, rotation } of ticks.filter((_, i) => i % 10 === 0)) {
      const inwards = [-position[0], 0.06, -position[2]];
      const backed = position.map((value, axis) => value + (6e-4 * inwards[axis]) / norm(inwards));
      expect(peerIntersects(cupPeer, spoonPeer, { position: backed, rotation })).toBe(false);
    }
  });
});

test("a 10 g spoon waved over the cup lags by under 2 mm", () => {
  const wave = (tick) => [0.05 * (1 - Math.cos(tick / 80)) - 0.05, 0.195, 0.02 * (1 - Math.cos(tick / 50))];
  const { world, tool } = holdSpoon(0.01, 1000, wave(0));
  const lags = drive(world, tool, 1500, wave).map((tick) => distance(tick.position, tick.device));
  expect(Math.max(...lags)).toBeLessThan(0.002);
});
