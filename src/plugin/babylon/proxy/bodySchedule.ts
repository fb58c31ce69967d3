import type { ProxyBody } from "./proxyBody.js";

/** A body that has not changed for this many frames goes to sleep. */
const FRAMES_TO_SLEEP = 8;
/** Sleeping bodies that are asked in one frame whether they have changed. More than this take turns. */
const POLLS_PER_FRAME = 256;
/** Bodies that send their poses again in one frame, after a loop has lost inputs. Its ring of inputs must hold them all. */
const RESENDS_PER_FRAME = 2000;

/** Chooses the bodies to update in a frame, so that a frame's cost does not grow with the number that stand still. */
export class BodySchedule {
  /** With the frames for which each has not changed. */
  readonly awake = new Map<ProxyBody, number>();
  private readonly asleep = new Set<ProxyBody>();
  /** Those that have woken since the frame's update. */
  private readonly woken = new Set<ProxyBody>();
  private readonly unsent = new Set<ProxyBody>();
  private turn = this.asleep.values();

  add(body: ProxyBody): void {
    if (!this.asleep.has(body)) this.awake.set(body, 0);
    this.wake(body);
  }

  remove(body: ProxyBody): void {
    for (const list of [this.awake, this.asleep, this.woken, this.unsent]) list.delete(body);
    body.watch.stop();
  }

  /** For any change that the body's update must see. */
  wake(body: ProxyBody): void {
    if (this.asleep.delete(body)) {
      body.watch.stop();
      this.woken.add(body);
    } else if (!this.awake.has(body)) return;
    this.awake.set(body, 0);
  }

  /** With `resend` every pose is sent again, soon. If it `isThorough`, every sleeping body is asked. */
  update(resend: boolean, isThorough: boolean): void {
    const { awake, asleep, unsent } = this;
    if (resend) for (const body of [...awake.keys(), ...asleep]) unsent.add(body);
    this.poll(isThorough ? asleep.size : Math.min(POLLS_PER_FRAME, asleep.size));
    this.woken.clear();
    let resends = RESENDS_PER_FRAME;
    for (const body of unsent) {
      if (resends-- === 0) break;
      unsent.delete(body);
      body.update(true);
    }
    for (const body of awake.keys()) this.updateAwake(body);
  }

  /** Babylon finds most moves only while it draws, after the frame's update. They need not wait for the next frame. */
  updateWoken(): void {
    for (const body of this.woken) {
      this.woken.delete(body);
      body.update(false);
    }
  }

  clear(): void {
    for (const body of [...this.asleep, ...this.awake.keys()]) this.remove(body);
  }

  private updateAwake(body: ProxyBody): void {
    body.update(false);
    const stillFrames = this.awake.get(body);
    if (stillFrames === undefined) return;
    if (stillFrames < FRAMES_TO_SLEEP || !body.maySleep) this.awake.set(body, stillFrames + 1);
    else {
      this.awake.delete(body);
      this.asleep.add(body);
      body.watch.start();
    }
  }

  private poll(count: number): void {
    for (let left = count; left > 0; left--) {
      let next = this.turn.next();
      if (next.done) {
        this.turn = this.asleep.values();
        next = this.turn.next();
      }
      if (next.value?.hasChangedInSleep) this.wake(next.value);
    }
  }
}
