import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { describe, expect, test, vi } from "vitest";
import { ReconnectingDevice } from "../../src/plugin/devices/reconnectingDevice.js";
import { readRecording } from "../../src/plugin/runtime/recording/recordingFile.js";
import { replay } from "../../src/plugin/runtime/recording/replay.js";
import { enableHavok } from "../support/physics.js";
import { at, createCube, createScene, enabled, eventually, moveAndWait, play, press } from "../support/scenes.js";
import { distance } from "../support/simulate.js";
import { running, SteppedWorker } from "../support/steppedWorkers.js";

const TWO = ["simulated", "simulated"];
const SPHERE = { kind: "sphere", radius: 0.005 };

function addFloor(scene) {
  const floor = createCube(scene, "floor", 0.4, at(0, -0.2, 0));
  if (scene.getPhysicsEngine?.()) new PhysicsAggregate(floor, PhysicsShapeType.BOX, { mass: 0 });
  return new HapticProxy(floor, { material: { staticFriction: 0 } });
}

async function blockOnFloor(options) {
  const scene = await enableHavok(createScene());
  addFloor(scene);
  const block = createCube(scene, "block", 0.04, at(0, 0.02, 0));
  new PhysicsAggregate(block, PhysicsShapeType.BOX, { mass: 0.1 });
  new HapticProxy(block, { material: { staticFriction: 0.8, dynamicFriction: 0.8 } });
  const stage = await enabled(scene, options);
  await play(scene, 300);
  return { ...stage, block };
}

/** Motors that a test moves, each with a gripper. `settings` are for `enableHaptics`. */
function motors(count) {
  const all = Array.from({ length: count }, (_, i) => {
    const motor = {
      name: `Arm ${i}`,
      limits: { maxForce: 3, maxStiffness: 2000, workspaceRadius: 0.1, maxOpening: 0.03, maxGripForce: 1.5 },
      position: [0.02 * (2 * i - 1), 0, 0],
      opening: 0.03,
      buttons: 0,
      read: (reading) =>
        Boolean(
          Object.assign(reading, { opening: motor.opening, buttons: motor.buttons }).position.set(motor.position) ??
            true,
        ),
      write: (force, _, grip) => Object.assign(motor, { force: [...force], grip: grip[0] }),
      close: () => {},
    };
    return motor;
  });
  const connect = ({ options }) => new ReconnectingDevice(all[options], () => new Promise(() => {}));
  const device = all.map((_, options) => ({ type: "custom", module: "unused", options }));
  return { all, settings: { device, createWorker: () => new SteppedWorker("", { connect }) } };
}

/** Takes one of a motor's numbers to a value, slowly enough for the speed cut-out. */
async function lead(scene, owner, name, value) {
  const from = owner[name];
  for (let step = 1; step <= 20; step++) {
    owner[name] = from + ((value - from) * step) / 20;
    await play(scene, 16);
  }
}

async function expectReplayed(cursor) {
  const ticks = Array.from(replay(readRecording(await cursor.takeRecording())), ({ recorded, replayed, grips }) => [
    distance(recorded, replayed) + Math.abs(grips[0] - grips[1]),
    recorded[0],
  ]);
  expect(Math.max(...ticks.map(([error]) => error))).toBeLessThan(1e-9);
  return ticks.at(-1)[1];
}

