import * as v from "valibot";
import type { Clock } from "../../math/clock.js";
import { UNSET } from "../../math/unset.js";
import { flag, numberFrom, oneOf, pair, text, wholeNumber } from "../../math/validation.js";
import type { DeviceLimits, DeviceReading, HapticDriver } from "../device.js";
import type { DriverKind, Settings } from "../host.js";
import { Outbox } from "../outbox.js";
import { Pantograph } from "./pantograph.js";
import { listSerial, openNodeSerial, openWebSerial, type SerialLink } from "./serialLink.js";
import { remedyWiring, type Wiring, wiringOf } from "./twoDiyWiring.js";

const degrees = numberFrom(-360, 360);
const [port, direction] = [v.picklist([1, 2]), v.picklist([0, 1])];
const ports = v.custom<readonly [number, number]>(
  (value) => v.is(v.strictTuple([port, port]), value) && value[0] !== value[1],
  "must be [1, 2] or [2, 1]",
);
const directions = v.custom<readonly [number, number]>(
  (value) => v.is(v.strictTuple([direction, direction]), value),
  "must be a list of two, each 0 for clockwise or 1 for anticlockwise",
);
const settings = {
  /** There is no default: the wrong one drives the motors the wrong way. */
  model: oneOf(["original", "v2", "v3"]),
  path: v.optional(text),
  index: v.optional(wholeNumber, 0),
  startAngles: v.optional(v.strictTuple([degrees, degrees], "must be a list of two angles")),
  countsPerTurn: v.optional(pair(100, 1e6)),
  ports: v.optional(ports),
  directions: v.optional(directions),
  motorPorts: v.optional(ports),
  motorDirections: v.optional(directions),
  upright: v.optional(flag, false),
};
type TwoDiySettings = Settings<typeof settings>;

const Command = { reset: 0, setup: 1, exchange: 2 } as const;
const BOARD_ID = 5;
const REPLY_BYTES = 9;
/** An exchange with no torque. */
const SLACK = Uint8Array.of(Command.exchange, BOARD_ID, ...Array(8).fill(0));
/** Newton metres. The firmware clamps each motor on its own, which would turn the force. */
const MAX_TORQUE = 0.123;
/** Seconds before an exchange that got no answer is made again. */
const REPLY_TIMEOUT = 0.02;

/** Every list in a message is in the order of the ports, not the joints. */
export function setupMessage(wiring: Wiring): Uint8Array {
  const [motors, encoders] = [wiring.motorPorts, wiring.ports].map((own) =>
    [1, 2].map((number) => own.indexOf(number)),
  );
  const scales = Float32Array.from(encoders.flatMap((joint) => [wiring.startAngles[joint], wiring.counts[joint]]));
  return Uint8Array.of(
    Command.setup,
    BOARD_ID,
    ...[0b11, ...motors.map((joint) => wiring.motorDirections[joint])],
    ...[0b11, ...encoders.map((joint) => wiring.directions[joint])],
    // No analog or PWM pins.
    ...[0, 0],
    ...new Uint8Array(scales.buffer),
  );
}

/** The Haply 2DIY. It has no watchdog: the last torque stays on, so a zero never waits for an answer. */
class TwoDiyDriver implements HapticDriver {
  readonly name = "Haply 2DIY";
  readonly limits: DeviceLimits;
  private readonly wiring: Wiring;
  private readonly pantograph: Pantograph;
  private readonly outbox = new Outbox(() => this.sendNext());
  private readonly reply = new DataView(new ArrayBuffer(REPLY_BYTES));
  private readonly torques = new Float64Array(2);
  private filled = 0;
  private isNew = false;
  private isGarbled = false;
  private wasPushing = false;
  /** Seconds until the next exchange is due regardless. */
  private patience = UNSET;

