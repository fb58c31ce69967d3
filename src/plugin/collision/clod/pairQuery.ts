import { createPose, createTwist } from "../../math/pose.js";

/** The terms of one query between a tool and a body. Everything is in the body's frame. */
export class PairQuery {
  /** The last pose of the tool that is known to be on the right side of every triangle. */
  readonly safePose = createPose();
  /** The pose to find contacts at. */
  readonly pose = createPose();
  /** Each point x of the tool is expected to move by `shift + turn × x`. */
  readonly motion = createTwist();
  /** Contacts are wanted within this distance of the expected motion. */
  margin = 0.5;
  /** No contact that is wanted is farther than this. */
  reach = 0.5;
  /** The gap at which the tool rests. */
  skin = 0.5;
  /** Whether fine detail is measured afterwards, and how far above the triangles it may rise. */
  isTextured = false;
  relief = 0.5;
  /** The weighted surface deviation that a contact may have. */
  tolerance = 0.5;
  /** Pairs of patches measured so far. */
  tests = 0;

  constructor() {
    this.relief = 0;
  }
}
