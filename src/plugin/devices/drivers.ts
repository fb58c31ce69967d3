import * as v from "valibot";
import { fields, messageOf, numberFrom, oneOf, parse, text, wholeNumber } from "../math/validation.js";
import { axisMapSchema, readAxisMap, withAxisMaps } from "./axisMap.js";
import { type DeviceLimits, fullLimits, type HapticDriver, limitsSchema, MAX_DEVICES } from "./device.js";
import { inverse3 } from "./haply/inverse3.js";
import { twoDiy } from "./haply/twoDiy.js";
import { dualSense } from "./hid/dualSense.js";
import { joystick } from "./hid/joystick.js";
import { spaceMouse } from "./hid/spaceMouse.js";
import type { DriverHost, DriverKind } from "./host.js";
import { release } from "./reconnectingDevice.js";
import { SIMULATED_NAME } from "./simulatedDevice.js";
import { dhd } from "./vendor/dhd.js";
import { openHaptics } from "./vendor/openHaptics.js";

const address = v.custom<string>(
  (value) => /^wss?:/.test(String(value)) && URL.canParse(String(value)),
  "must be a ws:// address",
);
const customSettings = { module: text, options: v.optional(v.unknown()) };

/** Someone else's driver: a module whose default export takes the options, and resolves to a `HapticDriver`. */
const custom: DriverKind<typeof customSettings> = {
  settings: customSettings,
  find: async () => [],
  open: async ({ module, options }) => {
    const { default: open } = await import(/* @vite-ignore */ /* webpackIgnore: true */ module);
    const driver = await (typeof open === "function" ? open(options) : undefined);
    if (["read", "write", "close"].every((method) => typeof driver?.[method] === "function")) return driver;
    throw new TypeError(
      `the default export of ${module} must be a function that gives an object with read, write and close`,
    );
  },
};

export const DRIVERS = {
  joystick,
  spacemouse: spaceMouse,
  dualsense: dualSense,
  inverse3,
  "2diy": twoDiy,
  dhd,
  openhaptics: openHaptics,
  custom,
};
export type DriverType = keyof typeof DRIVERS;
/** These two are moved from the page. */
const PAGE_TYPES = ["simulated", "gamepad"] as const;

/** Seconds to open a device; for a driver that we know nothing of; and for a device that may move by itself to calibrate. */
const OPEN_TIMEOUT = 10;
const CUSTOM_TIMEOUT = 30;
const CALIBRATION_TIMEOUT = 60;

function defaultOpenTimeout(given: { type: string }): number {
  if ("calibrate" in given && given.calibrate) return CALIBRATION_TIMEOUT;
  return given.type === "custom" ? CUSTOM_TIMEOUT : OPEN_TIMEOUT;
}

interface CommonSettings {
  /** Replaces some of the driver's own. Raising one is at your own risk. */
  limits?: Partial<DeviceLimits>;
  /** The button that works the clutch, from 0. */
  clutchButton?: number;
  /** Seconds that the driver gets to open its device. Default 10; 30 for a custom driver, and 60 with `calibrate`. */
  openTimeout?: number;
  /** The driver's axes that read, and that push, to the user's right, up and towards them, as in `"x,-z,y"`. */
  positionMap?: string;
  forceMap?: string;
}

type SettingsOf<Kind> = Kind extends DriverKind<infer Schema> ? v.InferInput<v.ObjectSchema<Schema, undefined>> : never;

/** A kind of device, alone or with its settings, or a bridge's address. */
export type DeviceOptions =
  | (typeof PAGE_TYPES)[number]
  | DriverType
  | `ws://${string}`
  | `wss://${string}`
  | ({ type: "bridge"; url: string } & Pick<CommonSettings, "clutchButton">)
  | ({ type: (typeof PAGE_TYPES)[number] } & Pick<CommonSettings, "clutchButton">)
  | { [Type in DriverType]: { type: Type } & SettingsOf<(typeof DRIVERS)[Type]> & CommonSettings }[DriverType];

