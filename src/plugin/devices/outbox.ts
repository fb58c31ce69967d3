import type { Clock } from "../math/clock.js";
import { messageOf } from "../math/validation.js";

/** Seconds. A write that takes longer means that the device is gone. */
const LONGEST_WRITE = 0.25;

/** Keeps one asynchronous write in flight. Writes that queued up would play old forces, so each is made when its turn comes. */
export class Outbox {
  private flight: Promise<void> | undefined;
  private waited = 1e-9;
  private failure: string | undefined;
  private readonly landed = (): void => {
    this.flight = undefined;
    this.pump();
  };
  private readonly crashed = (error: unknown): void => {
    this.flight = undefined;
    this.failure = messageOf(error);
  };

  /** `next` starts the most urgent write, or returns undefined if the device is up to date. */
  constructor(private readonly next: () => Promise<unknown> | undefined) {}

  pump(): void {
    if (this.flight || this.failure !== undefined) return;
    this.waited = 0;
    this.flight = this.next()?.then(this.landed, this.crashed);
  }

  /** Throws if writing has failed or hung. */
  check(clock: Clock): void {
    if (this.failure !== undefined) throw new Error(this.failure);
    if (this.flight) this.waited += clock.dt;
    if (this.waited > LONGEST_WRITE) throw new Error("it has stopped taking commands");
  }

  /** Tries once more after a failure, and resolves when all is written. Rejects if it is not. */
  async drain(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<boolean>((resolve) => {
      timer = setTimeout(() => resolve(true), 1000 * LONGEST_WRITE);
    });
    this.failure = undefined;
    this.pump();
    while (this.flight && !(await Promise.race([this.flight, late])));
    clearTimeout(timer);
    if (this.flight || this.failure !== undefined) throw new Error(this.failure ?? "it has stopped taking commands");
  }
}
