import { KeyboardEventTypes, type KeyboardInfo } from "@babylonjs/core/Events/keyboardEvents.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Cursor } from "../cursor/cursor.js";
import type { Steering } from "./steering.js";

/** Right, up and away, by place on the keyboard. Cameras and games already use the arrows and WASD. */
const KEYS = new Map([
  ["KeyJ", [-1, 0, 0]],
  ["KeyL", [1, 0, 0]],
  ["KeyI", [0, 1, 0]],
  ["KeyK", [0, -1, 0]],
  ["KeyU", [0, 0, -1]],
  ["KeyO", [0, 0, 1]],
]);
/** Metres a second at the hand, and radians a second with Shift. */
const SPEED = 0.04;
const TURN_RATE = 1.2;
/** Seconds. A longer frame moves the handle no farther. */
const LONGEST_FRAME = 0.25;

/** Metres a second at the hand by which H opens a gripper. At the default stiffness that eases it by 1.5 N a second. */
const EASING_SPEED = 0.006;

/** Moves the handle while keys are held. Space presses the grasp button, and again lets it go. G closes and opens a gripper, and H eases it. */
export class KeyboardControl {
  private readonly observers: { remove(): void }[];
  private readonly down = new Set<string>();
  private isTurning = false;
  private lastTime = 0;
  /** While H is held, the opening that has been asked for. */
  private eased: number | undefined;

  constructor(
    scene: Scene,
    private readonly steering: Steering,
    private readonly cursor: Cursor,
    private readonly onButton: () => void,
  ) {
    this.observers = [
      scene.onKeyboardObservable.add((info) => this.handle(info)),
      // A key let go elsewhere is never reported.
      scene.getEngine().onCanvasBlurObservable.add(() => {
        this.down.clear();
        this.eased = undefined;
      }),
    ];
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove();
  }

  update(): void {
    const { steering } = this;
    const now = performance.now() / 1000;
    const elapsed = Math.min(LONGEST_FRAME, now - this.lastTime);
    const step = elapsed * (this.isTurning ? TURN_RATE : SPEED);
    this.lastTime = now;
    if (this.eased !== undefined && this.cursor.spec.kind === "gripper") {
      this.eased += EASING_SPEED * steering.scale * elapsed;
      this.cursor.deviceOpening = this.eased;
    }
    if (this.down.size === 0) return;
    for (const code of this.down) {
      const [right, up, away] = (KEYS.get(code) as number[]).map((sign) => sign * step);
      if (this.isTurning) steering.turn(right, up, away);
      else steering.shift(right, up, away);
    }
    steering.handle.send();
  }

  private handle({ type, event }: KeyboardInfo): void {
    const { handle } = this.steering;
    const { cursor } = this;
    const isDown = type === KeyboardEventTypes.KEYDOWN;
    this.update();
    this.isTurning = event.shiftKey;
    if (!isDown) this.down.delete(event.code);
    if (!isDown && event.code === "KeyH") this.eased = undefined;
    if (!isDown || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    if (KEYS.has(event.code)) this.down.add(event.code);
    else if (event.code === "Space") {
      event.preventDefault();
      this.onButton();
      handle.buttons ^= 1 << (cursor.graspButton ?? 0);
    } else if (cursor.spec.kind !== "gripper") return;
    else if (event.code === "KeyG") cursor.deviceOpening = cursor.gripForce > 0 ? cursor.spec.opening : 0;
    else if (event.code === "KeyH") this.eased = cursor.deviceOpening;
    else return;
    handle.isLifted = false;
    handle.hasMoved = true;
    handle.send();
  }
}
