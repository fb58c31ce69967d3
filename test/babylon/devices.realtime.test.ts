/** From emulator through the real workers and back. */
import { pathToFileURL } from "node:url";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { inCorner, leadTo } from "../support/deviceScenes.js";
import { emulate, SERIAL, VENDORS } from "../support/devices.js";
import { at, createCube, createScene, eventually, moveAndWait, play, workspace } from "../support/scenes.js";
import { distance, norm } from "../support/simulate.js";

describe.each(["joystick", ...SERIAL, "inverse3", ...VENDORS])("%s", (kind) => {
  const hasY = kind !== "joystick" && kind !== "2diy";

  test.each([false, true])(
    "gives the right force on the right axes, and zero when disposed (right-handed: %s)",
    async (isRightHanded) => {
      const { desk, options } = await emulate(kind);
      const { scene, haptics, cursor, toScene } = await inCorner(options, isRightHanded);
      await leadTo(scene, desk, [0.014, hasY ? -0.013 : 0, -0.016]);
      const expected = [-0.4, hasY ? 0.3 : 0, 0.6];
      await eventually(
        scene,
        () => distance(desk.force, expected) + distance(cursor.force.asArray(), toScene(expected)),
      ).toBeLessThan(0.04);
      await eventually(scene, () => distance(cursor.force.asArray(), toScene(desk.force))).toBeLessThan(
        kind === "joystick" ? 0.004 : 1e-5,
      );
      await haptics.dispose();
      expect(norm(desk.force)).toBe(0);
    },
  );

  test("reports being unplugged, and comes back", async () => {
    const { desk, options } = await emulate(kind);
    const { scene, haptics, errors } = await inCorner(options);
    desk.isUnplugged = true;
    await eventually(scene, () => [haptics.deviceState, errors]).toEqual([
      "disconnected",
      [expect.stringMatching(/is disconnected/)],
    ]);
    desk.isUnplugged = false;
    if (kind === "2diy") {
      await eventually(scene, () => haptics.deviceState).toBe("halted");
      haptics.resume();
    }
    await eventually(scene, () => haptics.deviceState).toBe("ready");
    await leadTo(scene, desk, [0.014, 0, 0]);
    await eventually(scene, () => desk.force[0]).toBeCloseTo(-0.4, 1);
  });
});

test.each([
  ["a decimal comma", (text) => text.replace('"x":0.014', '"x":0,014'), /not JSON, at "x":0,014/],
  [
    "a decimal comma in quotes",
    (text) => text.replace('"x":0.014', '"x":"0,014"'),
    /state\.cursor_position\.x is "0,014"/,
  ],
  ["a missing field", (text) => text.replace('"x":0.014,', ""), /state\.cursor_position\.x is missing/],
  ["NaN", (text) => text.replace('"x":0.014', '"x":NaN'), /"x":NaN/],
])("%s from the Inverse Service gives zero, and an error that names it", async (_, corrupt, message) => {
  const { desk, service, options } = await emulate("inverse3");
  const { scene, haptics, errors } = await inCorner(options);
  await leadTo(scene, desk, [0.014, 0, 0]);
  await eventually(scene, () => desk.force[0]).toBeCloseTo(-0.4, 2);
  service.corrupt = corrupt;
  await eventually(scene, () => [norm(desk.force), haptics.deviceState, errors[0]]).toEqual([
    0,
    "faulty",
    expect.stringMatching(message),
  ]);
  service.corrupt = (text) => text;
  await eventually(scene, () => desk.force[0]).toBeCloseTo(-0.4, 2);
});

test("a grip's button grasps, its turn turns what is held, and another button works the clutch", async () => {
  const { desk, service, options } = await emulate("inverse3");
  const { scene, haptics, cursor } = await inCorner({ device: { ...options.device, clutchButton: 1 } }, true);
  const cube = new HapticProxy(createCube(scene, "cube", 0.004, at(-0.012, 0, 0)), { graspable: true });
  await haptics.whenReadyAsync();
  await leadTo(scene, desk, [-0.011, 0, 0]);
  await eventually(scene, () => desk.force[0]).toBeGreaterThan(0.05);
  desk.buttons = 1;
  await eventually(scene, () => cursor.grasped).toBe(cube);
  // About the service's Z, which is up.
  service.orientation = { x: 0, y: 0, z: Math.sin(0.25), w: Math.cos(0.25) };
  await eventually(scene, () => cube.node.rotation.y).toBeCloseTo(0.5, 2);
  desk.buttons = 3;
  await eventually(scene, () => haptics.deviceState).toBe("clutched");
  await leadTo(scene, desk, [0.03, 0, 0]);
  expect(cursor.devicePosition.x).toBeCloseTo(-0.011, 6);
  expect(() => cursor.moveTo(at(0, 0, 0))).toThrow(/Inverse3 04A1 is moved by hand/);
});

