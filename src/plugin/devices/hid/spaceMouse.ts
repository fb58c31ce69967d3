import * as v from "valibot";
import type { Clock } from "../../math/clock.js";
import { UNSET } from "../../math/unset.js";
import { numberFrom, wholeNumber } from "../../math/validation.js";
import { copy3 } from "../../math/vector.js";
import type { DeviceReading, HapticDriver } from "../device.js";
import type { DriverHost, DriverKind } from "../host.js";
import { MOTORLESS_LIMITS, pastDeadZone, RateHandle } from "../rateHandle.js";
import { chooseEntry, type HidEntry, type HidPort, listHid, namesOf } from "./hidPort.js";
import { usageOf } from "./reports.js";
import { SPACE_MICE } from "./usbIds.js";

const settings = {
  index: v.optional(wholeNumber, 0),
  /** Which interface of a receiver is the cap. */
  usage: v.optional(wholeNumber, 8),
  /** Seconds of silence after which the cap is taken to be let go. */
  silence: v.optional(numberFrom(0.01, 10), 0.1),
};

const FULL_DEFLECTION = 350;
const DEAD_ZONE = 0.03;
/** Radians a second at full deflection. */
const TURN_RATE = 2;

class SpaceMouseDriver implements HapticDriver {
  readonly limits = MOTORLESS_LIMITS;
  private readonly handle = new RateHandle();
  private buttons = 0;
  private quiet = UNSET;

  constructor(
    readonly name: string,
    private readonly port: HidPort,
    private readonly silence: number,
  ) {
    port.onInput = (id, data): void => {
      if (id === 3) this.buttons = (data[0] | (data[1] << 8) | (data[2] << 16)) & 0xffffff;
      if (id === 1 && data.length >= 6) this.deflect(this.handle.push, data, 0, 1);
      if (id === 1 && data.length >= 12) this.deflect(this.handle.spin, data, 6, TURN_RATE);
      if (id === 2 && data.length >= 6) this.deflect(this.handle.spin, data, 0, TURN_RATE);
    };
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { push, spin } = this.handle;
    if (this.port.failure) throw new Error(this.port.failure);
    this.quiet += clock.dt;
    if (this.quiet > this.silence) for (let axis = 0; axis < 3; axis++) push[axis] = spin[axis] = 0;
    this.handle.advance(reading, clock);
    reading.buttons = this.buttons;
    return true;
  }

  write(force: Float64Array): void {
    copy3(this.handle.force, 0, force, 0);
  }

  close(): Promise<void> {
    return this.port.close();
  }

  /** Its Y is towards the user, and its Z down. */
  private deflect(out: Float64Array, data: Uint8Array, at: number, gain: number): void {
    const [x, y, z] = [0, 2, 4].map((offset) => {
      const value = ((data[at + offset + 1] << 24) >> 16) | data[at + offset];
      return gain * pastDeadZone(value / FULL_DEFLECTION, DEAD_ZONE);
    });
    out.set([x, -z, y]);
    this.quiet = 0;
  }
}

async function findCaps(host: DriverHost, usage: number): Promise<HidEntry[]> {
  return (await listHid(host)).filter(
    (entry) =>
      SPACE_MICE.some(({ vendorId, productId }) => vendorId === entry.vendorId && productId === entry.productId) &&
      entry.usages.includes(usageOf(1, usage)),
  );
}

export const spaceMouse: DriverKind<typeof settings> = {
  settings,
  find: async ({ usage = 8 }, host) => namesOf(await findCaps(host, usage)),
  open: async ({ index, usage, silence }, host) => {
    const entry = chooseEntry(await findCaps(host, usage), index, "SpaceMouse", host);
    return new SpaceMouseDriver(entry.name, await entry.open(true), silence);
  },
};
