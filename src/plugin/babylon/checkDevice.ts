import type { DeviceOptions } from "../devices/drivers.js";
import type { DeviceCheckOptions, DeviceCheckResult } from "../runtime/client/checkClient.js";

/**
 * Walks a device's owner through a first check: they move it each way, and it pushes with at most 0.5 N on each axis.
 * The device must not be in use. It rejects if the device does not open, or if its driver hangs or crashes, which alone
 * leaves no way to send zero.
 */
export async function checkHapticDevice(
  device: DeviceOptions,
  options: DeviceCheckOptions,
): Promise<DeviceCheckResult> {
  return (await import("./otherDevices.js")).runDeviceCheck(device, options);
}
