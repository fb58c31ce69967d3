import { Header } from "../collision/contactRecords.js";
import { createPose, createTwist, type Pose, readPose, rotationBetween, type Twist, toParent } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copyRange, vec3 } from "../math/vector.js";

const BISECTIONS = 10;
/** Radians in one tick. Contact planes are linear in the turn, so it must be small. */
const LARGEST_TURN = 0.1;

const centre = vec3();
const offset = createTwist();
const stride = createTwist();

/**
 * Where a contact report holds: within its clearance of the pose it was made for, or within its margin of the
 * motion it expected. The servo loop never takes the tool out of it, so it meets nothing that it was not told of.
 */
export class TrustRegion {
  private readonly pose = createPose();
  private readonly centre = vec3();
  private readonly motion = createTwist();
  private margin = -1;
  private clearance = -1;
  private fraction = UNSET;
  /** Set by `limit`. */
  allowed = UNSET;

  /** `sphere` bounds the tool in its own frame. */
  constructor(private readonly sphere: Float64Array) {}

  read(report: Float64Array): void {
    readPose(this.pose, report, Header.pose);
    toParent(this.centre, 0, this.pose, this.sphere, 0);
    copyRange(this.motion, 0, report, Header.motion, 6);
    for (let i = 3; i < 6; i++) this.motion[i] *= this.sphere[3];
    this.margin = report[Header.margin];
    this.clearance = report[Header.clearance];
  }

  /** Allows no motion until the next `read`. */
  close(): void {
    this.margin = this.clearance = -1;
  }

  get isOpen(): boolean {
    return this.margin >= 0;
  }

  /** Finds the part of `step`, a twist about `grip`, that keeps the tool at `pose` inside. */
  limit(step: Twist, pose: Pose, grip: Pose): void {
    const radius = this.sphere[3];
    toParent(centre, 0, pose, this.sphere, 0);
    rotationBetween(offset, 3, this.pose, pose);
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      offset[axis] = centre[axis] - this.centre[axis];
      offset[3 + axis] *= radius;
      stride[axis] =
        step[axis] + step[3 + next] * (centre[last] - grip[last]) - step[3 + last] * (centre[next] - grip[next]);
      stride[3 + axis] = step[3 + axis] * radius;
    }
    const turn = Math.sqrt(step[3] * step[3] + step[4] * step[4] + step[5] * step[5]);
    let high = turn > LARGEST_TURN ? LARGEST_TURN / turn : 1;
    let low = 0;
    this.fraction = high;
    if (this.holds()) low = high;
    for (let i = 0; i < BISECTIONS && low < high; i++) {
      this.fraction = (low + high) / 2;
      if (this.holds()) low = this.fraction;
      else high = this.fraction;
    }
    this.allowed = low;
  }

  /** Whether `offset` plus `fraction` of `stride` is inside. Rotations have been scaled to lengths. */
  private holds(): boolean {
    const { motion, fraction } = this;
    let along = 0;
    let motionSquared = 0;
    for (let i = 0; i < 6; i++) {
      along += (offset[i] + fraction * stride[i]) * motion[i];
      motionSquared += motion[i] * motion[i];
    }
    const progress = along <= 0 ? 0 : Math.min(1, along / motionSquared);
    let moved = 0;
    let strayed = 0;
    for (let part = 0; part < 6; part += 3) {
      let movedSquared = 0;
      let strayedSquared = 0;
      for (let i = part; i < part + 3; i++) {
        const value = offset[i] + fraction * stride[i];
        movedSquared += value * value;
        strayedSquared += (value - progress * motion[i]) * (value - progress * motion[i]);
      }
      moved += Math.sqrt(movedSquared);
      strayed += Math.sqrt(strayedSquared);
    }
    return moved <= this.clearance || strayed <= this.margin;
  }
}
