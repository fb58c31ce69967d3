import { Logger } from "@babylonjs/core/Misc/logger.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { describe, expect, test, vi } from "vitest";
import { ReconnectingDevice } from "../../src/plugin/devices/reconnectingDevice.js";
import {
  at,
  createCube,
  createScene,
  enabled,
  eventually,
  floorAndCube,
  moveAndWait,
  play,
  press,
  workspace,
} from "../support/scenes.js";
import { running, SteppedWorker, time } from "../support/steppedWorkers.js";

describe("an edge between two commands is seen by a tick", () => {
  test("of the lift", async () => {
    const { scene, haptics, cursor } = await floorAndCube();
    await moveAndWait(scene, cursor, at(0, 0.01, 0));
    haptics.resume();
    cursor.moveTo(at(0, -0.5, 0), { lifted: true });
    cursor.moveTo(at(0, -0.51, 0));
    haptics.resume();
    await play(scene, 100);
    expect([cursor.position.y, cursor.force.length()]).toEqual([expect.closeTo(-0.51, 9), 0]);
  });

  test("of a button, however many there are, and an emergency stop does not wait for them", async () => {
    const { scene, haptics } = await floorAndCube();
    const [{ handle }] = haptics.rigs;
    const [presses, states] = [[], []];
    haptics.onButtonObservable.add(({ pressed }) => presses.push(pressed));
    haptics.onDeviceStateObservable.add((state) => states.push([state, presses.length]));
    for (let edge = 1; edge <= 20; edge++) {
      Object.assign(handle, { buttons: 2 * (edge % 2) }).send();
      haptics.addEffect({ type: "viscosity" }).dispose();
    }
    haptics.emergencyStop();
    await play(scene, 50);
    expect([presses, states]).toEqual([Array.from({ length: 20 }, (_, i) => i % 2 === 0), [["halted", 0]]]);
  });
});

test.each(["BakeProgress", "ContactBegin", "ContactEnd", "Grasp", "Release", "Force", "DeviceState"])(
  "an observer of %s that throws is reported once, and everything else goes on",
  async (name) => {
    const stage = await enabled(createScene());
    const { scene, haptics, cursor, errors } = stage;
    const next = vi.fn();
    haptics[`on${name}Observable`].add(() => JSON.parse("{"));
    haptics[`on${name}Observable`].add(next);
    for (const size of [0.1, 0.2]) {
      const proxy = new HapticProxy(createCube(scene, "block", size, at(0, -size / 2, 0)), { graspable: true });
      await haptics.whenReadyAsync();
      expect((await press(stage, at(0, 0, 0))).y).toBeCloseTo(1, 2);
      cursor.grasp(proxy);
      haptics.emergencyStop();
      await play(scene, 50);
      haptics.resume();
      proxy.node.dispose();
    }
    expect([next.mock.calls.length > 1, errors]).toEqual([true, [expect.stringMatching(/observer .* threw: .*JSON/)]]);
  },
);

test("an observer of errors that throws goes to the log", async () => {
  const log = vi.spyOn(Logger, "Error").mockImplementation(() => {});
  const { haptics, errors } = await enabled(createScene());
  haptics.onErrorObservable.add(() => JSON.parse("{"), undefined, true);
  expect(await haptics.loadBakedAsync(new Uint8Array(3))).toBe(0);
  expect([errors.length, log.mock.calls]).toEqual([1, [[expect.stringMatching(/observer .* threw/)]]]);
});

