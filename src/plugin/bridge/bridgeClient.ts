import { fullLimits, MAX_DEVICES } from "../devices/device.js";
import { createHost } from "../devices/host.js";
import { closeSocket, openSocket } from "../devices/socket.js";
import { messageOf } from "../math/validation.js";
import { type DeviceInfo, DeviceLink, type Loop, stoppedError } from "../runtime/client/loop.js";
import { SilenceTimer } from "../runtime/client/silenceTimer.js";
import { type WorkerFactory, WorkerHandle } from "../runtime/client/workerHandle.js";
import { type Command, Input, RINGS, Sample, SampleTail, sampleLength, tailIn } from "../runtime/transport/protocol.js";
import { RecordRing } from "../runtime/transport/recordRing.js";
import { BRIDGE_PROTOCOL, BRIDGE_REVISION, decode, encode, type PageMessage } from "../runtime/transport/wire.js";
import { Shape } from "../shapes/shape.js";

export type BridgeMessage =
  /** Sent each second until the device is open. */
  | { type: "opening" }
  /** `heartbeat` is the key with which the page's second connection joins this one. */
  | { type: "ready"; device: DeviceInfo; devices?: DeviceInfo[]; revision?: number; heartbeat?: string }
  | { type: "samples"; records: Float64Array }
  | { type: "pong"; id: number }
  | { type: "notice"; message: string; isWarning?: boolean; device?: number }
  /** With `device`, only that one has failed, and the others go on. */
  | { type: "failed"; message: string; isZeroed?: boolean; device?: number };

export interface BridgeClientOptions {
  readonly url: string;
  readonly isLeftHanded: boolean;
  readonly rate: number;
  readonly createWorker: WorkerFactory;
  /** Gives up the start. */
  readonly signal?: AbortSignal;
}

/** The most inputs in one message. */
export const INPUT_BATCH = 1024;
/** Seconds that a bridge may say nothing while it opens its device, and later, when it may be busy with a large mesh. */
const SILENT_START = 3;
const SILENT_RUN = 10;

/** The page's end of loops that run in a bridge. Only shapes and poses go out, and only readouts come back. */
export class BridgeClient implements Loop {
  /** Set before `start` resolves. */
  links: DeviceLink[] = [];
  onPatches = (): void => {};
  private onStartFailure: (error: Error) => void = () => {};
  private socket!: WebSocket;
  private heartbeat: WorkerHandle | undefined;
  private readonly silence = new SilenceTimer(() => this.fail("it has stopped answering"));
  private onReady: (heartbeat: string) => void = () => {};
  private inputs: number[] = [];
  private readonly sentShapes = new Set<number>();
  private readonly pings = new Map<number, () => void>();
  private lastPing = 0;
  private stopping: Promise<void> | undefined;

  /** `name` is the address without its token. */
  private constructor(private readonly name: string) {}

  static async start({ url, isLeftHanded, rate, createWorker, signal }: BridgeClientOptions): Promise<BridgeClient> {
    const client = new BridgeClient(`The bridge at ${url.split("?")[0]}`);
    const listening = new AbortController();
    const failure = new Promise<never>((_, reject) => {
      client.onStartFailure = reject;
      signal?.addEventListener("abort", () => reject(signal.reason), listening);
    });
    failure.catch(() => {});
    const ready = new Promise<string>((resolve) => Object.assign(client, { onReady: resolve }));
    const address = new URL(url);
    address.searchParams.set("handedness", isLeftHanded ? "left" : "right");
    address.searchParams.set("rate", String(rate));
    address.searchParams.set("revision", String(BRIDGE_REVISION));
    const base = import.meta.url;
    try {
      await openSocket(address.href, await createHost(base), (socket) => client.listen(socket), [
        BRIDGE_PROTOCOL,
      ]).catch((error) => {
        const advice = "Is it running, with this token, allowing this page's origin, and free?";
        throw new Error(`${client.name} could not be reached (${messageOf(error)}). ${advice}`);
      });
      signal?.throwIfAborted();
      if (!client.stopping) client.silence.allow(SILENT_START);
      address.searchParams.set("heartbeat", await Promise.race([ready, failure]));
      // Without it, the force is cut whenever the page is busy, which is safe.
      const starting = WorkerHandle.start(createWorker, { role: "heartbeat", url: address.href, base }, { signal });
      client.heartbeat = await starting.catch(() => undefined);
      if (client.stopping || signal?.aborted) await failure;
      return client;
    } catch (error) {
      await Promise.all([client.socket && client.stop(), client.heartbeat?.terminate()]);
      throw error;
    } finally {
      listening.abort();
    }
  }

