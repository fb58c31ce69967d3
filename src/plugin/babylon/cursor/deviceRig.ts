import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { DeviceSettings } from "../../devices/drivers.js";
import type { DeviceLink } from "../../runtime/client/loop.js";
import { KEPT_FORCE_WARNING, writeInput } from "../../runtime/client/loop.js";
import { InputKind, Sample } from "../../runtime/transport/protocol.js";
import { type HapticEvents, reportError } from "../events.js";
import type { ControlFlags } from "../input/controls.js";
import { GamepadControl } from "../input/gamepadControl.js";
import { KeyboardControl } from "../input/keyboardControl.js";
import { PointerControl } from "../input/pointerControl.js";
import { Steering } from "../input/steering.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ContactReader } from "./contactReader.js";
import { Cursor, type CursorSettings } from "./cursor.js";
import { SampleFeed } from "./sampleFeed.js";
import { type HapticWorkspace, SceneWorkspace } from "./sceneWorkspace.js";
import { SimulatedHandle } from "./simulatedHandle.js";

export interface RigSettings extends CursorSettings {
  readonly workspace?: HapticWorkspace;
}

/** Milliseconds, and frames, without a sample before a loop counts as hung. */
const HUNG_AFTER = 1000;
const HUNG_FRAMES = 5;

/** One device on the page: its workspace, its cursor, what it reports, and for a simulated one what moves it. */
export class DeviceRig {
  readonly workspace: SceneWorkspace;
  readonly cursor: Cursor;
  readonly feed: SampleFeed;
  private readonly handle: SimulatedHandle;

  private readonly steering: Steering;
  private pointer: PointerControl | undefined;
  private keyboard: KeyboardControl | undefined;
  private readonly gamepad: GamepadControl | undefined;
  /** The servo time of the last sample, when it was read, and the frames since. */
  private heard = { time: -1, at: 0, frames: 0 };
  private lostInputs = 0;

  constructor(
    private readonly scene: Scene,
    readonly link: DeviceLink,
    readonly device: DeviceSettings,
    settings: RigSettings,
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
    contacts: ContactReader,
  ) {
    this.workspace = new SceneWorkspace(scene, settings.workspace, link.device.limits.workspaceRadius);
    this.handle = new SimulatedHandle(link);
    this.sendWorkspace(true);
    this.cursor = new Cursor(settings, link, this.handle, this.workspace, bodies, events);

    this.feed = new SampleFeed(link.samples, this.cursor, bodies, events, contacts);
    this.feed.onButton = (button, pressed): void => this.followButton(button, pressed);
    link.onNotice = (message, isWarning): void =>
      isWarning ? Logger.Warn(message) : reportError(events, new Error(message));
    this.steering = new Steering(scene, this.handle, this.workspace);
    if (device.type === "gamepad")
      this.gamepad = new GamepadControl(this.steering, this.cursor, () => this.takeButton());
  }

  /** For a simulated device. Turning the pointer off ends any drag. */
  setControls({ pointer, keyboard }: ControlFlags): void {
    const { scene, steering, cursor } = this;
    if (cursor.isDisposed) return;
    if (!pointer) this.pointer?.dispose();
    if (!keyboard) this.keyboard?.dispose();
    this.pointer = pointer
      ? (this.pointer ?? new PointerControl(scene, steering, cursor, this.bodies, (action) => this.attempt(action)))
      : undefined;
    this.keyboard = keyboard
      ? (this.keyboard ?? new KeyboardControl(scene, steering, cursor, () => this.takeButton()))
      : undefined;
  }

