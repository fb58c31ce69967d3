import { randomBytes } from "node:crypto";
import type { WebSocket } from "ws";
import type { DeviceSettings } from "../../devices/drivers.js";
import { messageOf } from "../../math/validation.js";
import { ShapeLibrary } from "../../runtime/bake/shapeLibrary.js";
import { KEPT_FORCE_WARNING } from "../../runtime/client/loop.js";
import { LoopClient } from "../../runtime/client/loopClient.js";
import type { WorkerFactory } from "../../runtime/client/workerHandle.js";
import {
  GREATEST_RATE,
  LEAST_RATE,
  Sample,
  SERVO_RATE,
  sampleLength,
  tailIn,
} from "../../runtime/transport/protocol.js";
import { RingReader } from "../../runtime/transport/recordRing.js";
import { BRIDGE_REVISION, encode, MAX_MESSAGE_BYTES } from "../../runtime/transport/wire.js";
import type { BridgeMessage } from "../bridgeClient.js";
import { BridgedScene } from "./bridgedScene.js";
import { PageLiveness } from "./pageLiveness.js";
import { readPageMessage } from "./pageMessages.js";

/** Milliseconds between readouts and pings, and between signs of life while the device is being opened. */
const BEAT = 8;
const OPENING_BEAT = 1000;
/** Messages a second, and how many may come at once, as when a scene loads. */
const RATE = 5000;
const BURST = 50_000;
/** Readouts are dropped while this many bytes wait to be sent. */
const BACKLOG = 2 ** 20;
const POLICY_VIOLATION = 1008;
/** The limits that revisions 2 and 3 added. */
const LIMITS_SINCE = [
  ["maxAngularStiffness", "maxAngularDamping"],
  ["maxOpening", "maxGripForce"],
];

/** What a bridge gives all its sessions. */
export interface SessionOptions {
  readonly devices: readonly DeviceSettings[];
  readonly createWorker: WorkerFactory;
  readonly log: (text: string) => void;
  readonly onRecording: ((file: Uint8Array) => unknown) | undefined;
}

/** One page's control of the devices. However it ends, they are sent zero. */
export class BridgeSession {
  /** Resolves when the device is closed. */
  readonly ended: Promise<void>;
  readonly liveness: PageLiveness;
  /** Only the page that has this session is told it. */
  readonly heartbeatKey = randomBytes(16).toString("hex");
  private onEnded: () => void = () => {};
  private readonly starting: Promise<LoopClient>;
  private readonly ending = new AbortController();
  private readonly library: ShapeLibrary;
  private readonly pageRevision: number;
  private loop: LoopClient | undefined;
  private scene: BridgedScene | undefined;
  private queue = Promise.resolve();
  private queuedBytes = 0;
  private allowance = BURST;
  private lastBeat = performance.now();
  private isUnheard = false;
  private timer: ReturnType<typeof setInterval> | undefined;

  /** `query` is that of the address which the page connected to. */
  constructor(
    private readonly socket: WebSocket,
    query: URLSearchParams,
    private readonly options: SessionOptions,
  ) {
    const { devices, createWorker, onRecording } = options;
    this.ended = new Promise((resolve) => {
      this.onEnded = resolve;
    });
    this.pageRevision = Math.max(1, Number(query.get("revision")) || 1);
    this.liveness = new PageLiveness(socket);
    this.library = new ShapeLibrary(createWorker, true);
    this.starting = LoopClient.start({
      createWorker,
      isShared: true,
      isLeftHanded: query.get("handedness") === "left",
      devices,
      isRecorded: onRecording !== undefined,
      rate: Math.max(LEAST_RATE, Math.min(GREATEST_RATE, Number(query.get("rate")) || SERVO_RATE)),
      signal: this.ending.signal,
    });
    this.starting.then(
      (loop) => this.begin(loop),
      (error) => this.end(messageOf(error)),
    );
    if (this.pageRevision > 1) this.timer = setInterval(() => this.post({ type: "opening" }), OPENING_BEAT);
    socket.on("message", (data: Buffer) => this.receive(data));
    socket.on("error", (error) => this.end(messageOf(error)));
    socket.on("close", () => this.end());
  }

  private get isEnding(): boolean {
    return this.ending.signal.aborted;
  }