describe("with a signal", () => {
  const enable = (scene) => {
    const control = new AbortController();
    return { started: enableHaptics(scene, { workspace, signal: control.signal }), abort: () => control.abort() };
  };

  test.each([0, 1, 2, 3, 5, 8, 13, 21, 34, 55])(
    "a call that is given up after %i microtasks leaves the next a live instance",
    async (turns) => {
      const [scene, before] = [createScene(), running.size];
      new HapticProxy(createCube(scene, "floor", 0.1, at(0, -0.05, 0)));
      const first = enable(scene);
      const outcome = first.started.then(
        () => "resolved",
        ({ name }) => name,
      );
      for (let turn = 0; turn < turns; turn++) await Promise.resolve();
      first.abort();
      const second = enable(scene);
      const haptics = await second.started;
      await haptics.whenReadyAsync();
      expect((await press({ scene, cursor: haptics.cursor }, at(0, 0, 0))).y).toBeCloseTo(1, 2);
      expect(turns === 0 ? ["AbortError"] : ["AbortError", "resolved"]).toContain(await outcome);
      second.abort();
      await play(scene, 20);
      expect([haptics.deviceState, running.size]).toEqual(["stopped", before]);
    },
  );

  test("only the last caller disposes, and one without a signal never does", async () => {
    const scene = createScene();
    const [first, second] = [enable(scene), enable(scene)];
    const haptics = await first.started;
    first.abort();
    expect([await second.started, haptics.deviceState]).toEqual([haptics, "ready"]);
    await enableHaptics(scene);
    second.abort();
    expect(haptics.deviceState).toBe("ready");
    await expect(enableHaptics(scene, { signal: AbortSignal.abort() })).rejects.toThrow(/aborted/);
    await expect(enableHaptics(scene, { signal: {} })).rejects.toThrow(/signal must be an AbortSignal/);
  });
});

test("a disposed instance refuses whatever would need its workers, and tidying up is harmless", async () => {
  const { haptics, cursor, cube } = await floorAndCube();
  const effect = haptics.addEffect({ type: "viscosity" });
  await haptics.dispose();
  for (const call of [
    () => haptics.whenReadyAsync(),
    () => haptics.loadBakedAsync(new Uint8Array(0)),
    () => haptics.addEffect({ type: "viscosity" }),
    () => haptics.resume(),
    () => cursor.moveTo(at(0, 0, 0)),
    () => cursor.grasp(cube),
    () => Object.assign(cursor, { tool: "line" }),
    () => Object.assign(cursor, { isClutched: true }),
  ]) {
    await expect((async () => call())()).rejects.toThrow(/disposed/);
  }
  for (const tidy of [() => haptics.emergencyStop(), () => cursor.release(), () => effect.dispose()])
    expect(tidy).not.toThrow();
});

/** A scene with a motor, 4 mm into a wall on its right, and a mouse. */
async function motorAndMouse() {
  const motor = {
    name: "Arm",
    limits: { maxForce: 3, maxStiffness: 500, workspaceRadius: 0.1 },
    x: 0,
    read: (reading) => reading.position.set([motor.x]) ?? true,
    write: (force) => Object.assign(motor, { force: force[0] }),
    close: () => {},
  };
  const connect = ({ type }) =>
    type === "custom" ? new ReconnectingDevice(motor, () => new Promise(() => {})) : undefined;
  const scene = createScene();
  new HapticProxy(createCube(scene, "wall", 0.1, at(0.051, 0, 0)));
  const device = [{ type: "custom", module: "unused" }, "simulated"];
  const stage = await enabled(scene, { device, createWorker: () => new SteppedWorker("", { connect }) });
  await play(scene, 50);
  motor.x = 0.005;
  await eventually(scene, () => motor.force).toBeCloseTo(-2, 2);
  return { ...stage, motor };
}

describe("a slow loop", () => {
  test("says so once, and gives a motor the stiffness of its true period", async () => {
    const warn = vi.spyOn(Logger, "Warn");
    const { scene, haptics, motor, errors } = await motorAndMouse();
    expect(haptics.stats.isSlow).toBe(false);
    time.period = 15.6;
    await play(scene, 7000);
    expect([haptics.stats.isSlow, haptics.stats.servoHz]).toEqual([true, expect.closeTo(64.1, 0)]);
    expect(errors).toEqual([expect.stringMatching(/Arm is slow: it runs at \d+ Hz of 1000/)]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/Simulated device is slow/)]]);
    // The rating holds down to 90% of its rate, and falls in proportion below that.
    expect([haptics.stats.stiffness, motor.force]).toEqual([
      expect.closeTo(500 / 15.6 / 0.9, 1),
      expect.closeTo(-2 / 15.6 / 0.9, 2),
    ]);
  });

  test("is not one that has stalled once", async () => {
    const { scene, errors } = await motorAndMouse();
    time.period = 1500;
    await play(scene, 1, 1500);
    time.period = 1;
    await play(scene, 2500);
    expect(errors).toEqual([]);
  });
});

