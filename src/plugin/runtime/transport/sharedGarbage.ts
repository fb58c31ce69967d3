/** Lives as long as the shared buffer that it stands for. */
const standIns = new WeakMap<SharedArrayBuffer, ArrayBuffer>();

/**
 * Call it when this thread has done with a buffer. A shared one is freed only once every thread that had it has
 * collected its garbage, but V8 does not count its size, so a worker that allocates little never collects. An ordinary
 * buffer of the same size is counted, and takes no physical memory since it is never written.
 */
export function countAsGarbage(buffer: ArrayBufferLike | undefined): void {
  if (!buffer || buffer instanceof ArrayBuffer || standIns.has(buffer)) return;
  try {
    standIns.set(buffer, new ArrayBuffer(buffer.byteLength));
  } catch {
    // An allocation fails only after a full collection, which is what was wanted.
  }
}
