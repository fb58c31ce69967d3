import { DeviceCheck, gentle } from "../../src/plugin/devices/check/deviceCheck.js";
import { resolveDevice } from "../../src/plugin/devices/drivers.js";
import { release } from "../../src/plugin/devices/reconnectingDevice.js";
import { driverOn } from "./steppedDevice.js";

/** Runs the check in simulated time. `transport.exchange` waits for an answer that takes real time. */
export async function runCheck(options, transport, owner, { timeLimit = 180, each = () => {} } = {}) {
  const { openWith, finish } = driverOn(transport);
  const settings = resolveDevice("test", options);
  owner.tick();
  const driver = await finish(openWith(gentle(settings)));
  const check = new DeviceCheck(driver, settings, timeLimit);
  for (let tick = 0; !check.result; tick++) {
    if (tick % 50 === 0) owner.follow(check.progress, () => check.answer());
    each(check);
    owner.tick();
    transport.tick();
    // Enough turns for a stand-in's promises.
    for (let turn = 0; turn < (transport.isImmediate ? 0 : 4); turn++) await undefined;
    check.tick(0.001);
    if (transport.exchange) await transport.exchange();
  }
  await finish(release(driver));
  transport.tick();
  return check.result;
}
