import FFT from "fft.js";
import { fillRange } from "./grid.js";

/** The rise for each pixel along u and along v. Both sizes are powers of two. */
export interface Slopes {
  readonly width: number;
  readonly height: number;
  readonly u: Float64Array;
  readonly v: Float64Array;
}

/** Heights that differ by less than this many pixels are rounding, not relief. */
const FLAT = 1e-6;

/** Transforms pairs of real and imaginary parts in place, along the rows and then the columns. */
function transform(values: Float64Array, width: number, height: number, isInverse: boolean): Float64Array {
  for (const [length, step, lines, lineStep] of [
    [width, 1, height, width],
    [height, width, width, 1],
  ]) {
    const fft = new FFT(length);
    const [input, output] = [new Float64Array(2 * length), new Float64Array(2 * length)];
    for (let line = 0; line < lines; line++) {
      for (let i = 0; i < 2 * length; i++) input[i] = values[2 * (line * lineStep + (i >> 1) * step) + (i & 1)];
      if (isInverse) fft.inverseTransform(output, input);
      else fft.transform(output, input);
      for (let i = 0; i < 2 * length; i++) values[2 * (line * lineStep + (i >> 1) * step) + (i & 1)] = output[i];
    }
  }
  return values;
}

/**
 * The repeating surface whose slopes are nearest to these (Frankot and Chellappa 1988), with heights from 0 to 1.
 * Normal maps disagree on which way green points, so the slopes along v are reversed if they then fit better.
 */
export function heightsFromSlopes({ width, height, u, v }: Slopes): Float32Array {
  const [alongU, alongV] = [u, v].map((slopes) => {
    const complex = new Float64Array(2 * slopes.length).map((_, i) => (i & 1 ? 0 : slopes[i >> 1]));
    return transform(complex, width, height, false);
  });
  const frequency = (index: number, size: number): number =>
    (2 * Math.PI * (2 * index > size ? index - size : index)) / size;
  let agreement = 0;
  let total = 0;
  for (let i = 0; i < alongU.length; i++) {
    const [x, y] = [frequency((i >> 1) % width, width), frequency(Math.floor((i >> 1) / width), height)];
    const squared = x * x + y * y || 1;
    agreement += (x * y * alongU[i] * alongV[i]) / squared;
    total += ((x * alongU[i]) ** 2 + (y * alongV[i]) ** 2) / squared;
    alongU[i] *= x / squared;
    alongV[i] *= y / squared;
  }
  const sign = agreement < -0.01 * total ? -1 : 1;
  // Dividing by i swaps the two parts, and negates one.
  const spectrum = alongU.map((_, i) => (i & 1 ? -1 : 1) * (alongU[i ^ 1] + sign * alongV[i ^ 1]));
  transform(spectrum, width, height, true);
  const heights = new Float32Array(width * height).map((_, i) => spectrum[2 * i]);
  return heights.some((value) => Math.abs(value) > FLAT) ? fillRange(heights) : heights.fill(0);
}
