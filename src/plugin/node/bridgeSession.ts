import type { WebSocket } from "ws";
import type { DeviceSettings } from "../devices/drivers.js";
import { messageOf } from "../math/validation.js";
import type { BridgeMessage } from "../runtime/bridgeClient.js";
import { LoopClient } from "../runtime/loopClient.js";
import { Sample, sampleLength } from "../runtime/protocol.js";
import { RingReader } from "../runtime/recordRing.js";
import { ShapeLibrary } from "../runtime/shapeLibrary.js";
import { encode, MAX_MESSAGE_BYTES } from "../runtime/wire.js";
import type { WorkerFactory } from "../runtime/workerHandle.js";
import { BridgedScene } from "./bridgedScene.js";
import { readPageMessage } from "./pageMessages.js";

/** Milliseconds between readouts and pings. A browser answers pings even while its page is busy. */
const BEAT = 8;
/** Milliseconds without an answer before the force is cut, and before the page is given up. */
const SILENCE = 30;
const ABANDONED = 10_000;
/** Messages a second, and how many may come at once, as when a scene loads. */
const RATE = 5000;
const BURST = 50_000;
/** Readouts are dropped while this many bytes wait to be sent. */
const BACKLOG = 2 ** 20;
const POLICY_VIOLATION = 1008;

/** One page's control of the device. However it ends, the device is zeroed. */
export class BridgeSession {
  /** Resolves when the device is closed. */
  readonly ended: Promise<void>;
  private onEnded: () => void = () => {};
  private readonly starting: Promise<LoopClient>;
  private readonly library: ShapeLibrary;
  private loop: LoopClient | undefined;
  private scene: BridgedScene | undefined;
  private queue = Promise.resolve();
  private queuedBytes = 0;
  private allowance = BURST;
  private lastHeard = performance.now();
  private isUnheard = false;
  private timer: ReturnType<typeof setInterval> | undefined;
  private isEnding = false;

  constructor(
    private readonly socket: WebSocket,
    device: DeviceSettings,
    isLeftHanded: boolean,
    createWorker: WorkerFactory,
    private readonly log: (text: string) => void,
    private readonly onRecording: ((file: Uint8Array) => unknown) | undefined,
  ) {
    this.ended = new Promise((resolve) => {
      this.onEnded = resolve;
    });
    this.library = new ShapeLibrary(createWorker, true);
    this.starting = LoopClient.start(createWorker, true, isLeftHanded, device, onRecording !== undefined);
    this.starting.then(
      (loop) => this.begin(loop),
      (error) => this.end(messageOf(error)),
    );
    socket.on("message", (data: Buffer) => this.receive(data));
    socket.on("pong", () => Object.assign(this, { lastHeard: performance.now() }));
    socket.on("error", (error) => this.end(messageOf(error)));
    socket.on("close", () => this.end());
  }

  /** Tells the page the cause, if there is one. */
  end(cause?: string): Promise<void> {
    if (this.isEnding) return this.ended;
    this.isEnding = true;
    clearInterval(this.timer);
    const stopped = this.loop?.stop() ?? this.starting.then((loop) => loop.stop());
    const { loop, onRecording } = this;
    const saved =
      onRecording &&
      loop
        ?.takeRecording()
        .then(onRecording)
        .catch((error) => this.log(`The recording was not saved: ${messageOf(error)}`));
    void Promise.allSettled([stopped, saved, this.library.dispose()]).then(this.onEnded);
    if (cause) this.post({ type: "failed", message: cause });
    this.log(cause ? `The page was dropped: ${cause}` : "The page has left.");
    this.socket.close(cause ? POLICY_VIOLATION : undefined);
    return this.ended;
  }

  private begin(loop: LoopClient): void {
    if (this.isEnding) return;
    const samples = new RingReader(loop.samples);
    this.loop = loop;
    this.scene = new BridgedScene(loop, this.library);
    loop.onFailure = (error): void => void this.end(error.message);
    loop.onNotice = (message): void => {
      this.log(message);
      this.post({ type: "notice", message });
    };
    this.lastHeard = performance.now();
    this.timer = setInterval(() => this.beat(loop, samples), BEAT);
    this.post({ type: "ready", device: loop.device });
    this.log(`A page is controlling ${loop.device.name}.`);
  }

  private beat(loop: LoopClient, samples: RingReader): void {
    const silence = performance.now() - this.lastHeard;
    if (silence > SILENCE !== this.isUnheard) {
      this.isUnheard = !this.isUnheard;
      loop.send({ type: "hold", reason: "isUnheard", isOn: this.isUnheard });
    }
    if (silence > ABANDONED) void this.end("it has stopped answering");
    this.allowance = Math.min(BURST, this.allowance + (RATE * BEAT) / 1000);
    const count = Math.min(samples.ring.capacity, samples.ring.since(samples.next));
    const records = new Float64Array(count * Sample.length);
    let end = 0;
    for (let left = count; left > 0 && samples.take(records.subarray(end)); left--)
      end += sampleLength(records.subarray(end));
    if (this.socket.bufferedAmount > BACKLOG) return;
    this.socket.ping();
    if (end > 0) this.post({ type: "samples", records: records.subarray(0, end) });
  }

  private receive(data: Buffer): void {
    const { loop, scene } = this;
    if (this.isEnding) return;
    try {
      if (!loop || !scene) throw new RangeError("it spoke before the device was ready");
      if (--this.allowance < 0) throw new RangeError(`it sent over ${RATE} messages a second`);
      const message = readPageMessage(data);
      // Nothing that stops the force waits behind a bake.
      if (message.type === "stop") void this.end();
      else if (message.type === "hold") loop.send(message);
      else if (message.type === "ping") {
        void this.queue.then(() => scene.whenObeyed()).then(() => this.post({ type: "pong", id: message.id }));
      } else this.enqueue(() => scene.obey(message), data.length);
    } catch (error) {
      void this.end(messageOf(error));
    }
  }

  private enqueue(work: () => Promise<void>, bytes: number): void {
    this.queuedBytes += bytes;
    if (this.queuedBytes > 2 * MAX_MESSAGE_BYTES) throw new RangeError("it sent meshes faster than they can be baked");
    this.queue = this.queue
      .then(() => (this.isEnding ? undefined : work()))
      .catch((error) => void this.end(messageOf(error)))
      .then(() => {
        this.queuedBytes -= bytes;
      });
  }

  private post(message: BridgeMessage): void {
    if (this.socket.readyState === this.socket.OPEN) this.socket.send(encode(message));
  }
}
