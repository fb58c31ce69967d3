import { UNSET } from "../../math/unset.js";

/** A sleep that ends more than this fraction of a period after its time is an oversleep. */
export const OVERSLEEP = 0.5;
/** The length of a trial sleep, as a fraction of a period. */
const TRIAL = 0.25;
/** Trials at the start. A busy machine spoils some, but a coarse timer spoils all. */
const FIRST_TRIALS = 8;
/** Oversleeps in a row that show the timer to have become coarse. Other threads delay only a few in a row. */
const COARSE_AFTER = 8;
/** Milliseconds until a coarse timer is tried again. The wait doubles each time, because a trial costs a late tick. */
const FIRST_RETRY = 1000;
const LONGEST_RETRY = 64_000;

/**
 * Measures whether `Atomics.wait` wakes soon enough to pace a loop. Windows rounds it up to a timer tick of 1 or
 * 15.6 ms, and macOS stretches it severalfold for an app in the background.
 */
export class SleepQuality {
  isCoarse = false;
  /** When a coarse timer should be tried again, on the clock of `performance.now()`. */
  retryAt = UNSET;
  /** Nothing ever wakes a thread that waits on it. */
  readonly cell = new Int32Array(new SharedArrayBuffer(4));
  private retryDelay = FIRST_RETRY;
  private oversleeps = 0;

  /** `period` is in milliseconds. It blocks for the first trials. */
  constructor(private readonly period: number) {
    this.tryTimer(FIRST_TRIALS);
  }

  /** Takes in how one of the loop's own sleeps ended. */
  count(hasOverslept: boolean): void {
    this.oversleeps = hasOverslept ? this.oversleeps + 1 : 0;
    if (this.oversleeps >= COARSE_AFTER) this.setCoarse();
  }

  /** It takes two punctual sleeps in a row: a coarse timer's tick may happen to fall just after the first begins. */
  tryTimer(mostFailures = 1): void {
    let punctual = 0;
    for (let failures = 0; punctual < 2 && failures < mostFailures; ) {
      const start = performance.now();
      Atomics.wait(this.cell, 0, 0, TRIAL * this.period);
      punctual = performance.now() - start > (TRIAL + OVERSLEEP) * this.period ? 0 : punctual + 1;
      if (punctual === 0) failures++;
    }
    if (punctual < 2) this.setCoarse();
    else [this.isCoarse, this.retryDelay] = [false, FIRST_RETRY];
  }

  private setCoarse(): void {
    this.isCoarse = true;
    this.oversleeps = 0;
    this.retryAt = performance.now() + this.retryDelay;
    this.retryDelay = Math.min(LONGEST_RETRY, 2 * this.retryDelay);
  }
}