test.runIf(VENDORS.length > 0)(
  "a sigma.7 has its watchdog set, and turns and is twisted about the right axis",
  async () => {
    const { desk, loaded, options } = await emulate("dhd");
    const { scene, haptics, cursor } = await inCorner(options, true);
    const slab = new HapticProxy(createCube(scene, "slab", 0.019, at(0, 0, 0)), { graspable: true });
    await haptics.whenReadyAsync();
    cursor.grasp(slab);
    await haptics.whenReadyAsync();
    const memory = new Float64Array(desk.buffer);
    onTestFinished(() => memory.set([1, 0, 0, 0, 1, 0, 0, 0, 1], 12));
    // About its Z, which is up. The cube's corners meet the walls, which turn it back.
    const [cosine, sine] = [Math.cos(0.5), Math.sin(0.5)];
    memory.set([cosine, -sine, 0, sine, cosine, 0, 0, 0, 1], 12);
    await eventually(scene, () => cursor.deviceRotation.toEulerAngles().y).toBeCloseTo(0.5, 6);
    await eventually(scene, () => memory[10] / norm(memory.subarray(9, 12))).toBeLessThan(-0.9);
    expect(loaded.func("int standInIsSafe()")()).toBe(1);
  },
);

test.runIf(VENDORS.length > 0)("a sigma.7's gripper closes the tool's, and is pushed open by its squeeze", async () => {
  const { desk, options } = await emulate("dhd");
  const memory = new Float64Array(desk.buffer);
  onTestFinished(() => memory.set([0.025], 21));
  const { scene, haptics } = await inCorner(
    { ...options, tool: { kind: "gripper", radius: 0.002, opening: 0.015 } },
    true,
  );
  new HapticProxy(createCube(scene, "pellet", 0.005, at(0, 0, 0)));
  await haptics.whenReadyAsync();
  // A third of its gap asks for 5 mm, so each finger is 2 mm deep, at 100 N/m.
  memory[21] = 0.025 / 3;
  await eventually(scene, () => memory[22]).toBeCloseTo(0.2, 2);
  await haptics.dispose();
  expect(memory[22]).toBe(0);
});

test("two devices each have a cursor, and the emergency stop zeroes both until it is lifted", async () => {
  const { desk, options } = await emulate("inverse3");
  const { scene, haptics } = await inCorner({ device: [options.device, "simulated"] }, true);
  const [hand, mouse] = haptics.cursors;
  const touchers = new Set();
  haptics.onContactBeginObservable.add((_, { target }) => touchers.add(haptics.cursors.indexOf(target)));
  await leadTo(scene, desk, [0.014, 0, 0]);
  await moveAndWait(scene, mouse, at(0, 0, 0));
  await moveAndWait(scene, mouse, at(0, -0.01 - 0.005 * mouse.workspaceScale, 0));
  const forces = () => [desk.force[0], hand.force.x, mouse.force.y];
  const pushing = [-0.4, -0.4, 0.5].map((value) => expect.closeTo(value, 2));
  await eventually(scene, forces).toEqual(pushing);
  haptics.emergencyStop();
  await eventually(scene, () => [norm(forces()), hand.deviceState, mouse.deviceState]).toEqual([0, "halted", "halted"]);
  haptics.resume();
  await eventually(scene, forces).toEqual(pushing);
  expect(touchers).toEqual(new Set([0, 1]));
});

test("a stiffness 1,000 times too high stays within the device's limit, and the clamp is reported", async () => {
  const warn = vi.spyOn(Logger, "Warn");
  const { desk, options } = await emulate("inverse3");
  const { scene, haptics } = await inCorner({ ...options, stiffness: 500_000 });
  await leadTo(scene, desk, [0.06, 0, 0]);
  await eventually(scene, () => haptics.stats.clampedTicks).toBeGreaterThan(0);
  expect([norm(desk.force) <= 5, haptics.stats.stiffness <= 1000]).toEqual([true, true]);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/rated for 1000 N\/m/));
});

test("someone else's driver runs in the servo worker", async () => {
  const module = pathToFileURL("test/emulators/customDriver.mjs").href;
  const { desk } = await emulate("joystick");
  const { scene } = await inCorner({ device: { type: "custom", module, options: { buffer: desk.buffer } } });
  await leadTo(scene, desk, [0.014, 0, 0]);
  await eventually(scene, () => desk.force[0]).toBeCloseTo(-0.4, 3);
});

