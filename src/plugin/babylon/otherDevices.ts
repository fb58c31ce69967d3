/** All that only devices other than the simulated one need. It is loaded when one is asked for. */
import { type DeviceSettings, resolveDevice } from "../devices/drivers.js";
import { whyUnavailable } from "./requestDevice.js";

export { BridgeClient } from "../bridge/bridgeClient.js";
export { runDeviceCheck } from "../runtime/client/checkClient.js";
export { createDriverWorker } from "../runtime/client/driverWorkers.js";

const MAX_DEVICES = 8;

export function resolveDevices(given: unknown): DeviceSettings[] {
  const list = Array.isArray(given) ? given : [given];
  if (list.length === 0 || list.length > MAX_DEVICES)
    throw new RangeError(`enableHaptics: device must list 1 to ${MAX_DEVICES} devices`);
  return list.map((options) => {
    const device = resolveDevice("enableHaptics", options);
    const reason = device.type === "bridge" ? undefined : whyUnavailable(device.type);
    if (reason) throw new Error(`enableHaptics: the ${device.type} device is unavailable. ${reason}`);
    return device;
  });
}
