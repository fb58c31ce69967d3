import type { DeviceOptions } from "../devices/drivers.js";
import { DUAL_SENSES, SPACE_MICE, STICK_FILTERS } from "../devices/hid/usbIds.js";

type Kind = Extract<DeviceOptions, string>;

const HID_FILTERS: Partial<Record<Kind, HIDDeviceFilter[]>> = {
  joystick: STICK_FILTERS,
  spacemouse: SPACE_MICE,
  dualsense: DUAL_SENSES,
};
/** Chromium has had WebHID in workers since this version. */
const FIRST_WORKER_HID = 131;

/** Why this browser cannot use a kind of device by itself, or undefined if it can. In Node every driver is available. */
export function whyUnavailable(type: Kind): string | undefined {
  if (typeof document === "undefined")
    return type === "gamepad" ? "Gamepads can be used only in a browser." : undefined;
  if (type === "dhd" || type === "openhaptics") return "It needs the vendor's library, which only the bridge can load.";
  const api = HID_FILTERS[type]
    ? "hid"
    : ({ "2diy": "serial", gamepad: "getGamepads" } as Record<string, string>)[type];
  if (!api) return undefined;
  if (!isSecureContext) return "The page must be served over HTTPS, or from localhost.";
  const name = { hid: "WebHID", serial: "Web Serial" }[api] ?? "Gamepad API";
  if (!(api in navigator)) return `This browser has no ${name}. Use Chrome or Edge on a computer, or the bridge.`;
  const version = Number(/Chrome\/(\d+)/.exec(navigator.userAgent)?.[1]);
  return api === "hid" && version < FIRST_WORKER_HID
    ? `WebHID in a worker needs Chrome or Edge ${FIRST_WORKER_HID} or later.`
    : undefined;
}

/**
 * Asks the user to let the page use a HID or serial device. Call it from a click, before `enableHaptics`.
 * Resolves to false if they choose none, and to true for a kind that needs no leave. Rejects if it is unavailable.
 */
export async function requestHapticDevice(type: Kind): Promise<boolean> {
  const reason = whyUnavailable(type);
  if (reason) throw new Error(`The ${type} device is unavailable. ${reason}`);
  const filters = HID_FILTERS[type];
  if (typeof document === "undefined") return true;
  if (filters) return (await navigator.hid.requestDevice({ filters })).length > 0;
  if (type !== "2diy") return true;
  return navigator.serial.requestPort().then(
    () => true,
    (error) => (error.name === "NotFoundError" ? false : Promise.reject(error)),
  );
}
