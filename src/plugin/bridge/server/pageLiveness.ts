import type { WebSocket } from "ws";

/** Milliseconds without an answer to any ping before the page counts as dead, as when its network or process is gone. */
const DEAD_AFTER = 30;
/** Milliseconds for which only its heartbeat may answer. A page that is busy for longer cannot even stop its motor. */
const HUNG_AFTER = 1000;
/** Milliseconds before a page that is dead or hung is given up. */
const ABANDONED_AFTER = 10_000;
/** A longer gap between beats was a stall of the bridge's own, in which it could not have heard an answer. */
const LONGEST_BEAT = 16;

/** Tells a busy page from a dead one. Its own connection answers pings late while it is busy, and its heartbeat's at once. */
export class PageLiveness {
  private heartbeat: WebSocket | undefined;
  private lastBeat = performance.now();
  /** Milliseconds for which pings have gone unanswered: on both connections, and on the page's own. */
  private silence = 0;
  private pageSilence = 0;
  private isPinged = false;
  private isPagePinged = false;

  constructor(private readonly page: WebSocket) {
    page.on("pong", () => Object.assign(this, { silence: 0, pageSilence: 0, isPinged: false, isPagePinged: false }));
  }

  get isUnheard(): boolean {
    return this.silence > DEAD_AFTER || this.pageSilence > HUNG_AFTER;
  }

  get isAbandoned(): boolean {
    return this.pageSilence > ABANDONED_AFTER;
  }

  addHeartbeat(socket: WebSocket): void {
    this.close();
    this.heartbeat = socket;
    socket.on("pong", () => Object.assign(this, { silence: 0, isPinged: false }));
    // It has nothing to say.
    for (const event of ["message", "error"]) socket.on(event, () => socket.terminate());
  }

  beat(): void {
    const now = performance.now();
    const elapsed = Math.min(LONGEST_BEAT, now - this.lastBeat);
    this.lastBeat = now;
    if (this.isPinged) this.silence += elapsed;
    if (this.isPagePinged) this.pageSilence += elapsed;
    this.isPinged = this.isPagePinged = true;
    for (const socket of [this.page, this.heartbeat]) if (socket && socket.readyState === socket.OPEN) socket.ping();
  }

  close(): void {
    this.heartbeat?.terminate();
  }
}
