import { HapticWorld } from "babylon-haptics/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseDescriptor } from "../../src/plugin/devices/hid/descriptor.js";
import { encodeOutput } from "../../src/plugin/devices/hid/dualSenseReports.js";
import { findPidLayout } from "../../src/plugin/devices/hid/pidLayout.js";
import { Desk } from "../emulators/desk.js";
import { DualSenseEmulator, PidEmulator, SpaceMouseEmulator, STICK } from "../emulators/hidDevices.js";
import { pidDescriptor } from "../emulators/pidDescriptor.js";
import { nodeHid, webHid } from "../emulators/transports.js";
import { box, sheet } from "../support/meshes.js";
import { bakePoint, distance, FRICTIONLESS, norm, turn } from "../support/simulate.js";
import { stepped } from "../support/steppedDevice.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();

describe("a descriptor", () => {
  test.each([
    [false, [1, 16], [3, 12], 255],
    [true, [1, 18], [3, 14], 32_767],
  ])("gives its reports' ids, lengths and offsets (wheel: %s)", (isWheel, setEffect, offsets, most) => {
    const layout = findPidLayout(parseDescriptor(pidDescriptor(isWheel)));
    const size = (report) => [report.id, 1 + report.bitLength / 8];
    const field = (report, usage) => report.fields.find(({ usages }) => usages.includes(usage));
    expect([layout.setEffect, layout.setConstant, layout.operation, layout.blockFree].map(size)).toEqual([
      setEffect,
      [5, 4],
      [10, 4],
      [11, 2],
    ]);
    expect([0xf0050, 0xa0001].map((usage) => 1 + field(layout.setEffect, usage).bitOffset / 8)).toEqual(offsets);
    expect([field(layout.setEffect, 0xf0050).unitExponent, field(layout.setConstant, 0xf0070).min]).toEqual([
      -3,
      -most,
    ]);
    expect(layout.axes.length).toBe(isWheel ? 1 : 2);
  });

  test("that is mutated or cut short gives reports within bounds, or a RangeError", { tags: "long" }, () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 12 });
    const property = fc.property(fc.boolean(), edits, fc.nat(600), (isWheel, changes, cut) => {
      const bytes = pidDescriptor(isWheel);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      let reports = [];
      try {
        reports = parseDescriptor(bytes.slice(0, cut % 2 ? cut : undefined));
        findPidLayout(reports);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
      return reports.every(
        ({ fields, bitLength }) =>
          bitLength <= 32_768 && fields.every((field) => field.bitOffset + field.bitSize <= bitLength),
      );
    });
    fc.assert(property, { seed: 4, numRuns: 3000 });
  });

  test("with no force feedback is refused, with what it lacks", () => {
    expect(() => findPidLayout(parseDescriptor(pidDescriptor(false).slice(0, 2)))).toThrow(/no X axis, .*no Pool/);
  });
});

/**
 * As Chromium gives them on Windows (hid_preparsed_data.cc, hid_service_win.cc): no children, and each report padded to
 * the longest of its kind, which a vendor's own may be. An array or a bit has its maximum as its minimum, and 0 as its
 * maximum. An array's usages come in the order that an unstable sort leaves.
 */
function windowsCollections(descriptor, reorder = (usages) => usages.toReversed()) {
  const collection = { usagePage: 1, usage: 4, inputReports: [], outputReports: [], featureReports: [] };
  for (const { kind, id, fields } of parseDescriptor(descriptor)) {
    const gap = (bits) => ({ isConstant: true, reportSize: bits, reportCount: 1 });
    let end = 0;
    const items = fields.flatMap(({ bitOffset, bitSize, usages, isArray, min, max, unitExponent }) => {
      const before = gap(bitOffset - end);
      const [logicalMinimum, logicalMaximum] = isArray ? [max, 0] : bitSize === 1 ? [0, 0] : [min, max];
      end = bitOffset + bitSize;
      return [
        before,
        {
          reportSize: bitSize,
          reportCount: 1,
          usages: reorder(usages),
          isArray,
          logicalMinimum,
          logicalMaximum,
          unitExponent,
        },
      ];
    });
    collection[`${kind}Reports`].push({ reportId: id, items: [...items, gap(8 * 63 - end)] });
  }
  return [collection];
}

