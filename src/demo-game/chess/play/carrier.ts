import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HapticCursor } from "babylon-haptics";
import type { ChessSet } from "../scene/chessSet.js";
import type { Piece } from "../scene/piece.js";
import { BORDER, FIELD, levelDistance, TABLE_TOP } from "../scene/squares.js";

/** Metres: how high a piece is carried, how far it is pressed down at most, and how far out it may go. */
const HOVER = 0.02;
const PRESS = 0.005;
const REACH = 0.42;
/** The share of its height at which a piece is held. */
const GRIP = 0.4;
/** Radians by which a piece leans when it is pressed down. A flat base would ride over the grain; its edge does not. */
const LEAN = { angle: 0.3, axis: new Vector3(0.6, 0, -0.8) };
/** Metres a second. A lowered piece goes slowly enough to topple what it meets, rather than to shoot it away. */
const SPEED = { rising: 1.2, across: 1.2, falling: 0.4, lowered: 0.45 };
/** Seconds in which it covers about two thirds of the way to the pointer. */
const SMOOTHING = 0.035;
/** Metres by which a piece may hang below the hand, under its weight. */
const SAG = 0.004;

/** Carries a piece after a point on the board, for those who have no device to lift it with. */
export class Carrier {
  /** The point that the piece's base goes over. */
  readonly goal: Vector3;
  /** At 0 the piece rises over others. Above that it goes through them, and at 1 it is pressed on the board. */
  lowering = 0;
  /** Where the hand would have the base, if nothing were in the way. */
  private readonly base: Vector3;
  private readonly grip: Vector3;

  /** With a `cursor`, it grasps the piece. Without, it moves the piece itself and nothing is felt. */
  constructor(
    private readonly set: ChessSet,
    private readonly piece: Piece,
    private readonly cursor: HapticCursor | undefined,
  ) {
    this.goal = piece.home.position.clone();
    this.base = piece.home.position.clone();
    this.grip = new Vector3(0, GRIP * piece.kind.height, 0);
    piece.put(piece.home, cursor ? "loose" : "ghost");
    cursor?.moveTo(this.base.add(this.grip), { lifted: true, rotation: Quaternion.Identity() });
    cursor?.grasp(piece.proxy);
  }

  get isFelt(): boolean {
    return this.cursor !== undefined;
  }

  get isLowered(): boolean {
    return this.isFelt && this.lowering > 0;
  }

  update(seconds: number): void {
    const { base, piece, cursor, isLowered } = this;
    const goal = Vector3.Clamp(this.goal, new Vector3(-REACH, 0, -REACH), new Vector3(REACH, 0, REACH));
    const way = goal.subtract(base).multiplyByFloats(1, 0, 1);
    const stride = Math.min(
      way.length() * (1 - Math.exp(-seconds / SMOOTHING)),
      seconds * (isLowered ? SPEED.lowered : SPEED.across),
    );
    const next = base.add(way.normalize().scale(stride));
    // The piece lags behind the hand, so its own way counts as well as the hand's.
    const { position } = piece.mesh;
    const over = (to: Vector3): number =>
      Math.max(...[position, base].map((from) => this.set.clearance(piece, from, to)));
    const height = isLowered ? this.loweredHeight() : Math.max(HOVER, over(goal) + SAG);
    if (isLowered || over(next) <= Math.min(position.y, base.y) + SAG / 2 || this.isStuck(height)) {
      base.set(next.x, base.y, next.z);
    }
    base.y += Math.min(seconds * SPEED.rising, Math.max(-seconds * SPEED.falling, height - base.y));
    const rotation = Quaternion.RotationAxis(
      LEAN.axis,
      LEAN.angle * Math.min(1, Math.max(0, 1 - base.y / (HOVER / 2))),
    );
    if (cursor) cursor.moveTo(base.add(this.grip), { rotation, duration: seconds });
    else piece.put({ position: base, rotation: piece.home.rotation }, "ghost");
  }

  /** The hand is as high as it means to go, and the piece has come under it: waiting would gain nothing. */
  private isStuck(height: number): boolean {
    const { position } = this.piece.mesh;
    return this.base.y >= height && levelDistance(position, this.base) < SAG && position.y > height - 3 * SAG;
  }

  private loweredHeight(): number {
    const { x, z } = this.piece.mesh.position;
    const floor = Math.max(Math.abs(x), Math.abs(z)) > FIELD / 2 + BORDER + this.piece.kind.radius ? TABLE_TOP : 0;
    const pressing = Math.max(0, 2 * this.lowering - 1);
    return HOVER + pressing * (floor - PRESS - HOVER);
  }
}
