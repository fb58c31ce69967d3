/** Every fault, in simulated time, at the emulator. */
import { HapticWorld } from "babylon-haptics/core";
import { describe, expect, test } from "vitest";
import { DEVICE_STATES } from "../../src/plugin/devices/deviceLoop.js";
import { Pantograph } from "../../src/plugin/devices/haply/pantograph.js";
import { setupMessage } from "../../src/plugin/devices/haply/twoDiy.js";
import { MODELS, wiringOf } from "../../src/plugin/devices/haply/twoDiyWiring.js";
import { Desk } from "../emulators/desk.js";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { PidEmulator } from "../emulators/hidDevices.js";
import { JOYSTICK, TWO_DIY } from "../emulators/settings.js";
import { nodeHid, nodeSerial, webSerial } from "../emulators/transports.js";
import { TwoDiyBoard } from "../emulators/twoDiyBoard.js";
import { box } from "../support/meshes.js";
import { bakeRigid, distance, FRICTIONLESS, largestStep, norm, range } from "../support/simulate.js";
import { stepped } from "../support/steppedDevice.js";
import { isWallStable } from "../support/wall.js";

const [block, cube] = [await bakeRigid(box(0.1, 0.1, 0.1)), await bakeRigid(box(0.002, 0.002, 0.002))];

/** Its face is the plane x = 0.002, and it is on the right. */
function withWall() {
  const world = new HapticWorld();
  world.addBody(block, { position: [0.052, 0, 0], material: FRICTIONLESS });
  return world;
}

describe.each([
  ["a joystick", JOYSTICK, (desk) => nodeHid(new PidEmulator(desk))],
  ["a 2DIY over serialport", TWO_DIY, (desk) => nodeSerial(new TwoDiyBoard(desk))],
  ["a 2DIY over Web Serial", TWO_DIY, (desk) => webSerial(new TwoDiyBoard(desk))],
])("%s that pushes with 1.8 N", (_, options, transportFor) => {
  async function pressing(toolOptions) {
    const desk = new Desk();
    const parts = await stepped(options, transportFor(desk), withWall(), toolOptions);
    await parts.run(500, (tick) => desk.position.set([Math.min(0.011, Math.max(0, tick - 20) * 1e-4), 0, 0]));
    expect(-desk.force[0]).toBeGreaterThan(1.75);
    return { ...parts, desk };
  }

  const flag = (owner, name) => (parts, isOn) => Object.assign(parts[owner], { [name]: isOn });
  test.each([
    ["its readings stop", "waiting", flag("desk", "isSilent")],
    ["its readings are nonsense", "faulty", flag("desk", "isGarbling")],
    ["the emergency stop is pressed", "halted", flag("loop", "isHalted")],
    ["the page is hidden", "hidden", flag("loop", "isHidden")],
    ["the bridge hears nothing", "waiting", flag("loop", "isUnheard")],
    ["it is clutched", "clutched", flag("loop", "isClutched")],
  ])("gives zero within 50 ms when %s, and ramps back", async (_fault, state, set) => {
    const parts = await pressing();
    const { desk, loop, run } = parts;
    set(parts, true);
    await run(50);
    expect([norm(desk.force), norm(loop.force), DEVICE_STATES[loop.state]]).toEqual([0, 0, state]);
    set(parts, false);
    await run(400, (tick) => expect(norm(desk.force)).toBeLessThanOrEqual(0.01 * tick + 0.012));
    expect(distance(desk.force, [-1.8, 0, 0])).toBeLessThan(0.03);
  });

  test.each([
    [
      "the force is NaN",
      undefined,
      ({ tool }) => Object.assign(tool.tool, { step: () => tool.force.fill(Number.NaN) }),
    ],
    [
      "the contact query stalls",
      { kind: "rigid", shape: cube },
      ({ tool }) => Object.assign(tool.tool.mover.forecast.link, { exchange: () => false }),
    ],
    ["it is unplugged", undefined, ({ desk }) => Object.assign(desk, { isUnplugged: true })],
  ])("gives zero within 50 ms when %s", async (_fault, toolOptions, cause) => {
    const parts = await pressing(toolOptions);
    cause(parts);
    await parts.run(50);
    expect([norm(parts.desk.force), norm(parts.loop.force)]).toEqual([0, 0]);
  });

  test("gives zero within 50 ms when the handle runs away, and until it is calm", async () => {
    const { desk, loop, run } = await pressing();
    await run(50, (tick) => desk.position.set([0.011, 0, 0.003 * Math.min(10, tick)]));
    expect([norm(desk.force), DEVICE_STATES[loop.state]]).toEqual([0, "tooFast"]);
    await run(500);
    expect(norm(desk.force)).toBeGreaterThan(1);
  });

  test("is left at zero when it is closed", async () => {
    const { desk, stop } = await pressing();
    await stop();
    expect([norm(desk.force), desk.isOpen]).toEqual([0, 0]);
  });
});

