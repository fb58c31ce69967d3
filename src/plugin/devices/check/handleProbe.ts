import { Clock } from "../../math/clock.js";
import { vec3 } from "../../math/vector.js";
import { DeviceSample, type FullLimits, fullLimits, type HapticDriver } from "../device.js";
import { HELD_UP, LONGEST_GAP, ReadingWatch } from "../readingWatch.js";
import { SafetyStage } from "../safetyStage.js";

/** Newtons. The check never asks for more, and the safety stage holds it to this. */
export const GREATEST_PULSE = 0.5;

/** A driver behind the safety stage, with no simulation: the check says what force it wants. */
export class HandleProbe {
  readonly limits: FullLimits;
  /** Set it between ticks. */
  readonly wanted = vec3();
  /** Seconds since the first tick, and since the tick before. */
  time = 0;
  dt = 0;
  private readonly sample = new DeviceSample();
  private readonly clock = new Clock();
  private readonly watch: ReadingWatch;
  private readonly safety: SafetyStage;
  private readonly force = vec3();
  private readonly torque = vec3();

  constructor(private readonly driver: HapticDriver) {
    const limits = fullLimits(driver.limits);
    this.limits = { ...limits, maxForce: Math.min(GREATEST_PULSE, limits.maxForce), maxTorque: 0, maxDamping: 0 };
    this.watch = new ReadingWatch(this.limits);
    this.safety = new SafetyStage(this.limits, this.watch);
  }

  get position(): number[] {
    return Array.from(this.watch.pose.subarray(0, 3));
  }

  get rotation(): number[] {
    return Array.from(this.watch.pose.subarray(3, 7));
  }

  get buttons(): number {
    return this.sample.buttons;
  }

  /** Whether this tick brought a good reading. */
  get isNew(): boolean {
    return this.watch.isNew;
  }

  /** Why no force is given just now, or "". */
  get trouble(): string {
    const { fault, isStale, isTooFast } = this.watch;
    return fault || (isStale ? "it gives no readings" : isTooFast ? "it is moving too fast" : "");
  }

  /** Throws if the driver does. */
  tick(seconds: number): void {
    const { driver, sample, clock, watch, force, torque } = this;
    this.time += seconds;
    this.dt = seconds;
    clock.dt = Math.min(LONGEST_GAP, seconds);
    clock.now = this.time;
    const isNew = driver.read(sample, clock);
    if (seconds > LONGEST_GAP) sample.fault ||= HELD_UP;
    watch.judge(sample, isNew, clock);
    force.set(this.wanted);
    // Each pulse ramps up from zero.
    this.safety.apply(force, torque.fill(0), this.trouble === "" && force.some(Boolean), clock);
    driver.write(force, torque);
  }
}
