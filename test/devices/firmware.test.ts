/** The drivers against what real firmware, services and vendors' libraries are known to do. */
import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { DEVICE_STATES } from "../../src/plugin/devices/deviceLoop.js";
import { PidEmulator } from "../emulators/hidDevices.js";
import { MIDDLE_FROM_BASE } from "../emulators/inverseService.js";
import { Owner } from "../emulators/owner.js";
import { nodeHid } from "../emulators/transports.js";
import { MOTORS } from "../support/motors.js";
import { distance, norm } from "../support/simulate.js";
import { stepped } from "../support/steppedDevice.js";

async function withEffect({ options, transport, ...rest }, effect, settings = {}) {
  const world = new HapticWorld();
  world.addEffect(effect);
  const parts = await stepped({ ...options, ...settings }, transport, world);
  return { ...parts, ...rest, state: () => DEVICE_STATES[parts.loop.state] };
}
const pushing = (motor, settings, force = [1, 0, 0]) => withEffect(motor, { type: "constant", force }, settings);

describe("a wheel", () => {
  test.each([false, true])("is centred by a centring spring (ignoring the direction: %s)", async (ignoresDirection) => {
    const { desk, run } = await withEffect(MOTORS.wheel({ ignoresDirection }), {
      type: "spring",
      point: [0, 0, 0],
      stiffness: 60,
    });
    const owner = Object.assign(new Owner(desk, { axes: [0], friction: 0 }), {
      position: [0.02, 0, 0],
      target: [0.02, 0, 0],
    });
    await run(1500, () => owner.tick());
    // Half way, between two equal springs.
    expect(owner.position[0]).toBeCloseTo(0.01, 3);
  });

  test("that ignores durations is stopped by every zero, and by closing", async () => {
    const { desk, loop, run, stop } = await pushing(MOTORS.wheel({ ignoresDirection: true, ignoresDuration: true }));
    const forces = [];
    for (const isHalted of [false, true, false]) {
      loop.isHalted = isHalted;
      await run(isHalted ? 5 : 200);
      forces.push(desk.force[0]);
    }
    await stop();
    expect([...forces, desk.force[0]]).toEqual([expect.closeTo(1, 2), 0, expect.closeTo(1, 2), 0]);
  });

  test.each([
    ["by the setting", {}, { axisCount: 1 }],
    ["by its name", { product: "AFFBWheel" }, {}],
    ["by its ids", { vendorId: 0x346e, productId: 0x0004 }, {}],
  ])("with a pedal called Y has one axis %s", async (_, info, settings) => {
    const motor = MOTORS.stick();
    const emulator = new PidEmulator(motor.desk, false, { ignoresDirection: true, hasPedal: true });
    Object.assign(emulator.info, info);
    const { desk, loop, run } = await pushing({ ...motor, transport: nodeHid(emulator) }, settings, [0.5, 0, 2]);
    await run(400);
    expect([loop.handle[2], desk.force[0], loop.limits.forceAxes]).toEqual([
      0,
      expect.closeTo(0.5, 1),
      [true, false, false],
    ]);
  });
});

test("a 2DIY with other counts, ports and directions reads and pushes rightly with those settings", async () => {
  const wiring = {
    countsPerTurn: [5300, 5219],
    ports: [1, 2],
    directions: [0, 1],
    motorPorts: [2, 1],
    motorDirections: [1, 0],
  };
  const { desk, loop, run } = await pushing(MOTORS["2diy"](wiring), wiring, [0.6, 0, -0.8]);
  desk.position.set([0.02, 0, -0.01]);
  await run(300);
  expect(distance(loop.handle, desk.position) + distance(desk.force, [0.6, 0, -0.8])).toBeLessThan(1e-5);
});