describe("the 2DIY", () => {
  test.each([
    ["original", [180, 0], [0.01, 0.03606], [-0.01502, -0.025, -0.01502, 0.025]],
    ["v2", [241, -61], [0, 0.02213], [-0.01107, -0.00451, -0.01107, 0.00451]],
    ["v3", [168, 12], [0.019, 0.03574], [-0.01557, -0.06428, -0.01557, 0.06428]],
    ["v3", [100, 40], [0.05604, 0.12766], [-0.05793, -0.02493, -0.04586, 0.05325]],
  ])("%s at %j has the known position and torques", (model, degrees, place, torques) => {
    const pantograph = new Pantograph(MODELS[model]);
    pantograph.angles.set(degrees.map((angle) => (angle * Math.PI) / 180));
    expect(pantograph.solve()).toBe(true);
    expect([...pantograph.handle, ...pantograph.leverage]).toEqual(
      [...place, ...torques].map((value) => expect.closeTo(value, 4.9)),
    );
  });

  test("is set up with the known bytes", () => {
    expect(Buffer.from(setupMessage(wiringOf({ model: "v3" }))).toString("hex")).toBe(
      "0105030101030101000000004041008098450000284300809845",
    );
  });

  test("keeps the direction of a force that its motors cannot give, and publishes what it gave", async () => {
    const [desk, world] = [new Desk(), new HapticWorld()];
    world.addEffect({ type: "constant", force: [3, 0, 4] });
    const { loop, run } = await stepped(
      { ...TWO_DIY, limits: { maxForce: 5 } },
      nodeSerial(new TwoDiyBoard(desk)),
      world,
    );
    await run(700);
    expect([desk.force[0] / desk.force[2], norm(desk.force) < 3, distance(desk.force, loop.force)]).toEqual([
      expect.closeTo(0.75, 4),
      true,
      expect.closeTo(0, 4),
    ]);
  });
});

describe("under the simulated hand", () => {
  function holding(position, settings, toolOptions = {}) {
    const world = withWall();
    const hand = new SimulatedHand(position, settings);
    const tool = world.addTool({ kind: "point", position, ...toolOptions });
    return { world, hand, tool, ...connect(world, tool, hand) };
  }

  test("a first pose that comes 50 ms late, inside a mesh, gives no force before it and then at most 0.01 N more a tick", () => {
    const { world, hand, run } = holding([0.01, 0, 0], { isReading: false });
    world.addEffect({ type: "constant", force: [0, 2, 0] });
    const before = run(50);
    expect(Math.max(...before.map(({ force }) => norm(force)))).toBe(0);
    hand.isReading = true;
    expect(largestStep([...before, ...run(400)])).toBeLessThanOrEqual(0.0100001);
    expect(hand.commands.at(-1)).toEqual([0, 2, 0]);
  });

  test("a stiffness 1,000 times too high is lowered to the device's rating", () => {
    const limits = { maxForce: 3.3, maxStiffness: 500, workspaceRadius: 0.1 };
    const { run, tool } = holding([0, 0, 0], { limits, armStiffness: 0, lean: [1, 0, 0] }, { stiffness: 500_000 });
    const ticks = run(2000).slice(-500);
    expect(range(ticks.map(({ position }) => position[0]))).toBeLessThan(1e-4);
    expect([ticks[0].position[0] - tool.position[0], tool.tool.state.stiffnessShare]).toEqual([
      expect.closeTo(0.002, 3.7),
      0.001,
    ]);
  });

  test("a loop at a quarter of the rated rate gets about a quarter of the stiffness", () => {
    const { world, hand, loop, run, tool } = holding([0, 0, 0], {
      limits: { maxForce: 3.3, maxStiffness: 500, workspaceRadius: 0.1 },
    });
    world.simulation.clock.dt = loop.clock.dt = 0.004;
    hand.target = [0.01, 0, 0];
    run(500);
    expect(-hand.commands.at(-1)[0] / (hand.position[0] - tool.position[0])).toBeCloseTo(500 / 4 / 0.9, -1);
  });

  test("the clutch moves the hand and leaves the tool", () => {
    const { hand, loop, run, tool } = holding([-0.02, 0, 0]);
    run(10);
    loop.isClutched = true;
    hand.target = [0.03, 0, 0];
    run(1500);
    loop.isClutched = false;
    hand.target = [0.04, 0, 0];
    run(1500);
    expect(tool.position[0]).toBeCloseTo(-0.01, 4);
  });

  test.each([
    [1000, 6000],
    [250, 1000],
  ])("at %i Hz a wall of %i N/m is stable only with the passivity controller", async (rate, stiffness) => {
    expect([await isWallStable(stiffness, rate, false), await isWallStable(stiffness, rate, true)]).toEqual([
      false,
      true,
    ]);
  });

  test("the passivity controller adds nothing in free space, and next to nothing to a motor's work", () => {
    const limits = { maxForce: 3.3, maxStiffness: 500, maxDamping: 20, workspaceRadius: 0.1 };
    const { world, hand, run } = holding([-0.05, 0, 0], { limits, target: [-0.02, 0.03, 0] });
    expect(Math.max(...run(400).map(({ force }) => norm(force)))).toBe(0);
    world.addEffect({ type: "constant", force: [0, 0, 2] });
    expect(
      Math.max(
        ...run(300)
          .slice(55)
          .map(({ force }) => distance(force, [0, 0, 2])),
      ),
    ).toBeLessThan(0.01);
    expect(hand.position[2]).toBeGreaterThan(0.01);
  });
});