test("a driver cannot pass for the simulated device by its name", async () => {
  const driver =
    '{ name: "Simulated device", limits: { maxForce: 2, maxStiffness: 500, workspaceRadius: 0.1 }, read: () => true, write() {}, close() {} }';
  const device = { type: "custom", module: `data:text/javascript,export default () => (${driver})` };
  const haptics = await enableHaptics(createScene(), { device, workspace });
  onTestFinished(() => haptics.dispose());
  expect(haptics.cursor.isSimulated).toBe(false);
  expect(() => haptics.cursor.moveTo(at(0, 0, 0))).toThrow(/Simulated device \(custom\) is moved by hand/);
});

test.each([
  ["ws://?token=secret", /must be a ws:\/\/ address, but is "ws:\/\/\?token=…"$/],
  ["bridge/?token=secret&a=1", /but is "bridge\/\?token=…&a=1"$/],
  ["phantom", /device must be one of "simulated", "gamepad", "bridge", "joystick", .*but is "phantom"/],
  [[], /1 to 8 devices/],
  [{ type: "2diy" }, /device\.model is required/],
  [{ type: "2diy", model: "v3" }, /2diy device could not be opened: path is required/],
  [{ type: "inverse3", limits: { maxForce: Number.NaN } }, /device\.limits\.maxForce must be a number/],
  [
    { type: "dhd", library: "./no-such-library.so" },
    /no-such-library\.so does not load .*install the Force Dimension SDK/,
  ],
  [{ type: "custom", module: "data:text/javascript,export default () => ({})" }, /read, write and close/],
  ["gamepad", /only in a browser/],
])("the device %j is refused with its cause", async (device, message) => {
  await expect(enableHaptics(createScene(), { device, workspace })).rejects.toThrow(message);
});

test("an Inverse Service that drops an answer gets zero, and is connected again", async () => {
  const { desk, options } = await emulate("inverse3");
  const { scene, haptics } = await inCorner(options);
  await leadTo(scene, desk, [0.014, 0, 0]);
  desk.isSilent = true;
  await eventually(scene, () => [norm(desk.force), haptics.deviceState]).toEqual([0, "disconnected"]);
  desk.isSilent = false;
  await eventually(scene, () => haptics.deviceState).toBe("ready");
});

test("a cut of the camera does not drag a real handle through the scene", async () => {
  const { options } = await emulate("inverse3");
  const scene = createScene();
  const haptics = await enableHaptics(scene, options);
  onTestFinished(() => haptics.dispose());
  new HapticProxy(createCube(scene, "block", 0.2, at(0.5, 0, 0)));
  await haptics.whenReadyAsync();
  await play(scene, 600);
  const forces = [];
  haptics.onForceObservable.add(({ force }) => forces.push(force.length()));
  scene.activeCamera.position.x = 1;
  await eventually(scene, () => haptics.cursor.position.x).toBeCloseTo(1, 3);
  expect(Math.max(...forces)).toBe(0);
});

test("a driver that never finishes opening is given up after its openTimeout", async () => {
  const device = {
    type: "custom",
    module: "data:text/javascript,export default () => new Promise(() => {})",
    openTimeout: 1,
  };
  await expect(enableHaptics(createScene(), { device, workspace })).rejects.toThrow(/1 s/);
});

describe("a driver that misbehaves", () => {
  async function pressing() {
    const { desk } = await emulate("joystick");
    const module = pathToFileURL("test/emulators/customDriver.mjs").href;
    const parts = await inCorner({ device: { type: "custom", module, options: { buffer: desk.buffer } } });
    await leadTo(parts.scene, desk, [0.014, 0, 0]);
    await eventually(parts.scene, () => desk.force[0]).toBeCloseTo(-0.4, 3);
    return { ...parts, desk, cause: (mishap) => new Float64Array(desk.buffer).set([mishap], 11) };
  }

  test.each([
    [1, /JSON/],
    [2, /a write failed/],
  ])("by an error outside the tick (%i) is left at zero", async (mishap, message) => {
    const { haptics, desk, errors, cause } = await pressing();
    cause(mishap);
    await expect
      .poll(() => [norm(desk.force), haptics.deviceState, errors])
      .toEqual([0, "stopped", [expect.stringMatching(message)]]);
  });

  test("by blocking is reported meanwhile, and its force then ramps from zero", async () => {
    const { scene, haptics, desk, errors, cause } = await pressing();
    const forces = [];
    haptics.onForceObservable.add(({ force }) => forces.push(force.length()));
    cause(2500);
    await eventually(scene, () => [haptics.deviceState, errors]).toEqual([
      "unresponsive",
      [expect.stringMatching(/keeping its last force/)],
    ]);
    await eventually(scene, () => [desk.force[0], forces.at(-1), haptics.deviceState]).toEqual([
      expect.closeTo(-0.55, 3),
      expect.closeTo(0.55, 3),
      "ready",
    ]);
    expect(Math.max(...forces.slice(1).map((force, i) => force - forces[i]))).toBeLessThan(0.0100001);
  });
});
