import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { heightAt } from "../course/layout.js";
import type { GolfRound } from "../play/golfRound.js";
import { headingOf, turnBetween } from "../play/stance.js";

/** Seconds in which the camera goes 63% of the way. */
const LAG = 0.22;
/** Of the camera's distance. For a mouse it looks this far past the ball, and for a device this far over it. */
const LOOK = { ahead: 0.24, above: 0.05 };
/** Metres or radians from its goal at which it has arrived. */
const ARRIVED = 0.004;

/** Keeps the ball in view, and comes round behind it for each stroke. At address the player may orbit freely. */
export class FollowCamera {
  /** Set it to bring the camera round behind the aim. */
  isTurning = true;

  constructor(
    private readonly camera: ArcRotateCamera,
    private readonly round: GolfRound,
  ) {}

  /** The way that it looks, as a yaw. */
  get yaw(): number {
    return Math.PI / 2 - this.camera.alpha;
  }

  /** Returns whether it is still on its way. */
  update(dt: number): boolean {
    const { camera, round } = this;
    const { ball, aim, course, isScripted } = round;
    const ease = 1 - Math.exp(-dt / LAG);
    const turn = this.isTurning ? turnBetween(this.yaw, aim.yaw) : 0;
    camera.alpha -= ease * turn;
    this.isTurning = Math.abs(turn) > ARRIVED;
    const goal = ball.position.add(headingOf(this.yaw).scale(isScripted ? LOOK.ahead * camera.radius : 0));
    goal.y = heightAt(course.hole, ...ball.spot) + (isScripted ? 0 : LOOK.above * camera.radius);
    const distance = Vector3.Distance(camera.target, goal);
    Vector3.LerpToRef(camera.target, goal, distance < ARRIVED / 10 ? 1 : ease, camera.target);
    course.tendFlag(ball.position, ease);
    return this.isTurning || distance > ARRIVED;
  }
}
