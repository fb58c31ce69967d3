import { createPose, createTwist } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";

export const UNLIMITED_TESTS = 2 ** 30 - 1;

/** The terms of one query between a tool and a body. Everything is in the body's frame. */
export class PairQuery {
  /** The last pose of the tool that is known to be on the right side of every triangle. */
  readonly safePose = createPose();
  /** The pose to find contacts at. */
  readonly pose = createPose();
  /** Each point x of the tool is expected to move by `shift + turn × x`. */
  readonly motion = createTwist();
  /** Contacts are wanted within this distance of the expected motion. */
  margin = UNSET;
  /** No contact that is wanted is farther than this. */
  reach = UNSET;
  /** The gap at which the tool rests. */
  skin = UNSET;
  /** Whether fine detail is measured afterwards, and how far above the triangles it may rise. */
  isTextured = false;
  relief = UNSET;
  /** Above 0 if minima of distance are wanted from this far, and their own search cannot keep up. The field then hints at them. */
  lookout = UNSET;
  /** The weighted surface deviation that a contact may have. */
  tolerance = UNSET;
  /** Pairs of patches measured so far. */
  tests = 0;
  /** A search stops, with no answer, when it has made more tests than this. */
  mostTests = UNLIMITED_TESTS;

  constructor() {
    this.relief = this.lookout = 0;
  }
}
