import { applyTwist, copyPose, createPose, createTwist, type Pose, rotationBetween } from "../math/pose.js";
import { copy3, length3, vec3 } from "../math/vector.js";

/** Radians: 150°. At 180° the shorter way round changes sides, and the torque would reverse in one tick. */
const WIDEST_STRETCH = (5 * Math.PI) / 6;
/** Radians a tick. Slip is given back this fast even if neither end turns, so that none stays for good. */
const LEAST_RETURN = 0.002;

const turn = createTwist();

/**
 * The stretch of a torsion spring, however far its ends are turned. Past the widest stretch the far end slips. The
 * slip is the first to be given back, so the torque keeps its size and direction until the handle has been turned back.
 */
export class Winding {
  private hasSlipped = false;
  /** Where the far end has slipped to, and where it was asked to be at that time. */
  private readonly end = createPose();
  private readonly asked = createPose();
  /** The sum of the slips: a rotation vector of any length. */
  private readonly owed = vec3();
  private readonly lastStretch = vec3();

  reset(): void {
    this.hasSlipped = false;
    this.owed.fill(0);
  }

  /** Writes the rotation vector from one end to the other. */
  measure(out: Float64Array, from: Pose, to: Pose): void {
    const { end, owed, lastStretch } = this;
    if (this.hasSlipped) {
      rotationBetween(turn, 3, this.asked, to);
      applyTwist(end, end, turn);
    }
    rotationBetween(out, 0, from, this.hasSlipped ? end : to);
    const excess = length3(out) - WIDEST_STRETCH;
    if (excess <= 0 && !this.hasSlipped) return;
    if (!this.hasSlipped) copyPose(end, to);
    this.hasSlipped = true;
    copyPose(this.asked, to);
    if (excess > 0) {
      for (let axis = 0; axis < 3; axis++) turn[3 + axis] = (-out[axis] * excess) / (WIDEST_STRETCH + excess);
    } else {
      // No faster than the ends turn against each other, so that the stretch has no step.
      for (let axis = 0; axis < 3; axis++) lastStretch[axis] -= out[axis];
      const returned = Math.min(-excess, Math.max(LEAST_RETURN, length3(lastStretch)));
      const share = Math.min(1, returned / (length3(owed) + 1e-300));
      for (let axis = 0; axis < 3; axis++) turn[3 + axis] = share * owed[axis];
    }
    applyTwist(end, end, turn);
    for (let axis = 0; axis < 3; axis++) owed[axis] -= turn[3 + axis];
    if (length3(owed) < 1e-12) {
      // Turns about different axes do not add up as vectors do, so some may still be owed.
      rotationBetween(owed, 0, end, to);
      if (length3(owed) < 1e-9) this.reset();
    }
    rotationBetween(out, 0, from, end);
    copy3(lastStretch, 0, out, 0);
  }
}
