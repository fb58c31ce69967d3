import type { Clock } from "../math/clock.js";
import { copyPose, createPose, POSE_FIELDS, ROTATION, refreshPose, rotationBetween } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { length3, vec3 } from "../math/vector.js";
import type { DeviceSample, FullLimits } from "./device.js";

/** Seconds over which the speed, and the time between readings, are averaged. */
const SPEED_FILTER = 0.004;
const RATE_FILTER = 0.1;
/** After a cut-out the handle must keep under half the limit for this many seconds. */
const CALMING = 0.2;
/** A position this many workspace radii from the centre is a garbled one. */
const FARTHEST = 20;

/** Seconds. After a longer gap between ticks the hand may be anywhere, so the force must ramp. */
export const LONGEST_GAP = 0.045;
/** The fault of a reading that follows a stall of the loop. */
export const HELD_UP = "the loop was held up";
export const CALIBRATING = "it is calibrating itself";

/** Whether a fault passes by itself. The force is cut and ramps again, but it is no error of the device's. */
export function isPassing(fault: string): boolean {
  return fault === HELD_UP || fault === CALIBRATING;
}

const last = createPose();
const turn = vec3();

/** Judges a driver's readings: whether they are numbers, recent, and slow enough, and how often they come. */
export class ReadingWatch {
  /** The last good one. */
  readonly pose = createPose();
  /** The sum of its turns from reading to reading, as rotation vectors. Unlike an angle, it never wraps round. */
  readonly turned = vec3();
  /** The fraction by which its gripper is open, as of that reading. */
  openness = UNSET;
  hasPose = false;
  isNew = false;
  /** What was wrong with the last reading, or "". */
  fault = "";
  /** Seconds between readings, on average. */
  period = UNSET;
  private age = UNSET;
  private calm = CALMING;
  private readonly velocity = vec3();

  constructor(private readonly limits: FullLimits) {
    this.period = 1 / limits.ratedRate;
    this.openness = 1;
  }

  get isStale(): boolean {
    return !this.hasPose || this.age > this.limits.staleAfter;
  }

  get isTooFast(): boolean {
    return this.calm < CALMING;
  }

  /** The next pose is not a move from the last. */
  forget(): void {
    this.hasPose = false;
  }

  judge(sample: DeviceSample, isNew: boolean, clock: Clock): void {
    const { pose, velocity, limits } = this;
    this.age += clock.dt;
    if (sample.fault !== "" || isNew) this.fault = sample.fault || this.findFault(sample);
    sample.fault = "";
    this.isNew = isNew && this.fault === "";
    if (!this.isNew) return;
    copyPose(last, this.hasPose ? pose : sample.pose);
    copyPose(pose, sample.pose);
    refreshPose(pose);
    if (limits.maxOpening > 0) this.openness = Math.max(0, Math.min(1, sample.opening / limits.maxOpening));
    if (limits.hasMotors && limits.maxTorque > 0) {
      rotationBetween(turn, 0, last, pose);
      for (let axis = 0; axis < 3; axis++) this.turned[axis] += turn[axis];
    }
    const gap = Math.min(this.age, Math.max(clock.dt, limits.staleAfter));
    if (this.hasPose) this.period += ((gap - this.period) * gap) / (gap + RATE_FILTER);
    for (let axis = 0; axis < 3; axis++) {
      velocity[axis] += (pose[axis] - last[axis] - velocity[axis] * this.age) / (this.age + SPEED_FILTER);
      if (Math.abs(velocity[axis]) < 1e-12) velocity[axis] = 0;
    }
    const isFast = limits.hasMotors && length3(velocity) > limits.maxSpeed / (this.isTooFast ? 2 : 1);
    this.calm = isFast ? 0 : Math.min(CALMING, this.calm + gap);
    this.age = 0;
    this.hasPose = true;
  }

  private findFault({ pose, buttons, opening }: DeviceSample): string {
    let squaredNorm = 0;
    for (let i = ROTATION; i < POSE_FIELDS; i++) squaredNorm += pose[i] * pose[i];
    const distance = length3(pose);
    if (!Number.isFinite(distance)) return "its position is NaN or infinite";
    if (this.limits.hasMotors && distance > FARTHEST * this.limits.workspaceRadius) {
      return "its position is far outside its workspace";
    }
    if (!(squaredNorm > 0.25 && squaredNorm < 4)) return "its rotation is not a unit quaternion";
    if (this.limits.maxOpening > 0 && !Number.isFinite(opening)) return "its opening is NaN or infinite";
    return Number.isInteger(buttons) ? "" : "its buttons are not a whole number";
  }
}
