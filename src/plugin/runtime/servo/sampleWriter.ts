import type { DeviceLoop } from "../../devices/deviceLoop.js";
import type { DynamicBody } from "../../dynamics/dynamicBody.js";
import { composePoses, createPose, writePose } from "../../math/pose.js";
import { copy3, copyRange } from "../../math/vector.js";
import { writeMinima } from "../../tools/clearance.js";
import { Contact, ContactList } from "../../tools/contactList.js";
import type { Dent } from "../../tools/point/dent.js";
import type { Tool } from "../../tools/tool.js";
import {
  Borrowed,
  DentRecord,
  minimaIn,
  Sample,
  SampleTail,
  sampleLength,
  tailIn,
  voxelsIn,
} from "../transport/protocol.js";
import type { RecordSink, RingReader } from "../transport/recordRing.js";
import type { TickTiming } from "./pacer.js";
import type { ServoScene } from "./servoScene.js";
import { VolumeFeed } from "./volumeFeed.js";

/** Tells the page what each tick did, in a sample for each device. */
export class SampleWriter {
  readonly voxels = new VolumeFeed();
  private readonly grip = createPose();
  private readonly contacts = new ContactList();
  private readonly sample = new Float64Array(Sample.length);

  /** `sinks` is in step with the scene's devices. */
  constructor(
    private readonly sinks: readonly RecordSink[],
    private readonly scene: ServoScene,
    private readonly inputs: RingReader,
  ) {}

  write(timing: TickTiming): void {
    const { sample, scene } = this;
    let hasSentVoxels = false;
    sample[Sample.time] = timing.now / 1000;
    sample[Sample.tickTime] = timing.tickTime / 1000;
    sample[Sample.lateTicks] = timing.lateTicks;
    sample[Sample.lostInputs] = this.inputs.lost;
    this.describeBorrowed();
    for (let device = 0; device < scene.devices.length; device++) {
      const { loop } = scene.devices[device];
      if (!loop.tool) continue;
      this.describeDevice(loop, loop.tool);
      sample[Sample.minimumCount] = writeMinima(sample, minimaIn(sample), loop.tool);
      sample[Sample.voxelCount] = hasSentVoxels
        ? 0
        : this.voxels.write(sample, voxelsIn(sample), scene.simulation.volumes.all);
      sample[Sample.voxelBody] = this.voxels.body;
      hasSentVoxels = true;
      this.writeTail(device, loop.tool);
      this.sinks[device].write(sample, sampleLength(sample));
    }
  }

  private describeDevice(loop: DeviceLoop, { state, tips, mover }: Tool): void {
    const { sample } = this;
    sample[Sample.tool] = state.spec.id;
    writePose(sample, Sample.toolPose, state.pose);
    composePoses(this.grip, state.pose, state.spec.grip);
    writePose(sample, Sample.grip, this.grip);
    writePose(sample, Sample.handle, loop.handle);
    copy3(sample, Sample.force, loop.force, 0);
    copy3(sample, Sample.torque, loop.torque, 0);
    sample[Sample.buttons] = loop.sample.buttons;
    sample[Sample.reports] = mover ? mover.forecast.reportCount : 0;
    sample[Sample.faults] = loop.faults;
    sample[Sample.state] = loop.state;
    sample[Sample.clampedTicks] = loop.safety.clampedTicks;
    sample[Sample.stiffness] = state.stiffnessShare * state.spec.stiffness;
    sample[Sample.boxBody] = state.boxBody;
    sample[Sample.boxPiece] = state.boxPiece;
    this.describeDent(Sample.dent, tips.length > 0 ? tips[0].dent : undefined);
    sample[Sample.touchedCount] = state.touchedCount;
    for (let i = 0; i < state.touchedCount; i++) sample[Sample.touched + i] = state.touched[i];
  }

  private writeTail(device: number, tool: Tool): void {
    const { sample, contacts } = this;
    const { tips, state } = tool;
    const tail = tailIn(sample);
    sample[tail + SampleTail.device] = device;
    sample[tail + SampleTail.gripForce] = state.gripForce;
    sample[tail + SampleTail.deviceOpening] = state.deviceOpening;
    for (let i = 0; i < 2; i++)
      copy3(sample, tail + SampleTail.fingers + 3 * i, i < tips.length ? tips[i].state.pose : state.pose, 0);
    this.describeDent(tail + SampleTail.secondDent, tips.length > 1 ? tips[1].dent : undefined);
    this.scene.simulation.tools.listContacts(tool, contacts);
    sample[tail + SampleTail.contactCount] = contacts.count;
    copyRange(sample, tail + SampleTail.contacts, contacts.values, 0, contacts.count * Contact.stride);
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

  private describeDent(at: number, dent: Dent | undefined): void {
    const { sample } = this;
    sample[at + DentRecord.body] = dent?.body ? dent.body.id : 0;
    if (!dent?.body) return;
    copy3(sample, at + DentRecord.centre, dent.centre, 0);
    copy3(sample, at + DentRecord.normal, dent.normal, 0);
    sample[at + DentRecord.depth] = dent.depth;
    sample[at + DentRecord.radius] = dent.material.dentRadius * dent.scale;
  }
}
