import CRC32 from "crc-32";

export const ReportId = { usbInput: 0x01, usbOutput: 0x02, calibration: 0x05, bluetooth: 0x31 } as const;
/** Without the id. */
export const Length = { usbInput: 63, usbOutput: 47, calibration: 40, bluetooth: 77 } as const;
/** The byte that a Bluetooth checksum starts from. */
const CrcPrefix = { input: 0xa1, output: 0xa2 } as const;
const TriggerMode = { off: 0x05, resistance: 0x21 } as const;
const [RUMBLE, BOTH_TRIGGERS] = [0x03, 0x0c];
const ZONES = 10;

/** What the pad is told. */
export interface PadOutput {
  /** From 0 to 255. */
  weak: number;
  strong: number;
  /** Of the right trigger, from 1 to 8, and 0 for none. */
  resistance: number;
  /** The tenth of its travel from which it resists. */
  firstZone: number;
}

function checksum(prefix: number, data: Uint8Array): number {
  return CRC32.buf(data.subarray(0, Length.bluetooth - 4), CRC32.buf([prefix, ReportId.bluetooth]));
}

/** The part of an input report that is the same on USB and Bluetooth. Null if it is corrupt, and undefined if it has none. */
export function commonInput(id: number, data: Uint8Array): DataView | null | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (id === ReportId.usbInput && data.length === Length.usbInput) return view;
  if (id !== ReportId.bluetooth) return undefined;
  const isWhole =
    data.length >= Length.bluetooth && view.getInt32(Length.bluetooth - 4, true) === checksum(CrcPrefix.input, data);
  return isWhole ? new DataView(data.buffer, data.byteOffset + 1, data.length - 1) : null;
}

/** `counter` is undefined on USB. `hasRumble` leaves the motors to the report, or alone. */
export function encodeOutput(
  output: PadOutput,
  hasRumble: boolean,
  counter: number | undefined,
): Uint8Array<ArrayBuffer> {
  const data = new Uint8Array(counter === undefined ? Length.usbOutput : Length.bluetooth);
  const view = new DataView(data.buffer);
  const at = counter === undefined ? 0 : 2;
  data.set([BOTH_TRIGGERS | (hasRumble ? RUMBLE : 0), 0, output.weak, output.strong], at);
  data[at + 10] = output.resistance > 0 ? TriggerMode.resistance : TriggerMode.off;
  data[at + 21] = TriggerMode.off;
  for (let zone = output.firstZone; output.resistance > 0 && zone < ZONES; zone++) {
    view.setUint16(at + 11, view.getUint16(at + 11, true) | (1 << zone), true);
    view.setUint32(at + 13, view.getUint32(at + 13, true) | ((output.resistance - 1) << (3 * zone)), true);
  }
  if (counter === undefined) return data;
  data.set([16 * (counter & 15), 0x10]);
  view.setInt32(Length.bluetooth - 4, checksum(CrcPrefix.output, data), true);
  return data;
}

/** For pitch, yaw and roll: the reading at rest, and the radians a second for each count. */
export function gyroCalibration(data: Uint8Array): { biases: number[]; gains: number[] } {
  if (data.length < 22) throw new Error("its calibration report is too short");
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const word = (at: number): number => view.getInt16(at, true);
  const gains = [0, 1, 2].map(
    (axis) => ((Math.PI / 180) * (word(18) + word(20))) / (word(6 + 4 * axis) - word(8 + 4 * axis)),
  );
  // Copies of the pad answer with zeros, and then have no usable gyroscope.
  return { biases: [0, 2, 4].map(word), gains: gains.map((gain) => (Number.isFinite(gain) ? gain : 0)) };
}
