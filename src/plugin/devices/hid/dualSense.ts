import * as v from "valibot";
import { Clock } from "../../math/clock.js";
import { flag, wholeNumber } from "../../math/validation.js";
import { copy3, length3 } from "../../math/vector.js";
import type { DeviceReading, HapticDriver } from "../device.js";
import type { DriverHost, DriverKind, Settings } from "../host.js";
import { Outbox } from "../outbox.js";
import { MOTORLESS_LIMITS, pastDeadZone, RateHandle } from "../rateHandle.js";
import { Rumble } from "../rumble.js";
import { commonInput, encodeOutput, gyroCalibration, Length, type PadOutput, ReportId } from "./dualSenseReports.js";
import { chooseEntry, type HidEntry, type HidPort, listHid, namesOf } from "./hidPort.js";
import { DUAL_SENSES } from "./usbIds.js";

const sign = v.picklist([1, -1], "must be 1 or -1");
const settings = {
  index: v.optional(wholeNumber, 0),
  /** Of pitch, yaw and roll about +X, +Y and +Z. */
  gyroSigns: v.optional(v.strictTuple([sign, sign, sign], "must be a list of three signs"), [1, 1, 1]),
  subtractsGyroBias: v.optional(flag, true),
};

const DEAD_ZONE = 0.12;
/** Radians a second. Slower turning is taken to be the gyroscope's drift. */
const DRIFT = 0.03;
const Offset = { rightTrigger: 5, faceButtons: 7, gyro: 15 } as const;
const [SQUARE, CROSS, CIRCLE, TRIANGLE] = [0x10, 0x20, 0x40, 0x80];
/** The trigger grasps at this much of 255, and resists from the next zone on. */
const GRASPING = 50;
const RESISTING_ZONE = 3;
/** Metres. The trigger is also a gripper, which closes as it is pulled. */
const TRIGGER_TRAVEL = 0.01;

/** The sticks move the handle and the gyroscope turns it. Force, and a gripper's squeeze, are felt as resistance in the right trigger, and as rumble. */
class DualSenseDriver implements HapticDriver {
  readonly limits = { ...MOTORLESS_LIMITS, maxOpening: TRIGGER_TRAVEL, maxGripForce: MOTORLESS_LIMITS.maxForce };
  private readonly handle = new RateHandle();
  private readonly rumble = new Rumble();
  private readonly outbox = new Outbox(() => this.sendNext());
  /** Its `dt` is the time since the last report. */
  private readonly sinceReport = new Clock();
  private readonly tick = new Clock();
  private readonly wanted: PadOutput = { weak: 0, strong: 0, resistance: 0, firstZone: RESISTING_ZONE };
  private sent: PadOutput | undefined;
  private input: DataView | null | undefined;
  /** Undefined until the first input shows which link it is on. */
  private isBluetooth: boolean | undefined;
  private counter = 0;

  constructor(
    readonly name: string,
    private readonly port: HidPort,
    private readonly gyro: { biases: number[]; gains: number[] },
  ) {
    this.handle.isSpinOwn = true;
    port.onInput = (id, data): void => {
      const input = commonInput(id, data);
      if (input !== undefined) this.input = input;
      if (input) this.isBluetooth = id === ReportId.bluetooth;
    };
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { input, handle, gyro, sinceReport } = this;
    if (this.port.failure) throw new Error(this.port.failure);
    this.outbox.check(clock);
    this.tick.dt = clock.dt;
    sinceReport.dt = Math.min(0.03, sinceReport.dt + clock.dt);
    this.input = undefined;
    if (input === null) reading.fault = "a Bluetooth report failed its checksum";
    if (!input) return false;
    for (let axis = 0; axis < 3; axis++) {
      // The left stick goes right and up, and the right stick away. A stick's Y grows downwards.
      const deflection = pastDeadZone((input.getUint8(axis === 2 ? 3 : axis) - 127.5) / 127.5, DEAD_ZONE);
      handle.push[axis] = axis === 1 ? -deflection : deflection;
      handle.spin[axis] = gyro.gains[axis] * (input.getInt16(Offset.gyro + 2 * axis, true) - gyro.biases[axis]);
    }
    if (length3(handle.spin) < DRIFT) handle.spin.fill(0);
    handle.advance(reading, sinceReport);
    sinceReport.dt = 0;
    reading.opening = TRIGGER_TRAVEL * (1 - input.getUint8(Offset.rightTrigger) / 255);
    const face = input.getUint8(Offset.faceButtons);
    const grasps = face & CROSS || input.getUint8(Offset.rightTrigger) > GRASPING;
    reading.buttons = (grasps ? 1 : 0) | (face & CIRCLE ? 2 : 0) | (face & SQUARE ? 4 : 0) | (face & TRIANGLE ? 8 : 0);
    return true;
  }

  write(force: Float64Array, _: Float64Array, grip?: Float64Array): void {
    const { wanted, rumble } = this;
    copy3(this.handle.force, 0, force, 0);
    rumble.follow(force, this.tick);
    wanted.weak = Math.round(255 * rumble.weak);
    wanted.strong = Math.round(255 * rumble.strong);
    wanted.resistance = Math.min(
      8,
      Math.round((8 * Math.max(length3(force), grip ? grip[0] : 0)) / this.limits.maxForce),
    );
    this.outbox.pump();
  }

  async close(): Promise<void> {
    await this.outbox.drain().finally(() => this.port.close());
  }

  private sendNext(): Promise<unknown> | undefined {
    const { wanted, sent, isBluetooth } = this;
    const isSame = sent?.weak === wanted.weak && sent.strong === wanted.strong && sent.resistance === wanted.resistance;
    if (isSame || isBluetooth === undefined) return undefined;
    this.sent = { ...wanted };
    this.counter = (this.counter + 1) & 15;
    const data = encodeOutput(wanted, true, isBluetooth ? this.counter : undefined);
    return this.port.send(isBluetooth ? ReportId.bluetooth : ReportId.usbOutput, data);
  }
}

async function findPads(host: DriverHost): Promise<HidEntry[]> {
  return (await listHid(host)).filter((entry) =>
    DUAL_SENSES.some(({ vendorId, productId }) => vendorId === entry.vendorId && productId === entry.productId),
  );
}

async function open(
  { index, gyroSigns, subtractsGyroBias }: Settings<typeof settings>,
  host: DriverHost,
): Promise<HapticDriver> {
  const entry = chooseEntry(await findPads(host), index, "DualSense", host);
  const port = await entry.open(true);
  try {
    // On Bluetooth, reading this also turns the motion reports on.
    const { biases, gains } = gyroCalibration(await port.receiveFeature(ReportId.calibration, Length.calibration));
    return new DualSenseDriver(entry.name, port, {
      biases: subtractsGyroBias ? biases : [0, 0, 0],
      gains: gains.map((gain, axis) => gain * gyroSigns[axis]),
    });
  } catch (error) {
    await port.close();
    throw error;
  }
}

export const dualSense: DriverKind<typeof settings> = {
  settings,
  open,
  find: async (_, host) => namesOf(await findPads(host)),
};
