import { HapticWorld } from "babylon-haptics/core";
import { onTestFinished, vi } from "vitest";
import { openDriver, resolveDevice } from "../../src/plugin/devices/drivers.js";
import { ReconnectingDevice } from "../../src/plugin/devices/reconnectingDevice.js";
import { connect } from "../emulators/hand.js";

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Returns a function that opens a driver on a stand-in transport, and one that runs the emulator until some work is done. */
export function driverOn(transport) {
  if (transport.navigator) {
    vi.stubGlobal("navigator", transport.navigator);
    onTestFinished(() => void vi.unstubAllGlobals());
  }
  const host = transport.host ?? {
    isNode: !transport.navigator,
    require: (name) => transport.modules[name],
    resolve: (name) => name,
  };
  const finish = async (work) => {
    const outcome = Promise.allSettled([work]);
    do transport.tick();
    while (!(await Promise.race([outcome, settle()])));
    return work;
  };
  return { openWith: (settings) => openDriver(settings, host), finish };
}

/** A driver on a stand-in transport, in simulated time. */
export async function stepped(options, transport, world = new HapticWorld(), toolOptions = { kind: "point" }) {
  const { openWith, finish } = driverOn(transport);
  const open = () => openWith(resolveDevice("test", options));
  const device = new ReconnectingDevice(await finish(open()), open);
  const tool = world.addTool({ stiffness: 200, maxForce: device.limits.maxForce, ...toolOptions });
  const { loop } = connect(world, tool, device);
  const run = async (ticks, each = (_tick) => {}) => {
    for (let tick = 0; tick < ticks; tick++) {
      each(tick);
      transport.tick();
      await settle();
      loop.tick();
    }
  };
  let stopping;
  const stop = () => {
    stopping ??= finish(loop.stop());
    return stopping;
  };
  // It rejects if the test has left the device unplugged.
  onTestFinished(() => Promise.allSettled([stop()]));
  return { device, loop, tool, run, stop };
}
