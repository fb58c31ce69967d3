import type { Clock } from "./clock.js";
import { applyTwist, copyPose, createPose, createTwist, type Pose, twistBetween } from "./pose.js";

/** Seconds. Poses further apart than this are separate moves, not frames of an animation. */
const LONGEST_FRAME = 0.1;
/** Seconds that a separate move takes. */
const SINGLE_MOVE = 1 / 60;
/** A glide outlasts the frame interval by this factor, so that a late frame does not halt the motion. */
const JITTER_ALLOWANCE = 1.25;

/** Turns poses that arrive at the frame rate into motion on every tick, about one frame behind. */
export class PoseGlide {
  readonly pose: Pose = createPose();
  readonly target: Pose = createPose();
  /** Seconds until `pose` reaches `target`. */
  remaining = 0;
  private interval = SINGLE_MOVE;
  private lastArrival = Number.NEGATIVE_INFINITY;
  private readonly twist = createTwist();

  jumpTo(pose: Pose): void {
    copyPose(this.pose, pose);
    copyPose(this.target, pose);
    this.remaining = 0;
  }

  glideTo(pose: Pose, clock: Clock): void {
    const sinceLast = clock.now - this.lastArrival;
    if (sinceLast > LONGEST_FRAME) this.interval = SINGLE_MOVE;
    else if (sinceLast > 1.5 * clock.dt) this.interval = sinceLast * JITTER_ALLOWANCE;
    else if (sinceLast > 0) this.interval = sinceLast;
    this.lastArrival = clock.now;
    this.remaining = this.interval;
    copyPose(this.target, pose);
  }

  advance(clock: Clock): void {
    if (this.remaining <= 0) return;
    const fraction = clock.dt / this.remaining;
    if (fraction > 0.999) {
      this.jumpTo(this.target);
      return;
    }
    twistBetween(this.twist, this.pose, this.target);
    for (let i = 0; i < 6; i++) this.twist[i] *= fraction;
    applyTwist(this.pose, this.pose, this.twist);
    this.remaining -= clock.dt;
  }
}