  send(command: Command): void {
    if (command.type === "listPatches" || command.type === "takeTape" || command.type === "dropDevice") return;
    this.flush();
    if (command.type === "dropShape") this.sentShapes.delete(command.id);
    if (command.type !== "shape") {
      this.post(command);
      return;
    }
    const { triangles, patches, boxes, field } = new Shape(command.buffer);
    const { positions, indices, uvs, faceIds } = triangles;
    if (!this.sentShapes.has(command.id)) this.post({ type: "mesh", id: command.id, positions, indices, uvs, faceIds });
    this.sentShapes.add(command.id);
    if (patches) this.post({ type: "stage", stage: boxes ? "boxes" : "clods" });
    if (field) this.post({ type: "stage", stage: "field" });
  }

  writeRecord(input: Float64Array): void {
    if (this.inputs.length === 0) queueMicrotask(() => this.flush());
    this.inputs.push(...input);
    if (this.inputs.length >= INPUT_BATCH * Input.length) this.flush();
  }

  whenObeyed(): Promise<void> {
    if (this.stopping) return Promise.resolve();
    if (!this.silence.isRunning) this.silence.allow(SILENT_RUN);
    return new Promise((resolve) => {
      this.pings.set(++this.lastPing, resolve);
      this.send({ type: "ping", id: this.lastPing });
    });
  }

  takeRecording(): Promise<Uint8Array> {
    return Promise.reject(new Error("A bridged device is recorded at the bridge, with --record"));
  }

  stop(): Promise<void> {
    this.post({ type: "stop" });
    this.silence.stop();
    this.stopping ??= Promise.all([closeSocket(this.socket), this.heartbeat?.terminate()]).then(() => {});
    for (const resolve of this.pings.values()) resolve();
    return this.stopping;
  }

  private listen(socket: WebSocket): void {
    this.socket = socket;
    socket.onmessage = ({ data }): void => {
      try {
        this.receive(decode(new Uint8Array(data)) as BridgeMessage);
      } catch (error) {
        this.fail(messageOf(error));
      }
    };
    socket.onclose = (): void => this.fail("the connection was lost");
  }

  private receive(message: BridgeMessage): void {
    if (this.stopping) return;
    // The readouts begin only once the page has sent its tool.
    if (message.type === "ready") this.silence.stop();
    else this.silence.allow(message.type === "opening" ? SILENT_START : SILENT_RUN);
    if (message.type === "ready") {
      if ((message.revision ?? 1) < BRIDGE_REVISION) throw new Error("it is older than this page's plugin; update it");
      this.links = (message.devices ?? [message.device])
        .slice(0, MAX_DEVICES)
        .map(
          ({ name, limits }, i) =>
            new DeviceLink(this, i, { name: String(name), limits: fullLimits(limits) }, new RecordRing(RINGS.samples)),
        );
      this.onReady(String(message.heartbeat));
    } else if (message.type === "samples") {
      const { records } = message;
      for (let rest = records; rest.length > 0; ) {
        const length = Math.max(Sample.borrowed, Math.min(Sample.length, sampleLength(rest)));
        this.links[rest[tailIn(rest) + SampleTail.device]]?.samples.write(rest, length);
        rest = rest.subarray(length);
      }
    } else if (message.type === "pong") {
      this.pings.get(message.id)?.();
      this.pings.delete(message.id);
    } else if (message.type === "notice")
      this.links[message.device ?? 0]?.onNotice(message.message, message.isWarning === true);
    else if (message.type === "failed") {
      const own = this.links[message.device ?? -1];
      for (const link of own ? [own] : this.links) link.isZeroed = message.isZeroed === true;
      if (own) own.onFailure(new Error(message.message));
      else this.fail(message.message);
    }
  }

  private flush(): void {
    if (this.inputs.length > 0) this.post({ type: "inputs", records: Float64Array.from(this.inputs) });
    this.inputs = [];
  }

  private post(message: PageMessage): void {
    if (!this.stopping && this.socket.readyState === this.socket.OPEN) this.socket.send(encode(message));
  }

  private fail(cause: string): void {
    if (this.stopping) return;
    void this.stop();
    this.onStartFailure(new Error(`${this.name} did not start: ${cause}`));
    for (const link of this.links) link.onFailure(stoppedError("The bridge stopped", link, cause));
  }
}
