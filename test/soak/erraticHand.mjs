/** A driver for the soak: a hand with mass that lunges, trembles and twists by a seeded plan, and checks every command. */
const LIMITS = { maxForce: 3.3, maxTorque: 0.3, maxStiffness: 1000, maxDamping: 3, workspaceRadius: 0.1 };

/** Numbers in the memory that it shares with the soak. The first two ask for a mishap, and the rest count. */
export const Slot = {
  silence: 0,
  mishap: 1,
  ticks: 2,
  pushed: 3,
  notFinite: 4,
  overLimit: 5,
  unheeded: 6,
  moves: 7,
  length: 8,
};
export const Mishap = { unplug: 1, garble: 2 };

const [MASS, DAMPING, ARM_STIFFNESS] = [0.15, 6, 120];
/** Seconds without a reading after which there must be no force. */
const GRACE = 0.05;

/** From 0 to 1, and the same for the same numbers. A device that is opened again goes on with its plan. */
const noise = (seed, move, field) => (((Math.sin(127.1 * move + 311.7 * field + seed) * 43758.5453) % 1) + 1) % 1;

export default function open({ buffer, seed }) {
  const memory = new Float64Array(buffer);
  const [position, velocity, motor] = [
    [0, 0.06, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  const turn = [0, 0, 0];
  let [moveLeft, silent, time] = [0, 0, 0];
  const plan = (field) => noise(seed, memory[Slot.moves], field);
  return {
    name: "Erratic hand",
    limits: LIMITS,
    read(reading, { dt }) {
      const mishap = memory[Slot.mishap];
      memory[Slot.mishap] = 0;
      if (mishap === Mishap.unplug) throw new Error("the cable was pulled");
      time += dt;
      moveLeft -= dt;
      if (moveLeft < 0) {
        memory[Slot.moves]++;
        moveLeft = 0.03 + 0.7 * plan(3) ** 2;
      }
      for (let axis = 0; axis < 3; axis++) {
        const aim = axis === 1 ? 0.12 * plan(axis) - 0.04 : 0.14 * (plan(axis) - 0.5);
        const tremor = 0.002 * plan(4) * Math.sin(60 * time + axis);
        const pull = ARM_STIFFNESS * (aim + tremor - position[axis]) + motor[axis];
        velocity[axis] = (MASS * velocity[axis] + dt * pull) / (MASS + dt * DAMPING);
        position[axis] += dt * velocity[axis];
        turn[axis] += 6 * dt * (plan(5 + axis) - 0.5 - turn[axis]);
      }
      memory[Slot.silence] = Math.max(0, memory[Slot.silence] - dt);
      silent = memory[Slot.silence] > 0 ? silent + dt : 0;
      if (silent > 0) return false;
      reading.position.set(mishap === Mishap.garble ? [Number.NaN, 0, 1e9] : position);
      reading.rotation.set([...turn, 1].map((value) => value / Math.hypot(...turn, 1)));
      return true;
    },
    write(force, torque) {
      const [newtons, moment] = [Math.hypot(...force), Math.hypot(...torque)];
      memory[Slot.ticks]++;
      if (newtons > 0.1) memory[Slot.pushed]++;
      if (!Number.isFinite(newtons + moment)) memory[Slot.notFinite]++;
      if (newtons > LIMITS.maxForce + 1e-9 || moment > LIMITS.maxTorque + 1e-9) memory[Slot.overLimit]++;
      if (silent > GRACE && newtons + moment > 0) memory[Slot.unheeded]++;
      for (let axis = 0; axis < 3; axis++) motor[axis] = force[axis];
    },
    close() {},
  };
}
