import type { DeviceSettings } from "../../devices/drivers.js";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { CommandLog } from "../recording/commandLog.js";
import type { Tape } from "../recording/recorder.js";
import { packForServo } from "../transport/bulkCommands.js";
import {
  type Command,
  Input,
  type Reply,
  RINGS,
  SampleTail,
  type SharedMemory,
  type Transport,
  tailIn,
} from "../transport/protocol.js";
import { RecordRing } from "../transport/recordRing.js";
import { DriverClient, HUNG_AFTER, STOP_TIMEOUT } from "./driverClient.js";
import { type DeviceInfo, DeviceLink, type Loop, startOptionsFor, stoppedError } from "./loop.js";
import { SilenceTimer } from "./silenceTimer.js";
import { type WorkerFactory, WorkerHandle } from "./workerHandle.js";

export interface LoopOptions {
  readonly createWorker: WorkerFactory;
  readonly isShared: boolean;
  readonly isLeftHanded: boolean;
  readonly devices: readonly DeviceSettings[];
  readonly isRecorded: boolean;
  /** Ticks a second. */
  readonly rate: number;
  /** Gives up the start. */
  readonly signal?: AbortSignal;
}

/** Milliseconds within which two reports that a device is slow have one cause. */
const SAME_SLOWNESS = 2500;

function createSharedMemory(devices: number): SharedMemory {
  const ring = (name: keyof typeof RINGS): SharedArrayBuffer =>
    new SharedArrayBuffer(RecordRing.byteLength(RINGS[name]));
  const [servoBell, contactBell] = [new SharedArrayBuffer(4), new SharedArrayBuffer(4)];
  return {
    inputs: ring("inputs"),
    samples: Array.from({ length: devices }, () => ring("samples")),
    requests: ring("requests"),
    reports: ring("reports"),
    servoBell,
    contactBell,
  };
}

/** The page's end of the servo and contact workers, and of any drivers' own. */
export class LoopClient implements Loop {
  readonly links: DeviceLink[];
  onPatches: (tool: number, pairs: Int32Array) => void = () => {};

  private readonly sharedInputs: RecordRing | undefined;
  private readonly dropped = new Set<DeviceLink>();
  private readonly lastSlowness = new Map<DeviceLink, number>();
  private servoCommands = 0;
  private lastPing = 0;
  private readonly pings = new Map<number, { awaited: number; resolve: () => void }>();
  private readonly hang = new SilenceTimer(() => this.fail("servo", `it has not answered for ${HUNG_AFTER} s`));
  private stopping: Promise<void> | undefined;
  private tape: Promise<Tape | undefined> | undefined;
  private onTape: (tape: Tape | undefined) => void = () => {};
  private onStopped: () => void = () => {};

