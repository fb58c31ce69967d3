import { composePoses, createPose, writePose } from "../math/pose.js";
import { copy3 } from "../math/vector.js";
import type { Body } from "../world/body.js";
import { CoupledTool } from "../world/coupledTool.js";
import type { Dent } from "../world/dent.js";
import { PointTool } from "../world/pointTool.js";
import { Inbox } from "./inbox.js";
import { type Paced, Pacer } from "./pacer.js";
import { messageOf, messageSink, type Port } from "./port.js";
import { type Command, Input, type Reply, RINGS, Sample, SERVO_RATE, type Transport } from "./protocol.js";
import { RecordRing, type RecordSink, RingReader } from "./recordRing.js";
import { RemoteLink } from "./remoteLink.js";
import { ServoScene } from "./servoScene.js";

/** Seconds. After a longer stall the simulation loses time, rather than take one huge step. */
const LONGEST_STEP = 0.01;
const INPUTS_PER_TICK = 256;

/** The 1 kHz loop. Whatever goes wrong in it, the device's last command is zero. */
export class ServoWorker implements Paced {
  private readonly link: RemoteLink;
  private readonly scene: ServoScene;
  private readonly inbox: Inbox;
  private readonly pacer: Pacer;
  private readonly inputs: RingReader;
  private readonly samples: RecordSink;
  private readonly grip = createPose();
  private readonly input = new Float64Array(Input.length);
  private readonly sample = new Float64Array(Sample.length);

  constructor(
    private readonly port: Port,
    transport: Transport,
    isLeftHanded: boolean,
  ) {
    const { memory } = transport;
    this.link = new RemoteLink(transport);
    this.scene = new ServoScene(this.link, isLeftHanded);
    this.inbox = new Inbox(memory?.servoBell);
    this.pacer = new Pacer(SERVO_RATE, this, this.inbox, memory !== undefined);
    this.inputs = new RingReader(new RecordRing(RINGS.inputs, memory?.inputs));
    this.samples = memory ? new RecordRing(RINGS.samples, memory.samples) : messageSink(port);
  }

  start(): void {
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
      this.scene.loop.tick();
      this.publish(pacer);
    } catch (error) {
      this.fail(error);
    }
  }

  private takeInput(): boolean {
    const { inputs, input } = this;
    if (!inputs.peek(input) || input[Input.commands] > this.inbox.handled) return false;
    inputs.skip(1);
    return true;
  }

  private obey(command: Command): void {
    while (this.takeInput()) this.scene.apply(this.input);
    this.inbox.handled++;
    if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "stop") this.stop();
    else this.scene.obey(command);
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
    sample[Sample.isBlind] = state.isBlind ? 1 : 0;
    sample[Sample.boxBody] = tips ? tips.boxBody : 0;
    sample[Sample.boxPiece] = tips ? tips.boxPiece : 0;
    this.describeDent(tool instanceof PointTool ? tool.dent : undefined);
    sample[Sample.touchedCount] = state.touchedCount;
    for (let i = 0; i < state.touchedCount; i++) sample[Sample.touched + i] = (state.touched[i] as Body).id;
    sample[Sample.tickTime] = pacer.tickTime / 1000;
    this.samples.write(sample, Sample.length);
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
    this.pacer.stop();
    loop.stop();
    this.reply({ type: "stopped", lastCommand: [...device.force, ...device.torque] });
  }

  private fail(error: unknown): void {
    this.reply({ type: "failed", message: messageOf(error) });
    this.stop();
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