describe("an instrument", () => {
  async function withProbe(options = {}) {
    const scene = createScene();
    const floor = addFloor(scene);
    const probe = createCube(scene, "probe", 0.01, at(0.3, 0.3, 0.3));
    probe.scaling.set(1, 1, 6);
    const proxy = new HapticProxy(probe);
    return { ...(await enabled(scene, { tool: { proxy, grip: at(0, 0, 0.005) }, ...options })), floor, probe, proxy };
  }

  test("has its grip at the handle and the handle's axes, presses, and is dropped by nothing", async () => {
    const stage = await withProbe();
    const { scene, cursor, probe, floor } = stage;
    expect((await press(stage, at(0.02, 0, 0.01))).y).toBeCloseTo(1.05, 1);
    expect(Vector3.Distance(probe.position, at(0.02, 0.03, 0.01))).toBeLessThan(3e-4);
    floor.graspable = true;
    cursor.release();
    expect([cursor.grasped, cursor.canGrasp(floor), cursor.contacts[0].proxy === floor]).toEqual([null, false, true]);
    expect(() => cursor.grasp(floor)).toThrow(/has an instrument, which is never dropped/);
    await moveAndWait(scene, cursor, at(0, 0.1, 0), { rotation: Quaternion.Identity() });
    await eventually(scene, () => Vector3.Distance(probe.position, at(0, 0.1, -0.03))).toBeLessThan(1e-5);
  });

  test("is left in the scene by a change of tool, comes back once it is enabled again, and when disposed leaves a point", async () => {
    const [stage, warn] = [await withProbe(), vi.spyOn(Logger, "Warn")];
    const { scene, cursor, probe, proxy } = stage;
    await moveAndWait(scene, cursor, at(0, 0.1, 0), { rotation: Quaternion.Identity() });
    await play(scene, 100);
    cursor.tool = "point";
    expect((await press(stage, at(0, 0.105, -0.03))).y).toBeCloseTo(1, 2);
    cursor.tool = { proxy };
    proxy.isEnabled = false;
    await moveAndWait(scene, cursor, at(0.05, 0.2, 0));
    expect(probe.position.x).toBeCloseTo(0, 3);
    proxy.isEnabled = true;
    await eventually(scene, () => probe.position.x).toBeCloseTo(0.05, 4);
    probe.dispose();
    await eventually(scene, () => cursor.tool).toBe("point");
    expect([warn.mock.calls.at(-1)[0], stage.errors]).toEqual([expect.stringMatching(/"probe" is disposed/), []]);
  });

  test("feels another hand's, with the opposite force, and cannot be that hand's too", async () => {
    const { scene, haptics, cursor, proxy } = await withProbe({ device: TWO });
    const [, second] = haptics.cursors;
    expect(() => Object.assign(second, { tool: { proxy } })).toThrow(/tool.proxy is held by another cursor/);
    const anvil = new HapticProxy(createCube(scene, "anvil", 0.04, at(1, 1, 1)));
    second.tool = { proxy: anvil };
    await haptics.whenReadyAsync();
    second.moveTo(at(0, 0.1, 0), { rotation: Quaternion.Identity() });
    await press({ scene, cursor }, at(0, 0.12, 0), at(0, 1, 0), 0.004);
    expect([cursor.force.y, cursor.force.add(second.force).length()]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(0, 2),
    ]);
    expect([
      cursor.contacts[0].proxy === anvil,
      cursor.contacts[0].cursor === second,
      second.contacts[0].mesh.name,
    ]).toEqual([true, true, "probe"]);
  });
});

test.each([
  [{ kind: "sphere", radius: -1 }, /tool.radius must be a number/],
  [{ kind: "cone" }, /tool.kind must be one of/],
  [{ kind: "gripper", radius: 0.01, opening: 0.01 }, /tool.opening \(0.01\) must be at least twice/],
  [{ proxy: {} }, /tool.proxy must be a HapticProxy/],
  [{ kind: "sphere", size: 1 }, /tool.size is not an option/],
  [null, /tool must be one of/],
])("the tool %j is refused by name, and changes nothing", async (tool, message) => {
  await expect(enableHaptics(createScene(), { tool })).rejects.toThrow(message);
  const { cursor } = await enabled(createScene(), { tool: SPHERE });
  expect(() => Object.assign(cursor, { tool })).toThrow(message);
  expect(cursor.tool).toEqual(SPHERE);
});

test("showCursor draws each cursor at its size, out of what is saved, and takes it away again", async () => {
  const scene = createScene();
  expect((await enabled(scene)).haptics.showCursor).toBe(false);
  expect(scene.meshes).toEqual([]);
  const {
    haptics,
    cursor,
    scene: shown,
  } = await enabled(createScene(), { showCursor: true, tool: { kind: "gripper", radius: 0.004, opening: 0.05 } });
  await moveAndWait(shown, cursor, at(0.1, 0, 0), { rotation: Quaternion.Identity() });
  const drawn = shown.meshes.filter((mesh) => mesh.isEnabled());
  expect(drawn.map(({ position, scaling, doNotSerialize }) => [position.x, scaling.x, doNotSerialize])).toEqual(
    [0.075, 0.125].map((x) => [expect.closeTo(x, 6), 0.004, true]),
  );
  haptics.showCursor = false;
  expect([shown.meshes, shown.materials]).toEqual([[], []]);
});