  private constructor(
    devices: readonly DeviceInfo[],
    private readonly servo: WorkerHandle,
    private readonly contact: WorkerHandle,
    /** In step with the devices. One that the servo worker reads itself has none. */
    private readonly drivers: readonly (DriverClient | undefined)[],
    private readonly memory: SharedMemory | undefined,
    private readonly log: CommandLog | undefined,
  ) {
    this.links = devices.map(
      (device, i) => new DeviceLink(this, i, device, new RecordRing(RINGS.samples, memory?.samples[i])),
    );
    for (const [i, driver] of drivers.entries()) if (driver) this.watchDriver(this.links[i], driver);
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

  /** A lone device's driver runs in the servo worker. Among several each has a thread, so that it can stall only itself. */
  static async start(options: LoopOptions): Promise<LoopClient> {
    const { createWorker, isShared, isLeftHanded, devices, isRecorded, signal } = options;
    const memory = isShared ? createSharedMemory(devices.length) : undefined;
    const channel = isShared ? undefined : new MessageChannel();
    const transport = (peer: MessagePort | undefined): Transport =>
      peer ? { peer } : { memory: memory as SharedMemory };
    const [first, second] = [channel?.port1, channel?.port2];
    const contact = await WorkerHandle.start(
      createWorker,
      { role: "contact", transport: transport(first) },
      { transfer: first && [first], signal },
    );
    const drivers: (DriverClient | undefined)[] = [];
    let servo: WorkerHandle | undefined;
    try {
      for (const device of devices) {
        const isApart = devices.length > 1 && device.type !== "simulated" && device.type !== "gamepad";
        drivers.push(isApart ? await DriverClient.start(device, options) : undefined);
      }
      const sources = devices.map((device, i) => drivers[i]?.source ?? device);
      const transfer = [second, ...drivers.map((driver) => driver?.source.transport.peer)].filter(
        (port) => port !== undefined,
      );
      servo = await WorkerHandle.start(
        createWorker,
        {
          role: "servo",
          transport: transport(second),
          isLeftHanded,
          devices: sources,
          base: import.meta.url,
          isRecorded,
          rate: options.rate,
        },
        { transfer, signal, ...(devices.length === 1 && startOptionsFor(devices[0])) },
      );
      for (const driver of drivers) driver?.check();
      const opened = (servo.greeting as Reply & { type: "ready" }).devices as DeviceInfo[];
      return new LoopClient(
        opened,
        servo,
        contact,
        drivers,
        memory,
        isRecorded ? new CommandLog(opened, isLeftHanded) : undefined,
      );
    } catch (error) {
      await Promise.all([contact.terminate(), servo?.terminate(), ...drivers.map((driver) => driver?.stop())]);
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
    if (!this.hang.isRunning && this.links.some(({ device }) => device.name !== SIMULATED_NAME))
      this.hang.allow(HUNG_AFTER);
    return new Promise((resolve) => {
      this.pings.set(++this.lastPing, { awaited: 2, resolve });
      this.send({ type: "ping", id: this.lastPing });
    });
  }

  async takeRecording(device: number): Promise<Uint8Array> {
    if (!this.log) throw new Error("Nothing is being recorded: pass record: true to enableHaptics");
    const tape = await this.askForTape();
    if (!tape) throw new Error("The recording was lost with the servo worker");
    return this.log.toFile(tape, device);
  }

  /** Lets the workers zero the devices, then ends them. */
  stop(): Promise<void> {
    this.stopping ??= this.shutDown();
    return this.stopping;
  }

  private watchDriver(link: DeviceLink, driver: DriverClient): void {
    driver.onNotice = (message, isWarning): void => this.notify(link, message, isWarning, true);
    driver.onFailure = (cause): void => {
      if (this.stopping) return;
      this.dropped.add(link);
      this.send({ type: "dropDevice", device: link.index });
      link.isZeroed = driver.isZeroed;
      link.onFailure(stoppedError(`The worker of ${link.device.name} failed`, link, cause));
    };
  }

  /** On a busy machine a driver's thread and the servo's are both slow, which is told once. */
  private notify(link: DeviceLink, message: string, isWarning: boolean, isSlowness = false): void {
    const now = performance.now();
    if (isSlowness && now - (this.lastSlowness.get(link) ?? -SAME_SLOWNESS) < SAME_SLOWNESS) return;
    if (isSlowness) this.lastSlowness.set(link, now);
    if (!this.dropped.has(link)) link.onNotice(message, isWarning);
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
    await Promise.all([stopped, this.contact.terminate(), ...this.drivers.map((driver) => driver?.stop())]);
    for (const [i, driver] of this.drivers.entries()) if (driver) this.links[i].isZeroed = driver.isZeroed;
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
    if (!("type" in message))
      this.links[message[tailIn(message) + SampleTail.device]].samples.write(message, message.length);
    else if (message.type === "patches") this.onPatches(message.tool, message.pairs);
    else if (message.type === "tape" || message.type === "tapeFull") {
      if (this.log) this.log.isClosed = true;
      if (message.type === "tape") this.onTape(message.tape);
    } else if (message.type === "notice")
      this.notify(this.links[message.device ?? 0], message.message, message.isWarning === true, message.isSlowness);
    else if (message.type === "stopped") {
      for (const link of this.links) if (!this.drivers[link.index]) link.isZeroed = message.isZeroed;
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
    const running = this.links.filter((link) => !this.dropped.has(link));
    void this.stop().then(() => {
      for (const link of running) link.onFailure(stoppedError(`The haptic ${role} worker failed`, link, cause));
    });
  }
}
