import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { IPointerEvent, IWheelEvent } from "@babylonjs/core/Events/deviceInputEvents.js";
import { PointerEventTypes, type PointerInfo } from "@babylonjs/core/Events/pointerEvents.js";
import { Quaternion, Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { toParent } from "../../math/pose.js";
import { vec3 } from "../../math/vector.js";
import type { Cursor } from "../cursor/cursor.js";
import { pointerCamera } from "../cursor/sceneWorkspace.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { SurfacePick } from "./picking.js";
import { pickBody, type ViewRay, viewRay } from "./picking.js";
import type { Steering } from "./steering.js";
import { toolReach } from "./toolReach.js";

/** Metres at the hand: how far over a surface the cursor hovers, and how deep a press goes at first and at most. */
const HOVER = 0.002;
const PRESS = 0.003;
const DEEPEST_PRESS = 0.01;
/** A press goes this many times as deep into a soft volume. */
const SOFT_PRESS = 4;
/** Metres at the hand for one notch of the wheel while holding, and while pressing. */
const NOTCH = 0.004;
const PRESS_NOTCH = 0.001;
const PIXELS_PER_NOTCH = 100;
const RADIANS_PER_PIXEL = 0.01;
/** A second finger's spread, in pixels, that counts as one notch. */
const PINCH_PER_NOTCH = 12;

/** Mouse, pen and touch. The cursor hovers over what the pointer is on; a press pushes into it, or picks it up. */
export class PointerControl {
  /** Whether the last press of the button was the pointer's, which has then already grasped what it should. */
  ownsButton = false;
  private readonly observer: Observer<PointerInfo>;
  /** Where each pointer that is down in this drag is. The first leads. */
  private readonly fingers = new Map<number, Vector2>();
  private pausedCamera: Camera | undefined;
  private depth = PRESS;
  private hasGrasped = false;
  /** Whether this drag has closed a gripper on something. */
  private isPinching = false;

  constructor(
    private readonly scene: Scene,
    private readonly steering: Steering,
    private readonly cursor: Cursor,
    private readonly bodies: ProxyBodies,
    private readonly attempt: (action: () => void) => void,
  ) {
    // Ahead of the camera's own observer, so that a press on a proxy can be kept from it.
    this.observer = scene.onPointerObservable.add((info) => this.handle(info), undefined, true);
  }

  dispose(): void {
    this.observer.remove();
    const [leader] = this.fingers.keys();
    this.lift(leader);
  }

  private handle({ type, event }: PointerInfo): void {
    const pointer = event as IPointerEvent;
    const at = new Vector2(this.scene.pointerX, this.scene.pointerY);
    if (type === PointerEventTypes.POINTERDOWN && pointer.button === 0) this.press(pointer.pointerId, at);
    else if (type === PointerEventTypes.POINTERUP && pointer.button <= 0) this.lift(pointer.pointerId);
    else if (type === PointerEventTypes.POINTERMOVE) this.move(pointer, at);
    else if (type === PointerEventTypes.POINTERWHEEL && this.fingers.size > 0) {
      const { deltaY, deltaX, deltaMode, shiftKey } = event as IWheelEvent;
      const notches = -(deltaY || deltaX) / (deltaMode === 0 ? PIXELS_PER_NOTCH : 3);
      event.preventDefault();
      if (shiftKey) this.steering.turn(0, 0, -0.1 * notches);
      else this.push(notches, at);
      this.steering.handle.send();
    }
  }

  private press(id: number, at: Vector2): void {
    const { handle } = this.steering;
    if (this.fingers.size > 0) {
      if (this.fingers.size === 1) this.fingers.set(id, at);
      return;
    }
    const ray = viewRay(this.scene, at.x, at.y);
    const pick = ray && this.pick(ray);
    if (!ray || !pick || this.isCarrying) return;
    this.hover(ray);
    this.fingers.set(id, at);
    this.pauseCamera();
    this.ownsButton = true;
    this.depth = PRESS;
    handle.buttons = 1;
    if (this.pinch(pick.body)) return;
    if (this.cursor.graspButton === 0 && this.cursor.spec.kind !== "gripper" && this.cursor.canGrasp(pick.body.proxy)) {
      handle.position.copyFrom(pick.point);
      this.attempt(() => this.cursor.grasp(pick.body.proxy));
    }
    this.hasGrasped = this.cursor.grasped !== null;
    if (this.hasGrasped) return;
    handle.isLifted = false;
    handle.send();
    this.stroke(ray);
    handle.send();
  }

  private lift(id: number): void {
    const { handle } = this.steering;
    const [leader] = this.fingers.keys();
    if (!this.fingers.delete(id) || id !== leader) return;
    this.fingers.clear();
    this.resumeCamera();
    if (this.hasGrasped) this.cursor.release();
    const opens = this.isPinching && this.cursor.spec.kind === "gripper" && !this.cursor.isDisposed;
    if (opens) this.cursor.deviceOpening = this.cursor.spec.opening;
    this.hasGrasped = this.isPinching = false;
    handle.buttons = 0;
    handle.isLifted = opens || !this.isCarrying;
    if (handle.isLifted) handle.position.copyFrom(this.cursor.position);
    handle.send();
  }

  private move(event: IPointerEvent, at: Vector2): void {
    const { steering, fingers } = this;
    const ray = viewRay(this.scene, at.x, at.y);
    const from = fingers.get(event.pointerId);
    if (!ray) return;
    if (!from) {
      if (fingers.size === 0 && !this.isCarrying && !event.buttons) this.hover(ray);
      return;
    }
    const other = [...fingers.values()].find((finger) => finger !== from);
    if (other) this.spread(from.subtract(other), at.subtract(other), other);
    else if (event.shiftKey) steering.turn(RADIANS_PER_PIXEL * (at.x - from.x), RADIANS_PER_PIXEL * (from.y - at.y), 0);
    else if (this.isCarrying) {
      const former = viewRay(this.scene, from.x, from.y) ?? ray;
      steering.handle.position.addInPlace(this.atHandleDepth(ray).subtract(this.atHandleDepth(former)));
    } else this.stroke(ray);
    fingers.set(event.pointerId, at);
    steering.handle.send();
  }

  private spread(before: Vector2, after: Vector2, at: Vector2): void {
    this.push((before.length() - after.length()) / PINCH_PER_NOTCH, at);
    this.steering.turn(0, 0, Math.atan2(before.x * after.y - before.y * after.x, Vector2.Dot(before, after)));
  }

  /** Away from the viewer, by notches of the wheel. */
  private push(notches: number, at: Vector2): void {
    const ray = viewRay(this.scene, at.x, at.y);
    if (!ray) return;
    if (this.isCarrying) {
      this.steering.handle.position.addInPlace(ray.direction.scale(NOTCH * notches * this.steering.scale));
      return;
    }
    this.depth = Math.min(DEEPEST_PRESS, Math.max(0, this.depth + PRESS_NOTCH * notches));
    this.stroke(ray);
  }

  private hover(ray: ViewRay): void {
    const { handle, scale } = this.steering;
    const pick = this.pick(ray);
    handle.position.copyFrom(
      pick ? this.touching(pick).subtract(ray.direction.scale(HOVER * scale)) : this.atHandleDepth(ray),
    );
    // A line leans like a pen. Held along the line of sight it would be seen as a dot.
    const pointing = ray.direction.add(this.steering.direction(-0.35, -0.35, 0)).normalize();
    if (this.cursor.spec.kind === "line")
      Quaternion.FromUnitVectorsToRef(new Vector3(0, 0, 1), pointing, handle.rotation);
    handle.isLifted = true;
    handle.hasMoved = true;
    handle.send();
  }

  /** Keeps the handle under the surface that the pointer is on. Off its edge, the handle stays at the same distance. */
  private stroke(ray: ViewRay): void {
    const { handle, scale } = this.steering;
    const pick = this.pick(ray);
    const depth = this.depth * scale * (pick?.body.proxy.volume ? SOFT_PRESS : 1);
    handle.position.copyFrom(pick ? this.touching(pick).subtract(pick.normal.scale(depth)) : this.atHandleDepth(ray));
  }

  /** Whether a drag moves something along, and does not stroke. */
  private get isCarrying(): boolean {
    const { grasped, gripForce, contacts } = this.cursor;
    return grasped !== null || this.isPinching || (this.fingers.size === 0 && gripForce > 0 && contacts.length > 1);
  }

  /** Puts a gripper round a body that fits between its fingers, and closes it. Returns whether it did. */
  private pinch({ shape, frame }: ProxyBody): boolean {
    const { cursor } = this;
    const { handle } = this.steering;
    const { kind, opening } = cursor.spec;
    if (kind !== "gripper" || !shape || shape.radius > opening) return false;
    const centre = vec3();
    toParent(centre, 0, frame.pose, shape.sphere, 0);
    Vector3.FromArrayToRef(centre, 0, handle.position);
    handle.send();
    handle.isLifted = false;
    handle.send();
    cursor.deviceOpening = 0;
    this.isPinching = true;
    return true;
  }

  /** The nearest surface on a ray that the cursor would feel, with what other cursors hold. */
  private pick(ray: ViewRay): SurfacePick | undefined {
    const { byId, schedule } = this.bodies;
    const bodies = [...byId.values(), ...[...schedule.awake.keys()].filter(({ isHeld }) => isHeld)];
    return pickBody(
      bodies.filter((body) => this.cursor.feels(body)),
      ray,
    );
  }

  /** Where the handle is when the tool just touches a picked point. */
  private touching({ point, normal }: SurfacePick): Vector3 {
    return point.subtract(toolReach(this.cursor, normal, this.steering.handle.rotation));
  }

  private atHandleDepth({ origin, direction }: ViewRay): Vector3 {
    const ahead = this.steering.direction(0, 0, 1);
    const depth = Vector3.Dot(this.steering.handle.position.subtract(origin), ahead);
    return origin.add(direction.scale(Math.abs(depth) / Vector3.Dot(direction, ahead)));
  }

  private pauseCamera(): void {
    const camera = pointerCamera(this.scene);
    if (!camera?.inputs?.attachedToElement) return;
    camera.detachControl();
    this.pausedCamera = camera;
  }

  /** Attaching the inputs, not the camera, keeps the options that the application gave `attachControl`. */
  private resumeCamera(): void {
    const inputs = this.pausedCamera?.inputs;
    if (inputs && !this.pausedCamera?.isDisposed()) inputs.attachElement(inputs.noPreventDefault);
    this.pausedCamera = undefined;
  }
}
