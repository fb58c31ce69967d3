import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HapticCursor } from "babylon-haptics";
import type { Hole } from "../course/holes.js";
import { heightAt, roomAt } from "../course/layout.js";
import { type ClubName, SWINGS } from "./clubs.js";
import type { Refinable } from "./refinable.js";
import { Stance, turnBetween } from "./stance.js";

/** What the player has chosen. `power` is from 0 to 1. */
export interface Aim {
  yaw: number;
  power: number;
}

/** What a stroke is played in. */
export interface Setting {
  readonly cursor: HapticCursor;
  readonly hole: Hole;
  readonly ball: Vector3;
  readonly name: ClubName;
  readonly club: Refinable;
}

/** Metres a second, for the gentlest swing. */
const SLOWEST = 0.16;
/** A putt's length goes as the square of its speed. With this exponent, power is finer for short ones. */
const POWER_CURVE = 0.85;
/** Radians in one frame. The club goes straight between poses, and a larger turn would cut through the ball. */
const LARGEST_TURN = 0.5;
/** Metres. A scripted club that is farther than this from its hand has been caught on something. */
const CAUGHT = 0.015;
/** Seconds for which it may be, and for which a swing may go on past its end. */
const PATIENCE = 0.6;
/** Metres over the ground, and from the ball and walls, at which a device's handle is given the club. */
const CLEAR = { height: 0.04, ball: 0.13, wall: 0.08 };

function takeClub({ cursor, club }: Setting, position: Vector3, rotation: Quaternion): void {
  cursor.release();
  club.node.position.copyFrom(position);
  club.node.rotationQuaternion?.copyFrom(rotation);
  club.node.setEnabled(true);
  if (cursor.canGrasp(club.proxy)) cursor.grasp(club.proxy);
}

/** Gives a real device the club, once its handle is in the open. Returns whether it holds it. */
export function offerClub(setting: Setting, yaw: number): boolean {
  const { cursor, club, hole, ball } = setting;
  if (cursor.grasped === club.proxy) return true;
  const { x, y, z } = cursor.devicePosition;
  const isOverWalls = y > heightAt(hole, x, z) + 2 * CLEAR.height;
  const isBetweenWalls = y > heightAt(hole, x, z) + CLEAR.height && roomAt(hole, x, z) > CLEAR.wall;
  const isClear = (isOverWalls || isBetweenWalls) && Vector3.Distance(cursor.devicePosition, ball) > CLEAR.ball;
  if (isClear) takeClub(setting, cursor.devicePosition, Quaternion.RotationAxis(Vector3.Up(), yaw));
  else club.node.setEnabled(false);
  return isClear;
}

/** The hand of someone with a mouse. It only moves the simulated handle: what the club then does is up to contact. */
export class ScriptedHand {
  /** Set it to lead the club freely: metres from its place at address. */
  offset: Vector3 | undefined;
  private yaw = 0;
  /** Seconds. */
  private caughtFor = 0;
  private swingLeft: number | undefined;
  private wantsSwing = false;
  private isAstray = false;

  get isSwinging(): boolean {
    return this.wantsSwing || this.swingLeft !== undefined;
  }

  reset(yaw: number): void {
    this.yaw = yaw;
    this.offset = this.swingLeft = undefined;
    this.wantsSwing = false;
  }

  /** Ends a free swing. The club is put back at address, not led there: the ball may be in the way. */
  putBack(): void {
    this.offset = undefined;
    this.isAstray = true;
  }

  /** The swing starts once the club has come round to the aim. */
  swing(): void {
    this.wantsSwing = this.swingLeft === undefined;
  }

  /** Returns true when a swing has ended without moving the ball. */
  update(setting: Setting, aim: Aim, dt: number): boolean {
    const { cursor, club, hole, ball, name } = setting;
    if (this.swingLeft !== undefined) {
      this.swingLeft -= dt;
      if (this.swingLeft > -PATIENCE) return false;
      this.reset(aim.yaw);
      cursor.release();
      return true;
    }
    const turn = turnBetween(this.yaw, aim.yaw);
    this.yaw += Math.max(-LARGEST_TURN, Math.min(LARGEST_TURN, turn));
    const stance = new Stance(hole, ball, this.yaw, SWINGS[name].clearance);
    const position = stance.drawnBack(aim.power).add(this.offset ?? Vector3.ZeroReadOnly);
    const lag = Vector3.Distance(cursor.position, cursor.devicePosition);
    this.caughtFor = lag > CAUGHT && !this.offset ? this.caughtFor + dt : 0;
    if (cursor.grasped !== club.proxy || this.caughtFor > PATIENCE || this.isAstray) {
      this.caughtFor = 0;
      this.isAstray = false;
      cursor.release();
      cursor.moveTo(position, { rotation: stance.rotation, lifted: true });
      takeClub(setting, position, stance.rotation);
    } else if (this.wantsSwing && Math.abs(turn) < 1e-6 && Vector3.Distance(cursor.position, position) < CAUGHT) {
      const speed = SLOWEST + (SWINGS[name].topSpeed - SLOWEST) * aim.power ** POWER_CURVE;
      this.swingLeft = Vector3.Distance(cursor.devicePosition, stance.finish) / speed;
      this.wantsSwing = false;
      cursor.moveTo(stance.finish, { duration: this.swingLeft });
    } else cursor.moveTo(position, { rotation: stance.rotation });
    return false;
  }
}
