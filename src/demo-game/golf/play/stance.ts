import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Hole } from "../course/holes.js";
import { heightAt, roomAt } from "../course/layout.js";
import { BALL } from "./ball.js";

/** Metres from the ball's centre back to the club's face: at address, and at most. */
const ADDRESS = 0.07;
const LONGEST_BACKSWING = 0.26;
/** Metres past the ball's centre at which a swing stops. */
const FOLLOW_THROUGH = 0.03;
/** Metres: a club's head is this deep, and reaches this far to each side. */
const HEAD = { depth: 0.045, halfWidth: 0.06 };
const STEP = 0.01;

/** The way that a yaw looks: 0 is -Z, and more turns to the left. */
export function headingOf(yaw: number): Vector3 {
  return new Vector3(-Math.sin(yaw), 0, -Math.cos(yaw));
}

export function yawOf(x: number, z: number): number {
  return Math.atan2(-x, -z);
}

/** The shorter turn from one yaw to another. */
export function turnBetween(from: number, to: number): number {
  return Math.atan2(Math.sin(to - from), Math.cos(to - from));
}

/** The straight line along which a club is swung at a ball. It lies flat on the ground there. */
export class Stance {
  readonly rotation: Quaternion;
  /** Metres by which the face can be drawn back before it meets a wall or rising ground. */
  readonly longest: number;
  private readonly origin: Vector3;
  private readonly back: Vector3;
  private readonly right: Vector3;

  constructor(
    private readonly hole: Hole,
    ball: Vector3,
    yaw: number,
    clearance: number,
  ) {
    const slope = (dx: number, dz: number): number =>
      (heightAt(hole, ball.x + dx, ball.z + dz) - heightAt(hole, ball.x - dx, ball.z - dz)) / (2 * HEAD.depth);
    const up = new Vector3(-slope(HEAD.depth, 0), 1, -slope(0, HEAD.depth)).normalize();
    this.right = headingOf(yaw).cross(up).normalize();
    this.back = this.right.cross(up);
    this.rotation = Quaternion.RotationQuaternionFromAxis(this.right, up, this.back);
    this.origin = ball.add(up.scale(clearance - BALL.radius));
    this.origin.y += Math.max(
      0,
      ...[-FOLLOW_THROUGH, 0, ADDRESS].map((behind) => this.burialAt(behind) + clearance / 2),
    );
    let longest = ADDRESS;
    while (longest < LONGEST_BACKSWING && this.isClearAt(longest + STEP)) longest += STEP;
    this.longest = longest;
  }

  /** Where the club's origin is when it is drawn back by this part of the way. */
  drawnBack(part: number): Vector3 {
    return this.at(ADDRESS + part * (this.longest - ADDRESS));
  }

  get finish(): Vector3 {
    return this.at(-FOLLOW_THROUGH);
  }

  private at(behind: number): Vector3 {
    return this.origin.add(this.back.scale(behind));
  }

  private cornersAt(behind: number): Vector3[] {
    return [behind, behind + HEAD.depth].flatMap((along) =>
      [-HEAD.halfWidth, HEAD.halfWidth].map((across) => this.at(along).add(this.right.scale(across))),
    );
  }

  /** How far the sole would be under the ground. */
  private burialAt(behind: number): number {
    return Math.max(...this.cornersAt(behind).map(({ x, y, z }) => heightAt(this.hole, x, z) - y));
  }

  private isClearAt(behind: number): boolean {
    return this.burialAt(behind) < 0 && this.cornersAt(behind).every(({ x, z }) => roomAt(this.hole, x, z) > STEP);
  }
}
