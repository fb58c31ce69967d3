import { MAX_TOOLS } from "../collision/contactRecords.js";
import type { CollisionFilter } from "../collision/filter.js";
import { ALL_GROUPS, DEFAULT_GROUP } from "../collision/filter.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { copyPose, createPose, type Pose } from "../math/pose.js";
import { PoseGlide } from "../math/poseGlide.js";
import type { Shape } from "../shapes/shape.js";
import type { Volume } from "../volumes/volumeSet.js";
import type { DynamicBody } from "./dynamicBody.js";
import type { Mover } from "./mover.js";
import type { RigidBody } from "./rigidBody.js";

/** A touchable shape in the simulation. A tool's own body has minus the tool's id. */
export class Body implements CollisionFilter {
  readonly glide = new PoseGlide();
  readonly pose: Pose = this.glide.pose;
  readonly lastPose = createPose();
  /** Counts the times that it has jumped. What was known of its contacts before a jump is void. */
  placement = 0;
  isMoving = false;
  /** It stops dynamic bodies, even if its material lets every tool through. */
  isScenery = false;
  group = DEFAULT_GROUP;
  mask = ALL_GROUPS;
  /** Above 0 if it is a tool's own body. Of two tools, the one of higher rank finds the contacts between them. */
  toolRank = 0;
  /** Set while its tool is lifted, and touches nothing. */
  isAbsent = false;
  /** Set while it has a mass and is no tool. */
  dynamic: DynamicBody | undefined = undefined;
  /** Both are set while a solve moves it, as a dynamic body or as a tool. */
  mover: Mover | undefined = undefined;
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
