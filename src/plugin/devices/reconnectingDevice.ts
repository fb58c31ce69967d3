import type { Clock } from "../math/clock.js";
import { messageOf } from "../math/validation.js";
import { type DeviceReading, type FullLimits, fullLimits, type HapticDriver } from "./device.js";
import { HELD_UP, LONGEST_GAP } from "./readingWatch.js";

/** Milliseconds between tries at opening a lost device. Listing devices is slow, and disturbs others. */
const RETRY = 1000;

/** Ends a sentence about a device that can no longer be told anything. A motor may have its own power, and no watchdog. */
export function unknownForce({ hasMotors }: FullLimits): string {
  return hasMotors ? ", and the device may be keeping its last force" : "";
}

/** A driver that never throws, and says when its device goes and comes back. */
export interface WatchedDriver extends HapticDriver {
  readonly limits: FullLimits;
  onLost: (cause: string) => void;
  onBack: () => void;
}

/** Keeps a driver's failures from the servo loop, and opens it again until it is back. */
export class ReconnectingDevice implements WatchedDriver {
  readonly name: string;
  readonly limits: FullLimits;
  onLost: (cause: string) => void = () => {};
  onBack: () => void = () => {};
  private driver: HapticDriver | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private lastRead = Number.POSITIVE_INFINITY;
  private isClosed = false;
  /** The closing of a lost driver, or the opening of the next. */
  private work: Promise<void> = Promise.resolve();

  constructor(
    driver: HapticDriver,
    private readonly open: () => Promise<HapticDriver>,
    /** Real time, in milliseconds. The simulation's own clock does not count a stall. */
    private readonly now?: () => number,
  ) {
    this.driver = driver;
    this.name = String(driver.name);
    this.limits = fullLimits(driver.limits);
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    try {
      const isNew = this.driver?.read(reading, clock) === true;
      const now = this.now?.() ?? 0;
      if (now - this.lastRead > 1000 * LONGEST_GAP) reading.fault ||= HELD_UP;
      this.lastRead = now;
      return isNew;
    } catch (error) {
      this.lose(error);
      return false;
    }
  }

  write(force: Float64Array, torque: Float64Array, grip?: Float64Array): void {
    try {
      this.driver?.write(force, torque, grip);
    } catch (error) {
      this.lose(error);
    }
    if (!this.driver) for (let axis = 0; axis < 3; axis++) force[axis] = torque[axis] = 0;
    if (!this.driver) grip?.fill(0);
  }

  /** Rejects unless a last command of zero was delivered. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    const [isZeroed] = await Promise.all([this.driver && release(this.driver), this.work]);
    if (!isZeroed) throw new Error("the device could not be given a last command of zero");
  }

  private lose(error: unknown): void {
    const driver = this.driver as HapticDriver;
    this.driver = undefined;
    this.work = release(driver).then(() => this.retryLater());
    this.onLost(messageOf(error));
  }

  private retryLater(): void {
    if (this.isClosed) return;
    this.timer = setTimeout(() => {
      this.work = this.retry().catch(() => this.retryLater());
    }, RETRY);
  }

  private async retry(): Promise<void> {
    const driver = await this.open();
    // The scene was set up for the first device's limits, so another model is no replacement.
    if (this.isClosed || driver.name !== this.name) {
      await release(driver);
      this.retryLater();
      return;
    }
    this.driver = driver;
    this.onBack();
  }
}

/** Tries for a last zero and for closing, each whatever became of the other. Returns whether both succeeded. */
export async function release(driver: HapticDriver): Promise<boolean> {
  const succeeds = (step: () => unknown): Promise<boolean> =>
    (async () => step())().then(
      () => true,
      () => false,
    );
  const isWritten = await succeeds(() => driver.write(new Float64Array(3), new Float64Array(3), new Float64Array(1)));
  return (await succeeds(() => driver.close())) && isWritten;
}
