import * as v from "valibot";
import type { Clock } from "../../math/clock.js";
import { UNSET } from "../../math/unset.js";
import { flag, numberFrom, oneOf, wholeNumber } from "../../math/validation.js";
import type { DeviceLimits, DeviceReading, HapticDriver } from "../device.js";
import type { DriverHost, DriverKind, Settings } from "../host.js";
import { Outbox } from "../outbox.js";
import { parseDescriptor } from "./descriptor.js";
import { chooseEntry, type HidEntry, type HidPort, listHid, namesOf } from "./hidPort.js";
import { ARRAY_ORDERS, findPidLayout, hasConstantForce, type PidLayout, Usage } from "./pidLayout.js";
import { createEffects, EFFECT_AXES, sendReport } from "./pidSetup.js";
import { type Field, fieldWith, type Report, readField, usageOf } from "./reports.js";
import { isKnownWheel, STICK_FILTERS } from "./usbIds.js";

const settings = {
  index: v.optional(wholeNumber, 0),
  /** A descriptor gives force only as a fraction of full scale, and a guess could break a wrist. */
  fullScaleForce: numberFrom(0.1, 1000),
  travel: v.optional(numberFrom(0.005, 5), 0.05),
  /** 1 for a wheel, whose pedal may be called Y. Default: 1 for a wheel that is known by its name or ids. */
  axisCount: v.optional(v.picklist([1, 2], "must be 1 or 2")),
  invertX: v.optional(flag, false),
  invertY: v.optional(flag, false),
  upright: v.optional(flag, false),
  watchdog: v.optional(numberFrom(0.02, 1), 0.1),
  reportsOnChange: v.optional(flag, false),
  arrayOrder: v.optional(oneOf(ARRAY_ORDERS), "auto"),
  descriptor: v.optional(
    v.custom<ArrayLike<number>>(
      (value) => Array.isArray(value) || value instanceof Uint8Array,
      "must be a list of bytes",
    ),
  ),
};
type JoystickSettings = Settings<typeof settings> & { limits?: Partial<DeviceLimits> };

const NO_DESCRIPTOR =
  "Node needs the koffi package for that: npm install koffi. Chrome and Edge can use the device without it, and so can the descriptor setting";
/** Newtons, unless the limits say otherwise. */
const GENTLE_FORCE = 3;
/** An effect is started again this many times in its duration. */
const RESTARTS = 3;

/** What the device has been told of one axis's effect. */
class Channel {
  wanted = 0;
  sent = 0;
  isPlaying = false;
  sinceStart = UNSET;

  constructor(readonly block: number) {}
}

/**
 * A force-feedback joystick or wheel. Each axis has a constant force of finite duration, so that a dead host
 * soon means none. Some firmware ignores the duration, so a force is always ended by a stop as well.
 */
class JoystickDriver implements HapticDriver {
  readonly limits: DeviceLimits;
  private readonly channels: Channel[];
  private readonly outbox = new Outbox(() => this.sendNext());
  private readonly magnitude: Field;
  /** For X and Y: the axis of the device's frame, and the sign along it. */
  private readonly frameAxes: number[];
  private readonly signs: number[];
  private input: Uint8Array | undefined;
  private isNew = false;
  private turn = 0;
  /** The channel whose magnitude the last report set. */
  private lastSet: Channel | undefined;

  constructor(
    readonly name: string,
    private readonly port: HidPort,
    private readonly layout: PidLayout,
    blocks: number[],
    private readonly settings: JoystickSettings,
  ) {
    const { upright, fullScaleForce, travel } = settings;
    const hasY = blocks.length > 1;
    this.limits = {
      maxForce: Math.min(GENTLE_FORCE, fullScaleForce),
      maxStiffness: 200,
      maxDamping: 2,
      workspaceRadius: travel,
      ratedRate: 125,
      latency: 0.008,
      forceAxes: [true, hasY && upright, hasY && !upright],
    };
    this.channels = blocks.map((block) => new Channel(block));
    this.magnitude = fieldWith(layout.setConstant, Usage.magnitude) as Field;
    this.frameAxes = [0, upright ? 1 : 2];
    this.signs = [1, upright ? -1 : 1];
    port.onInput = (id, data): void => {
      if (id !== layout.position.id) return;
      this.input = data;
      this.isNew = true;
    };
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { input, layout, settings, channels } = this;
    if (this.port.failure) throw new Error(this.port.failure);
    this.outbox.check(clock);
    for (let i = 0; i < channels.length; i++) channels[i].sinceStart += clock.dt;
    if (!input || !(this.isNew || settings.reportsOnChange)) return false;
    this.isNew = false;
    for (let i = 0; i < channels.length; i++) {
      const axis = layout.axes[i];
      const value = readField(input, axis);
      if (axis.bitOffset + axis.bitSize > 8 * input.length) reading.fault = "its position report is too short";
      // A signed range is often one short at its low end.
      else if (value < axis.min - 1 || value > axis.max) reading.fault = "an axis is outside its declared range";
      reading.position[this.frameAxes[i]] =
        this.signs[i] * settings.travel * ((2 * (value - axis.min)) / (axis.max - axis.min) - 1);
    }
    reading.buttons = 0;
    for (let i = 0; i < layout.buttons.length; i++) reading.buttons |= (readField(input, layout.buttons[i]) & 1) << i;
    return true;
  }

