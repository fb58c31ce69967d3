import { applyTwist, createPose, createTwist, type Pose, rotationBetween } from "../math/pose.js";
import { length3, vec3 } from "../math/vector.js";

/** Radians: 150°. At 180° the shorter way round changes sides, and the torque would reverse in one tick. */
const WIDEST_STRETCH = (5 * Math.PI) / 6;

const unwinding = createTwist();
const unwound = createPose();

/**
 * The stretch of a torsion spring, however far its ends are turned. What exceeds the widest stretch is stored, and is
 * the first to be given back, so the torque keeps its size and direction until the handle has been turned back.
 */
export class Winding {
  /** A rotation vector of any length. */
  private readonly stored = vec3();

  reset(): void {
    this.stored.fill(0);
  }

  /** Writes the rotation vector from one end to the other. */
  measure(out: Float64Array, from: Pose, to: Pose): void {
    const { stored } = this;
    this.measureUnwound(out, from, to);
    const excess = length3(out) - WIDEST_STRETCH;
    const wound = length3(stored);
    if (excess <= 0 && wound === 0) return;
    for (let axis = 0; axis < 3; axis++) {
      if (excess > 0) stored[axis] += (out[axis] * excess) / (WIDEST_STRETCH + excess);
      else stored[axis] *= Math.max(0, 1 + excess / wound);
    }
    this.measureUnwound(out, from, to);
  }

  private measureUnwound(out: Float64Array, from: Pose, to: Pose): void {
    const { stored } = this;
    const isWound = stored[0] !== 0 || stored[1] !== 0 || stored[2] !== 0;
    for (let axis = 0; isWound && axis < 3; axis++) unwinding[3 + axis] = -stored[axis];
    if (isWound) applyTwist(unwound, to, unwinding);
    rotationBetween(out, 0, from, isWound ? unwound : to);
  }
}
