import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { DeviceSettings } from "../devices/drivers.js";
import { SIMULATED_NAME } from "../devices/simulatedDevice.js";
import { type Loop, writeInput } from "../runtime/loop.js";
import { InputKind, Sample } from "../runtime/protocol.js";
import { Cursor, type CursorSettings } from "./cursor.js";
import { DentView } from "./dentView.js";
import { type HapticEvents, reportError } from "./events.js";
import { GamepadControl } from "./gamepadControl.js";
import { KeyboardControl } from "./keyboardControl.js";
import { PointerControl } from "./pointerControl.js";
import type { ProxyBodies } from "./proxyBodies.js";
import { SampleFeed } from "./sampleFeed.js";
import { type HapticWorkspace, SceneWorkspace } from "./sceneWorkspace.js";
import { SimulatedHandle } from "./simulatedHandle.js";
import { Steering } from "./steering.js";

export interface RigSettings extends CursorSettings {
  readonly workspace?: HapticWorkspace;
  readonly pointer: boolean;
  readonly keyboard: boolean;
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
  private readonly dent: DentView;
  private readonly pointer: PointerControl | undefined;
  private readonly controls: (KeyboardControl | GamepadControl)[] = [];
  /** The servo time of the last sample, when it was read, and the frames since. */
  private heard = { time: -1, at: 0, frames: 0 };
  private lostInputs = 0;

  constructor(
    scene: Scene,
    readonly loop: Loop,
    private readonly device: DeviceSettings,
    settings: RigSettings,
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
  ) {
    this.workspace = new SceneWorkspace(scene, settings.workspace, loop.device.limits.workspaceRadius);
    this.handle = new SimulatedHandle(loop);
    this.sendWorkspace(true);
    this.cursor = new Cursor(settings, loop, this.handle, this.workspace, bodies, events);
    this.dent = new DentView(bodies);
    this.feed = new SampleFeed(loop.samples, this.cursor, bodies, events);
    this.feed.onButton = (button, pressed): void => this.followButton(button, pressed);
    loop.onNotice = (message): void => reportError(events, new Error(message));
    if (loop.device.name !== SIMULATED_NAME) return;
    const steering = new Steering(scene, this.handle, this.workspace);
    if (settings.pointer)
      this.pointer = new PointerControl(scene, steering, this.cursor, bodies, (action) => this.attempt(action));
    const takeButton = (): void => {
      if (this.pointer) this.pointer.ownsButton = false;
    };
    if (settings.keyboard) this.controls.push(new KeyboardControl(scene, steering, takeButton));
    if (device.type === "gamepad") this.controls.push(new GamepadControl(steering, this.cursor, takeButton));
  }

  /** Shows what the workers did. Returns whether they have missed inputs, which must then be sent again. */
  update(): boolean {
    const { feed, cursor } = this;
    const { sample } = feed;
    feed.drain();
    this.watchForHang();
    if (cursor.isDisposed) return false;
    if (sample[Sample.tool] > 0) cursor.show(sample);
    if (cursor.held && !cursor.held.proxy.node.isEnabled()) cursor.release();
    this.sendWorkspace(!cursor.held && feed.touched.size === 0);
    cursor.followScale();
    for (const control of this.controls) control.update();
    this.dent.update(sample);
    const hasLostInputs = sample[Sample.lostInputs] !== this.lostInputs;
    this.lostInputs = sample[Sample.lostInputs];
    if (hasLostInputs) this.handle.send();
    return hasLostInputs;
  }

  dispose(): void {
    const { cursor } = this;
    this.pointer?.dispose();
    for (const control of this.controls) control.dispose();
    this.dent.restore();
    cursor.isDisposed = true;
    cursor.force.setAll(0);
    cursor.torque.setAll(0);
    cursor.release();
    this.feed.setState("stopped");
  }

  /** Frames are counted too, since a page that was itself held up has had no chance to hear from a bridge. */
  private watchForHang(): void {
    const { name, limits } = this.loop.device;
    const [time, now] = [this.feed.sample[Sample.time], performance.now()];
    if (time !== this.heard.time) this.heard = { time, at: now, frames: 0 };
    const isSilent = ++this.heard.frames > HUNG_FRAMES && now - this.heard.at > HUNG_AFTER;
    if (!isSilent || !limits.hasMotors || this.cursor.isDisposed || this.cursor.deviceState === "unresponsive") return;
    this.feed.setState("unresponsive");
    reportError(
      this.events,
      new Error(`The loop of ${name} has stopped answering. The device may be keeping its last force: turn it off`),
    );
  }

  private sendWorkspace(mayRescale: boolean): void {
    const { workspace, handle, loop } = this;
    workspace.update(mayRescale);
    writeInput(loop, InputKind.workspace, workspace.pose, workspace.scale);
    writeInput(loop, InputKind.viewpoint, workspace.viewpoint);
    if (handle.hasMoved) return;
    Vector3.FromArrayToRef(workspace.pose, 0, handle.position);
    Quaternion.FromArrayToRef(workspace.pose, 3, handle.rotation);
    handle.send();
  }

  private followButton(button: number, pressed: boolean): void {
    const { cursor } = this;
    if (button === this.device.clutchButton) cursor.isClutched = pressed;
    if (button !== 0 || button === this.device.clutchButton || this.pointer?.ownsButton) return;
    if (!pressed) {
      cursor.release();
      return;
    }
    const touched = [...this.feed.touched.keys()].map((proxy) => this.bodies.byProxy.get(proxy));
    const body = touched.find((candidate) => candidate && cursor.canGrasp(candidate));
    if (body && !cursor.held) this.attempt(() => cursor.grasp(body.proxy));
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
