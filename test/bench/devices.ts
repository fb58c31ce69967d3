import { DeviceSample } from "../../src/plugin/devices/device.js";
import { openDriver, resolveDevice } from "../../src/plugin/devices/drivers.js";
import { createHost } from "../../src/plugin/devices/host.js";
import { Clock } from "../../src/plugin/math/clock.js";
import { Desk } from "../emulators/desk.js";
import { DualSenseEmulator, PidEmulator, SpaceMouseEmulator } from "../emulators/hidDevices.js";
import { startInverseService } from "../emulators/inverseService.js";
import { JOYSTICK, TWO_DIY } from "../emulators/settings.js";
import { hasCompiler, standIn } from "../emulators/standIn.js";
import { nodeHid, nodeSerial } from "../emulators/transports.js";
import { TwoDiyBoard } from "../emulators/twoDiyBoard.js";
import { isWallStable } from "../support/wall.js";
import { judged, mean, table } from "./report.js";

const [WARM_TICKS, TICKS] = [15_000, 10_000];
const settle = () => new Promise((resolve) => setImmediate(resolve));

/** The last of a rising series of walls, 5% apart, before the first that is unstable. */
async function stiffestWall(rate, isPassive) {
  let stiffness = 200;
  while (await isWallStable(1.05 * stiffness, rate, isPassive)) stiffness *= 1.05;
  return stiffness;
}

/** Microseconds in `read` and `write`, with a force that changes on every tick. */
async function tickCost(options, transport) {
  const host = transport
    ? { isNode: true, require: (name) => transport.modules[name], resolve: (name) => name }
    : await createHost(import.meta.url);
  const whileTicking = async (work) => {
    const timer = setInterval(() => transport?.tick(), 1);
    return work.finally(() => clearInterval(timer));
  };
  const driver = await whileTicking(openDriver(resolveDevice("bench", options), host));
  const [sample, clock, force, torque] = [new DeviceSample(), new Clock(), new Float64Array(3), new Float64Array(3)];
  const times = [];
  for (let tick = 0; tick < WARM_TICKS + TICKS; tick++) {
    transport?.tick();
    await settle();
    force.set([1 + Math.sin(tick / 9), 0, Math.cos(tick / 7)]);
    const start = performance.now();
    driver.read(sample, clock);
    driver.write(force, torque);
    times.push(1000 * (performance.now() - start));
  }
  driver.write(force.fill(0), torque);
  await whileTicking(Promise.resolve(driver.close()));
  return mean(times.slice(WARM_TICKS));
}

export async function benchDevices() {
  const walls = [];
  for (const rate of [4000, 1000, 250]) {
    const [plain, passive] = [await stiffestWall(rate, false), await stiffestWall(rate, true)];
    walls.push({
      "Rate (Hz)": rate,
      "Without (N/m)": plain.toFixed(0),
      "With (N/m)": passive.toFixed(0),
      Gain: (passive / plain).toFixed(1),
    });
  }
  table("The stiffest stable wall under the simulated hand, and the passivity controller", walls);
  const service = await startInverseService(new Desk());
  const cases = [
    [JOYSTICK, nodeHid(new PidEmulator(new Desk()))],
    [{ type: "spacemouse" }, nodeHid(new SpaceMouseEmulator(new Desk()))],
    [{ type: "dualsense" }, nodeHid(new DualSenseEmulator(new Desk(), true))],
    [TWO_DIY, nodeSerial(new TwoDiyBoard(new Desk()))],
    [{ type: "inverse3", url: service.url }],
    ...(hasCompiler()
      ? ["dhd", "openHaptics"].map((name) => [{ type: name.toLowerCase(), library: standIn(name).library }])
      : []),
  ];
  const costs = [];
  for (const [options, transport] of cases) {
    const cost = await tickCost(options, transport);
    const isHid = Boolean(transport?.modules["node-hid"]);
    costs.push({ Driver: options.type, "Mean tick (µs)": judged(options.type, cost.toFixed(1), cost < 20 || !isHid) });
  }
  service.close();
  table("Each driver's read and write, on its emulator (target: HID under 20 µs)", costs);
}
