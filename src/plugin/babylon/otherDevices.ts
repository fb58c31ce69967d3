/** All that only devices other than the simulated one need. It is loaded when one is asked for. */

import type { DeviceSettings } from "../devices/drivers.js";
import { resolveDeviceList } from "../devices/drivers.js";
import { whyUnavailable } from "./requestDevice.js";

export { BridgeClient } from "../bridge/bridgeClient.js";
export { runDeviceCheck } from "../runtime/client/checkClient.js";
export { createDriverWorker } from "../runtime/client/driverWorkers.js";

export function resolveDevices(given: unknown): DeviceSettings[] {
  return resolveDeviceList("enableHaptics", given).map((device) => {
    const reason = device.type === "bridge" ? undefined : whyUnavailable(device.type);
    if (reason) throw new Error(`enableHaptics: the ${device.type} device is unavailable. ${reason}`);
    return device;
  });
}
