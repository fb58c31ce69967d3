/** @module-tag long */
import { HapticWorld } from "babylon-haptics/core";
import { beforeAll, describe, expect, test } from "vitest";
import { DETAIL } from "../../src/demo-game/golf/play/clubs.js";
import { readAsset } from "../support/assets.js";
import { box } from "../support/meshes.js";
import { bakeRigid, norm, queryOf, turn } from "../support/simulate.js";

const [RADIUS, BALL_MASS, HEAD_MASS, RESTITUTION] = [0.02135, 0.046, 0.3, 0.8];
const degrees = (radians) => (180 * radians) / Math.PI;

let [ball, putter, floor] = [];
beforeAll(async () => {
  const meshes = await readAsset("golf");
  [ball, putter, floor] = await Promise.all([meshes.ball, meshes.putter, box(2, 0.1, 8, 2)].map(bakeRigid));
});

/** The putter's face is `start` metres behind the ball's centre. */
function address(contactRate, variant, start) {
  const world = new HapticWorld({ contactRate });
  world.addBody(floor, { position: [0, -0.0502, 0] });
  const body = world.addBody(ball, {
    position: [0, RADIUS, 0],
    rotation: turn([1, variant, 2], variant),
    mass: BALL_MASS,
    material: { restitution: RESTITUTION },
  });
  const tool = world.addTool({
    kind: "rigid",
    shape: putter,
    mass: HEAD_MASS,
    scale: 6.5,
    stiffness: 1500,
    position: [0, 0.005, start],
    detail: DETAIL.putter,
  });
  return { world, body, tool };
}

/** Returns the head's speed in the tick before the ball moves, and the ball's velocity once they have parted. */
function putt(contactRate, speed, variant) {
  const start = 0.2 + 0.0007 * variant;
  const { world, body, tool } = address(contactRate, variant, start);
  let [headSpeed, ticksSinceHit, hasTouched] = [0, 0, false];
  for (let tick = 1; tick < 1000 && ticksSinceHit < 6; tick++) {
    const before = tool.position[2];
    tool.setDevicePose([0, 0.005, start - (speed * tick) / 1000]);
    world.step();
    hasTouched ||= tool.isTouching;
    if (norm(body.velocity) > 0.02) ticksSinceHit++;
    else headSpeed = 1000 * (before - tool.position[2]);
  }
  return { headSpeed, hasTouched, velocity: [...body.velocity] };
}

describe.each([1000, 333])("the game's putter and dimpled ball, with contacts at %i Hz", (contactRate) => {
  test.each([0.4, 1.5, 2.7])("a putt at %f m/s goes straight, however the dimples lie", (speed) => {
    for (let variant = 0; variant < 3; variant++) {
      const { headSpeed, hasTouched, velocity } = putt(contactRate, speed, variant);
      expect(hasTouched).toBe(true);
      const byMomentum = (headSpeed * (1 + RESTITUTION) * HEAD_MASS) / (HEAD_MASS + BALL_MASS);
      expect(Math.abs(degrees(Math.atan2(velocity[0], -velocity[2])))).toBeLessThan(0.5);
      expect(Math.abs(norm(velocity) / byMomentum - 1)).toBeLessThan(0.1);
    }
  });
});

test.each([0.1, 0.25])("a tap at %f m/s, too slow to bounce, pushes the ball's sphere all the way", (speed) => {
  const { world, body, tool } = address(1000, 1, 0.035);
  const { pairs } = queryOf(tool);
  const levels = [];
  for (let travel = 0; travel < 0.035; travel += speed / 1000) {
    tool.setDevicePose([0, 0.005, 0.035 - travel]);
    world.step();
    if (norm(body.velocity) > 0.02) levels.push([...pairs.values()].some(({ clod }) => clod.writer.isOnSphere));
  }
  expect(new Set(levels)).toEqual(new Set([true]));
  expect(norm(body.velocity) / speed).toBeCloseTo(1, 1);
});