describe("an Inverse3", () => {
  async function served(ways, settings, place = [0.01, 0.02, 0.03]) {
    const motor = MOTORS.inverse3();
    Object.assign(motor.transport.service, ways);
    motor.desk.position.set(place);
    const parts = await pushing(motor, settings);
    const handles = [];
    await parts.run(200, () => parts.loop.watch.hasPose && handles.push([...parts.loop.handle]));
    return { ...parts, handles };
  }

  test("gives no pose from before its preset has taken effect", async () => {
    const { desk, handles, state } = await served({});
    expect([Math.max(...handles.map((handle) => distance(handle, desk.position))), state()]).toEqual([0, "ready"]);
  });

  test.each([
    [{ keepsPreset: true }, /keeps the preset "defaults".*set center/],
    [{ hasPresets: false }, /does not confirm its preset.*set center/],
  ])("whose service is %j gets no force, until it is given the centre", async (ways, cause) => {
    const { desk, loop, state } = await served(ways);
    expect([norm(desk.force), state(), loop.watch.fault]).toEqual([0, "faulty", expect.stringMatching(cause)]);
    const centred = await served(ways, { center: MIDDLE_FROM_BASE });
    expect(distance(centred.loop.handle, centred.desk.position) + distance(centred.desk.force, [1, 0, 0])).toBeLessThan(
      1e-9,
    );
  });
});

describe.runIf(MOTORS.dhd)("through the vendors' libraries", () => {
  test.each([
    ["sigma.3", 206, 4000, 0.075, 0],
    ["lambda.3", 203, 8000, 0.1125, 0],
    ["right lambda.6", 131, 8000, 0.1125, 0.2],
    ["left lambda.6", 132, 8000, 0.1125, 0.2],
    ["sigma.7", 104, 4000, 0.075, 0.2],
    ["omega.7", 35, 5000, 0.075, 0],
  ])("a %s has its ratings and a button", async (_, type, maxStiffness, workspaceRadius, maxTorque) => {
    const motor = MOTORS.dhd();
    motor.loaded.func("void standInSetType(int)")(type);
    const { desk, loop, run } = await pushing(motor);
    desk.buttons = 1;
    await run(2);
    expect([loop.limits, loop.sample.buttons]).toEqual([
      expect.objectContaining({ maxForce: 12, maxStiffness, workspaceRadius, maxTorque }),
      1,
    ]);
  });

  test("a lower limit on force does not raise the angular damping", async () => {
    const { loop } = await pushing(MOTORS.dhd(), { limits: { maxForce: 1 } });
    expect(loop.limits.maxAngularDamping).toBeCloseTo(30 * (0.2 / 12) ** 2, 9);
  });

  function touch(styles, isDocked) {
    const motor = MOTORS.openhaptics();
    const setUp = motor.loaded.func("void standInSetUp(int, int)");
    setUp(styles, Number(isDocked));
    return { ...motor, dock: () => setUp(styles, 1), raise: motor.loaded.func("void standInRaise(uint32_t)") };
  }

  test("a Touch gives no force until it has been in its inkwell, and is then calibrated", async () => {
    const { desk, loop, run, state, dock } = await pushing(touch(4, false));
    await run(200);
    expect([norm(desk.force), state(), loop.watch.fault]).toEqual([0, "faulty", expect.stringMatching(/inkwell/)]);
    dock();
    await run(200);
    expect([desk.force[0], state(), norm(loop.handle.subarray(0, 3))]).toEqual([1, "ready", 0]);
  });

  test("a Phantom has its encoders reset only when its owner says that it is in place", async () => {
    await expect(pushing(touch(1, false))).rejects.toThrow(/hold it at its reset position, and set calibrate/);
    const { desk, run } = await pushing(touch(1, false), { calibrate: true });
    await run(200);
    expect(desk.force[0]).toBe(1);
  });

  test.each([0x400, 0x401, 0x402, 0x304, 0x201])("a Touch's error %i passes, with a ramp", async (code) => {
    const { desk, run, state, raise } = await pushing(touch(4, true));
    await run(200);
    raise(code);
    await run(2);
    expect([norm(desk.force), state()]).toEqual([0, "faulty"]);
    await run(200);
    expect([desk.force[0], state()]).toEqual([1, "ready"]);
  });
});
