import type { Body } from "../../dynamics/body.js";
import type { SurfacePlace } from "../../geometry/surfacePlace.js";
import type { TriangleTree } from "../../geometry/triangleTree.js";
import type { Clock } from "../../math/clock.js";
import { rotate, unrotate } from "../../math/pose.js";
import type { FrictionCone } from "./frictionCone.js";
import type { PointPresses } from "./pointPresses.js";
import type { Supports } from "./supports.js";

/** Where surfaces hold a massless point or sphere: the proxy of Ruspini, Kolarov and Khatib 1997. */
export interface SurfaceProxy {
  /** Of its centre. */
  readonly position: Float64Array;
  /** What it mainly rests on, and where. */
  readonly body: Body | undefined;
  readonly place: SurfacePlace;
  /** Whether that one smooth surface is all that holds it. */
  readonly isOnOneSurface: boolean;
  /** The way that surfaces push it, as a unit vector. */
  readonly normal: Float64Array;
  /** Puts it somewhere, through anything between. */
  placeAt(position: Float64Array): void;
  letGo(): void;
  /** Lets the bodies that have moved carry or push it, and starts to feel those that it is outside. */
  keepUpWithBodies(clock: Clock, presses: PointPresses): void;
  /** Goes as near to the cone's target as surfaces and their friction let it. */
  move(cone: FrictionCone): void;
  /** Writes where its centre is when it just touches the surface that it rests on. */
  readRest(out: Float64Array): void;
  /** Adds the surfaces that hold it, the main one first. */
  listSupports(supports: Supports): void;
  /** Draws a place for its centre back to where any body but one would stop it. Returns whether it had to. */
  shorten(target: Float64Array, ignored: Body): boolean;
  /** Goes through a body, which it then does not feel until it is out. */
  breakThrough(body: Body, target: Float64Array): void;
  /** Goes back to its side of a body whose triangles were `former`. */
  keepSide(body: Body, former: TriangleTree): void;
}

/** Turns a vector as a body has turned in the last tick. */
export function turnWith(body: Body, vector: Float64Array): void {
  unrotate(vector, 0, body.lastPose, vector, 0);
  rotate(vector, 0, body.pose, vector, 0);
}
