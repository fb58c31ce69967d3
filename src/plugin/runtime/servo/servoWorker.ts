import { MAX_DEVICES } from "../../devices/device.js";
import { isPassing } from "../../devices/readingWatch.js";
import type { WatchedDriver } from "../../devices/reconnectingDevice.js";
import { unknownForce } from "../../devices/reconnectingDevice.js";
import { Clock } from "../../math/clock.js";
import { messageOf } from "../../math/validation.js";
import type { DeviceInfo } from "../client/loop.js";
import type { Recorder } from "../recording/recorder.js";
import { Inbox } from "../transport/inbox.js";
import { messageSink, type Port } from "../transport/port.js";
import { type Command, Input, type Reply, RINGS, type Transport } from "../transport/protocol.js";
import { RecordRing, RingReader } from "../transport/recordRing.js";
import type { Paced, TickTiming } from "./pacer.js";
import { RateWatch, slownessNotice } from "./rateWatch.js";
import { RemoteLink } from "./remoteLink.js";
import { SampleWriter } from "./sampleWriter.js";
import { ServoScene } from "./servoScene.js";

const INPUTS_PER_TICK = 256;
/** Milliseconds between reports of bad readings. */
const FAULT_INTERVAL = 2000;

/** These never wait for their turn among the inputs. The clutch does, since it says which moves count. */
function isUrgent(command: Command): boolean {
  return command.type === "hold" ? command.reason !== "isClutched" : ["stop", "takeTape"].includes(command.type);
}

/** The servo loop. Whatever goes wrong in it, every device's last command is zero. */
export class ServoWorker implements Paced {
  isStopped = false;
  private readonly scene: ServoScene;
  private readonly inbox: Inbox;
  private readonly inputs: RingReader;
  private readonly samples: SampleWriter;
  private readonly rate: RateWatch;
  /** Commands that wait for earlier inputs. An urgent one has been obeyed already, and only keeps its place. */
  private readonly backlog: (Command | undefined)[] = [];
  /** Set from a change of the buttons or the lift until a tick has seen it. No input is applied meanwhile. */
  private hasUnseenEdge = false;
  /** For each device, when its next bad reading may be reported. */
  private readonly quietUntil = new Float64Array(MAX_DEVICES);
  private readonly clock = new Clock();
  private hasSaidTapeIsFull = false;
  private readonly input = new Float64Array(Input.length);

  constructor(
    private readonly port: Port,
    transport: Transport,
    isLeftHanded: boolean,
    /** A device without one is a simulated one. */
    private readonly drivers: readonly (WatchedDriver | undefined)[],
    private readonly recorder: Recorder | undefined,
    rate: number,
  ) {
    this.rate = new RateWatch(rate);
    const { memory } = transport;
    const link = new RemoteLink(transport);
    const sinks = drivers.map((_, i) =>
      memory ? new RecordRing(RINGS.samples, memory.samples[i]) : messageSink(port),
    );
    this.scene = new ServoScene(recorder?.recording(link) ?? link, isLeftHanded, drivers);
    this.inbox = new Inbox(memory?.servoBell);
    this.inputs = new RingReader(new RecordRing(RINGS.inputs, memory?.inputs));
    this.samples = new SampleWriter(sinks, this.scene, this.inputs);
  }

  get devices(): DeviceInfo[] {
    return this.scene.devices.map(({ info }) => info);
  }

  get mayHaveMail(): boolean {
    return this.inbox.mayHaveMail;
  }

  get isSlack(): boolean {
    const { devices } = this.scene;
    for (let device = 0; device < devices.length; device++) {
      const { command, deviceGrip } = devices[device].loop;
      for (let i = 0; i < command.length; i++) if (command[i] !== 0 || deviceGrip[0] !== 0) return false;
    }
    return true;
  }

  /** Whether a command is waiting for a tick. */
  get hasBacklog(): boolean {
    return this.backlog.length > 0;
  }

  listen(): void {
    for (const [device, driver] of this.drivers.entries()) if (driver) this.watchConnection(device, driver);
    this.port.listen((message: Command | Float64Array) => {
      try {
        if (message instanceof Float64Array) this.inputs.ring.write(message, message.length);
        else this.receive(message);
      } catch (error) {
        this.fail(error);
      }
    });
  }

