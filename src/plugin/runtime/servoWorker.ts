import { HELD_UP } from "../devices/readingWatch.js";
import type { ReconnectingDevice } from "../devices/reconnectingDevice.js";
import { composePoses, createPose, writePose } from "../math/pose.js";
import { messageOf } from "../math/validation.js";
import { copy3, copyRange } from "../math/vector.js";
import type { Body } from "../world/body.js";
import { writeMinima } from "../world/clearance.js";
import { CoupledTool } from "../world/coupledTool.js";
import type { Dent } from "../world/dent.js";
import type { DynamicBody } from "../world/dynamicBody.js";
import { PointTool } from "../world/pointTool.js";
import { Inbox } from "./inbox.js";
import type { DeviceInfo } from "./loop.js";
import { type Paced, Pacer } from "./pacer.js";
import { messageSink, type Port } from "./port.js";
import {
  Borrowed,
  type Command,
  Input,
  minimaIn,
  type Reply,
  RINGS,
  Sample,
  SERVO_RATE,
  sampleLength,
  type Transport,
  voxelsIn,
} from "./protocol.js";
import type { Recorder } from "./recorder.js";
import { RecordRing, type RecordSink, RingReader } from "./recordRing.js";
import { RemoteLink } from "./remoteLink.js";
import { ServoScene } from "./servoScene.js";
import { VolumeFeed } from "./volumeFeed.js";

/** Seconds. After a longer stall the simulation loses time, rather than take one huge step. */
const LONGEST_STEP = 0.01;
const INPUTS_PER_TICK = 256;
/** Milliseconds between reports of bad readings. */
const FAULT_INTERVAL = 2000;

/** The 1 kHz loop. Whatever goes wrong in it, the device's last command is zero. */
export class ServoWorker implements Paced {
  private readonly link: RemoteLink;
  private readonly scene: ServoScene;
  private readonly inbox: Inbox;
  private readonly pacer: Pacer;
  private readonly inputs: RingReader;
  private readonly samples: RecordSink;
  private readonly voxels = new VolumeFeed();
  private isStopped = false;
  private quietUntil = 0.5;
  private readonly grip = createPose();
  private readonly input = new Float64Array(Input.length);
  private readonly sample = new Float64Array(Sample.length);

  constructor(
    private readonly port: Port,
    transport: Transport,
    isLeftHanded: boolean,
    private readonly driver: ReconnectingDevice | undefined,
    private readonly recorder: Recorder | undefined,
  ) {
    const { memory } = transport;
    this.link = new RemoteLink(transport);
    this.scene = new ServoScene(recorder?.overhear(this.link) ?? this.link, isLeftHanded, driver);
    this.inbox = new Inbox(memory?.servoBell);
    this.pacer = new Pacer(SERVO_RATE, this, this.inbox, memory !== undefined, driver !== undefined);
    this.inputs = new RingReader(new RecordRing(RINGS.inputs, memory?.inputs));
    this.samples = memory ? new RecordRing(RINGS.samples, memory.samples) : messageSink(port);
  }

  get device(): DeviceInfo {
    return { name: (this.driver ?? this.scene.device).name, limits: this.scene.loop.limits };
  }

  start(): void {
    if (this.driver) this.watchConnection(this.driver);
    this.port.listen((message: Command | Float64Array) => {
      try {
        if (message instanceof Float64Array) this.inputs.ring.write(message, message.length);
        else this.obey(message);
      } catch (error) {
        this.fail(error);
      }
    });
    this.pacer.start();
  }

  tick(pacer: Pacer): void {
    try {
      this.scene.simulation.clock.dt = Math.min(LONGEST_STEP, pacer.elapsed / 1000);
      for (let i = 0; i < INPUTS_PER_TICK && this.takeInput(); i++) if (this.scene.apply(this.input)) break;
      this.scene.tick();
      this.recorder?.addTick(this.scene.loop, this.scene.simulation.clock);
      this.reportFault();
      this.publish(pacer);
    } catch (error) {
      this.fail(error);
    }
  }

  private watchConnection(driver: ReconnectingDevice): void {
    const { loop } = this.scene;
    driver.onLost = (cause): void => {
      loop.isConnected = false;
      this.reply({ type: "notice", message: `${driver.name} is disconnected, so there is no force: ${cause}` });
    };
    driver.onBack = (): void => {
      loop.reconnect();
      this.recorder?.addReconnection();
    };
  }

  private reportFault(): void {
    const { fault } = this.scene.loop.watch;
    if (fault === "" || fault === HELD_UP || this.pacer.now < this.quietUntil) return;
    this.quietUntil = this.pacer.now + FAULT_INTERVAL;
    this.reply({ type: "notice", message: `${this.device.name} gave a bad reading, so there is no force: ${fault}` });
  }

