import type { Pose } from "../math/pose.js";
import { composePoses, createPose, relativePose } from "../math/pose.js";
import { copy3 } from "../math/vector.js";

/** How the frame in which a mover's contacts are found follows its rigid body. */
export interface GeometryFrame {
  readonly pose: Pose;
  /** The fraction of the rigid body's turns that the frame makes. */
  readonly turning: number;
  /** Brings the frame to the rigid body, and the rigid body to the frame. */
  follow(rigid: Pose): void;
  lead(rigid: Pose): void;
}

/** A frame that is fixed to its rigid body. */
export class FixedFrame implements GeometryFrame {
  readonly turning = 1;
  private readonly inverse = createPose();

  /** `offset` is the rigid body's pose in the frame. */
  constructor(
    readonly pose: Pose,
    private readonly offset: Pose,
  ) {
    relativePose(this.inverse, offset, createPose());
  }

  follow(rigid: Pose): void {
    composePoses(this.pose, rigid, this.inverse);
  }

  lead(rigid: Pose): void {
    composePoses(rigid, this.pose, this.offset);
  }
}

/** A frame at a sphere's centre, on the world's axes. A sphere's contacts hold however fast it spins. */
export class SphereFrame implements GeometryFrame {
  readonly pose = createPose();
  readonly turning = 0;

  follow(rigid: Pose): void {
    copy3(this.pose, 0, rigid, 0);
  }

  lead(rigid: Pose): void {
    copy3(rigid, 0, this.pose, 0);
  }
}
