import type { ClodShape } from "./clod/clodPair.js";

/** How a line, a rigid tool or a dynamic body meets bodies. */
export interface MovingGeometry extends ClodShape {
  /** The ends of a line, which are felt by rays. */
  readonly tips: Float64Array;
  /** The gap at which it rests. */
  readonly skin: number;
  /** A cap on the contact tolerance, as a length. */
  readonly largestError: number;
  /** The gap at which it rests in a close fit, or 0 if it never turns to the field. */
  readonly fieldGap: number;
}
