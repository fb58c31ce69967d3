/** HID devices that take and give whole reports, id first. They decode by fixed offsets, and share no code with the drivers. */
import { crc32 } from "node:zlib";

/** Newtons at full scale, and metres from the centre to the stop. */
export const STICK = { fullScaleForce: 6, travel: 0.05 };

export class PidEmulator {
  info = { vendorId: 0x1209, productId: 0xffb0, product: "Emulated stick", usagePage: 1, usage: 4 };
  effects = new Map();
  isEnabled = false;
  gain = 0;
  poolReads = 0;

  /**
   * `firmware` has the ways of real wheels. SimuCUBE 1 (FfbEffects.cpp) `ignoresDirection` and `ignoresDuration`.
   * AFFBWheel (FfbEngine.cpp) `ignoresDirection` too, and `hasPedal`: it has a stick's reports, with a pedal as Y.
   */
  constructor(desk, isWheel = false, firmware = {}) {
    Object.assign(this, { desk, isWheel, firmware });
  }

  lengthOf(id) {
    return { 1: this.isWheel ? 18 : 16, 5: 4, 10: 4, 11: 2, 12: 2, 13: 2 }[id];
  }

  /** Returns the input report of this millisecond. */
  tick() {
    const { desk, isWheel, firmware } = this;
    const force = [0, 0, 0];
    for (const effect of this.effects.values()) {
      if (!(effect.remaining > 0 && this.isEnabled && effect.hasDirection)) continue;
      if (!firmware.ignoresDuration) effect.remaining--;
      const newtons = (STICK.fullScaleForce * effect.magnitude * effect.gain * this.gain) / (isWheel ? 32_767 : 255);
      // Their own springs give a positive command at a positive position, so that pushes towards -X.
      force[0] -= firmware.ignoresDirection ? newtons : newtons * Math.sin(effect.angle);
      if (!isWheel && !firmware.hasPedal) force[2] += newtons * Math.cos(effect.angle);
    }
    desk.force.set(force);
    const report = Buffer.alloc(isWheel ? 13 : 6, 0);
    const [x, y] = [0, 2].map((axis) => (axis === 2 && firmware.hasPedal ? -1 : desk.position[axis] / STICK.travel));
    report[0] = 1;
    report[isWheel ? 1 : 5] = desk.buttons;
    if (isWheel) report.writeInt16LE(Math.round(32_767 * x), 9);
    else
      for (const [i, value] of [x, y].entries())
        report.writeUInt16LE(Math.round(511.5 * value - 0.5) & 1023, 1 + 2 * i);
    return desk.isGarbling ? report.subarray(0, 2) : report;
  }

  output(report) {
    const { isWheel, effects } = this;
    if (report.length !== this.lengthOf(report[0])) throw new Error(`report ${report[0]} has ${report.length} bytes`);
    const effect = effects.get(report[1]);
    if (report[0] === 1) {
      effect.duration = report.readUInt16LE(3);
      effect.gain = report[isWheel ? 11 : 9] / 255;
      effect.hasDirection = report[2] === 1 && report[isWheel ? 13 : 11] === (isWheel ? 2 : 4);
      effect.angle = 2 * Math.PI * (isWheel ? report.readUInt16LE(14) / 36_000 : report[12] / 255);
    } else if (report[0] === 5) {
      effect.magnitude = report.readInt16LE(2);
      if (effect.magnitude === 0) throw new Error("one firmware divides by this zero");
    } else if (report[0] === 10) effect.remaining = report[2] === 3 ? 0 : effect.duration * report[3];
    else if (report[0] === 11) effects.delete(report[1]);
    else if (report[0] === 13) this.gain = report[1] / 255;
    else this.control(isWheel ? Math.log2(report[1]) + 1 : report[1]);
  }

  control(code) {
    if (code <= 2) this.isEnabled = code === 1;
    if (code === 3) for (const effect of this.effects.values()) effect.remaining = 0;
    if (code === 4) this.effects.clear();
  }

