/** A motorised driver whose hand screws a nut down at a quarter turn a second, leaning on it. It begins when `start[0]` is set. */
export default function create({ buffer, height, pitch }) {
  const start = new Int32Array(buffer);
  let seconds = 0;
  return {
    name: "Screwing hand",
    limits: { maxForce: 3.3, maxStiffness: 1000, workspaceRadius: 0.1 },
    read({ position, rotation }, clock) {
      if (start[0] > 0) seconds += clock.dt;
      const turns = seconds / 4;
      position[1] = height - pitch * turns - 0.002 * Math.min(1, seconds);
      rotation[1] = -Math.sin(Math.PI * turns);
      rotation[3] = Math.cos(Math.PI * turns);
      return true;
    },
    write() {},
    close() {},
  };
}