describe.each([
  ["a stick over node-hid", false, nodeHid],
  ["a wheel over node-hid", true, nodeHid],
  ["a stick over WebHID", false, (device) => webHid(device, windowsCollections(pidDescriptor(false)))],
  ["a wheel over WebHID", true, (device) => webHid(device, windowsCollections(pidDescriptor(true)))],
  [
    "a stick over WebHID with its arrays out of order",
    false,
    (device) =>
      webHid(
        device,
        windowsCollections(pidDescriptor(false), (usages) => [...usages.slice(1), usages[0]]),
      ),
  ],
])("%s", (_, isWheel, transportFor) => {
  async function pushing(force, settings = {}) {
    const desk = new Desk();
    const emulator = new PidEmulator(desk, isWheel);
    const transport = transportFor(emulator);
    const world = new HapticWorld();
    const effect = world.addEffect({ type: "constant", force });
    const parts = await stepped(
      { type: "joystick", ...STICK, descriptor: pidDescriptor(isWheel), ...settings },
      transport,
      world,
    );
    await parts.run(400);
    return { ...parts, desk, emulator, transport, effect };
  }

  test("reads the handle, and holds a force without a gap on the axes that it has", async () => {
    const { desk, loop, run } = await pushing([1.5, 1, -2]);
    const expected = [1.5, 0, isWheel ? 0 : -2];
    await run(400, () => expect(distance(desk.force, expected)).toBeLessThan(0.03));
    expect(distance(loop.force, desk.force)).toBeLessThan(isWheel ? 1e-9 : 0.011);
    desk.buttons = 5;
    await run(100, (tick) => desk.position.set([2e-4 * (tick + 1), 0, -3e-4 * (tick + 1)]));
    expect(distance(loop.handle, [0.02, 0, isWheel ? 0 : -0.03])).toBeLessThan(1e-4);
    expect(loop.sample.buttons).toBe(5);
  });

  test("never plays an old force when it starts again", async () => {
    const { desk, loop, run, effect } = await pushing([2.5, 0, 0]);
    loop.isHalted = true;
    effect.update({ force: [-2.5, 0, 0] });
    await run(200);
    loop.isHalted = false;
    await run(100, (tick) => expect(Math.abs(desk.force[0])).toBeLessThanOrEqual(0.01 * tick + 0.012));
    expect(desk.force[0]).toBeLessThan(-0.8);
  });

  test("goes slack by itself within its watchdog's time if the host dies", async () => {
    const { desk, transport } = await pushing([2, 0, 0], { watchdog: 0.045 });
    for (let tick = 0; tick < 47; tick++) transport.tick();
    expect(norm(desk.force)).toBe(0);
  });

  test("frees its effects when it is closed, and can be wired the other way round", async () => {
    const { desk, emulator, stop } = await pushing([2, 0, 0], { invertX: true });
    expect(desk.force[0]).toBeCloseTo(-2, 1);
    await stop();
    expect([norm(desk.force), emulator.effects.size, desk.isOpen]).toEqual([0, 0, 0]);
  });
});

test("a device that cannot be opened is explained", async () => {
  const emulator = Object.assign(new SpaceMouseEmulator(new Desk()), { isForbidden: true });
  const advice = process.platform === "linux" ? /udev.*ATTRS\{idVendor\}=="256f"/ : /permission/;
  await expect(stepped("spacemouse", nodeHid(emulator))).rejects.toThrow(advice);
  await expect(stepped("dualsense", nodeHid(emulator))).rejects.toThrow(
    /dualsense device could not be opened: no DualSense was found/,
  );
  await expect(stepped("joystick", nodeHid(emulator))).rejects.toThrow(/device\.fullScaleForce is required/);
});

