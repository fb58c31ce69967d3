/** Numbers in a batch: whole vertices and whole triangles. */
const BATCH = 768;

/** For a long loop that a page waits for. V8 compiles a function that returns often sooner, and only once. */
export function inBatches(length: number, work: (from: number, to: number) => void): void {
  for (let from = 0; from < length; from += BATCH) work(from, Math.min(length, from + BATCH));
}
