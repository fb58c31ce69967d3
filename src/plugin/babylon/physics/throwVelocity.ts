import { copyPose, createPose, createTwist, readPose, twistBetween } from "../../math/pose.js";
import { Sample } from "../../runtime/transport/protocol.js";

/** Seconds over which it is averaged. A mouse moves in frames, and a late one must not spoil a throw. */
const SMOOTHING = 0.025;

const pose = createPose();
const step = createTwist();

/** The velocity of a held object's frame, from the servo loop's samples. */
export class ThrowVelocity {
  readonly twist = createTwist();
  private readonly lastPose = createPose();
  private lastTime: number | undefined;

  reset(): void {
    this.twist.fill(0);
    this.lastTime = undefined;
  }

  add(sample: Float64Array): void {
    const { twist, lastPose } = this;
    const elapsed = sample[Sample.time] - (this.lastTime ?? Number.NaN);
    readPose(pose, sample, Sample.toolPose);
    twistBetween(step, lastPose, pose);
    if (Number.isFinite(elapsed + step[0] + step[3]))
      for (let i = 0; i < 6; i++) twist[i] += (step[i] - twist[i] * elapsed) / (elapsed + SMOOTHING);
    copyPose(lastPose, pose);
    this.lastTime = sample[Sample.time];
  }
}
