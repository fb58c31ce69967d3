import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, onTestFinished, test, vi } from "vitest";
import { createInlineWorker } from "../../src/plugin/runtime/client/workerHandle.js";
import { ball } from "../support/meshes.js";
import { at, createScene, eventually, floorAndCube, meshFrom, moveAndWait, play } from "../support/scenes.js";

/** Starts real workers, and keeps count of those that run and of the device's last commands. */
function watchedWorkers() {
  const running = new Set();
  const lastCommands = [];
  const createWorker = async () => {
    const worker = await createInlineWorker();
    running.add(worker);
    worker.on("exit", () => running.delete(worker));
    worker.on("message", (message) => message.type === "stopped" && lastCommands.push(message.lastCommand));
    return worker;
  };
  return { running, lastCommands, createWorker };
}

async function pressCube({ scene, cursor, cube }) {
  cursor.moveTo(at(0.1, 0.06, 0));
  cursor.grasp(cube);
  cursor.moveTo(at(0.1, 0.047, 0));
  await eventually(scene, () => cursor.force.y).toBeCloseTo(1.55, 2);
}

test("50 scenes disposed in mid-contact each end with a command of zero, and leave nothing running", async () => {
  const { running, lastCommands, createWorker } = watchedWorkers();
  for (let round = 0; round < 50; round++) {
    const parts = await floorAndCube({ createWorker });
    const { scene, haptics, cursor } = parts;
    if (round % 5 === 0) await pressCube(parts);
    else {
      await moveAndWait(scene, cursor, at(0, 0.01, 0));
      cursor.moveTo(at(0, -0.002, 0));
      await eventually(scene, () => cursor.force.y).toBeGreaterThan(0.3);
    }
    if (round % 2 === 0) await haptics.dispose();
    scene.dispose();
    await expect.poll(() => running.size).toBe(0);
    expect([cursor.force.length(), haptics.deviceState]).toEqual([0, "stopped"]);
  }
  expect(lastCommands).toEqual(new Array(50).fill([0, 0, 0, 0, 0, 0]));
}, 300_000);

test("disposal leaves no observer, mesh or component, and haptics can be enabled again", async () => {
  const scene = createScene();
  const census = () => [
    ...[scene, scene.getEngine()]
      .flatMap((owner) => Object.values(owner).filter((field) => field instanceof Observable))
      .map((each) => each.observers.length),
    scene._getComponent("Haptics"),
  ];
  const first = await floorAndCube({}, scene);
  await pressCube(first);
  await first.haptics.dispose();
  await play(scene, 20);
  const before = census();
  const haptics = await enableHaptics(scene, { workspace: { center: at(0, 0, 0), radius: 0.1 } });
  await haptics.whenReadyAsync();
  haptics.overlays.patches = true;
  first.cube.node.position.y = 0.03;
  await pressCube({ ...first, cursor: haptics.cursor });
  await eventually(scene, () => scene.getMeshByName("haptic overlays")?.getTotalVertices()).toBeGreaterThan(0);
  await haptics.dispose();
  await play(scene, 20);
  expect([census(), scene.meshes.length]).toEqual([before, 2]);
});

test("disposal in the middle of a bake ends it, and frees whoever waits", async () => {
  const { running, createWorker } = watchedWorkers();
  const scene = createScene();
  const haptics = await enableHaptics(scene, { tool: "line", createWorker });
  new HapticProxy(meshFrom(scene, "ball", ball(0.05, 50_000)));
  const ready = haptics.whenReadyAsync();
  await new Promise((resolve) => haptics.onBakeProgressObservable.add(resolve));
  await Promise.all([haptics.dispose(), ready]);
  expect(running.size).toBe(0);
});

test("a contact worker that dies in mid-contact stops the device, and is reported", async () => {
  const { running, lastCommands, createWorker } = watchedWorkers();
  const parts = await floorAndCube({ createWorker });
  const errors = [];
  parts.haptics.onErrorObservable.add((error) => errors.push(error.message));
  await pressCube(parts);
  await [...running][0].terminate();
  await expect.poll(() => running.size).toBe(0);
  expect([errors, lastCommands]).toEqual([[expect.stringMatching(/contact worker failed/)], [[0, 0, 0, 0, 0, 0]]]);
});

test("without isolation it works by messages, and says once how to do better", async () => {
  const warn = vi.spyOn(Logger, "Warn");
  vi.stubGlobal("crossOriginIsolated", false);
  onTestFinished(() => void vi.unstubAllGlobals());
  for (let round = 0; round < 2; round++) {
    const parts = await floorAndCube();
    await pressCube(parts);
    expect(parts.haptics.stats.sharedMemory).toBe(false);
    await parts.haptics.dispose();
  }
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/Cross-Origin-Opener-Policy/)]]);
});