  write(force: Float64Array): void {
    const { channels, settings, frameAxes } = this;
    const full = Math.min(this.magnitude.max, -this.magnitude.min);
    const largest = Math.max(Math.abs(force[0]), Math.abs(force[frameAxes[1]]), settings.fullScaleForce);
    // Rounding must not pass the limit: on a strong wheel with a coarse magnitude, one step is a large force.
    const most = Math.floor((full * (settings.limits?.maxForce ?? this.limits.maxForce)) / settings.fullScaleForce);
    for (let i = 0; i < channels.length; i++) {
      const steps = Math.max(-most, Math.min(most, Math.round((full * force[frameAxes[i]]) / largest)));
      const isInverted = i === 0 ? settings.invertX : settings.invertY;
      force[frameAxes[i]] = (steps * settings.fullScaleForce) / full + 0;
      channels[i].wanted = (steps * this.signs[i] * EFFECT_AXES[i].sign * (isInverted ? -1 : 1)) | 0;
    }
    this.outbox.pump();
  }

  async close(): Promise<void> {
    const { port, layout } = this;
    try {
      await this.outbox.drain().finally(() => sendReport(port, layout.control, [], Usage.stopAll));
      for (const { block } of layout.blockFree ? this.channels : [])
        await sendReport(port, layout.blockFree as Report, [[Usage.block, block]]);
    } finally {
      await port.close();
    }
  }

  /** Stopping comes first. Zero is a stop, not a magnitude: one firmware divides by it. */
  private sendNext(): Promise<unknown> | undefined {
    const { channels, port, layout } = this;
    for (const channel of channels) {
      if (channel.wanted !== 0 || !channel.isPlaying) continue;
      channel.isPlaying = false;
      return sendReport(port, layout.operation, [[Usage.block, channel.block]], Usage.stop);
    }
    for (let i = 0; i < channels.length; i++) {
      this.turn = (this.turn + 1) % channels.length;
      const channel = channels[this.turn];
      if (channel.wanted === 0) continue;
      const isDue = channel.sinceStart > this.settings.watchdog / RESTARTS;
      // A stopped effect must not be started with the force that it had long ago.
      const isSet =
        channel.isPlaying || (Math.sign(channel.sent) === Math.sign(channel.wanted) && this.lastSet === channel);
      if (isSet && (isDue || !channel.isPlaying)) {
        channel.isPlaying = true;
        channel.sinceStart = 0;
        this.lastSet = undefined;
        return sendReport(
          port,
          layout.operation,
          [
            [Usage.block, channel.block],
            [Usage.loopCount, 1],
          ],
          Usage.start,
        );
      }
      if (channel.isPlaying && channel.sent === channel.wanted) continue;
      channel.sent = channel.wanted;
      this.lastSet = channel;
      // Its start goes next.
      if (!channel.isPlaying) this.turn += channels.length - 1;
      return sendReport(port, layout.setConstant, [
        [Usage.block, channel.block],
        [Usage.magnitude, channel.sent],
      ]);
    }
    this.lastSet = undefined;
    return undefined;
  }
}

async function findSticks(
  host: DriverHost,
  descriptor?: ArrayLike<number>,
): Promise<[HidEntry, Report[] | undefined][]> {
  const sticks = (await listHid(host)).filter(({ usages }) =>
    STICK_FILTERS.some(({ usagePage, usage }) => usages.includes(usageOf(usagePage, usage))),
  );
  return sticks.flatMap((entry): [HidEntry, Report[] | undefined][] => {
    try {
      const reports = entry.describe() ?? (descriptor && parseDescriptor(descriptor));
      return !reports || hasConstantForce(reports) ? [[entry, reports]] : [];
    } catch (error) {
      // Some other device's bad descriptor is no reason to fail.
      if (descriptor) throw error;
      return [];
    }
  });
}

export const joystick: DriverKind<typeof settings> = {
  settings,
  find: async ({ descriptor }, host) => {
    const sticks = await findSticks(host, descriptor);
    const names = await namesOf(sticks.map(([stick]) => stick));
    return names.map((name, index) =>
      sticks[index][1] ? name : `${name} (if it has force feedback: its descriptor cannot be read. ${NO_DESCRIPTOR})`,
    );
  },
  open: async (given, host) => {
    const sticks = await findSticks(host, given.descriptor);
    const entry = chooseEntry(
      sticks.map(([stick]) => stick),
      given.index,
      "force-feedback joystick or wheel",
      host,
    );
    const reports = sticks[given.index][1];
    if (!reports) throw new Error(`its report descriptor cannot be read. ${NO_DESCRIPTOR}`);
    const layout = findPidLayout(reports, given.arrayOrder, given.axisCount ?? (isKnownWheel(entry) ? 1 : 2));
    const port = await entry.open(layout.position.id !== 0);
    try {
      return new JoystickDriver(entry.name, port, layout, await createEffects(port, layout, given.watchdog), given);
    } catch (error) {
      await port.close();
      throw error;
    }
  },
  remedy: (_, { moves }) =>
    moves.some((move, axis) => axis > 0 && move === "absent")
      ? { settings: { axisCount: 1 }, finding: "It moves along one axis only, as a wheel does, but declares two." }
      : undefined,
};
