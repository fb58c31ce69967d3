import type { ByteStream } from "./byteStream.js";

export const SAMPLE_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float: Float32Array,
  double: Float64Array,
};
export type SampleType = keyof typeof SAMPLE_TYPES;

/** Takes a sentence about something that had to be assumed, or was left out. */
export type Notify = (notice: string) => void;

export interface ScanHeader {
  /** Of one frame. */
  readonly size: readonly number[];
  /** How many 3D frames it has: times, echoes, labels or the like. */
  readonly frameCount: number;
  /** The frames take turns in the file, with this many samples each. It is a whole frame unless they are interleaved. */
  readonly frameStride: number;
  readonly type: SampleType;
  readonly isLittleEndian: boolean;
  /** For each index, one step along it: in metres, to the subject's right, front and head. */
  readonly steps: readonly (readonly number[])[];
  /** An intensity is `slope` times a sample, plus `intercept`. */
  readonly slope: number;
  readonly intercept: number;
  /** Gives a new stream, at the first sample. The caller closes it. */
  openSamples(): Promise<ByteStream>;
  /** The bytes from there on, if that is known without reading them. */
  readonly available: number | undefined;
}

const MAX_SAMPLES = 512 ** 3;
export const MAX_SCAN_BYTES = 2 ** 30;
const MAX_SIDE = 4096;

export function product(values: readonly number[]): number {
  return values.reduce((all, value) => all * value, 1);
}

/** Whether three steps are finite, and neither zero nor nearly in one plane. */
export function spansSpace(steps: ScanHeader["steps"]): boolean {
  const [a, b, c] = steps;
  const volume = [0, 1, 2].reduce(
    (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
    0,
  );
  const box = product(steps.map((step) => Math.hypot(...step)));
  return Math.abs(volume) > 1e-3 * box && box < 1e9;
}

/** Throws the cause, before any memory is set aside for the samples. */
export function checkHeader({ size, frameCount, type, steps, available }: ScanHeader): void {
  const shape = (frameCount === 1 ? size : [...size, frameCount]).join(" × ");
  if (![...size, frameCount].every((count) => Number.isInteger(count) && count > 0))
    throw new RangeError(`its size, ${shape}, is not ${frameCount === 1 ? "three" : "four"} positive whole numbers`);
  const bytes = product(size) * frameCount * SAMPLE_TYPES[type].BYTES_PER_ELEMENT;
  if (product(size) > MAX_SAMPLES || bytes > MAX_SCAN_BYTES || Math.max(...size) > MAX_SIDE) {
    throw new RangeError(
      `it declares ${shape} samples, and the limit is 512³ a frame, ${MAX_SIDE} a side, and 1 GB in all when unpacked`,
    );
  }
  if (available !== undefined && available < bytes)
    throw new RangeError(`it is cut short: it has ${Math.max(0, available)} bytes of samples, not ${bytes}`);
  if (!spansSpace(steps)) throw new RangeError("its spacing or orientation is zero, flat or not a number");
}
