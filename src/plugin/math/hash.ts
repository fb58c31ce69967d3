import { inBatches } from "./batches.js";

function mix(state: Int32Array, words: Int32Array, from: number, to: number): void {
  let first = state[0];
  let second = state[1];
  for (let i = from; i < to; i++) {
    first = Math.imul(first ^ words[i], 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul((second + words[i]) | 0, 0x85ebca6b);
    second ^= second >>> 13;
  }
  state[0] = first;
  state[1] = second;
}

/** The lengths and two 32-bit hashes of some arrays: no scene has enough of them for two keys to agree by chance. */
export function contentKey(...arrays: (Float64Array | Float32Array | Uint32Array)[]): string {
  const state = Int32Array.of(0x811c9dc5, 1);
  for (const { buffer, byteOffset, byteLength } of arrays) {
    const words = new Int32Array(buffer, byteOffset, byteLength / 4);
    inBatches(words.length, (from, to) => mix(state, words, from, to));
  }
  return [...arrays.map(({ length }) => length), ...state].join();
}