describe("one of two devices", () => {
  test("whose write throws is not said to have no force", async () => {
    const { scene, haptics, motor, errors } = await motorAndMouse();
    motor.write = () => JSON.parse("{");
    await eventually(scene, () => haptics.deviceState).toBe("disconnected");
    expect([motor.force, errors]).toEqual([
      expect.closeTo(-2, 2),
      [expect.stringMatching(/^Arm is disconnected, and the device may be keeping its last force/)],
    ]);
    const log = vi.spyOn(Logger, "Error").mockImplementation(() => {});
    await haptics.dispose();
    expect(log.mock.calls).toEqual([[expect.stringMatching(/Arm could not be given a last command of zero/)]]);
  });

  test("fails alone, and the last to fail disposes", async () => {
    const { scene, haptics, motor, errors } = await motorAndMouse();
    const [arm, mouse] = ["driver", "servo"].map((role) => [...running].findLast((worker) => worker[role]));
    arm.driver.fail(new Error("a mishap"));
    await eventually(scene, () => haptics.cursors.map(({ deviceState }) => deviceState)).toEqual(["stopped", "ready"]);
    expect([motor.force, errors]).toEqual([0, [expect.stringMatching(/so there is no force: a mishap/)]]);
    new HapticProxy(createCube(scene, "floor", 0.1, at(-0.2, -0.05, 0)));
    await haptics.whenReadyAsync();
    expect((await press({ scene, cursor: haptics.cursors[1] }, at(-0.2, 0, 0))).y).toBeCloseTo(1, 2);
    mouse.servo.fail(new Error("another"));
    await eventually(scene, () => scene._getComponent("Haptics")).toBeNull();
  });
});

test("a device whose opening hangs is given up when the engine is disposed", async () => {
  const [scene, before] = [createScene(), running.size];
  const createWorker = () => new SteppedWorker("", { connect: () => new Promise(() => {}) });
  const starting = enableHaptics(scene, { device: { type: "custom", module: "unused" }, createWorker });
  await vi.waitUntil(() => running.size === before + 2, { timeout: 60_000, interval: 1 });
  scene.getEngine().dispose();
  await expect(starting).rejects.toThrow(/the scene is disposed/);
  expect(running.size).toBe(before);
});

test("nothing large is copied or allocated on the servo thread", async () => {
  const scene = createScene();
  const stage = await enabled(scene);
  const posts = vi.spyOn(
    [...running].findLast(({ servo }) => servo),
    "postMessage",
  );
  const image = { width: 64, height: 64, data: new Uint8Array(64 * 64).map((_, i) => i) };
  new HapticProxy(createCube(scene, "soft", 0.1, at(0, -0.05, 0)), {
    volume: { voxels: 8000, plasticity: 0.5 },
    material: { texture: { image } },
  });
  await stage.haptics.whenReadyAsync();
  const sent = (type) => posts.mock.calls.find(([command]) => command.type === type)[0];
  const { lattice, memory } = sent("volume");
  // A buffer that has been transferred is left empty.
  expect(
    [lattice.bounds, lattice.density, memory, sent("grid").grid.values].map(({ byteLength }) => byteLength),
  ).toEqual([0, 0, 0, 0]);
  const { mail } = [...running].findLast(({ servo }) => servo).servo.scene.simulation.volumes.all[0];
  expect(
    new Set(
      [mail.displacements, mail.rests, mail.holds, mail.sponsors.cells, mail.occupancy.occupants].map(
        ({ buffer }) => buffer,
      ),
    ).size,
  ).toBe(1);
});