  /** Shows what the workers did. Returns whether they have missed inputs, which must then be sent again. One device of each loop `followsBodies`. */ update(
    followsBodies: boolean,
  ): boolean {
    const { feed, cursor } = this;
    const { sample } = feed;
    if (cursor.isDisposed) return false;
    const lastTime = sample[Sample.time];
    const { lost } = feed;
    feed.drain();
    if (feed.lost !== lost) this.link.loop.send({ type: "resendVoxels" });
    this.watchForHang();
    if (cursor.isDisposed) return false;
    if (sample[Sample.tool] > 0) cursor.show(sample);
    cursor.contacts = feed.contacts.read(sample);
    if (followsBodies && sample[Sample.time] !== lastTime) this.bodies.physics.follow(this.link.loop, sample);
    if (cursor.held && !cursor.held.isShown) cursor.holding.letGo();
    cursor.holding.takeUpInstrument();
    this.sendWorkspace(!cursor.grasped && feed.touched.size + cursor.contacts.length === 0);
    cursor.followScale();
    this.keyboard?.update();
    this.gamepad?.update();

    const hasLostInputs = sample[Sample.lostInputs] !== this.lostInputs;
    this.lostInputs = sample[Sample.lostInputs];
    if (hasLostInputs) this.handle.send();
    return hasLostInputs;
  }

  dispose(): void {
    const { cursor } = this;
    if (cursor.isDisposed) return;
    this.setControls({ pointer: false, keyboard: false });
    this.gamepad?.dispose();

    cursor.isDisposed = true;
    cursor.force.setAll(0);
    cursor.torque.setAll(0);
    cursor.contacts = [];
    cursor.gripForce = 0;
    cursor.release();
    if (cursor.holding.choice.proxy) cursor.holding.choose({ given: "point", kind: "point" });
    this.bodies.physics.endLoansOf(this.link.loop);
    this.feed.setState("stopped");
  }

  /** Frames are counted too, since a page that was itself held up has had no chance to hear from a bridge. */
  private watchForHang(): void {
    const { name, limits } = this.link.device;
    const [time, now] = [this.feed.sample[Sample.time], performance.now()];
    if (time !== this.heard.time) this.heard = { time, at: now, frames: 0 };
    const isSilent = ++this.heard.frames > HUNG_FRAMES && now - this.heard.at > HUNG_AFTER;
    if (!isSilent || !limits.hasMotors || this.cursor.isDisposed || this.cursor.deviceState === "unresponsive") return;
    this.feed.setState("unresponsive");
    reportError(this.events, new Error(`The loop of ${name} has stopped answering. ${KEPT_FORCE_WARNING}`));
  }

  private sendWorkspace(mayRescale: boolean): void {
    const { workspace, handle, link } = this;
    workspace.update(mayRescale);
    writeInput(link, InputKind.workspace, workspace.pose, workspace.scale);
    writeInput(link, InputKind.viewpoint, workspace.viewpoint);
    if (handle.hasMoved) return;
    Vector3.FromArrayToRef(workspace.pose, 0, handle.position);
    Quaternion.FromArrayToRef(workspace.pose, 3, handle.rotation);
    handle.send();
  }

  private followButton(button: number, pressed: boolean): void {
    const { cursor } = this;
    if (cursor.isDisposed) return;
    if (button === this.device.clutchButton) cursor.isClutched = pressed;
    if (button !== cursor.graspButton || button === this.device.clutchButton || this.pointer?.ownsButton) return;
    if (cursor.spec.kind === "gripper") {
      if (!cursor.hasOwnGripper) cursor.deviceOpening = pressed ? 0 : cursor.spec.opening;
      return;
    }
    if (!pressed) {
      // It leaves the hand where it was on this tick, not on the last frame.
      if (cursor.held) cursor.show(this.feed.sample);
      cursor.release();
      return;
    }
    const proxy = [...this.feed.touched.keys()].find((touched) => cursor.canGrasp(touched));
    if (proxy && !cursor.held) this.attempt(() => cursor.grasp(proxy));
  }

  private takeButton(): void {
    if (this.pointer) this.pointer.ownsButton = false;
  }

  /** For what the user does, where there is no caller to throw to. */
  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      reportError(this.events, error as Error);
    }
  }
}
