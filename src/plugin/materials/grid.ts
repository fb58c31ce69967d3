import { contentKey } from "../math/hash.js";

/** One number from 0 to 1 for each pixel, row by row. It never changes. */
export interface Grid {
  /** The same for equal grids, so that many bodies share one copy in each thread. */
  readonly key: string;
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array;
}

const known = new Map<string, WeakRef<Grid>>();
const forgetting = new FinalizationRegistry<string>((key) => {
  if (!known.get(key)?.deref()) known.delete(key);
});

/** The grid that is known by this key, made now if none is in use. */
export function sharedGrid(key: string, width: number, makeValues: () => Float32Array): Grid {
  let grid = known.get(key)?.deref();
  if (grid) return grid;
  const values = makeValues();
  grid = { key, width, height: values.length / width, values };
  known.set(key, new WeakRef(grid));
  forgetting.register(grid, key);
  return grid;
}

export function gridOf(values: Float32Array, width: number): Grid {
  return sharedGrid(`${width},${contentKey(values)}`, width, () => values);
}

/** Stretches the values, in place, to run from 0 to 1. Equal values become 0. */
export function fillRange(values: Float32Array): Float32Array {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  for (let i = 0; i < values.length; i++) values[i] = high > low ? (values[i] - low) / (high - low) : 0;
  return values;
}
