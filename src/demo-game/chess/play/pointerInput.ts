import { CreatePickingRay, type Ray } from "@babylonjs/core/Culling/ray.core.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ChessSet } from "../scene/chessSet.js";
import type { Piece } from "../scene/piece.js";
import { centreOf, levelDistance, SQUARE, squareUnder } from "../scene/squares.js";
import type { Hand } from "./hand.js";

/** Metres round a piece's outline that count as pointing at it. */
const MARGIN = 0.002;
/** Metres that the pointer travels while a piece comes under it from where it stood: in a drag, and after a click. */
const CATCH_UP = { dragged: 0.8 * SQUARE, clicked: 0.2 * SQUARE };
/** Pixels of the wheel that lower a piece all the way. */
const WHEEL_RANGE = 200;

interface Grab {
  readonly piece: Piece;
  /** The point of the board that was behind the pointer. On a tall piece, that is a square or two away. */
  readonly start: Vector3;
  travelled: number;
  hasLeftSquare: boolean;
  isFirstPress: boolean;
}

/** Mouse, pen and touch: drag and drop, or press twice. What it does not use goes on to the camera. */
export class PointerInput {
  isEnabled = true;
  /** A piece that the mouse is over and could pick up. */
  hovered: Piece | undefined;
  private grab: Grab | undefined;
  /** The pointers that are down on a piece. The first carries it, and a second lowers it. */
  private pressed: number[] = [];
  private wheeled = 0;

  constructor(
    private readonly scene: Scene,
    private readonly canvas: HTMLCanvasElement,
    private readonly set: ChessSet,
    private readonly hand: Hand,
  ) {
    const listen = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      uses: (event: HTMLElementEventMap[Type]) => boolean,
    ): void => {
      const listener = (event: HTMLElementEventMap[Type]): void => {
        if (this.grab && this.grab.piece !== hand.hold?.piece) this.grab = undefined;
        if (this.isEnabled && event.target === canvas && uses(event)) event.stopPropagation();
      };
      // On the way down to the canvas, so ahead of the camera.
      canvas.parentElement?.addEventListener(type, listener, { capture: true, passive: false });
    };
    listen("pointerdown", (event) => this.press(event));
    listen("pointermove", (event) => this.move(event));
    listen("pointerup", (event) => this.lift(event));
    listen("pointercancel", (event) => this.lift(event));
    listen("wheel", (event) => this.wheel(event));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  /** From 0 to 1. A trackpad's stray nudge counts for nothing. */
  get lowering(): number {
    if (this.pressed.length > 1) return 1;
    return this.hand.hold && this.wheeled > WHEEL_RANGE / 5 ? this.wheeled / WHEEL_RANGE : 0;
  }

  private press(event: PointerEvent): boolean {
    const { hand } = this;
    if (event.button !== 0) {
      hand.cancel();
      return false;
    }
    if (this.pressed.length === 0) {
      if (hand.hold && !hand.hold.carrier) return false;
      const ray = this.rayAt(event);
      if (hand.hold) this.follow(ray);
      const piece = this.pieceAt(ray);
      const isAimLegal = hand.hold?.moves.some(({ to }) => to === hand.aim);
      const isAnotherOwn = piece && piece !== hand.hold?.piece && !hand.objectionTo(piece);
      if (piece && (!hand.hold || (isAnotherOwn && !isAimLegal))) this.pickUp(piece, ray);
      if (!hand.hold) return false;
    }
    this.pressed.push(event.pointerId);
    this.canvas.setPointerCapture(event.pointerId);
    this.canvas.focus({ preventScroll: true });
    return true;
  }

  private pickUp(piece: Piece, ray: Ray): void {
    this.hand.pickUp(piece);
    this.wheeled = 0;
    this.hovered = undefined;
    this.grab = { piece, start: boardPoint(ray), travelled: 0, hasLeftSquare: false, isFirstPress: true };
  }

  private move(event: PointerEvent): boolean {
    const { hand, pressed } = this;
    const isHovering = pressed.length === 0 && event.buttons === 0;
    if (pressed[0] === event.pointerId || (isHovering && this.grab)) this.follow(this.rayAt(event));
    const piece = isHovering && !hand.hold ? this.pieceAt(this.rayAt(event)) : undefined;
    this.hovered = piece && !hand.objectionTo(piece) ? piece : undefined;
    return pressed.includes(event.pointerId);
  }

  private lift(event: PointerEvent): boolean {
    const { hand, grab, pressed } = this;
    if (!pressed.includes(event.pointerId)) return false;
    this.pressed = pressed.filter((id) => id !== event.pointerId);
    if (pressed[0] !== event.pointerId) return true;
    if (event.type === "pointercancel") hand.cancel();
    else if (grab?.isFirstPress && !grab.hasLeftSquare) grab.isFirstPress = false;
    else hand.drop();
    return true;
  }

  private wheel(event: WheelEvent): boolean {
    if (!this.hand.hold?.carrier) return false;
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 33 * event.deltaY;
    this.wheeled = Math.min(WHEEL_RANGE, Math.max(0, this.wheeled + pixels));
    event.preventDefault();
    return true;
  }

  /** Aims the held piece at a piece that it can capture, or else at the board. */
  private follow(ray: Ray): void {
    const { grab, hand } = this;
    if (!hand.hold?.carrier) return;
    const { piece, moves, carrier } = hand.hold;
    const point = boardPoint(ray);
    let lag = 0;
    if (grab) {
      grab.travelled = Math.max(grab.travelled, levelDistance(point, grab.start));
      lag = Math.max(0, 1 - grab.travelled / (grab.isFirstPress ? CATCH_UP.dragged : CATCH_UP.clicked));
      point.addInPlace(piece.home.position.subtract(grab.start).scale(lag));
    }
    const pointedAt = this.set.pick(ray.origin, ray.direction, 0, (other) => other !== piece)?.square;
    const capture = moves.find(({ from, to, flags }) => (flags.includes("e") ? to[0] + from[1] : to) === pointedAt);
    carrier.goal.copyFrom(capture && lag === 0 && !carrier.isLowered ? centreOf(capture.to) : point);
    if (grab && hand.aim !== piece.square) grab.hasLeftSquare = true;
  }

  private pieceAt(ray: Ray): Piece | undefined {
    const { set, hand } = this;
    const pick = (accepts: (piece: Piece) => boolean): Piece | undefined =>
      set.pick(ray.origin, ray.direction, MARGIN, (piece) => !piece.isHeld && accepts(piece));
    const first = pick(() => true) ?? set.pieceOn(squareUnder(boardPoint(ray)));
    if (!first || hand.objectionTo(first) || hand.movesOf(first).length > 0) return first;
    // A hemmed-in king hides half of the pawn before it, and the pawn is what is meant.
    return pick((piece) => piece !== first && !hand.objectionTo(piece)) ?? first;
  }

  private rayAt({ clientX, clientY }: MouseEvent): Ray {
    const { left, top } = this.canvas.getBoundingClientRect();
    return CreatePickingRay(this.scene, clientX - left, clientY - top, null, this.scene.activeCamera);
  }
}

/** Where a ray meets the plane of the squares. One that goes over the horizon gives a point far away. */
function boardPoint({ origin, direction }: Ray): Vector3 {
  return origin.add(direction.scale(origin.y / Math.max(0.01, -direction.y))).multiplyByFloats(1, 0, 1);
}
