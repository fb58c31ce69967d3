/** A driver as a third party would write one. Its device is a desk's memory. */
export default function open({ buffer }) {
  const memory = new Float64Array(buffer);
  return {
    name: "Home-made arm",
    limits: { maxForce: 2, maxStiffness: 500, workspaceRadius: 0.1 },
    read(reading) {
      reading.position.set(memory.subarray(0, 3));
      return true;
    },
    write: (force) => memory.set(force, 3),
    close() {},
  };
}
