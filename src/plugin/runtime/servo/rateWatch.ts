import { UNSET } from "../../math/unset.js";
import type { DeviceInfo } from "../client/loop.js";
import type { Reply } from "../transport/protocol.js";
import type { TickTiming } from "./pacer.js";

/** A loop is slow under this fraction of its rate. */
export const SLOW = 0.8;
/** Milliseconds over which the rate is judged. */
const WINDOW = 2000;
/** A gap counts as at most this many milliseconds of the window, so that one stall is not taken for a slow loop. */
const LONGEST_COUNTED = 50;
/** A loop that has been slow must reach this fraction of its rate before it can be reported again. */
const RECOVERED = 0.95;

/** Notices when a loop keeps running under its rate. */
export class RateWatch {
  /** Ticks a second in the last whole window. */
  measured = UNSET;
  private isSlow = false;
  private ticks = 0;
  private counted = 1e-9;
  private elapsed = 1e-9;

  constructor(readonly rate: number) {}

  /** Returns true on the tick at which the loop is found to have become slow. */
  add(timing: TickTiming): boolean {
    this.ticks++;
    this.elapsed += timing.elapsed;
    this.counted += Math.min(LONGEST_COUNTED, timing.elapsed);
    if (this.counted < WINDOW) return false;
    const wasSlow = this.isSlow;
    this.isSlow = (1000 * this.ticks) / this.counted < (wasSlow ? RECOVERED : SLOW) * this.rate;
    this.measured = (1000 * this.ticks) / this.elapsed;
    this.ticks = this.counted = this.elapsed = 0;
    return this.isSlow && !wasSlow;
  }
}

/** With a motor it is an error, since the hand no longer feels what the app asked for. */
export function slownessNotice(
  { name, limits }: DeviceInfo,
  { measured, rate }: RateWatch,
): Reply & { type: "notice" } {
  const outcome = limits.hasMotors ? ", so surfaces are made softer to keep them stable" : "";
  const message =
    `The loop of ${name} is slow: it runs at ${Math.round(measured)} Hz of ${rate}${outcome}. ` +
    "The machine may be busy, or saving power";
  return { type: "notice", message, isSlowness: true, isWarning: !limits.hasMotors };
}
