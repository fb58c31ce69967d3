import { describe, expect, test } from "vitest";
import { writeReport } from "../../src/plugin/devices/check/report.js";
import { Owner, wiringFaults } from "../emulators/owner.js";
import { MOTORS } from "../support/motors.js";
import { norm } from "../support/simulate.js";
import { runCheck } from "../support/steppedCheck.js";

async function check(create, faults = {}, settings = {}, extras = undefined) {
  const { desk, options, transport, axes } = create();
  const owner = new Owner(desk, { axes, ...faults });
  const found = await runCheck({ ...options, ...settings }, transport, owner, extras);
  expect(owner.greatestForce).toBeLessThanOrEqual(0.5);
  expect(norm(desk.force)).toBe(0);
  return { ...found, owner, text: found.findings.join(" ") };
}

/** Checks again with each result's settings, as its owner would. Returns the first result. */
async function expectMended(create, faults, rounds = 1) {
  const first = await check(create, faults);
  let [found, settings] = [first, {}];
  for (let round = 0; round < rounds && found.outcome === "failed"; round++) {
    settings = { ...settings, ...found.settings };
    found = await check(create, faults, settings);
  }
  expect([first.outcome, found.outcome, found.findings]).toEqual(["failed", "passed", []]);
  return { ...first, merged: settings };
}

const AXES = { stick: [0, 2], wheel: [0], "2diy": [0, 2] };

describe.each(Object.keys(MOTORS))("on the %s", (kind) => {
  const create = () => MOTORS[kind]();

  test("that is wired rightly it passes, and measures the noise", async () => {
    const { outcome, settings, measures, owner } = await check(create, { tremor: 1e-4 });
    expect([outcome, settings, measures.loopHz]).toEqual(["passed", {}, expect.closeTo(1000, 0)]);
    // The tremor is a sine on each axis.
    expect(measures.noise / (1e-4 * Math.sqrt(owner.axes.length / 2))).toBeCloseTo(1, 0.5);
    expect(owner.greatestForce).toBeGreaterThan(0.2);
    expect(owner.greatestSpeed).toBeLessThan(0.1);
  });

  describe.each(["encoders", "motors"])("it finds and mends %s", (part) => {
    test.each(wiringFaults(AXES[kind] ?? [0, 1, 2]))("that are %s as %j", { tags: "long" }, async (fault, wiring) => {
      // A pantograph's motors are mended by its own settings, once its positions are right.
      const { text } = await expectMended(create, { [part]: wiring }, kind === "2diy" ? 2 : 1);
      expect(text).toMatch(new RegExp(`${part === "motors" ? "motor axis" : "that axis"} is ${fault}`));
    });
  });
});

test("a map is found on top of one that was given", async () => {
  const faults = { encoders: [-2, 3, 1], motors: [3, -1, -2] };
  const { settings } = await check(MOTORS.inverse3, faults, { positionMap: "y,-x,z", forceMap: "-z,y,x" });
  expect(settings).toEqual({ positionMap: "z,-x,y", forceMap: "-y,-z,x" });
  expect((await check(MOTORS.inverse3, faults, settings)).outcome).toBe("passed");
});

test.each([
  [{ motorDirections: [0, 1] }],
  [{ motorDirections: [1, 0] }],
  [{ motorDirections: [0, 0] }],
  [{ motorPorts: [1, 2] }],
  [{ motorPorts: [1, 2], motorDirections: [0, 1] }],
  [{ ports: [1, 2] }],
  [{ directions: [0, 0] }],
])("a 2DIY that is wired as %j is given those very settings", { tags: "long" }, async (wiring) => {
  expect((await expectMended(() => MOTORS["2diy"](wiring), {}, 2)).merged).toMatchObject(wiring);
});

test.each([[[0, 1]], [[1, 0]]])(
  "a 2DIY whose directions are %j does not pass, and is not pushed",
  async (directions) => {
    const { outcome, owner, text, settings } = await check(() => MOTORS["2diy"]({ directions }));
    expect([outcome === "passed", owner.greatestForce]).toEqual([false, 0]);
    expect(text + JSON.stringify(settings)).toMatch(/directions/);
  },
);

test("a wheel that calls its pedal Y is told to use one axis", async () => {
  const create = () => ({ ...MOTORS.stick({ ignoresDirection: true, hasPedal: true }), axes: [0] });
  expect((await expectMended(create, {})).settings).toEqual({ axisCount: 1 });
});

test("an owner who moves nothing, or a device that may push nowhere, is not passed", async () => {
  const idle = await check(MOTORS.inverse3, { axes: [] });
  const barred = await check(MOTORS.inverse3, {}, { limits: { forceAxes: [false, false, false] } });
  expect([idle.outcome, idle.settings, barred.outcome]).toEqual(["unsure", {}, "unsure"]);
});

