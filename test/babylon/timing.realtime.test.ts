import { setTimeout as sleep } from "node:timers/promises";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { enableHaptics } from "babylon-haptics";
import { describe, expect, onTestFinished, test } from "vitest";
import { startBridge } from "../../src/plugin/node/index.js";
import { at, createScene, eventually, floorAndCube, moveAndWait, play } from "../support/scenes.js";
import { POINTING_DOWN, percentile } from "../support/simulate.js";

const rotation = Quaternion.FromArray(POINTING_DOWN);

/** Puts each kind of tool just over the floor, and returns the handle's position for a depth. */
async function ready(tool) {
  const { scene, haptics, cursor, cube } = await floorAndCube({ tool: tool === "line" ? "line" : "point" });
  const pressed = (depth) => (tool === "held" ? at(0.1, 0.02 - depth, 0) : at(0, -depth, 0));
  await moveAndWait(scene, cursor, pressed(-0.01), { rotation });
  if (tool === "held") cursor.grasp(cube);
  await play(scene, 400);
  return { scene, haptics, cursor, pressed };
}

function recordForces(haptics) {
  const samples = [];
  haptics.onForceObservable.add(({ time, force }) => samples.push({ time, force: force.y }));
  return samples;
}

describe.each(["point", "line", "held"])("with a %s tool", (tool) => {
  test("the force changes on every tick while the page draws at 30 fps", async () => {
    const { scene, haptics, cursor, pressed } = await ready(tool);
    await moveAndWait(scene, cursor, pressed(5e-4));
    await eventually(scene, () => cursor.force.y).toBeGreaterThan(0.2);
    const samples = recordForces(haptics);
    // A frame that this machine delays is a pause of the hand, so only punctual stretches are judged.
    let punctual = 0;
    let judged = 0;
    for (let frame = 1, last = performance.now(); frame <= 100 && judged < 300; frame++) {
      cursor.moveTo(pressed(5e-4 + frame * 4e-5));
      await sleep(33);
      samples.length = 0;
      scene.render();
      punctual = performance.now() - last < 38 && haptics.deviceState === "ready" ? punctual + 1 : 0;
      last = performance.now();
      if (punctual < 4) continue;
      judged += samples.length;
      for (let i = 1; i < samples.length; i++) expect(samples[i].force).not.toBe(samples[i - 1].force);
    }
    expect(judged).toBeGreaterThan(100);
  });

  test("forces keep updating while the main thread is blocked for 200 ms", async () => {
    const { scene, haptics, cursor, pressed } = await ready(tool);
    await moveAndWait(scene, cursor, pressed(5e-4));
    await eventually(scene, () => cursor.force.y).toBeGreaterThan(0.2);
    const samples = recordForces(haptics);
    cursor.moveTo(pressed(0.004), { duration: 0.3 });
    for (const end = performance.now() + 200; performance.now() < end; );
    scene.render();
    expect(new Set(samples.map(({ force }) => force)).size).toBeGreaterThan(50);
    expect(samples.at(-1).force - samples[0].force).toBeGreaterThan(0.5);
  });
});

test("enabling twice gives the same haptics, and the stats describe the loop", async () => {
  const scene = createScene();
  const [first, second] = await Promise.all([enableHaptics(scene), enableHaptics(scene)]);
  expect([second, await enableHaptics(scene), scene._getComponent("Haptics")].every((other) => other === first)).toBe(
    true,
  );
  await eventually(scene, () => first.stats.servoHz).toBeGreaterThan(0);
  const { tickMicroseconds: time, sharedMemory } = first.stats;
  expect([sharedMemory, time.p50 > 0, time.p50 <= time.p99, time.p99 <= time.max]).toEqual([true, true, true, true]);
});

test.each(["the page", "a bridge"])(
  "on %s, a rate of 250 ticks a second is kept to, and is not called slow",
  async (host) => {
    const bridge = host === "a bridge" ? await startBridge({ device: "simulated", port: 0 }) : undefined;
    onTestFinished(() => bridge?.close());
    const { scene, haptics } = await floorAndCube({ rate: 250, ...(bridge && { device: bridge.url }) });
    const samples = recordForces(haptics);
    await eventually(scene, () => samples.length).toBeGreaterThan(300);
    const periods = samples.slice(1).map(({ time }, i) => time - samples[i].time);
    expect(percentile(periods, 0.5)).toBeCloseTo(0.004, 3);
    await eventually(scene, () => haptics.stats.isSlow).toBe(false);
  },
);
