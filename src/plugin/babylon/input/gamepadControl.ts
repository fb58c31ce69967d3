import { pastDeadZone, STEERING_SPEED } from "../../devices/rateHandle.js";
import { Rumble } from "../../devices/rumble.js";
import { vec3 } from "../../math/vector.js";
import type { Cursor } from "../cursor/cursor.js";
import type { Steering } from "./steering.js";

const DEAD_ZONE = 0.15;
/** Radians a second. */
const TURN_RATE = 1.5;
/** Seconds. A longer frame moves the handle no farther. */
const LONGEST_FRAME = 0.1;
/** Metres at the hand that the sticks can push the handle into a surface. */
const DEEPEST_PRESS = 0.005;
/** Milliseconds. Each rumble ends by itself, so a page that stops drawing stops rumbling. */
const RUMBLE_LENGTH = 45;
/** Of the standard layout. */
const Button = { a: 0, b: 1, leftShoulder: 4, rightTrigger: 7 } as const;

/** Moves the simulated handle with any gamepad, and rumbles it. Browsers offer gamepads only to the page's own thread. */
export class GamepadControl {
  private readonly rumble = new Rumble();
  private readonly force = vec3();
  private lastTime = performance.now();
  private buttons = 0;
  /** How far the right trigger is pulled, while it works a gripper. */
  private trigger = 0;
  private rumbling: Gamepad | undefined;

  constructor(
    private readonly steering: Steering,
    private readonly cursor: Cursor,
    private readonly onButton: () => void,
  ) {}

  update(): void {
    const now = performance.now();
    const dt = Math.min(LONGEST_FRAME, (now - this.lastTime) / 1000);
    this.lastTime = now;
    const pad = navigator.getGamepads().find((candidate) => candidate?.connected);
    if (!pad) return;
    this.steer(pad, dt);
    this.force.set(this.cursor.force.asArray());
    this.rumble.follow(this.force, { dt });
    const { weak, strong } = this.rumble;
    if (weak + strong === 0) this.dispose();
    else {
      this.rumbling = pad;
      const effect = { duration: RUMBLE_LENGTH, weakMagnitude: weak, strongMagnitude: strong };
      pad.vibrationActuator?.playEffect("dual-rumble", effect).catch(() => {});
    }
  }

  dispose(): void {
    this.rumbling?.vibrationActuator?.reset().catch(() => {});
    this.rumbling = undefined;
  }

  private steer(pad: Gamepad, dt: number): void {
    const { steering, cursor } = this;
    const { handle } = steering;
    const isDown = (button: number): boolean => pad.buttons[button]?.pressed === true;
    const [right, down, roll, near] = [0, 1, 2, 3].map((axis) => pastDeadZone(pad.axes[axis] || 0, DEAD_ZONE));
    const isGripper = cursor.spec.kind === "gripper";
    const trigger = isGripper ? pad.buttons[Button.rightTrigger]?.value || 0 : 0;
    if (isGripper && trigger !== this.trigger) cursor.deviceOpening = (1 - Math.min(1, trigger)) * cursor.spec.opening;
    this.trigger = trigger;
    const buttons =
      (isDown(Button.a) || (!isGripper && isDown(Button.rightTrigger)) ? 1 : 0) | (isDown(Button.b) ? 2 : 0);
    if (buttons === this.buttons && !(right || down || roll || near)) return;
    if (buttons !== this.buttons) {
      this.onButton();
      handle.buttons = this.buttons = buttons;
    }
    const [step, turn] = [STEERING_SPEED * dt, TURN_RATE * dt];
    const before = handle.position.clone();
    if (isDown(Button.leftShoulder)) steering.turn(turn * right, -turn * down, turn * roll);
    else steering.shift(step * right, -step * down, -step * near);
    const depth = handle.position.subtract(cursor.position);
    const deepest = DEEPEST_PRESS * steering.scale;
    if (cursor.force.length() > 0.5 && depth.length() > deepest && !before.equals(handle.position)) {
      handle.position.copyFrom(cursor.position).addInPlace(depth.normalize().scale(deepest));
    }
    handle.isLifted = false;
    handle.hasMoved = true;
    handle.send();
  }
}