test("a flat device that believes itself upright is mended by a map, and keeps both its axes", async () => {
  const faults = { axes: [0, 2], encoders: [1, 3, 2], motors: [1, 3, 2] };
  const limits = { forceAxes: [true, true, false] };
  const { settings } = await check(MOTORS.inverse3, faults, { limits });
  expect(settings).toEqual({ positionMap: "x,z,y", forceMap: "x,z,y" });
  expect((await check(MOTORS.inverse3, faults, { limits, ...settings })).outcome).toBe("passed");
});

test("an inverted motor is mended though another is dead", async () => {
  const { outcome, settings } = await check(MOTORS.inverse3, { motors: [-1, 0, 3] });
  expect([outcome, settings]).toEqual(["failed", { forceMap: "-x,y,z" }]);
});

test("a handle that 0.5 N cannot move is not passed", async () => {
  const { outcome, text } = await check(MOTORS.wheel, { friction: 0.6, travel: 0.04 });
  expect([outcome, text]).toEqual(["unsure", expect.stringMatching(/did not move the handle/)]);
});

test("a strong wheel with coarse steps of force still gets no more than 0.5 N", async () => {
  const { desk, options, transport } = MOTORS.stick();
  const owner = new Owner(desk, { axes: [0, 2] });
  // The emulator's 6 N stand for 200, at which one step of 255 is 0.78 N.
  const { outcome } = await runCheck({ ...options, fullScaleForce: 200 }, transport, owner);
  expect([outcome, owner.greatestForce]).toEqual(["unsure", 0]);
});

describe("in the middle of a pulse", () => {
  const during = (act) => (own) => !own.isSlack && own.probe.force[0] > 0.2 && act(own);

  test("it can be stopped", async () => {
    const { outcome, text, settings } = await check(
      MOTORS["2diy"],
      {},
      {},
      { each: during((own) => own.stop("it was cancelled")) },
    );
    expect([outcome, text, settings]).toEqual(["stopped", expect.stringMatching(/it was cancelled/), {}]);
  });

  test("its time can run out", async () => {
    const each = during((own) => Object.assign(own.probe, { time: 180 }));
    expect((await check(MOTORS["2diy"], {}, {}, { each })).text).toMatch(/time limit of 180 s ran out/);
  });

  test("its readings can stop, which is not blamed on the hand", async () => {
    const each = during((own) => Object.assign(own.driver, { read: () => false }));
    const { text } = await check(MOTORS["2diy"], {}, {}, { each });
    expect(text).toBe("The check did not come to its end: it gives no readings.");
  });

  test("its driver can fail", async () => {
    const each = during((own) => Object.assign(own.driver, { read: () => JSON.parse("{") }));
    expect((await check(MOTORS["2diy"], {}, {}, { each })).outcome).toBe("stopped");
  });
});

test("nothing is pushed until the owner agrees", async () => {
  const { desk, options, transport, axes } = MOTORS.inverse3();
  const owner = new Owner(desk, { axes });
  const follow = owner.follow.bind(owner);
  owner.follow = (progress, answer) => follow(progress, progress.step === "ready" ? () => {} : answer);
  const found = await runCheck(options, transport, owner, { timeLimit: 12 });
  expect([found.outcome, found.moves.every(Array.isArray), owner.greatestForce]).toEqual(["stopped", true, 0]);
});

test("the report is short, and keeps out tokens, descriptors and a terminal's codes", async () => {
  const found = { ...(await check(MOTORS.stick, { motors: [-1, 2, 3] })), name: "Stick\x1b[2J", buttons: 5 };
  const report = writeReport(found, { url: "ws://a/?token=secret", descriptor: [1, 2], ...found.settings }, "here");
  expect(report.split("\n")).toEqual([
    "Device check: Stick [2J",
    "here",
    expect.stringMatching(/^Failed/),
    "- A push right moved the handle left: that motor axis is inverted.",
    "Rate: loop 1000 Hz, readings 1000 Hz (rated 125)",
    "Jitter: 0.00 ms, longest gap 1.0 ms",
    expect.stringMatching(/^Noise at rest: 0\.0\d\d mm$/),
    expect.stringMatching(/^Moved by hand: x \(1\.00 0\.00 0\.00\), y not tried, z \(/),
    expect.stringMatching(/^Pushed: x \(-1\.00 /),
    "Buttons pressed: 0, 2",
    'Settings: {"url":"ws://a/?…","descriptor":"…","forceMap":"-x,y,z"}',
  ]);
});
