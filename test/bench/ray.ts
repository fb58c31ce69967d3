import { FrontSide, Ray, Vector3 } from "three";
import { fastestPeerTree } from "../support/peer.js";
import { milliseconds } from "./report.js";
import { RADIUS, stroke, strokedBall } from "./strokes.js";

const RAYS = 20_000;
/** Metres: where a ray starts above the ball, and how far it looks. */
export const [RAY_HEIGHT, RAY_LENGTH] = [0.003, 0.006];

let timeRound;

/** Microseconds for one of three-mesh-bvh's `raycastFirst` calls on 100,000 triangles, just now. Targets are in this unit. */
export function timeRay() {
  if (!timeRound) {
    const tree = fastestPeerTree(strokedBall(100_000));
    const rays = stroke(0, RAYS).map(
      (out) => new Ray(new Vector3(...out).multiplyScalar(RADIUS + RAY_HEIGHT), new Vector3(...out).negate()),
    );
    timeRound = () => milliseconds(() => rays.map((ray) => tree.raycastFirst(ray, FrontSide, 0, RAY_LENGTH) !== null));
    timeRound();
  }
  return (1000 * timeRound()) / RAYS;
}
