const [UPPER, FORE, SPACING] = [0.07, 0.09, 0.038];
/** Where the driver's origin is, along the arms. */
const CENTRE = 0.095;

/** By inverse kinematics, which the driver never does. In radians, by joint. */
function anglesAt(x, y) {
  return [0, 1].map((joint) => {
    const across = x - joint * SPACING;
    const reach = Math.hypot(across, y);
    const bend = Math.acos((UPPER ** 2 + reach ** 2 - FORE ** 2) / (2 * UPPER * reach));
    return Math.atan2(y, across) + (joint === 0 ? bend : -bend);
  });
}

/** A version 3 pantograph: joint 1 is on port 2. Like the real one, it keeps its last torque. */
export class TwoDiyBoard {
  torques = [0, 0];

  constructor(desk) {
    this.desk = desk;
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
    if (message[0] !== 2 || !this.setup || message.length !== 10) return undefined;
    this.torques = [6, 2].map((at) => Math.max(-0.123, Math.min(0.123, message.readFloatLE(at))));
    const degrees = anglesAt(...this.place).map((angle) =>
      this.desk.isGarbling ? Number.NaN : (angle * 180) / Math.PI,
    );
    return Buffer.concat([message.subarray(1, 2), Buffer.from(Float32Array.from(degrees.reverse()).buffer)]);
  }
}
