import { inBothDetails } from "./details.js";
import type { Finish, Model } from "./glb.js";
import { ball } from "./shapes/golfBall.js";
import { putter } from "./shapes/putter.js";
import { wedge } from "./shapes/wedge.js";

const BALL_COVER: Finish = { colour: [0.92, 0.92, 0.9], metallic: 0, roughness: 0.3 };
/** The vertices carry the colours. Only partly metallic, since bare metal is black with nothing to reflect. */
const CLUB: Finish = { colour: [1, 1, 1], metallic: 0.5, roughness: 0.35 };

export function golfSet(): Model[] {
  return [...inBothDetails({ ball }, BALL_COVER), ...inBothDetails({ putter, wedge }, CLUB)];
}