  setFeature(report) {
    if (report[0] === (this.isWheel ? 0x11 : 1) && report[1] === 1)
      this.effects.set(this.effects.size + 1, { remaining: 0 });
  }

  getFeature(id) {
    if ((id & 15) === 2) return Buffer.of(id, this.effects.size, 1, 0, 1);
    return this.poolReads++ < 2 ? Buffer.of(id, 0, 0, 0, 0) : Buffer.of(id, 0, 4, 10, 1);
  }
}

/** `cap` is X right, Y towards the user, Z down, and the turns about those. */
export class SpaceMouseEmulator {
  info = { vendorId: 0x256f, productId: 0xc635, product: "Emulated cap", usagePage: 1, usage: 8 };
  cap = [0, 0, 0, 0, 0, 0];
  ticks = 0;

  constructor(desk, isShort) {
    Object.assign(this, { desk, isShort });
  }

  tick() {
    const words = (id, values) => Buffer.concat([Buffer.of(id), Buffer.from(Int16Array.from(values).buffer)]);
    const turn = this.ticks++ % 8;
    if (turn === 0) return words(1, this.isShort ? this.cap.slice(0, 3) : this.cap);
    if (turn === 1 && this.isShort) return words(2, this.cap.slice(3));
    return turn === 2 ? Buffer.of(3, this.desk.buttons, 0) : undefined;
  }
}

export class DualSenseEmulator {
  info = { vendorId: 0x054c, productId: 0x0ce6, product: "Emulated pad", usagePage: 1, usage: 5 };
  sticks = [128, 128, 128, 128];
  /** Degrees a second. */
  gyro = [0, 0, 0];
  /** Of the right trigger, from 0 to 255. */
  pull = 0;
  trigger = Buffer.of(5);
  rumble = [0, 0];
  ticks = 0;

  constructor(desk, isBluetooth) {
    Object.assign(this, { desk, isBluetooth });
  }

  tick() {
    const { isBluetooth, desk } = this;
    if (this.ticks++ % 4 > 0) return undefined;
    if (isBluetooth && !this.isCalibrated) return Buffer.of(1, 128, 128, 128, 128, 8, 0, 0, 0, 0);
    const report = Buffer.alloc(isBluetooth ? 78 : 64);
    const common = report.subarray(isBluetooth ? 2 : 1);
    report[0] = isBluetooth ? 0x31 : 1;
    common.set(this.sticks);
    common[5] = this.pull;
    common[7] = 8 | (desk.buttons & 1 ? 0x20 : 0);
    for (const [axis, rate] of this.gyro.entries()) common.writeInt16LE(16 * rate + 100, 15 + 2 * axis);
    if (isBluetooth) report.writeUInt32LE(crc32(Buffer.of(0xa1, ...report.subarray(0, 74))), 74);
    if (desk.isGarbling) report[20] ^= 1;
    return report;
  }

  output(report) {
    const { isBluetooth } = this;
    const isValid = isBluetooth
      ? report.length === 78 &&
        report[0] === 0x31 &&
        report[2] === 0x10 &&
        report.readUInt32LE(74) === crc32(Buffer.of(0xa2, ...report.subarray(0, 74)))
      : report.length === 48 && report[0] === 2;
    if (!isValid) throw new Error("a bad output report");
    const common = report.subarray(isBluetooth ? 3 : 1);
    if (common[0] & 4) this.trigger = common.subarray(10, 17);
    if ((common[0] & 3) === 3) this.rumble = [common[2], common[3]];
  }

  /** A bias of 100 counts, and 16 counts to a degree a second. */
  getFeature(id) {
    this.isCalibrated = true;
    const words = [100, 100, 100, ...Array(3).fill([8740, -8540]).flat(), 540, 540, ...Array(9).fill(0)];
    return Buffer.concat([Buffer.of(id), Buffer.from(Int16Array.from(words).buffer)]);
  }
}