  tick(timing: TickTiming): void {
    const { scene, recorder } = this;
    try {
      this.clock.dt = timing.elapsed / 1000;
      scene.beginTick(this.clock);
      this.applyInputs(INPUTS_PER_TICK);
      scene.tick();
      this.hasUnseenEdge = false;
      recorder?.addTick(scene.devices);
      this.samples.write(timing);
      this.report(timing);
      this.obeyBacklog();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.reply({ type: "failed", message: messageOf(error) });
    this.stop();
  }

  private watchConnection(device: number, driver: WatchedDriver): void {
    const { loop } = this.scene.devices[device];
    driver.onLost = (cause): void => {
      loop.isConnected = false;
      this.reply({
        type: "notice",
        device,
        message: `${driver.name} is disconnected${unknownForce(driver.limits)}: ${cause}`,
      });
    };
    driver.onBack = (): void => {
      loop.reconnect();
      this.recorder?.addReconnection(device);
    };
  }

  private report(timing: TickTiming): void {
    if (this.rate.add(timing)) this.reportSlowness();
    if (this.recorder?.isCut && !this.hasSaidTapeIsFull) {
      this.hasSaidTapeIsFull = true;
      this.reply({ type: "tapeFull" });
    }
    const { devices } = this.scene;
    for (let device = 0; device < devices.length; device++) {
      const { fault } = devices[device].loop.watch;
      if (fault === "" || isPassing(fault) || timing.now < this.quietUntil[device]) continue;
      this.quietUntil[device] = timing.now + FAULT_INTERVAL;
      this.reply({
        type: "notice",
        device,
        message: `${devices[device].info.name} gave a bad reading, so there is no force: ${fault}`,
      });
    }
  }

  private reportSlowness(): void {
    for (const [device, info] of this.devices.entries()) this.reply({ ...slownessNotice(info, this.rate), device });
  }

  /** Commands are numbered from 0 as they come. */
  private get nextCommand(): number {
    return this.inbox.handled - this.backlog.length;
  }

  /** Applies the inputs that were sent before the next command. Returns whether none of those is left. */
  private applyInputs(most: number): boolean {
    const { inputs, input } = this;
    for (let left = most; inputs.peek(input) && input[Input.commands] <= this.nextCommand; left--) {
      if (left === 0 || this.hasUnseenEdge) return false;
      inputs.skip(1);
      this.recorder?.addInput(input);
      this.hasUnseenEdge = this.scene.apply(input);
    }
    return true;
  }

  private receive(command: Command): void {
    const number = this.inbox.handled++;
    this.backlog.push(isUrgent(command) ? undefined : command);
    if (isUrgent(command)) this.obey(command, number);
    this.obeyBacklog();
  }

  private obeyBacklog(): void {
    while (this.backlog.length > 0 && this.applyInputs(RINGS.inputs.capacity)) {
      const number = this.nextCommand;
      const command = this.backlog.shift();
      if (command) this.obey(command, number);
    }
  }

  private obey(command: Command, number: number): void {
    if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "stop") this.stop();
    else if (command.type === "takeTape") {
      const tape = this.recorder?.finish();
      if (tape) this.port.send({ type: "tape", tape } satisfies Reply, [tape.events.buffer as ArrayBuffer]);
    } else {
      this.recorder?.addCommand(number);
      this.scene.obey(command);
      if (command.type === "volume" || command.type === "resendVoxels")
        this.samples.voxels.follow(this.scene.simulation.volumes.all, command.type === "resendVoxels");
    }
  }

  private stop(): void {
    const { devices } = this.scene;
    const [{ simulated }] = devices;
    if (this.isStopped) return;
    this.isStopped = true;
    const answer = (isZeroed: boolean): void =>
      this.reply({ type: "stopped", lastCommand: [...simulated.force, ...simulated.torque], isZeroed });
    void Promise.allSettled(devices.map(({ loop }) => loop.stop())).then((ends) =>
      answer(ends.every(({ status }) => status === "fulfilled")),
    );
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
