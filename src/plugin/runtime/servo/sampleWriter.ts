import type { Body } from "../../dynamics/body.js";
import type { DynamicBody } from "../../dynamics/dynamicBody.js";
import { composePoses, createPose, writePose } from "../../math/pose.js";
import { copy3, copyRange } from "../../math/vector.js";
import { writeMinima } from "../../tools/clearance.js";
import { CoupledTool } from "../../tools/coupled/coupledTool.js";
import type { Dent } from "../../tools/point/dent.js";
import { PointTool } from "../../tools/point/pointTool.js";
import { Borrowed, minimaIn, Sample, sampleLength, voxelsIn } from "../transport/protocol.js";
import type { RecordSink, RingReader } from "../transport/recordRing.js";
import type { TickTiming } from "./pacer.js";
import type { RemoteLink } from "./remoteLink.js";
import type { ServoScene } from "./servoScene.js";
import { VolumeFeed } from "./volumeFeed.js";

/** Tells the page what each tick did. */
export class SampleWriter {
  readonly voxels = new VolumeFeed();
  private readonly grip = createPose();
  private readonly sample = new Float64Array(Sample.length);

  constructor(
    private readonly samples: RecordSink,
    private readonly scene: ServoScene,
    private readonly link: RemoteLink,
    private readonly inputs: RingReader,
  ) {}

  write(timing: TickTiming): void {
    const { sample } = this;
    const { loop } = this.scene;
    const { tool } = loop;
    if (!tool) return;
    const { state } = tool;
    const tips = tool instanceof CoupledTool ? tool.tips : undefined;
    sample[Sample.time] = timing.now / 1000;
    sample[Sample.tool] = state.spec.id;
    writePose(sample, Sample.toolPose, state.pose);
    composePoses(this.grip, state.pose, state.spec.grip);
    writePose(sample, Sample.grip, this.grip);
    writePose(sample, Sample.handle, loop.handle);
    copy3(sample, Sample.force, loop.force, 0);
    copy3(sample, Sample.torque, loop.torque, 0);
    sample[Sample.buttons] = loop.sample.buttons;
    sample[Sample.lateTicks] = timing.lateTicks;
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
    sample[Sample.tickTime] = timing.tickTime / 1000;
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
}
