import type { ByteStream } from "./byteStream.js";

export const SAMPLE_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  float: Float32Array,
  double: Float64Array,
};
export type SampleType = keyof typeof SAMPLE_TYPES;

export interface ScanHeader {
  readonly size: readonly number[];
  readonly type: SampleType;
  readonly isLittleEndian: boolean;
  /** For each index, one step along it: in metres, to the subject's right, front and head. */
  readonly steps: readonly (readonly number[])[];
  /** An intensity is `slope` times a sample, plus `intercept`. */
  readonly slope: number;
  readonly intercept: number;
  /** At its first sample. */
  readonly samples: ByteStream;
  /** The bytes from there on, if that is known without reading them. */
  readonly available: number | undefined;
}

const MAX_SAMPLES = 512 ** 3;
export const MAX_SCAN_BYTES = 2 ** 30;
const MAX_SIDE = 4096;

/** Throws the cause, before any memory is set aside for the samples. */
export function checkHeader({ size, type, steps, available }: ScanHeader): void {
  const shape = size.join(" × ");
  if (!size.every((count) => Number.isInteger(count) && count > 0))
    throw new RangeError(`its size, ${shape}, is not three positive whole numbers`);
  const count = size[0] * size[1] * size[2];
  if (count > MAX_SAMPLES || Math.max(...size) > MAX_SIDE) {
    throw new RangeError(
      `it declares ${shape} samples, and the limit is 512³ in all, or 1 GB unpacked, and ${MAX_SIDE} a side`,
    );
  }
  const bytes = count * SAMPLE_TYPES[type].BYTES_PER_ELEMENT;
  if (available !== undefined && available < bytes)
    throw new RangeError(`it is cut short: it has ${Math.max(0, available)} bytes of samples, not ${bytes}`);
  const [a, b, c] = steps;
  const volume = [0, 1, 2].reduce(
    (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
    0,
  );
  const box = steps.reduce((product, step) => product * Math.hypot(...step), 1);
  if (!(Math.abs(volume) > 1e-3 * box && box < 1e9))
    throw new RangeError("its spacing or orientation is zero, flat or not a number");
}
