/** A person who does as the check asks, with a loose hand on a handle that the emulator's force can move. */
export class Owner {
  /** On the user's axes. */
  position = [0, 0, 0];
  velocity = [0, 0, 0];
  target = [0, 0, 0];
  greatestForce = 0;
  greatestSpeed = 0;
  ticks = 0;

  /**
   * `encoders` and `motors` are faults of wiring. For each of the desk's axes, they give the user's that it is joined
   * to: 1, 2 or 3, negated if it is inverted, or 0 for a dead motor. `friction` is in newtons, and `tremor` in metres.
   */
  constructor(
    desk,
    { axes = [0, 1, 2], encoders = [1, 2, 3], motors = [1, 2, 3], friction = 0.05, tremor = 2e-5, travel = 0.025 } = {},
  ) {
    Object.assign(this, { desk, axes, encoders, motors, friction, tremor, travel });
  }

  follow({ step, axis, sign }, answer) {
    if (step === "start" || step === "ready" || (step === "move" && !this.axes.includes(axis))) answer();
    this.target = [0, 1, 2].map((own) => (step === "move" && own === axis && sign > 0 ? this.travel : 0));
    this.isPushed = step === "pulses";
  }

  /** One millisecond. */
  tick() {
    const { desk, position, velocity } = this;
    const force = [0, 0, 0];
    for (const [own, joined] of this.motors.entries())
      force[Math.abs(joined) - 1] = Math.sign(joined) * desk.force[own];
    this.ticks++;
    for (const axis of this.axes) {
      const arm = 60 * (this.target[axis] - position[axis]) - 4 * velocity[axis];
      const speed = velocity[axis] + (1e-3 * (arm + force[axis])) / 0.15;
      velocity[axis] = Math.sign(speed) * Math.max(0, Math.abs(speed) - (1e-3 * this.friction) / 0.15);
      position[axis] += 1e-3 * velocity[axis];
    }
    const shaken = position.map((value, axis) =>
      this.axes.includes(axis) ? value + this.tremor * Math.sin(this.ticks / 16 + axis) : 0,
    );
    desk.position.set(this.encoders.map((joined) => Math.sign(joined) * shaken[Math.abs(joined) - 1]));
    this.greatestForce = Math.max(this.greatestForce, Math.hypot(...force));
    if (this.isPushed) this.greatestSpeed = Math.max(this.greatestSpeed, Math.hypot(...velocity));
  }
}

/** Every inverted axis and every swapped pair among these. */
export function wiringFaults(axes) {
  const inverted = axes.map((axis) => [1, 2, 3].with(axis, -axis - 1));
  const swapped = axes.flatMap((a) => axes.filter((b) => b > a).map((b) => [1, 2, 3].with(a, b + 1).with(b, a + 1)));
  return [...inverted.map((wiring) => ["inverted", wiring]), ...swapped.map((wiring) => ["swapped", wiring])];
}
