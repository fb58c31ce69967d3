/** Tells a worker that never returns to its event loop when a command is waiting there. */
export class Inbox {
  /** Commands handled so far. */
  handled = 0;
  private readonly sent: Int32Array | undefined;

  constructor(bell: SharedArrayBuffer | undefined) {
    this.sent = bell && new Int32Array(bell);
  }

  /** Without shared memory there is no telling, so it is always worth looking. */
  get mayHaveMail(): boolean {
    return this.sent === undefined || Atomics.load(this.sent, 0) !== this.handled;
  }
}
