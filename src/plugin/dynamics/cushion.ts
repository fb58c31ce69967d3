import { UNSET } from "../math/unset.js";

/** Metres a second squared, at the hand. A push that accelerates a body by this much is damped at half of critical. */
const DAMPED_ACCELERATION = 2;

/**
 * The damping between a spring and a free mass that it pushes, without which a light body would chatter against the
 * hand. It grows with the load (after Hunt and Crossley 1975), so over a whole touch it adds no momentum, and the
 * hand need not feel it.
 */
export class Cushion {
  /** Set these before `evaluate`, in world units. */
  stiffness = UNSET;
  mass = UNSET;
  load = UNSET;
  damping = UNSET;

  /** `scale` is world units for each metre at the hand. */
  constructor(private readonly scale: number) {}

  evaluate(): void {
    const share = this.load / (this.mass * DAMPED_ACCELERATION * this.scale);
    this.damping = Math.min(2, share) * Math.sqrt(this.stiffness * this.mass);
  }
}