  constructor(
    private readonly link: SerialLink,
    private readonly settings: TwoDiySettings,
  ) {
    const forceAxes = [true, settings.upright, !settings.upright] as const;
    this.limits = {
      maxForce: 2,
      maxStiffness: 300,
      maxDamping: 2,
      workspaceRadius: 0.04,
      ratedRate: 500,
      forceAxes,
      needsHoming: true,
    };
    this.wiring = wiringOf(settings);
    this.pantograph = new Pantograph(this.wiring);
    this.patience = 0;
    link.onData = (data): void => {
      for (const byte of data) this.take(byte);
    };
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { pantograph, wiring } = this;
    if (this.link.failure) throw new Error(this.link.failure);
    this.outbox.check(clock);
    this.patience -= clock.dt;
    if (this.isGarbled) reading.fault = "its reply does not start with the board's id";
    this.isGarbled = false;
    if (!this.isNew) return false;
    this.isNew = false;
    if (!Number.isFinite(pantograph.angles[0] + pantograph.angles[1])) reading.fault = "a joint angle is NaN";
    else if (!pantograph.solve())
      reading.fault =
        "its joint angles are out of reach; was it at home when it was connected, and are model, ports and directions right?";
    // Its x is to the user's left, and its y towards the user.
    const towards = pantograph.handle[1] - wiring.centre;
    reading.position[0] = wiring.spacing / 2 - pantograph.handle[0];
    reading.position[this.settings.upright ? 1 : 2] = this.settings.upright ? -towards : towards;
    return true;
  }

  write(force: Float64Array): void {
    const { torques } = this;
    const { leverage } = this.pantograph;
    const towards = this.settings.upright ? -force[1] : force[2];
    for (let joint = 0; joint < 2; joint++)
      torques[joint] = leverage[2 * joint + 1] * towards - leverage[2 * joint] * force[0];
    const kept = MAX_TORQUE / Math.max(MAX_TORQUE, Math.abs(torques[0]), Math.abs(torques[1]));
    for (let joint = 0; joint < 2; joint++) torques[joint] *= kept;
    for (let axis = 0; axis < 3; axis++) force[axis] *= kept;
    this.outbox.pump();
  }

  async close(): Promise<void> {
    this.wasPushing = true;
    await this.outbox.drain().finally(() => this.link.close());
  }

  /** There is no framing, so a byte that should be the id and is not is skipped. */
  private take(byte: number): void {
    if (this.filled === 0 && byte !== BOARD_ID) {
      this.isGarbled = true;
      return;
    }
    this.reply.setUint8(this.filled++, byte);
    if (this.filled < REPLY_BYTES) return;
    for (let joint = 0; joint < 2; joint++) {
      this.pantograph.angles[joint] = (Math.PI / 180) * this.reply.getFloat32(4 * this.wiring.ports[joint] - 3, true);
    }
    this.filled = this.patience = 0;
    this.isNew = true;
  }

  private sendNext(): Promise<unknown> | undefined {
    const isPushing = this.torques[0] !== 0 || this.torques[1] !== 0;
    const isUrgent = this.wasPushing && !isPushing;
    // A reply that has not been read yet would have its torque worked out from the one before.
    if (!isUrgent && (this.patience > 0 || this.isNew)) return undefined;
    if (this.patience <= 0) this.filled = 0;
    this.patience = REPLY_TIMEOUT;
    this.wasPushing = isPushing;
    const message = new DataView(SLACK.slice().buffer);
    for (let joint = 0; joint < 2; joint++)
      message.setFloat32(4 * this.wiring.motorPorts[joint] - 2, this.torques[joint] + 0, true);
    return this.link.write(new Uint8Array(message.buffer));
  }
}

export const twoDiy: DriverKind<typeof settings> = {
  settings,
  remedy: remedyWiring,
  miswiredGain: 1.6,
  // Its USB ids are not known, and bytes sent to some other device could do harm, so ports are only listed.
  find: async (_, host) => (await listSerial(host)).map((port) => `${port}, if that is one`),
  open: async (given, host) => {
    if (host.isNode && !given.path)
      throw new Error('path is required in Node; "babylon-haptics devices" lists the serial ports');
    const link = await (host.isNode ? openNodeSerial(given.path as string, SLACK, host) : openWebSerial(given.index));
    try {
      await link.write(Uint8Array.of(Command.reset, 0));
      await link.write(setupMessage(wiringOf(given)));
      return new TwoDiyDriver(link, given);
    } catch (error) {
      await link.close();
      throw error;
    }
  },
};