async function overFloor(type, transport) {
  const world = new HapticWorld();
  world.addBody(await bakePoint(sheet(1)), { position: [0, -0.01, 0], material: FRICTIONLESS });
  return stepped(type, transport, world, { kind: "point", stiffness: 500 });
}

describe.each([
  [false, nodeHid],
  [true, webHid],
])("with the other layout %s", (isOther, transportFor) => {
  test("a SpaceMouse moves and turns at a rate, presses in proportion, and stops when it goes silent", async () => {
    const desk = new Desk();
    const emulator = new SpaceMouseEmulator(desk, isOther);
    const { loop, run } = await overFloor("spacemouse", transportFor(emulator));
    Object.assign(emulator, { cap: [350, -350, 0, 0, 0, 350] }).desk.buttons = 2;
    await run(500);
    expect(distance(loop.handle, [0.05, 0, -0.05])).toBeLessThan(0.002);
    // Clockwise from above.
    expect(distance(loop.handle.subarray(3), turn([0, -1, 0], 1))).toBeLessThan(0.01);
    expect(loop.sample.buttons).toBe(2);
    emulator.cap = [0, 0, 180, 0, 0, 0];
    await run(1000);
    expect(loop.force[1]).toBeCloseTo(1.25, 1);
    Object.assign(emulator, { cap: [350, 0, 0, 0, 0, 0] });
    await run(16);
    desk.isSilent = true;
    await run(1000);
    expect(loop.handle[0]).toBeLessThan(0.063);
  });

  test("a DualSense's trigger closes a gripper, and resists by its squeeze", async () => {
    const emulator = new DualSenseEmulator(new Desk(), isOther);
    const world = new HapticWorld();
    world.addBody(await bakePoint(box(0.03, 0.03, 0.03)));
    const { tool, run } = await stepped("dualsense", transportFor(emulator), world, {
      kind: "gripper",
      radius: 0.005,
      opening: 0.06,
    });
    await run(100);
    expect([tool.opening, emulator.trigger[0]]).toEqual([expect.closeTo(0.06, 9), 5]);
    // Two fifths of its travel ask for 36 mm, so each finger is 2 mm deep, at 200 N/m.
    await run(400, (tick) => Object.assign(emulator, { pull: Math.min(102, tick) }));
    expect([tool.gripForce, emulator.trigger[0]]).toEqual([expect.closeTo(0.4, 2), 0x21]);
  });

  test("a DualSense steers and turns, resists and rumbles, and is slack when closed", async () => {
    const desk = new Desk();
    const emulator = new DualSenseEmulator(desk, isOther);
    const { loop, run, stop } = await overFloor("dualsense", transportFor(emulator));
    Object.assign(emulator, { sticks: [255, 128, 128, 0], gyro: [90, 0, 0] }).desk.buttons = 1;
    await run(500);
    expect(distance(loop.handle, [0.05, 0, -0.05])).toBeLessThan(0.002);
    expect(distance(loop.handle.subarray(3), turn([1, 0, 0], Math.PI / 4))).toBeLessThan(0.01);
    expect([loop.sample.buttons, emulator.trigger[0], emulator.rumble]).toEqual([1, 5, [0, 0]]);
    Object.assign(emulator, { sticks: [128, 217, 128, 128], gyro: [0, 0, 0] });
    await run(1000);
    expect([hex(emulator.trigger), emulator.rumble[1] > 40]).toEqual(["21F80300B66D1B", true]);
    if (isOther) {
      desk.isGarbling = true;
      await run(10);
      expect([loop.watch.fault, emulator.trigger[0]]).toEqual([expect.stringMatching(/checksum/), 5]);
      desk.isGarbling = false;
      await run(500);
    }
    await stop();
    expect([emulator.trigger[0], emulator.rumble]).toEqual([5, [0, 0]]);
  });
});

test("a DualSense's Bluetooth checksum is the published one", () => {
  expect(hex(encodeOutput({ weak: 0, strong: 0, resistance: 0, firstZone: 0 }, false, 0).slice(-4))).toBe("E6958432");
});
