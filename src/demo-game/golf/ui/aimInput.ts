import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Matrix, Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Viewport } from "@babylonjs/core/Maths/math.viewport.js";
import { CLUB_NAMES } from "../play/clubs.js";
import type { GolfRound } from "../play/golfRound.js";
import { headingOf, yawOf } from "../play/stance.js";
import type { FollowCamera } from "./followCamera.js";

/** Pixels: a press this near the ball takes the club, and a pull shorter than this is called off. */
const GRAB = 80;
const DEAD_ZONE = 14;
/** Of the canvas's shorter side: the pull that gives full power. */
const FULL_PULL = 0.34;
/** For one press of a key, in radians and in power. Shift makes both finer. */
const KEY_STEP = { yaw: Math.PI / 90, power: 0.04, fine: 0.25 };
/** Metres that a free club is pressed down by one notch of the wheel, and at most. */
const PRESS = { notch: 0.005, deepest: 0.015, highest: 0.09 };

/** Mouse, touch and keys. A drag that starts near the ball is for the club; any other is left to the camera. */
export class AimInput {
  /** Whether the club follows the pointer, in place of being drawn back and let go. */
  isFreeSwing = false;
  private drag: { readonly id: number; readonly from: Vector2; height: number } | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly camera: ArcRotateCamera,
    private readonly follower: FollowCamera,
    private readonly round: GolfRound,
  ) {
    // In the capture phase of the canvas's parent, so that the camera never hears of a drag that is the club's.
    const listen = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      handle: (event: HTMLElementEventMap[Type]) => boolean,
    ): void =>
      canvas.parentElement?.addEventListener(
        type,
        (event) => {
          if (event.target !== canvas || !handle(event)) return;
          event.stopPropagation();
          event.preventDefault();
        },
        { capture: true, passive: false },
      );
    listen("pointerdown", (event) => this.press(event));
    listen("pointermove", (event) => this.move(event));
    listen("pointerup", (event) => this.lift(event, true));
    listen("pointercancel", (event) => this.lift(event, false));
    listen("wheel", ({ deltaY }) => this.lower(Math.sign(deltaY)));
    window.addEventListener("keydown", (event) => this.pressKey(event) && event.preventDefault());
  }

  get isDragging(): boolean {
    return this.drag !== undefined;
  }

  private get mayAim(): boolean {
    return this.round.phase === "address" && this.round.isScripted && !this.round.hand.isSwinging;
  }

  /** Ends a drag whose stroke has been played. */
  update(): void {
    if (this.round.phase !== "address") this.drag = undefined;
  }

  private press(event: PointerEvent): boolean {
    if (this.drag) return true;
    if (event.button !== 0 || !this.mayAim || !this.isNearBall(event)) return false;
    this.drag = { id: event.pointerId, from: new Vector2(event.clientX, event.clientY), height: 0 };
    this.canvas.setPointerCapture(event.pointerId);
    this.canvas.focus({ preventScroll: true });
    this.round.aim.power = 0;
    if (this.isFreeSwing) this.round.hand.offset = Vector3.Zero();
    return true;
  }

  private move(event: PointerEvent): boolean {
    const { drag, round, canvas } = this;
    if (!drag) canvas.style.cursor = this.mayAim && this.isNearBall(event) ? "grab" : "";
    if (drag?.id !== event.pointerId) return drag !== undefined;
    const pull = new Vector2(event.clientX, event.clientY).subtract(drag.from);
    const onGround = this.toGround(pull);
    if (round.hand.offset) round.hand.offset.set(onGround.x, drag.height, onGround.z);
    else {
      const full = FULL_PULL * Math.min(canvas.clientWidth, canvas.clientHeight);
      round.aim.power = Math.min(1, Math.max(0, (pull.length() - DEAD_ZONE) / (full - DEAD_ZONE)));
      if (round.aim.power > 0) round.aim.yaw = yawOf(-onGround.x, -onGround.z);
    }
    return true;
  }

  private lift(event: PointerEvent, isSwung: boolean): boolean {
    const { hand, aim } = this.round;
    if (this.drag?.id !== event.pointerId) return false;
    this.drag = undefined;
    if (hand.offset) hand.putBack();
    else if (isSwung && aim.power > 0) hand.swing();
    else aim.power = 0;
    return true;
  }

  private lower(notches: number): boolean {
    const { drag } = this;
    const { offset } = this.round.hand;
    if (!drag || !offset) return drag !== undefined;
    offset.y = drag.height = Math.max(-PRESS.deepest, Math.min(PRESS.highest, drag.height - notches * PRESS.notch));
    return true;
  }

  private pressKey({ key, target, shiftKey, ctrlKey, metaKey, altKey, repeat }: KeyboardEvent): boolean {
    const { round } = this;
    const { aim, hand } = round;
    const isOnControl = target instanceof HTMLElement && target.closest("button, a, input, select, summary") !== null;
    if (ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return false;
    const step = shiftKey ? KEY_STEP.fine : 1;
    if (key.toLowerCase() === "c") round.chooseClub(CLUB_NAMES[1 - CLUB_NAMES.indexOf(round.clubName)]);
    else if (round.phase !== "address" || hand.isSwinging || this.drag) return false;
    else if (key === "ArrowLeft" || key === "ArrowRight") {
      aim.yaw += (key === "ArrowLeft" ? step : -step) * KEY_STEP.yaw;
      this.follower.isTurning = true;
    } else if (!round.isScripted) return false;
    else if (key === "ArrowUp" || key === "ArrowDown") {
      aim.power = Math.min(1, Math.max(0, aim.power + (key === "ArrowUp" ? step : -step) * KEY_STEP.power));
    } else if ((key === " " || key === "Enter") && !isOnControl && !repeat && aim.power > 0) hand.swing();
    else return false;
    return true;
  }

  private pixelOf(point: Vector3): Vector2 {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const transform = this.camera.getTransformationMatrix();
    const { x, y } = Vector3.Project(point, Matrix.IdentityReadOnly, transform, new Viewport(left, top, width, height));
    return new Vector2(x, y);
  }

  private isNearBall({ clientX, clientY }: PointerEvent): boolean {
    return Vector2.Distance(this.pixelOf(this.round.ball.position), new Vector2(clientX, clientY)) < GRAB;
  }

  /** The way on the ground, from the ball, that is seen as this many pixels there. */
  private toGround(pull: Vector2): Vector3 {
    const { position } = this.round.ball;
    const { yaw } = this.follower;
    const origin = this.pixelOf(position);
    const [right, ahead] = [yaw - Math.PI / 2, yaw].map((heading) => headingOf(heading).scale(0.01));
    const [a, b] = [right, ahead].map((step) => this.pixelOf(position.add(step)).subtract(origin));
    const area = a.x * b.y - a.y * b.x;
    return right.scale((pull.x * b.y - pull.y * b.x) / area).add(ahead.scale((a.x * pull.y - a.y * pull.x) / area));
  }
}
