/** A five-bar linkage, in metres. Motor 1 is at the origin, motor 2 at `(spacing, 0)`, and the arms reach along +y. */
export interface Linkage {
  readonly upperArm: number;
  readonly forearm: number;
  readonly spacing: number;
}

/** With the forearms this near to one line, a small force would take unbounded torque. */
const LEAST_SINE = 0.05;

export class Pantograph {
  /** Set these before `solve`, in radians. */
  readonly angles = new Float64Array(2);
  readonly handle = new Float64Array(2);
  /** Each joint's torque for a newton along x, then along y. */
  readonly leverage = new Float64Array(4);

  constructor(private readonly linkage: Linkage) {}

  /** Returns false if the arms cannot meet at these angles, or are at a singularity. */
  solve(): boolean {
    const { upperArm, forearm, spacing } = this.linkage;
    const { angles, handle, leverage } = this;
    const ax = upperArm * Math.cos(angles[0]);
    const ay = upperArm * Math.sin(angles[0]);
    const bx = upperArm * Math.cos(angles[1]);
    const by = upperArm * Math.sin(angles[1]);
    const hx = spacing + bx - ax;
    const hy = by - ay;
    const rise = Math.sqrt((forearm * forearm) / (hx * hx + hy * hy) - 0.25);
    // From each elbow to the handle.
    const ux = hx / 2 - rise * hy;
    const uy = hy / 2 + rise * hx;
    const vx = ux - hx;
    const vy = uy - hy;
    const cross = ux * vy - uy * vx;
    if (!(Math.abs(cross) > LEAST_SINE * forearm * forearm)) return false;
    handle[0] = ax + ux;
    handle[1] = ay + uy;
    const first = (ax * uy - ay * ux) / cross;
    const second = (bx * vy - by * vx) / cross;
    leverage[0] = first * vy;
    leverage[1] = -first * vx;
    leverage[2] = -second * uy;
    leverage[3] = second * ux;
    return true;
  }
}
