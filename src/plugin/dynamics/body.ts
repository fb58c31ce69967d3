import type { SurfaceMaterial } from "../materials/material.js";
import { copyPose, createPose, type Pose } from "../math/pose.js";
import { PoseGlide } from "../math/poseGlide.js";
import type { Shape } from "../shapes/shape.js";
import type { Volume } from "../volumes/volumeSet.js";
import type { DynamicBody } from "./dynamicBody.js";
import type { RigidBody } from "./rigidBody.js";

export const MAX_TOOLS = 16;

/** A touchable shape in the simulation. */
export class Body {
  readonly glide = new PoseGlide();
  readonly pose: Pose = this.glide.pose;
  readonly lastPose = createPose();
  /** Counts the times that it has jumped. What was known of its contacts before a jump is void. */
  placement = 0;
  isMoving = false;
  /** It stops dynamic bodies, even if its material lets every tool through. */
  isScenery = false;
  /** Both are set while it has a mass. */
  dynamic: DynamicBody | undefined = undefined;
  rigid: RigidBody | undefined = undefined;
  /** Set while it is soft. */
  volume: Volume | undefined = undefined;
  /** For each tool's slot, the placement of that tool once it has been seen outside this body; negated if inside. */
  readonly solidFor = new Int32Array(MAX_TOOLS);

  constructor(
    readonly id: number,
    public shape: Shape,
    public material: SurfaceMaterial,
    pose: Pose,
  ) {
    this.jumpTo(pose);
  }

  jumpTo(pose: Pose): void {
    this.glide.jumpTo(pose);
    copyPose(this.lastPose, pose);
    this.forgetContacts();
  }

  forgetContacts(): void {
    this.placement++;
    this.solidFor.fill(0);
  }
}