test.each([
  [undefined, [true, false]],
  [1, [false, true]],
  [null, [false, false]],
])("with graspButton %s, buttons 0 and 1 grasp: %j", async (graspButton, expected) => {
  const [
    scene,
    {
      all: [motor],
      settings,
    },
  ] = [createScene(), motors(1)];
  new HapticProxy(createCube(scene, "cube", 0.02, at(0, 0, 0)), { graspable: true });
  const { cursor } = await enabled(scene, { ...settings, graspButton });
  const grasps = [];
  await lead(scene, motor.position, 0, -0.009);
  for (const buttons of [2, 0, 1]) {
    motor.buttons = buttons;
    await play(scene, 50);
    if (buttons === 2 && cursor.grasped) await lead(scene, motor.position, 0, -0.009);
    if (buttons) grasps.unshift(cursor.grasped !== null);
  }
  expect(grasps).toEqual(expected);
});

describe("two hands", () => {
  test("lift a Havok block by friction, drop it when they part, and each one's recording replays", async () => {
    const { scene, haptics, block, errors } = await blockOnFloor({ device: TWO, tool: SPHERE, record: true });
    const move = async (x, y, duration) => {
      for (const [i, cursor] of haptics.cursors.entries()) cursor.moveTo(at((2 * i - 1) * x, y, 0), { duration });
      await play(scene, 1000 * duration + 400);
    };
    await move(0.03, 0.02, 0);
    await move(0.022, 0.02, 0.2);
    await move(0.022, 0.08, 0.5);
    expect([block.position.y, haptics.cursors[0].force.y + haptics.cursors[1].force.y]).toEqual([
      expect.closeTo(0.079, 3),
      expect.closeTo(-0.981, 2),
    ]);
    // Each file is of its own hand, on the device's axes.
    expect([await expectReplayed(haptics.cursors[0]), await expectReplayed(haptics.cursors[1])]).toEqual([
      expect.closeTo(-1.5, 1),
      expect.closeTo(1.5, 1),
    ]);
    await move(0.04, 0.08, 0.1);
    await eventually(scene, () => block.position.y).toBeCloseTo(0.02, 2);
    expect(errors).toEqual([]);
  });

  test.each([0, 1])("carry one bar by the law of the lever, and hand %i passes it to the other", async (giver) => {
    const scene = await enableHavok(createScene());
    const bar = createCube(scene, "bar", 0.02, at(0, 0.1, 0));
    bar.scaling.x = 15;
    new PhysicsAggregate(bar, PhysicsShapeType.BOX, { mass: 0.1 }).body.setGravityFactor(0);
    const proxy = new HapticProxy(bar, { graspable: true });
    const { haptics, errors } = await enabled(scene, { device: TWO });
    const { cursors } = haptics;
    bar.physicsBody.setGravityFactor(1);
    for (const [i, cursor] of cursors.entries()) {
      cursor.moveTo(at([-0.05, 0.15][i], 0.1, 0));
      expect(cursor.canGrasp(proxy)).toBe(true);
      cursor.grasp(proxy);
    }
    await play(scene, 1500);
    expect(cursors.map(({ force }) => force.y)).toEqual([-0.736, -0.245].map((newtons) => expect.closeTo(newtons, 1)));
    cursors[giver].release();
    cursors[giver].moveTo(at(0, 0.5, 0), { lifted: true });
    const taker = cursors[1 - giver];
    taker.moveTo(taker.devicePosition.add(at(0, 0.05, 0)), { duration: 0.3 });
    await play(scene, 2000);
    expect([bar.position.y, taker.force.y, taker.grasped === proxy]).toEqual([
      expect.closeTo(0.146, 2),
      expect.closeTo(-0.981, 2),
      true,
    ]);
    taker.release();
    await eventually(scene, () => bar.position.y).toBeLessThan(0);
    expect(errors).toEqual([]);
  });

  test("on motors feel each other, and one whose thread is blocked zeroes only itself", async () => {
    const [scene, { all, settings }] = [createScene(), motors(2)];
    const { haptics, errors } = await enabled(scene, { ...settings, tool: SPHERE });
    await play(scene, 50);
    await lead(scene, all[0].position, 0, 0.014);
    await eventually(scene, () => all.map(({ force }) => force[0])).toEqual([
      expect.closeTo(-1, 2),
      expect.closeTo(1, 2),
    ]);
    const [{ driver }] = [...running].filter((worker) => worker.driver);
    const seen = new Set();
    haptics.onForceObservable.add(
      ({ force }, { target }) => target === haptics.cursors[1] && seen.add(force.x.toFixed(2)),
    );
    driver.isBlocked = true;
    await play(scene, 300);
    expect([haptics.cursors.map(({ deviceState }) => deviceState), [...seen]]).toEqual([
      ["waiting", "ready"],
      ["1.00"],
    ]);
    driver.isBlocked = false;
    await play(scene, 2, 2);
    expect(Math.abs(all[0].force[0])).toBeLessThan(0.05);
    await eventually(scene, () => all[0].force[0]).toBeCloseTo(-1, 2);
    // Their own threads zero them if the servo worker falls silent.
    [...running].findLast(({ servo }) => servo).servo.tick = () => {};
    await play(scene, 33, 33);
    expect([all.map(({ force }) => force[0]), errors]).toEqual([[0, 0], []]);
  });
});

