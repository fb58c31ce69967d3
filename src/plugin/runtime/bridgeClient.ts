import { fullLimits } from "../devices/device.js";
import { createHost } from "../devices/host.js";
import { closeSocket, openSocket } from "../devices/socket.js";
import { messageOf } from "../math/validation.js";
import { Shape } from "../world/shape.js";
import type { DeviceInfo, Loop } from "./loop.js";
import { type Command, Input, RINGS, Sample, sampleLength } from "./protocol.js";
import { RecordRing } from "./recordRing.js";
import { BRIDGE_PROTOCOL, decode, encode, type PageMessage } from "./wire.js";

export type BridgeMessage =
  | { type: "ready"; device: DeviceInfo }
  | { type: "samples"; records: Float64Array }
  | { type: "pong"; id: number }
  | { type: "notice" | "failed"; message: string };

/** The most inputs in one message. */
export const INPUT_BATCH = 1024;

/** The page's end of loops that run in a bridge. Only shapes and poses go out, and only readouts come back. */
export class BridgeClient implements Loop {
  /** Set before `start` resolves. */
  device!: DeviceInfo;
  readonly samples = new RecordRing(RINGS.samples);
  onFailure: (error: Error) => void = () => {};
  onNotice: (message: string) => void = () => {};
  onPatches = (): void => {};
  private socket!: WebSocket;
  private onReady: () => void = () => {};
  private inputs: number[] = [];
  private readonly sentShapes = new Set<number>();
  private readonly pings = new Map<number, () => void>();
  private lastPing = 0;
  private stopping: Promise<void> | undefined;

  static async start(url: string, isLeftHanded: boolean): Promise<BridgeClient> {
    const client = new BridgeClient();
    const ready = new Promise<void>((resolve, reject) =>
      Object.assign(client, { onReady: resolve, onFailure: reject }),
    );
    const address = new URL(url);
    address.searchParams.set("handedness", isLeftHanded ? "left" : "right");
    const opened = openSocket(address.href, await createHost(import.meta.url), (socket) => client.listen(socket), [
      BRIDGE_PROTOCOL,
    ]).catch((error) => {
      const advice = "Is it running, with this token, allowing this page's origin, and free?";
      // The address has the token in it.
      throw new Error(`The bridge at ${url.split("?")[0]} could not be reached (${messageOf(error)}). ${advice}`);
    });
    await Promise.all([opened, opened.then(() => ready), ready.catch(() => {})]);
    return client;
  }

  send(command: Command): void {
    if (command.type === "listPatches" || command.type === "takeTape") return;
    this.flush();
    if (command.type === "dropShape") this.sentShapes.delete(command.id);
    if (command.type !== "shape") {
      this.post(command);
      return;
    }
    const { triangles, patches, boxes } = new Shape(command.buffer);
    const { positions, indices, uvs } = triangles;
    if (!this.sentShapes.has(command.id)) this.post({ type: "mesh", id: command.id, positions, indices, uvs });
    this.sentShapes.add(command.id);
    if (patches) this.post({ type: "stage", stage: boxes ? "boxes" : "clods" });
  }

  writeRecord(input: Float64Array): void {
    if (this.inputs.length === 0) queueMicrotask(() => this.flush());
    this.inputs.push(...input);
    if (this.inputs.length >= INPUT_BATCH * Input.length) this.flush();
  }

  whenObeyed(): Promise<void> {
    if (this.stopping) return Promise.resolve();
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
    this.stopping ??= closeSocket(this.socket);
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
    if (message.type === "ready") {
      this.device = { name: String(message.device.name), limits: fullLimits(message.device.limits) };
      this.onReady();
    } else if (message.type === "samples") {
      const { records } = message;
      for (let rest = records; rest.length > 0; ) {
        const length = Math.max(Sample.borrowed, Math.min(Sample.length, sampleLength(rest)));
        this.samples.write(rest, length);
        rest = rest.subarray(length);
      }
    } else if (message.type === "pong") {
      this.pings.get(message.id)?.();
      this.pings.delete(message.id);
    } else if (message.type === "notice") this.onNotice(message.message);
    else this.fail(message.message);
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
    this.onFailure(new Error(`The bridge stopped, so there is no force: ${cause}`));
  }
}
