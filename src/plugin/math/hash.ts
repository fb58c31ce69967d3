/** The lengths and two 32-bit hashes of some arrays: no scene has enough of them for two keys to agree by chance. */
export function contentKey(...arrays: (Float64Array | Float32Array | Uint32Array)[]): string {
  let first = 0x811c9dc5;
  let second = 1;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    const words = new Uint32Array(buffer, byteOffset, byteLength / 4);
    for (let i = 0; i < words.length; i++) {
      first = Math.imul(first ^ words[i], 0x9e3779b1);
      first ^= first >>> 15;
      second = Math.imul(second + words[i], 0x85ebca6b);
      second ^= second >>> 13;
    }
  }
  return [...arrays.map(({ length }) => length), first, second].join();
}
