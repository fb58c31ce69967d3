import {
  composePoses,
  copyPose,
  createPose,
  type Pose,
  refreshPose,
  relativePose,
  rotate,
  unrotate,
} from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3 } from "../math/vector.js";

const scaled = createPose();

/** Where the device's workspace lies in the scene. It is the one place where units and handedness change. */
export class Workspace {
  /** The centre, and the turn from the device's axes, once mirrored, to the scene's. */
  readonly pose = createPose();
  /** Scene units for each metre. */
  scale = UNSET;

  /** In a left-handed scene the device's Z is reversed. */
  constructor(private readonly isLeftHanded: boolean) {
    this.scale = 1;
  }

  poseToScene(out: Pose, device: Pose): void {
    copyPose(scaled, device);
    for (let axis = 0; axis < 3; axis++) scaled[axis] *= this.scale;
    this.mirrorPose(scaled);
    composePoses(out, this.pose, scaled);
  }

  poseToDevice(out: Pose, scene: Pose): void {
    relativePose(out, this.pose, scene);
    for (let axis = 0; axis < 3; axis++) out[axis] /= this.scale;
    this.mirrorPose(out);
  }

  /** A wrench keeps its size: the tool has already allowed for the scale. */
  wrenchToDevice(force: Float64Array, torque: Float64Array, sceneForce: Float64Array, sceneTorque: Float64Array): void {
    unrotate(force, 0, this.pose, sceneForce, 0);
    unrotate(torque, 0, this.pose, sceneTorque, 0);
    this.mirrorWrench(force, torque);
  }

  wrenchToScene(
    force: Float64Array,
    torque: Float64Array,
    deviceForce: Float64Array,
    deviceTorque: Float64Array,
  ): void {
    copy3(force, 0, deviceForce, 0);
    copy3(torque, 0, deviceTorque, 0);
    this.mirrorWrench(force, torque);
    rotate(force, 0, this.pose, force, 0);
    rotate(torque, 0, this.pose, torque, 0);
  }

  /** A mirror reverses a position along its normal, but an axis of rotation across it. */
  private mirrorPose(pose: Pose): void {
    if (!this.isLeftHanded) return;
    for (let i = 2; i < 5; i++) pose[i] = -pose[i];
    refreshPose(pose);
  }

  private mirrorWrench(force: Float64Array, torque: Float64Array): void {
    if (!this.isLeftHanded) return;
    force[2] = -force[2];
    torque[0] = -torque[0];
    torque[1] = -torque[1];
  }
}
