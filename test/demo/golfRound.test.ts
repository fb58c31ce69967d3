/** @module-tag long */
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { HOLES } from "../../src/demo-game/golf/course/holes.js";
import { lieAt } from "../../src/demo-game/golf/course/layout.js";
import { Loan } from "../../src/plugin/babylon/physics/loan.js";
import { createGolf } from "../support/golf.js";
import { at, eventually, play } from "../support/scenes.js";
import { range } from "../support/simulate.js";

/** On the first hole, each with 0.2 m of the same level ground towards -Z. */
const SPOTS = { green: [0, -1.5], rough: [-0.45, -1.95], sand: [0.42, -1.8] };

let [scene, round, haptics] = [];
beforeAll(async () => {
  scene = Object.assign(new Scene(new NullEngine()), { useRightHandedSystem: true });
  new FreeCamera("camera", at(0, 1, 1), scene);
  ({ round, haptics } = await createGolf(scene, { workspace: { center: at(0, 0, 0), radius: 0.65 } }));
});
afterAll(() => scene.dispose());

const whenHeld = () => eventually(scene, () => round.phase === "address" && round.holdsClub).toBe(true);

async function tee(hole, spot) {
  round.startHole(hole);
  if (spot) round.place(spot, "played");
  await whenHeld();
}

/** Returns where the ball was in each frame, until it was judged. */
async function swing(club, power, yaw = 0) {
  round.chooseClub(club);
  Object.assign(round.aim, { yaw, power });
  await whenHeld();
  await play(scene, 300);
  round.hand.swing();
  await eventually(scene, () => round.phase).toBe("rolling");
  const path = [];
  await eventually(scene, () => path.push(round.ball.position.clone()) && round.phase).not.toBe("rolling");
  return path;
}

test("a straight putt of the right strength drops, and scores one", async () => {
  await tee(0);
  await swing("putter", 0.6);
  expect([round.phase, round.ball.outcome, round.card.scores[0]]).toEqual(["finished", "holed", 1]);
});

test("a putt into the water costs a stroke, and the ball comes back", async () => {
  await tee(3);
  await swing("putter", 0.4);
  expect([round.news, round.card.strokes, ...round.ball.spot]).toEqual([
    "out",
    2,
    expect.closeTo(0, 2),
    expect.closeTo(0, 2),
  ]);
});

test("choosing the wedge aims at the flag, unless the player has aimed", async () => {
  await tee(3);
  round.chooseClub("wedge");
  expect(round.aim.yaw).toBeCloseTo(0, 2);
  round.aim.yaw = 0.3;
  round.chooseClub("putter");
  expect(round.aim.yaw).toBe(0.3);
});

test("the wedge carries the water", async () => {
  await tee(3);
  const path = await swing("wedge", 0.9);
  expect(Math.max(...path.map(({ y }) => y))).toBeGreaterThan(0.15);
  expect(path.some(({ y, z }) => z < -1.4 && y > 0)).toBe(true);
});

test("a ball rolls farthest on the green, and least in the sand", async () => {
  const lengths = [];
  for (const [lie, spot] of Object.entries(SPOTS)) {
    await tee(0, spot);
    expect(lieAt(round.course.hole, ...round.ball.spot)).toBe(lie);
    round.putClubAway();
    round.enter("rolling");
    round.ball.body.setLinearVelocity(at(0, 0, -0.6));
    round.ball.body.setAngularVelocity(at(-0.6 / 0.02135, 0, 0));
    await eventually(scene, () => round.phase).not.toBe("rolling");
    lengths.push(spot[1] - round.ball.spot[1]);
  }
  // From 0.6 m/s, the green's 0.55 + 0.05 v m/s² gives 0.316 m.
  expect(lengths[0]).toBeCloseTo(0.316, 1);
  expect(lengths[1]).toBeLessThan(0.5 * lengths[0]);
  expect(lengths[2]).toBeLessThan(0.7 * lengths[1]);
});

test.each([0.05, 0.2])("a ball that the plugin had for %f m of its roll goes no farther for it", async (borrowed) => {
  await tee(0, SPOTS.green);
  round.putClubAway();
  round.enter("rolling");
  const loan = new Loan(round.ball.body);
  round.ball.position.z -= borrowed;
  round.ball.node.computeWorldMatrix(true);
  loan.end(Float64Array.of(0, 0, -0.6, -0.6 / 0.02135, 0, 0));
  await eventually(scene, () => round.phase).not.toBe("rolling");
  expect(Math.abs(SPOTS.green[1] - round.ball.spot[1] - 0.316)).toBeLessThan(0.02);
});

test("the lies feel different", async () => {
  const { cursor, workspaceScale } = haptics;
  const feels = {};
  for (const [lie, [x, z]] of Object.entries(SPOTS)) {
    await tee(0);
    round.phase = "finished";
    cursor.release();
    const y = round.course.hole.slope(x, z) - (lie === "sand" ? 0.01 : 0);
    cursor.moveTo(at(x, y + 0.02, z), { lifted: true });
    cursor.moveTo(at(x, y - 0.001 * workspaceScale, z));
    await eventually(scene, () => cursor.force.y).toBeGreaterThan(0.1);
    await play(scene, 200);
    const forces = [];
    const observer = haptics.onForceObservable.add(({ force }) => forces.push(force.clone()));
    cursor.moveTo(at(x, y - 0.001 * workspaceScale, z - 0.08), { duration: 0.6 });
    await eventually(scene, () => cursor.devicePosition.z).toBeLessThan(z - 0.079);
    observer.remove();
    const stroke = forces.slice(0.3 * forces.length, 0.9 * forces.length);
    const mean = (axis) => stroke.reduce((sum, force) => sum + force[axis], 0) / stroke.length;
    feels[lie] = { firmness: mean("y"), drag: mean("z") / mean("y"), grit: range(stroke.map((f) => f.y)) / mean("y") };
  }
  const { green, rough, sand } = feels;
  expect(green.firmness).toBeGreaterThan(1.3 * rough.firmness);
  expect(rough.firmness).toBeGreaterThan(1.3 * sand.firmness);
  expect(Math.min(rough.drag, sand.drag)).toBeGreaterThan(1.5 * green.drag);
  expect(Math.min(rough.grit, sand.grit)).toBeGreaterThan(1.5 * green.grit);
});

test("a saved round goes on from its lie, and a stroke that was rolling still counts", async () => {
  const saved = { hole: 0, strokes: 2, scores: [null, 4, null, null], lie: SPOTS.sand };
  round.resume(saved);
  await whenHeld();
  expect([round.saved, round.clubName, round.card.total]).toEqual([saved, "wedge", 4]);
  Object.assign(round.aim, { power: 0.5 });
  await play(scene, 300);
  round.hand.swing();
  await eventually(scene, () => round.phase).toBe("rolling");
  expect(round.saved).toEqual({ ...saved, strokes: 3 });
});

test.each([
  ["was finished", { strokes: 3, scores: [3, 4, null, null] }, 2, [3, 4, null, null]],
  ["had its last stroke", { strokes: 8, scores: [null, null, null, null] }, 1, [8, null, null, null]],
])("a saved hole that %s gives way to the next", (_, card, hole, scores) => {
  round.resume({ hole: 0, lie: SPOTS.green, ...card });
  expect(round.saved).toEqual({ hole, strokes: 0, scores, lie: HOLES[hole].tee });
});
