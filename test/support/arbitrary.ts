import fc from "fast-check";

/** Spread evenly, unlike `fc.double`, which favours extremes. */
export const between = (least, most) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((step) => least + ((most - least) * step) / 1e6);
export const point = (size) => fc.tuple(...[0, 1, 2].map(() => between(-size, size)));
const unit = (parts) =>
  fc
    .tuple(...Array.from({ length: parts }, () => between(-1, 1)))
    .filter((values) => Math.hypot(...values) > 0.1)
    .map((values) => values.map((value) => value / Math.hypot(...values)));
export const direction = unit(3);
export const rotation = unit(4);

export function forAll(runs, arbitraries, check) {
  fc.assert(
    fc.property(...arbitraries, (...values) => void check(...values)),
    { seed: 20261221, numRuns: runs, endOnFailure: true },
  );
}
