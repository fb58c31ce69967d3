import type { DeviceSettings } from "../devices/drivers.js";
import type { DeviceInfo, Loop } from "./loop.js";
import { type Command, Input, type Reply, RINGS, type SharedMemory, type Transport } from "./protocol.js";
import type { Tape } from "./recorder.js";
import { writeRecording } from "./recordingFile.js";
import { RecordRing } from "./recordRing.js";
import { type WorkerFactory, WorkerHandle } from "./workerHandle.js";

/** Milliseconds that the servo worker gets to send its last command. */
const STOP_TIMEOUT = 1000;

function createSharedMemory(): SharedMemory {
  const ring = (name: keyof typeof RINGS): SharedArrayBuffer =>
    new SharedArrayBuffer(RecordRing.byteLength(RINGS[name]));
  const [servoBell, contactBell] = [new SharedArrayBuffer(4), new SharedArrayBuffer(4)];
  return {
    inputs: ring("inputs"),
    samples: ring("samples"),
    requests: ring("requests"),
    reports: ring("reports"),
    servoBell,
    contactBell,
  };
}

/** The page's end of the servo and contact workers. */
export class LoopClient implements Loop {
  readonly samples: RecordRing;
  /** A worker has failed. Both are being stopped. */
  onFailure: (error: Error) => void = () => {};
  onNotice: (message: string) => void = () => {};
  onPatches: (tool: number, pairs: Int32Array) => void = () => {};
  private readonly sharedInputs: RecordRing | undefined;
  private servoCommands = 0;
  private lastPing = 0;
  private readonly pings = new Map<number, { awaited: number; resolve: () => void }>();
  private stopping: Promise<void> | undefined;
  private tape: Promise<Tape | undefined> | undefined;
  private onTape: (tape: Tape | undefined) => void = () => {};
  private onStopped: () => void = () => {};

  private constructor(
    readonly device: DeviceInfo,
    private readonly servo: WorkerHandle,
    private readonly contact: WorkerHandle,
    private readonly memory: SharedMemory | undefined,
    private readonly recorded: { readonly isLeftHanded: boolean } | undefined,
  ) {
    this.samples = new RecordRing(RINGS.samples, memory?.samples);
    this.sharedInputs = memory && new RecordRing(RINGS.inputs, memory.inputs);
    servo.onMessage = contact.onMessage = (message): void => this.receive(message);
    contact.onCrash = (cause): void => this.fail("contact", cause);
    servo.onCrash = (cause): void => {
      this.fail("servo", cause, device.limits.hasMotors ? "and its device may be keeping its last force" : undefined);
      this.onStopped();
    };
  }

  static async start(
    create: WorkerFactory,
    isShared: boolean,
    isLeftHanded: boolean,
    device: DeviceSettings,
    isRecorded: boolean,
  ): Promise<LoopClient> {
    const memory = isShared ? createSharedMemory() : undefined;
    const channel = isShared ? undefined : new MessageChannel();
    const transport = (peer: MessagePort | undefined): Transport =>
      peer ? { peer } : { memory: memory as SharedMemory };
    const transfer = (peer: MessagePort | undefined): Transferable[] => (peer ? [peer] : []);
    const [first, second] = [channel?.port1, channel?.port2];
    const contact = await WorkerHandle.start(create, { role: "contact", transport: transport(first) }, transfer(first));
    try {
      const servo = await WorkerHandle.start(
        create,
        { role: "servo", transport: transport(second), isLeftHanded, device, base: import.meta.url, isRecorded },
        transfer(second),
      );
      const greeting = servo.greeting as Reply & { type: "ready" | "failed" };
      if (greeting.type === "failed") {
        await servo.terminate();
        throw new Error(greeting.message);
      }
      return new LoopClient(
        greeting.device as DeviceInfo,
        servo,
        contact,
        memory,
        isRecorded ? { isLeftHanded } : undefined,
      );
    } catch (error) {
      await contact.terminate();
      throw error;
    }
  }

  send(command: Command): void {
    if (this.stopping) return;
    if (command.type !== "volume") {
      this.contact.send(command);
      if (this.memory) Atomics.add(new Int32Array(this.memory.contactBell), 0, 1);
    }
    if (command.type !== "listPatches") this.sendToServo(command);
  }

  writeRecord(input: Float64Array): void {
    if (this.stopping) return;
    input[Input.commands] = this.servoCommands;
    if (this.sharedInputs) this.sharedInputs.write(input, Input.length);
    else this.servo.send(input);
  }

  /** Resolves when both workers have obeyed everything sent so far, or have been stopped. */
  whenObeyed(): Promise<void> {
    if (this.stopping) return Promise.resolve();
    return new Promise((resolve) => {
      this.pings.set(++this.lastPing, { awaited: 2, resolve });
      this.send({ type: "ping", id: this.lastPing });
    });
  }

  async takeRecording(): Promise<Uint8Array> {
    if (!this.recorded) throw new Error("Nothing is being recorded: pass record: true to enableHaptics");
    const tape = await this.askForTape();
    if (!tape) throw new Error("The recording was lost with the servo worker");
    return writeRecording({ ...tape, ...this.recorded, device: this.device });
  }

  private askForTape(): Promise<Tape | undefined> {
    this.tape ??= new Promise((resolve) => {
      this.onTape = resolve;
      this.sendToServo({ type: "takeTape" });
    });
    return this.tape;
  }

  /** Lets the servo worker zero the device, then ends both. */
  stop(): Promise<void> {
    this.stopping ??= this.shutDown();
    return this.stopping;
  }

  private async shutDown(): Promise<void> {
    for (const { resolve } of this.pings.values()) resolve();
    this.pings.clear();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stopped = new Promise<void>((resolve) => {
      this.onStopped = resolve;
      timer = setTimeout(resolve, STOP_TIMEOUT);
    });
    if (this.recorded) void this.askForTape();
    this.sendToServo({ type: "stop" });
    await Promise.all([stopped, this.contact.terminate()]);
    clearTimeout(timer);
    await this.servo.terminate();
    this.onTape(undefined);
  }

  private sendToServo(command: Command): void {
    this.servoCommands++;
    this.servo.send(command);
    if (this.memory) Atomics.add(new Int32Array(this.memory.servoBell), 0, 1);
  }

  private receive(message: Reply | Float64Array): void {
    if (!("type" in message)) this.samples.write(message, message.length);
    else if (message.type === "patches") this.onPatches(message.tool, message.pairs);
    else if (message.type === "tape") this.onTape(message.tape);
    else if (message.type === "notice") this.onNotice(message.message);
    else if (message.type === "stopped") this.onStopped();
    else if (message.type === "failed") this.fail("servo", message.message);
    else if (message.type === "pong") {
      const ping = this.pings.get(message.id);
      if (!ping || --ping.awaited > 0) return;
      this.pings.delete(message.id);
      ping.resolve();
    }
  }

  private fail(role: string, cause: string, outcome = "so there is no force"): void {
    if (this.stopping) return;
    void this.stop();
    this.onFailure(new Error(`The haptic ${role} worker failed, ${outcome}: ${cause}`));
  }
}