  private takeInput(): boolean {
    const { inputs, input } = this;
    if (!inputs.peek(input) || input[Input.commands] > this.inbox.handled) return false;
    inputs.skip(1);
    this.recorder?.addInput(input);
    return true;
  }

  private obey(command: Command): void {
    while (this.takeInput()) this.scene.apply(this.input);
    this.inbox.handled++;
    if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "stop") this.stop();
    else if (command.type === "takeTape") {
      const tape = this.recorder?.finish();
      if (tape) this.port.send({ type: "tape", tape } satisfies Reply, [tape.events.buffer as ArrayBuffer]);
    } else {
      this.recorder?.addCommand(command);
      this.scene.obey(command);
      if (command.type === "volume" || command.type === "resendVoxels")
        this.voxels.follow(this.scene.simulation.volumes.all, command.type === "resendVoxels");
    }
  }

  private publish(pacer: Pacer): void {
    const { sample } = this;
    const { loop } = this.scene;
    const { tool } = loop;
    if (!tool) return;
    const { state } = tool;
    const tips = tool instanceof CoupledTool ? tool.tips : undefined;
    sample[Sample.time] = pacer.now / 1000;
    sample[Sample.tool] = state.spec.id;
    writePose(sample, Sample.toolPose, state.pose);
    composePoses(this.grip, state.pose, state.spec.grip);
    writePose(sample, Sample.grip, this.grip);
    writePose(sample, Sample.handle, loop.handle);
    copy3(sample, Sample.force, loop.force, 0);
    copy3(sample, Sample.torque, loop.torque, 0);
    sample[Sample.buttons] = loop.sample.buttons;
    sample[Sample.lateTicks] = pacer.lateTicks;
    sample[Sample.reports] = this.link.reportCount;
    sample[Sample.lostInputs] = this.inputs.lost;
    sample[Sample.faults] = loop.faults;
    sample[Sample.state] = loop.state;
    sample[Sample.clampedTicks] = loop.safety.clampedTicks;
    sample[Sample.stiffness] = state.stiffnessShare * state.spec.stiffness;
    sample[Sample.boxBody] = tips ? tips.boxBody : 0;
    sample[Sample.boxPiece] = tips ? tips.boxPiece : 0;
    this.describeDent(tool instanceof PointTool ? tool.dent : undefined);
    sample[Sample.touchedCount] = state.touchedCount;
    for (let i = 0; i < state.touchedCount; i++) sample[Sample.touched + i] = (state.touched[i] as Body).id;
    sample[Sample.tickTime] = pacer.tickTime / 1000;
    this.describeBorrowed();
    sample[Sample.minimumCount] = writeMinima(sample, minimaIn(sample), tool);
    sample[Sample.voxelCount] = this.voxels.write(sample, voxelsIn(sample), this.scene.simulation.volumes.all);
    sample[Sample.voxelBody] = this.voxels.body;
    this.samples.write(sample, sampleLength(sample));
  }

  private describeBorrowed(): void {
    const { sample } = this;
    const { dynamics } = this.scene.simulation;
    sample[Sample.borrowedCount] = dynamics.awakeCount;
    for (let i = 0, at = Sample.borrowed; i < dynamics.awakeCount; i++, at += Borrowed.stride) {
      const dynamic = dynamics.awake[i] as DynamicBody;
      sample[at + Borrowed.id] = dynamic.body.id;
      sample[at + Borrowed.isSpare] = dynamics.isSpare(dynamic) ? 1 : 0;
      writePose(sample, at + Borrowed.pose, dynamic.body.pose);
      copyRange(sample, at + Borrowed.velocity, dynamic.mover.rigid.velocity, 0, 6);
    }
  }

  private describeDent(dent: Dent | undefined): void {
    const { sample } = this;
    sample[Sample.dentBody] = dent?.body ? dent.body.id : 0;
    if (!dent?.body) return;
    copy3(sample, Sample.dentCentre, dent.centre, 0);
    copy3(sample, Sample.dentNormal, dent.normal, 0);
    sample[Sample.dentDepth] = dent.depth;
    sample[Sample.dentRadius] = dent.body.material.dentRadius * dent.scale;
  }

  private stop(): void {
    const { loop, device } = this.scene;
    if (this.isStopped) return;
    this.isStopped = true;
    this.pacer.stop();
    void loop.stop().finally(() => this.reply({ type: "stopped", lastCommand: [...device.force, ...device.torque] }));
  }

  fail(error: unknown): void {
    this.reply({ type: "failed", message: messageOf(error) });
    this.stop();
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
