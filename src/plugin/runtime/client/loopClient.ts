import type { DeviceSettings } from "../../devices/drivers.js";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { CommandLog } from "../recording/commandLog.js";
import type { Tape } from "../recording/recorder.js";
import { packForServo } from "../transport/bulkCommands.js";
import { type Command, Input, type Reply, RINGS, type SharedMemory, type Transport } from "../transport/protocol.js";
import { RecordRing } from "../transport/recordRing.js";
import { type DeviceInfo, type Loop, startOptionsFor, stoppedError } from "./loop.js";
import { SilenceTimer } from "./silenceTimer.js";
import { type WorkerFactory, WorkerHandle } from "./workerHandle.js";

export interface LoopOptions {
  readonly createWorker: WorkerFactory;
  readonly isShared: boolean;
  readonly isLeftHanded: boolean;
  readonly device: DeviceSettings;
  readonly isRecorded: boolean;
  /** Gives up the start. */
  readonly signal?: AbortSignal;
}

/** Seconds that the servo worker gets to send its last command. */
const STOP_TIMEOUT = 1;
/** Seconds. A servo worker that leaves a ping unanswered for longer is stuck in its driver. */
const HUNG_AFTER = 5;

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
  /** A worker has failed, and both have been stopped. */
  onFailure: (error: Error) => void = () => {};
  onNotice: (message: string, isWarning: boolean) => void = () => {};
  onPatches: (tool: number, pairs: Int32Array) => void = () => {};
  /** Whether the driver has said that a last command of zero was delivered. */
  isZeroed = false;
  private readonly sharedInputs: RecordRing | undefined;
  private servoCommands = 0;
  private lastPing = 0;
  private readonly pings = new Map<number, { awaited: number; resolve: () => void }>();
  private readonly hang = new SilenceTimer(() => this.fail("servo", `it has not answered for ${HUNG_AFTER} s`));
  private stopping: Promise<void> | undefined;
  private tape: Promise<Tape | undefined> | undefined;
  private onTape: (tape: Tape | undefined) => void = () => {};
  private onStopped: () => void = () => {};

  private constructor(
    readonly device: DeviceInfo,
    private readonly servo: WorkerHandle,
    private readonly contact: WorkerHandle,
    private readonly memory: SharedMemory | undefined,
    private readonly log: CommandLog | undefined,
  ) {
    this.samples = new RecordRing(RINGS.samples, memory?.samples);
    this.sharedInputs = memory && new RecordRing(RINGS.inputs, memory.inputs);
    contact.onMessage = (message): void => this.receive(message);
    servo.onMessage = (message): void => {
      if ("type" in message && message.type === "pong") this.noteServoPong(message.id);
      this.receive(message);
    };
    contact.onCrash = (cause): void => this.fail("contact", cause);
    servo.onCrash = (cause): void => {
      this.fail("servo", cause);
      this.onStopped();
    };
  }

  static async start(options: LoopOptions): Promise<LoopClient> {
    const { createWorker, isShared, isLeftHanded, device, isRecorded, signal } = options;
    const memory = isShared ? createSharedMemory() : undefined;
    const channel = isShared ? undefined : new MessageChannel();
    const transport = (peer: MessagePort | undefined): Transport =>
      peer ? { peer } : { memory: memory as SharedMemory };
    const [first, second] = [channel?.port1, channel?.port2];
    const contact = await WorkerHandle.start(
      createWorker,
      { role: "contact", transport: transport(first) },
      { transfer: first && [first], signal },
    );
    try {
      const servo = await WorkerHandle.start(
        createWorker,
        { role: "servo", transport: transport(second), isLeftHanded, device, base: import.meta.url, isRecorded },
        { transfer: second && [second], signal, ...startOptionsFor(device) },
      );
      const opened = (servo.greeting as Reply & { type: "ready" }).device as DeviceInfo;
      return new LoopClient(
        opened,
        servo,
        contact,
        memory,
        isRecorded ? new CommandLog(opened, isLeftHanded) : undefined,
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
    // The simulated device has no driver to be stuck in, and a debugger may hold its worker for as long as it likes.
    if (!this.hang.isRunning && this.device.name !== SIMULATED_NAME) this.hang.allow(HUNG_AFTER);
    return new Promise((resolve) => {
      this.pings.set(++this.lastPing, { awaited: 2, resolve });
      this.send({ type: "ping", id: this.lastPing });
    });
  }

  async takeRecording(): Promise<Uint8Array> {
    if (!this.log) throw new Error("Nothing is being recorded: pass record: true to enableHaptics");
    const tape = await this.askForTape();
    if (!tape) throw new Error("The recording was lost with the servo worker");
    return this.log.toFile(tape);
  }

  /** Lets the servo worker zero the device, then ends both. */
  stop(): Promise<void> {
    this.stopping ??= this.shutDown();
    return this.stopping;
  }

  private askForTape(): Promise<Tape | undefined> {
    this.tape ??= new Promise((resolve) => {
      this.onTape = resolve;
      this.sendToServo({ type: "takeTape" });
    });
    return this.tape;
  }

  private async shutDown(): Promise<void> {
    this.hang.stop();
    for (const { resolve } of this.pings.values()) resolve();
    this.pings.clear();
    const timer = new SilenceTimer(() => this.onStopped());
    const stopped = new Promise<void>((resolve) => {
      this.onStopped = resolve;
      timer.allow(STOP_TIMEOUT);
    });
    if (this.log) void this.askForTape();
    this.sendToServo({ type: "stop" });
    await Promise.all([stopped, this.contact.terminate()]);
    timer.stop();
    await this.servo.terminate();
    this.onTape(undefined);
  }

  private sendToServo(command: Command): void {
    this.log?.add(this.servoCommands, command);
    this.servoCommands++;
    this.servo.send(...packForServo(command));
    if (this.memory) Atomics.add(new Int32Array(this.memory.servoBell), 0, 1);
  }

  private noteServoPong(id: number): void {
    if (id === this.lastPing) this.hang.stop();
    else if (this.hang.isRunning) this.hang.allow(HUNG_AFTER);
  }

  private receive(message: Reply | Float64Array): void {
    if (!("type" in message)) this.samples.write(message, message.length);
    else if (message.type === "patches") this.onPatches(message.tool, message.pairs);
    else if (message.type === "tape" || message.type === "tapeFull") {
      if (this.log) this.log.isClosed = true;
      if (message.type === "tape") this.onTape(message.tape);
    } else if (message.type === "notice") this.onNotice(message.message, message.isWarning === true);
    else if (message.type === "stopped") {
      this.isZeroed = message.isZeroed;
      this.onStopped();
    } else if (message.type === "failed") this.fail("servo", message.message);
    else if (message.type === "pong") {
      const ping = this.pings.get(message.id);
      if (!ping || --ping.awaited > 0) return;
      this.pings.delete(message.id);
      ping.resolve();
    }
  }

  /** Whether the device is left without force is known only once the servo worker has stopped. */
  private fail(role: string, cause: string): void {
    if (this.stopping) return;
    void this.stop().then(() => this.onFailure(stoppedError(`The haptic ${role} worker failed`, this, cause)));
  }
}
