/** @module-tag long */
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { HOLES } from "../../src/demo-game/golf/course/holes.js";
import { heightAt } from "../../src/demo-game/golf/course/layout.js";
import { SAVED_ROUND } from "../../src/demo-game/golf/play/savedRound.js";
import { verdictOn } from "../../src/demo-game/golf/ui/hints.js";
import { createGolf } from "../support/golf.js";
import { at, eventually, play } from "../support/scenes.js";

let [scene, round] = [];
beforeAll(async () => {
  scene = Object.assign(new Scene(new NullEngine()), { useRightHandedSystem: true });
  new FreeCamera("camera", at(0, 1, 1), scene);
  ({ round } = await createGolf(scene, { workspace: { center: at(0, 0, 0), radius: 0.65 } }));
});
afterAll(() => scene.dispose());

async function lieAt(hole, lie) {
  round.resume({ hole, strokes: 1, scores: HOLES.map(() => null), lie });
  await eventually(scene, () => round.phase === "address" && round.holdsClub).toBe(true);
}

/** What a reload would find. */
const stored = () => SAVED_ROUND.read(JSON.parse(JSON.stringify({ version: 1, ...SAVED_ROUND.write(round.saved) })));

test.each([
  ["the first hole's rise", 0, [0, -0.975]],
  ["a bunker's edge", 0, [0.3, -1.9]],
  ["rough on a slope", 0, [-0.24, -0.975]],
  ["the steepest green", 1, [0, -0.75]],
  ["the bowl round the last cup", 3, [0, -1.4]],
])("a ball on %s lies still while the player aims", async (_, hole, [x, z]) => {
  const rise = (dx, dz) => heightAt(HOLES[hole], x + dx, z + dz) - heightAt(HOLES[hole], x - dx, z - dz);
  expect(Math.hypot(rise(0.001, 0), rise(0, 0.001)) / 0.002).toBeGreaterThan(0.08);
  await lieAt(hole, [x, z]);
  const start = round.ball.position.clone();
  round.aim.power = 0.5;
  await play(scene, 1000);
  // At this rate it would take an hour to go the 4 mm that count as moving.
  expect(Vector3.Distance(round.ball.position, start)).toBeLessThan(1e-6);
  expect([round.phase, round.aim.power, round.card.strokes]).toEqual(["address", 0.5, 1]);
});

test("a ball that lies on a slope is set rolling by a gentle putt, which ends the chance to undo", async () => {
  await lieAt(0, [0, -0.975]);
  round.replay(0);
  round.place([0, -0.975], "played");
  await eventually(scene, () => round.phase === "address" && round.holdsClub).toBe(true);
  Object.assign(round.aim, { yaw: 0, power: 0.15 });
  await play(scene, 300);
  expect(round.canUndo).toBe(true);
  round.hand.swing();
  await eventually(scene, () => round.ball.spot[1]).toBeLessThan(-1);
  await eventually(scene, () => [round.card.strokes, round.canUndo]).toEqual([1, false]);
});

const FINISHED = { hole: 3, strokes: 2, scores: [3, 4, 2, 2], lie: [0, -1.5] };
const UNDER_WAY = { hole: 2, strokes: 2, scores: [3, 4, null, null], lie: [0.1, -0.5] };

test("a finished round is still on show after a reload", async () => {
  round.resume(FINISHED);
  round.resume(stored());
  await play(scene, 500);
  expect([round.phase, round.saved, verdictOn(round)]).toEqual(["finished", FINISHED, "Birdie!"]);
});

test.each([
  ["choosing a hole that has a score", UNDER_WAY, () => round.replay(0)],
  ["choosing a hole in the middle of another", UNDER_WAY, () => round.replay(3)],
  ["choosing one hole after another", FINISHED, () => [0, 1, 2].map((hole) => round.replay(hole))],
  ["a new round", UNDER_WAY, () => round.startRound()],
  ["playing again", FINISHED, () => round.goOn()],
])("%s is undone in one step, even after a reload", (_, before, act) => {
  round.resume(before);
  expect(round.canUndo).toBe(false);
  act();
  expect(round.saved).not.toMatchObject(before);
  round.resume(stored());
  round.undo();
  expect([round.saved, round.canUndo]).toEqual([before, false]);
});