/** Checked, with its defaults. It can be sent to a worker. */
export interface DeviceSettings extends CommonSettings {
  readonly type: DriverType | (typeof PAGE_TYPES)[number] | "bridge";
  readonly url?: string;
}

export function hasDriver(settings: DeviceSettings): settings is DeviceSettings & { type: DriverType } {
  return settings.type in DRIVERS;
}

/** Throws an error that starts with `where` and names the setting. */
export function resolveDevice(where: string, options: unknown): DeviceSettings {
  if (typeof options === "string" && /^wss?:/.test(options))
    return resolveDevice(where, { type: "bridge", url: options });
  const given = (typeof options === "object" && options !== null ? options : { type: options }) as DeviceSettings;
  const types = oneOf([...PAGE_TYPES, "bridge", ...(Object.keys(DRIVERS) as DriverType[])]);
  parse(where, types, given.type, given === options ? "device.type" : "device");
  const own: v.ObjectEntries = hasDriver(given)
    ? {
        ...DRIVERS[given.type].settings,
        limits: v.optional(v.unknown()),
        openTimeout: v.optional(numberFrom(0.1, 3600), defaultOpenTimeout(given)),
        positionMap: v.optional(axisMapSchema),
        forceMap: v.optional(axisMapSchema),
      }
    : given.type === "bridge"
      ? { url: address }
      : {};
  if (given.limits !== undefined) parse(where, v.partial(limitsSchema), given.limits, "device.limits");
  return parse(
    where,
    fields({ type: types, ...own, clutchButton: v.optional(wholeNumber) }),
    given,
    "device",
  ) as unknown as DeviceSettings;
}

/** For one device, or a list. */
export function resolveDeviceList(where: string, given: unknown): DeviceSettings[] {
  const list = Array.isArray(given) ? given : [given];
  if (list.length === 0 || list.length > MAX_DEVICES)
    throw new RangeError(`${where}: device must list 1 to ${MAX_DEVICES} devices`);
  return list.map((options) => resolveDevice(where, options));
}

/** A driver that opens after its time is up is closed again. */
async function openInTime(settings: DeviceSettings & { type: DriverType }, host: DriverHost): Promise<HapticDriver> {
  const { type, openTimeout = OPEN_TIMEOUT } = settings;
  const opening = (DRIVERS[type] as DriverKind).open(settings as never, host);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      opening.then(release, () => {});
      reject(new Error(`it did not open within ${openTimeout} s; if it needs longer, raise openTimeout`));
    }, 1000 * openTimeout);
  });
  return Promise.race([opening, late]).finally(() => clearTimeout(timer));
}

/** Rejects with an error that names the kind of device, and says what is missing. */
export async function openDriver(
  settings: DeviceSettings & { type: DriverType },
  host: DriverHost,
): Promise<HapticDriver> {
  const { type, positionMap, forceMap } = settings;
  let opened: HapticDriver | undefined;
  try {
    const driver = await openInTime(settings, host);
    opened = driver;
    const name = String(driver.name ?? type);
    const given = Object.fromEntries(Object.entries(settings.limits ?? {}).filter(([, limit]) => limit !== undefined));
    // A lower `maxForce` must not change the angular ratings, whose defaults depend on it.
    const hasOwnRatings = v.is(limitsSchema, driver.limits) && given.maxTorque === undefined;
    const limited = {
      // The page, a bridge and a recording all know by this name that there is no motor to guard.
      name: name === SIMULATED_NAME ? `${name} (${type})` : name,
      limits: fullLimits({ ...(hasOwnRatings ? fullLimits(driver.limits) : driver.limits), ...given }),
      read: driver.read.bind(driver),
      write: driver.write.bind(driver),
      close: driver.close.bind(driver),
    };
    return positionMap || forceMap ? withAxisMaps(limited, readAxisMap(positionMap), readAxisMap(forceMap)) : limited;
  } catch (error) {
    if (opened) await release(opened);
    throw new Error(`The ${type} device could not be opened: ${messageOf(error)}`);
  }
}
