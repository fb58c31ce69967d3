import type { Inbox } from "./inbox.js";
import { soon } from "./port.js";

/** A tick that starts this fraction of a period after its time is late. */
const LATE = 0.5;
/** Sleeps are rounded up to this many parts of a period. */
const SLEEP_STEPS = 64;

export interface Paced {
  tick(pacer: Pacer): void;
}

/**
 * Runs ticks on absolute deadlines. Timers cannot reach 1 kHz, so with shared memory it sleeps in `Atomics.wait`,
 * and visits the event loop only for mail. Without, it spins through the event loop, which takes a whole core.
 */
export class Pacer {
  /** Milliseconds: when this tick began, and how long after the one before. */
  now = 0.5;
  elapsed = 0.5;
  /** Milliseconds that the tick before took. */
  tickTime = 1e-3;
  lateTicks = 0;
  private lastReading = 0.5;
  private deadline = 0.5;
  private isRunning = false;
  private readonly period: number;
  private readonly sleeper: Int32Array | undefined;
  /** Holding a string keeps the numbers boxed, so that handing one to `Atomics.wait` allocates nothing. */
  private readonly sleeps: (number | string)[] = [""];
  private readonly resume = soon(() => this.run());

  constructor(
    rate: number,
    private readonly paced: Paced,
    private readonly inbox: Inbox,
    canSleep: boolean,
    /** A driver hears from its device through the event loop. */
    private readonly yieldsEachTick = false,
  ) {
    this.period = 1000 / rate;
    this.sleeper = canSleep ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
    for (let step = 1; step <= SLEEP_STEPS; step++) this.sleeps.push((this.period * step) / SLEEP_STEPS);
  }

  start(): void {
    this.now = performance.now();
    this.deadline = this.now + this.period;
    this.isRunning = true;
    this.resume();
  }

  stop(): void {
    this.isRunning = false;
  }

  private run(): void {
    this.lastReading = performance.now();
    while (this.isRunning) {
      this.turn();
      if (this.yieldsEachTick || this.inbox.mayHaveMail) break;
    }
    if (this.isRunning) this.resume();
  }

  /** Node allocates 16 bytes for each reading of the clock, so there are only two a tick. */
  private turn(): void {
    if (this.sleeper && this.lastReading < this.deadline && !this.inbox.mayHaveMail) {
      const step = Math.min(SLEEP_STEPS, Math.ceil(((this.deadline - this.lastReading) / this.period) * SLEEP_STEPS));
      Atomics.wait(this.sleeper, 0, 0, this.sleeps[step] as number);
    }
    const now = performance.now();
    this.lastReading = now;
    if (now < this.deadline) return;
    const isLate = now - this.deadline > LATE * this.period;
    if (isLate) this.lateTicks++;
    // Missed ticks are not made up: a burst would feel no smoother, and the step uses the real time.
    this.deadline = (isLate ? now : this.deadline) + this.period;
    this.elapsed = now - this.now;
    this.now = now;
    this.paced.tick(this);
    this.lastReading = performance.now();
    this.tickTime = this.lastReading - now;
  }
}