test.each([
  ["a sphere", () => ({ kind: "sphere", radius: 0.002 }), 0.002],
  ["a gripper", () => ({ kind: "gripper", radius: 0.001 }), 0.001],
  ["an instrument", (scene) => ({ proxy: new HapticProxy(createCube(scene, "tip", 0.006, at(0, 0.1, 0))) }), 0.003],
])("a point that presses a floor, and becomes %s, stays on the floor", async (_, toolIn, height) => {
  const scene = createScene();
  new HapticProxy(createCube(scene, "floor", 0.4, at(0, -0.2, 0)));
  const { haptics, cursor } = await enabled(scene);
  await moveAndWait(scene, cursor, at(0, 0.01, 0), { lifted: true, rotation: Quaternion.Identity() });
  await moveAndWait(scene, cursor, at(0, -0.001, 0));
  cursor.tool = toolIn(scene);
  await haptics.whenReadyAsync();
  await moveAndWait(scene, cursor, at(0, -0.02, 0));
  await play(scene, 500);
  expect([cursor.position.y, cursor.force.y]).toEqual([expect.closeTo(height, 4), expect.closeTo(3.3, 1)]);
});

describe("a gripper", () => {
  test("is closed by a script until it is firm, lifts a Havok block, and lets it slip when eased", async () => {
    const { scene, cursor, block } = await blockOnFloor({ tool: { kind: "gripper", radius: 0.005 } });
    await moveAndWait(scene, cursor, at(0, 0.02, 0), { rotation: Quaternion.Identity() });
    cursor.deviceOpening = 0;
    await play(scene, 400);
    expect([cursor.gripForce, cursor.contacts.length, Vector3.Distance(...cursor.fingers)]).toEqual([
      expect.closeTo(2.5, 1),
      2,
      expect.closeTo(0.05, 4),
    ]);
    await moveAndWait(scene, cursor, at(0, 0.1, 0), { duration: 0.4 });
    // Friction of 0.8 on two fingers holds 0.98 N down to a squeeze of 0.61 N, which is an opening of 47.5 mm.
    cursor.deviceOpening = 0.0472;
    await play(scene, 800);
    expect(block.position.y).toBeCloseTo(0.099, 2);
    cursor.deviceOpening = 0.0478;
    await eventually(scene, () => block.position.y).toBeCloseTo(0.02, 2);
  });

  test("follows its device's own, which is given the squeeze within its limit, and nothing when halted or garbled", async () => {
    const [
      scene,
      {
        all: [motor],
        settings,
      },
    ] = [createScene(), motors(1)];
    new HapticProxy(createCube(scene, "post", 0.04, at(-0.02, 0, 0)));
    const { haptics, cursor } = await enabled(scene, {
      ...settings,
      tool: { kind: "gripper", radius: 0.005, opening: 0.06 },
      record: true,
    });
    await lead(scene, motor, "opening", 0.023);
    await eventually(scene, () => [motor.grip, cursor.gripForce]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
    await lead(scene, motor, "opening", 0.02);
    expect([motor.grip, cursor.gripForce]).toEqual([1.5, expect.closeTo(2.5, 2)]);
    expect(() => Object.assign(cursor, { deviceOpening: 0 })).toThrow(/worked by hand/);
    for (const [spoil, mend] of [
      [() => haptics.emergencyStop(), () => haptics.resume()],
      [() => Object.assign(motor, { opening: Number.NaN }), () => Object.assign(motor, { opening: 0.02 })],
    ]) {
      spoil();
      await play(scene, 16);
      expect(motor.grip).toBe(0);
      mend();
      await play(scene, 16);
      expect(motor.grip).toBeLessThan(0.1);
      await eventually(scene, () => motor.grip).toBe(1.5);
    }
    await expectReplayed(cursor);
  });
});
