import type { DeviceSettings } from "../../devices/drivers.js";
import { DRIVER_RINGS } from "../transport/driverRecords.js";
import type { DeviceSource, Reply } from "../transport/protocol.js";
import { RecordRing } from "../transport/recordRing.js";
import type { DeviceInfo } from "./loop.js";
import { startOptionsFor } from "./loop.js";
import type { LoopOptions } from "./loopClient.js";
import { SilenceTimer } from "./silenceTimer.js";
import { WorkerHandle } from "./workerHandle.js";

/** Seconds that a worker gets to send its last command. */
export const STOP_TIMEOUT = 1;
/** Seconds. A worker that leaves a ping unanswered for longer is stuck in its driver. */
export const HUNG_AFTER = 5;
/** Milliseconds between pings. */
const PING_INTERVAL = 1000;

/** The page's end of a driver that has a thread of its own. */
export class DriverClient {
  isZeroed = false;
  /** Its thread has failed, and has been stopped. */
  onFailure: (cause: string) => void = () => {};
  onNotice: (message: string, isWarning: boolean) => void = () => {};
  private failure: string | undefined;
  private stopping: Promise<void> | undefined;
  private onStopped: () => void = () => {};
  private readonly hang = new SilenceTimer(() => this.fail(`it has not answered for ${HUNG_AFTER} s`));
  private readonly pinging = setInterval(() => this.worker.send({ type: "ping", id: 0 }), PING_INTERVAL);

  /** `source` is what the servo worker needs to reach it. */
  private constructor(
    private readonly worker: WorkerHandle,
    readonly source: DeviceSource & { type: "remote" },
  ) {
    this.hang.allow(HUNG_AFTER);
    worker.onCrash = (cause): void => {
      this.fail(cause);
      this.onStopped();
    };
    worker.onMessage = (message): void => this.receive(message as Reply);
  }

  static async start(
    device: DeviceSettings,
    { createWorker, isShared, signal, rate }: Pick<LoopOptions, "createWorker" | "isShared" | "signal" | "rate">,
  ): Promise<DriverClient> {
    const ring = (name: keyof typeof DRIVER_RINGS): SharedArrayBuffer =>
      new SharedArrayBuffer(RecordRing.byteLength(DRIVER_RINGS[name]));
    const channel = isShared ? undefined : new MessageChannel();
    const transport = channel ? { peer: channel.port1 } : { readings: ring("readings"), commands: ring("commands") };
    const start = { role: "driver", transport, device, base: import.meta.url, rate } as const;
    const worker = await WorkerHandle.start(createWorker, start, {
      transfer: channel && [channel.port1],
      signal,
      ...startOptionsFor(device),
    });
    const [info] = (worker.greeting as Reply & { type: "ready" }).devices as DeviceInfo[];
    return new DriverClient(worker, { type: "remote", info, transport: channel ? { peer: channel.port2 } : transport });
  }

  /** Throws if it failed before anything was listening. */
  check(): void {
    if (this.failure) throw new Error(`The haptic driver worker failed: ${this.failure}`);
  }

  stop(): Promise<void> {
    this.stopping ??= this.shutDown();
    return this.stopping;
  }

  private async shutDown(): Promise<void> {
    this.hang.stop();
    clearInterval(this.pinging);
    const timer = new SilenceTimer(() => this.onStopped());
    await new Promise<void>((resolve) => {
      this.onStopped = resolve;
      timer.allow(STOP_TIMEOUT);
      this.worker.send({ type: "stop" });
    });
    timer.stop();
    await this.worker.terminate();
  }

  private receive(reply: Reply): void {
    if (reply.type === "pong" && !this.stopping) this.hang.allow(HUNG_AFTER);
    else if (reply.type === "notice") this.onNotice(reply.message, reply.isWarning === true);
    else if (reply.type === "failed") this.fail(reply.message);
    else if (reply.type === "stopped") {
      this.isZeroed = reply.isZeroed;
      this.onStopped();
    }
  }

  private fail(cause: string): void {
    if (this.stopping) return;
    this.failure = cause;
    void this.stop().then(() => this.onFailure(cause));
  }
}
