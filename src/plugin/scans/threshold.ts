import { dropBelowAir } from "./padding.js";

/** Rounds of the search. It settles in a few. */
const MOST_ROUNDS = 20;
/**
 * Tissue stands out if its mean is this many of the background's standard deviations above the background's mean.
 * Cutting plain noise in two gives 2.6 if it is Gaussian, and 3.5 if it is uniform.
 */
const LEAST_CONTRAST = 4;

function mean(values: Float32Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Moves the threshold to halfway between the means of its two sides, until it stays (Ridler and Calvard 1978). */
function settle(sorted: Float32Array, start: number): { threshold: number; standsOut: boolean } {
  let [threshold, split, gap] = [start, 0, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const next = sorted.findIndex((value) => value > threshold);
    if (next <= 0 || next === split) break;
    split = next;
    const [below, above] = [mean(sorted.subarray(0, split)), mean(sorted.subarray(split))];
    [threshold, gap] = [(below + above) / 2, above - below];
  }
  const background = threshold - gap / 2;
  const variance = sorted.subarray(0, split).reduce((sum, value) => sum + (value - background) ** 2, 0) / split;
  return { threshold, standsOut: gap > LEAST_CONTRAST * Math.sqrt(variance) };
}

/** The finite values, in rising order. Throws if there are none. */
export function sortIntensities(values: Float32Array | Float64Array): Float32Array {
  const sorted = new Float32Array(values).filter(Number.isFinite).sort();
  if (sorted.length === 0) throw new RangeError("none of its samples is a finite number");
  return sorted;
}

/**
 * The search starts low, so as to part tissue from air and not bone from flesh. If that only cuts the background's noise
 * in two, the tissue may be too small to have counted, and it is looked for from halfway up to the brightest value.
 */
export function findThreshold(sortedIntensities: Float32Array): number {
  const sorted = dropBelowAir(sortedIntensities);
  const partWay = (fraction: number, quantile: number): number =>
    sorted[0] + fraction * (sorted[Math.floor(quantile * (sorted.length - 1))] - sorted[0]);
  const low = settle(sorted, partWay(0.1, 0.999));
  if (low.standsOut) return low.threshold;
  const high = settle(sorted, partWay(0.5, 1));
  return high.standsOut ? high.threshold : low.threshold;
}
