/** Milliseconds. */
const STEP = 250;

/**
 * Calls back when nothing has been heard for some seconds. It counts only time in which this thread was running:
 * a page that was itself held up has had no chance to hear.
 */
export class SilenceTimer {
  private timer: ReturnType<typeof setInterval> | undefined;
  private secondsLeft = 0;

  constructor(private readonly onSilence: () => void) {}

  /** Starts it, or starts it again. */
  allow(seconds: number): void {
    this.secondsLeft = seconds;
    this.timer ??= setInterval(() => {
      this.secondsLeft -= STEP / 1000;
      if (this.secondsLeft > 0) return;
      this.stop();
      this.onSilence();
    }, STEP);
  }

  get isRunning(): boolean {
    return this.timer !== undefined;
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
