/** A driver as a third party would write one. Its device is a desk's memory, whose last number asks for a mishap: an error, or a stall of that many milliseconds. */
export default function open({ buffer }) {
  const memory = new Float64Array(buffer);
  return {
    name: "Home-made arm",
    limits: { maxForce: 2, maxStiffness: 500, workspaceRadius: 0.1 },
    read(reading) {
      const mishap = memory[11];
      memory[11] = 0;
      if (mishap === 1) setTimeout(() => JSON.parse("{"));
      if (mishap === 2) void Promise.reject(new Error("a write failed"));
      if (mishap > 2) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, mishap);
        memory[0] += 0.0015;
      }
      reading.position.set(memory.subarray(0, 3));
      return true;
    },
    write: (force) => memory.set(force, 3),
    close() {},
  };
}
