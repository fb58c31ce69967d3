import { UNSET } from "../../math/unset.js";
import { soon } from "../transport/port.js";
import { OVERSLEEP, SleepQuality } from "./sleepQuality.js";

/** Sleeps are rounded up to this many parts of a period. */
const SLEEP_STEPS = 64;
/** Loads between readings of the clock while spinning: a few microseconds. Node allocates 16 bytes for each reading. */
const SPIN_LOADS = 400;

/** When a tick runs. Times are in milliseconds. */
export interface TickTiming {
  /** When this tick began, and how long after the one before. */
  readonly now: number;
  readonly elapsed: number;
  /** How long the tick before took. */
  readonly tickTime: number;
  readonly lateTicks: number;
}

export interface Paced {
  readonly isStopped: boolean;
  /** Whether a message may be waiting in the event loop. */
  readonly mayHaveMail: boolean;
  /** Whether its device is being given no force, so that a late tick would do no harm. */
  readonly isSlack: boolean;
  tick(timing: TickTiming): void;
}

/**
 * Runs ticks on absolute deadlines. Timers cannot reach 1 kHz, so with shared memory it sleeps in `Atomics.wait`, and
 * visits the event loop only for mail. Where that oversleeps it spins, and without shared memory it spins through the
 * event loop. Either takes a whole core.
 */
export class Pacer implements TickTiming {
  now = UNSET;
  elapsed = UNSET;
  tickTime = 1e-3;
  lateTicks = 0;
  private lastReading = UNSET;
  private deadline = UNSET;
  private readonly period: number;
  private readonly timer: SleepQuality | undefined;
  /** Holding a string keeps the numbers boxed, so that handing one to `Atomics.wait` allocates nothing. */
  private readonly sleeps: (number | string)[] = [""];
  private readonly resume = soon(() => this.run());

  constructor(
    rate: number,
    private readonly paced: Paced,
    canSleep: boolean,
    /** A driver hears from its device through the event loop. */
    private readonly yieldsEachTick = false,
  ) {
    this.period = 1000 / rate;
    this.timer = canSleep ? new SleepQuality(this.period) : undefined;
    for (let step = 1; step <= SLEEP_STEPS; step++) this.sleeps.push((this.period * step) / SLEEP_STEPS);
  }

  /** It runs until what it paces has stopped. */
  start(): void {
    this.now = performance.now();
    this.deadline = this.now + this.period;
    this.resume();
  }

  private run(): void {
    const { paced } = this;
    this.lastReading = performance.now();
    while (!paced.isStopped) {
      this.turn();
      if (this.yieldsEachTick || paced.mayHaveMail) break;
    }
    if (!paced.isStopped) this.resume();
  }

  private turn(): void {
    const { timer } = this;
    const mayWait = timer !== undefined && this.lastReading < this.deadline && !this.paced.mayHaveMail;
    const sleeps = mayWait && !timer.isCoarse;
    if (sleeps) this.sleep(timer);
    else if (mayWait) this.spin(timer);
    const now = performance.now();
    this.lastReading = now;
    if (now < this.deadline) return;
    const isLate = now - this.deadline > OVERSLEEP * this.period;
    if (isLate) this.lateTicks++;
    if (sleeps) timer.count(isLate);
    // Missed ticks are not made up: a burst would feel no smoother, and the step uses the real time.
    this.deadline = (isLate ? now : this.deadline) + this.period;
    this.elapsed = now - this.now;
    this.now = now;
    this.paced.tick(this);
    this.lastReading = performance.now();
    this.tickTime = this.lastReading - now;
  }

  private sleep({ cell }: SleepQuality): void {
    const step = Math.min(SLEEP_STEPS, Math.ceil(((this.deadline - this.lastReading) / this.period) * SLEEP_STEPS));
    Atomics.wait(cell, 0, 0, this.sleeps[step] as number);
  }

  private spin(timer: SleepQuality): void {
    if (this.lastReading > timer.retryAt && this.paced.isSlack) timer.tryTimer();
    while (performance.now() < this.deadline) for (let i = 0; i < SPIN_LOADS; i++) Atomics.load(timer.cell, 0);
  }
}
