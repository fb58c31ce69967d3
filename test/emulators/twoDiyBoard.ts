const [UPPER, FORE, SPACING] = [0.07, 0.09, 0.038];
/** Where the driver's origin is, along the arms. */
const CENTRE = 0.095;
/** Degrees. The emulator's handle is taken to have been here when it was set up, wherever a test starts it. */
const HOME = [168, 12];

/** By inverse kinematics, which the driver never does. In radians, by joint. */
function anglesAt(x, y) {
  return [0, 1].map((joint) => {
    const across = x - joint * SPACING;
    const reach = Math.hypot(across, y);
    const bend = Math.acos((UPPER ** 2 + reach ** 2 - FORE ** 2) / (2 * UPPER * reach));
    return Math.atan2(y, across) + (joint === 0 ? bend : -bend);
  });
}

/**
 * A version 3 pantograph. Its wiring is by joint, as in the driver's settings, and it obeys the Setup message as the
 * firmware does: by port. Like the real one, it keeps its last torque.
 */
export class TwoDiyBoard {
  torques = [0, 0];

  constructor(desk, { ports = [2, 1], directions = [1, 1], countsPerTurn = [4880, 4880], ...motors } = {}) {
    Object.assign(
      this,
      { desk, ports, directions, countsPerTurn, motorPorts: ports, motorDirections: directions },
      motors,
    );
  }

  get place() {
    return [SPACING / 2 - this.desk.position[0], CENTRE + this.desk.position[2]];
  }

  /** The force, by virtual work. */
  tick() {
    const [x, y] = this.place;
    const work = (dx, dy) =>
      anglesAt(x + dx, y + dy).reduce(
        (sum, angle, joint) => sum + this.torques[joint] * (angle - anglesAt(x, y)[joint]),
        0,
      );
    this.desk.force.set([-work(1e-8, 0) / 1e-8 + 0, 0, work(0, 1e-8) / 1e-8 + 0]);
  }

  /** Returns the reply, if there is one. */
  receive(message) {
    if (message[0] === 1) this.setup = message;
    const { setup } = this;
    if (message[0] !== 2 || !setup || message.length !== 10) return undefined;
    this.torques = this.motorPorts.map((port, joint) => {
      const sign = setup[2 + port] === this.motorDirections[joint] ? 1 : -1;
      return sign * Math.max(-0.123, Math.min(0.123, message.readFloatLE(4 * port - 2))) + 0;
    });
    const reply = Buffer.alloc(9, message[1]);
    for (const [joint, angle] of anglesAt(...this.place).entries()) {
      const port = this.ports[joint];
      const [start, counts] = [0, 4].map((at) => setup.readFloatLE(2 + 8 * port + at));
      const sign = setup[5 + port] === this.directions[joint] ? 1 : -1;
      const turned = (sign * ((angle * 180) / Math.PI - HOME[joint]) * this.countsPerTurn[joint]) / counts;
      reply.writeFloatLE(this.desk.isGarbling ? Number.NaN : start + turned, 4 * port - 3);
    }
    return reply;
  }
}