  /** Tells the page the cause, if there is one, and whether the device is known to be without force. */
  end(cause?: string): Promise<void> {
    if (this.isEnding) return this.ended;
    const { loop, options } = this;
    const { log, onRecording } = options;
    this.ending.abort();
    clearInterval(this.timer);
    this.liveness.close();
    const stopping = loop?.stop() ?? this.starting.then((late) => late.stop());
    const stopped = Promise.allSettled([stopping]).then(() => {
      const isForceKept = loop?.links.some(({ isZeroed, device }) => !isZeroed && device.limits.hasMotors);
      if (cause) this.post({ type: "failed", message: cause, isZeroed: loop?.links.every(({ isZeroed }) => isZeroed) });
      log(cause ? `The page was dropped: ${cause}` : "The page has left.");
      if (isForceKept) log(`${KEPT_FORCE_WARNING}.`);
      this.socket.close(cause ? POLICY_VIOLATION : undefined);
    });
    const saved =
      onRecording &&
      loop
        ?.takeRecording(0)
        .then(onRecording)
        .catch((error) => log(`The recording was not saved: ${messageOf(error)}`));
    void Promise.allSettled([stopped, saved, this.library.dispose()]).then(this.onEnded);
    return this.ended;
  }

  private begin(loop: LoopClient): void {
    if (this.isEnding) return;
    // A page before revision 3 knows of one device. The others then have no tool, and give no force.
    const links = loop.links.slice(0, this.pageRevision < 3 ? 1 : undefined);
    const readers = links.map(({ samples }) => new RingReader(samples));
    const running = new Set(links);
    this.loop = loop;
    this.scene = new BridgedScene(loop, this.library);
    for (const link of links) {
      link.onFailure = ({ message }): void => {
        running.delete(link);
        if (running.size === 0) void this.end(message);
        else {
          this.options.log(message);
          this.post({ type: "failed", message, isZeroed: link.isZeroed, device: link.index });
        }
      };
      link.onNotice = (message, isWarning): void => {
        this.options.log(message);
        if (this.pageRevision > 1 || !isWarning) this.post({ type: "notice", message, isWarning, device: link.index });
      };
    }
    clearInterval(this.timer);
    this.timer = setInterval(() => this.beat(loop, readers), BEAT);
    // An old page refuses limits that it does not know. Those that are undefined are not sent.
    const unknown = Object.fromEntries(
      LIMITS_SINCE.slice(this.pageRevision - 1)
        .flat()
        .map((name) => [name, undefined]),
    );
    const devices = links.map(({ device: { name, limits } }) => ({ name, limits: { ...limits, ...unknown } }));
    this.post({ type: "ready", device: devices[0], devices, revision: BRIDGE_REVISION, heartbeat: this.heartbeatKey });
    this.options.log(`A page is controlling ${devices.map(({ name }) => name).join(" and ")}.`);
  }

  private beat(loop: LoopClient, readers: readonly RingReader[]): void {
    const { liveness } = this;
    liveness.beat();
    if (liveness.isUnheard !== this.isUnheard) {
      this.isUnheard = liveness.isUnheard;
      loop.send({ type: "hold", reason: "isUnheard", isOn: this.isUnheard });
    }
    if (liveness.isAbandoned) void this.end("it has stopped answering");
    // By the clock, since Windows fires an 8 ms interval only every 15.6 ms.
    const now = performance.now();
    this.allowance = Math.min(BURST, this.allowance + (RATE * (now - this.lastBeat)) / 1000);
    this.lastBeat = now;
    for (const reader of readers) this.sendSamples(reader);
  }

  private sendSamples(samples: RingReader): void {
    const lengthOf = this.pageRevision < 3 ? tailIn : sampleLength;
    const count = Math.min(samples.ring.capacity, samples.ring.since(samples.next));
    const records = new Float64Array(count * Sample.length);
    let end = 0;
    for (let left = count; left > 0 && samples.take(records.subarray(end)); left--)
      end += lengthOf(records.subarray(end));
    if (end > 0 && this.socket.bufferedAmount <= BACKLOG)
      this.post({ type: "samples", records: records.subarray(0, end) });
  }

  private receive(data: Buffer): void {
    const { loop, scene } = this;
    if (this.isEnding) return;
    try {
      if (!loop || !scene) throw new RangeError("it spoke before the device was ready");
      if (--this.allowance < 0) throw new RangeError(`it sent over ${RATE} messages a second`);
      const message = readPageMessage(data, loop.links.length);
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
