import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Square } from "chess.js";
import type { ChessSet } from "../scene/chessSet.js";
import { centreOf, SQUARE, squareUnder } from "../scene/squares.js";
import type { Hand } from "./hand.js";

/** In quarter turns from the way towards the camera. */
const ARROWS = new Map([
  ["ArrowDown", 0],
  ["ArrowLeft", 1],
  ["ArrowUp", 2],
  ["ArrowRight", 3],
]);

/** The arrows choose a square as the camera sees the board, and Enter picks up and puts down. */
export class KeyboardInput {
  isEnabled = true;
  /** There is none until a key is used, or once the pointer is. */
  square: Square | undefined;
  isLowering = false;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly camera: ArcRotateCamera,
    private readonly set: ChessSet,
    private readonly hand: Hand,
  ) {
    const onKey = (event: KeyboardEvent): void => {
      this.isLowering = event.shiftKey;
      const isOurs = event.target === canvas || event.target === document.body;
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
      if (!this.isEnabled || event.type !== "keydown" || !isOurs || isShortcut || !this.use(event)) return;
      // Or the arrows would turn the camera too.
      event.stopPropagation();
      event.preventDefault();
    };
    for (const type of ["keydown", "keyup"] as const) window.addEventListener(type, onKey, true);
    window.addEventListener("blur", () => Object.assign(this, { isLowering: false }));
    window.addEventListener("pointerdown", () => Object.assign(this, { square: undefined }), true);
  }

  private use({ key, repeat }: KeyboardEvent): boolean {
    const { hand } = this;
    const arrow = ARROWS.get(key);
    if (key === "Escape" || key === "Backspace") {
      hand.cancel();
      return key === "Backspace";
    }
    if (arrow === undefined && key !== "Enter" && key !== " ") return false;
    const square = hand.aim ?? this.square;
    if (!square) this.square = this.camera.position.z > 0 ? "e2" : "e7";
    else if (arrow !== undefined) this.step(square, arrow);
    else if (!repeat) this.press(square);
    return true;
  }

  private step(from: Square, quarterTurns: number): void {
    const angle = (Math.PI / 2) * (Math.round(this.camera.alpha / (Math.PI / 2)) + quarterTurns);
    this.square =
      squareUnder(centreOf(from).add(new Vector3(Math.cos(angle), 0, Math.sin(angle)).scale(SQUARE))) ?? from;
    this.hand.hold?.carrier?.goal.copyFrom(centreOf(this.square));
  }

  private press(square: Square): void {
    const piece = this.set.pieceOn(square);
    if (this.hand.hold) this.hand.drop();
    else if (piece) this.hand.pickUp(piece);
  }
}
