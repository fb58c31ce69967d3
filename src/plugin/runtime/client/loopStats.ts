import { SLOW } from "../servo/rateWatch.js";
import { Sample } from "../transport/protocol.js";
import type { RecordRing } from "../transport/recordRing.js";

/** How the loops ran over the last second. */
export interface HapticStats {
  /** Servo ticks a second. */
  readonly servoHz: number;
  /** Whether that is under 80% of the `rate` that was asked for. */
  readonly isSlow: boolean;
  /** Contact updates a second. A point, a sphere or a gripper makes its own on every tick. */
  readonly contactHz: number;
  /** The time spent in a tick. Without cross-origin isolation, browsers round each to 100. */
  readonly tickMicroseconds: { readonly p50: number; readonly p99: number; readonly max: number };
  /** Ticks since the start that began over half a period late. */
  readonly lateTicks: number;
  /** Newtons a metre: what was asked for, or less if the device or the rate of its readings cannot show that. */
  readonly stiffness: number;
  /** Ticks since the start in which the force was at the device's limit. */
  readonly clampedTicks: number;
  /** Whether the threads share memory. If not, they use messages. */
  readonly sharedMemory: boolean;
}

const WINDOW = 1;

export function measureLoop(
  samples: RecordRing,
  sharedMemory: boolean,
  usesContactWorker: boolean,
  rate: number,
): HapticStats {
  const sample = new Float64Array(Sample.length);
  const times: number[] = [];
  let newest: Float64Array | undefined;
  let seconds = 0;
  let reports = 0;
  let later = 0;
  for (let number = samples.end - 1; samples.read(sample, number) && sample[Sample.tool] > 0; number--) {
    newest ??= sample.slice();
    if (newest[Sample.time] - sample[Sample.time] > WINDOW) break;
    seconds = newest[Sample.time] - sample[Sample.time];
    // Each tool counts its own.
    reports += Math.max(0, later - sample[Sample.reports]);
    later = sample[Sample.reports];
    times.push(1e6 * sample[Sample.tickTime]);
  }
  times.sort((a, b) => a - b);
  const percentile = (fraction: number): number => times[Math.round(fraction * (times.length - 1))] ?? 0;
  const servoHz = seconds > 0 ? (times.length - 1) / seconds : 0;
  return {
    servoHz,
    isSlow: servoHz > 0 && servoHz < SLOW * rate,
    contactHz: usesContactWorker && seconds > 0 ? reports / seconds : servoHz,
    tickMicroseconds: { p50: percentile(0.5), p99: percentile(0.99), max: percentile(1) },
    lateTicks: newest?.[Sample.lateTicks] ?? 0,
    stiffness: newest?.[Sample.stiffness] ?? 0,
    clampedTicks: newest?.[Sample.clampedTicks] ?? 0,
    sharedMemory,
  };
}
