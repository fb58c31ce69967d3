import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ISceneComponent } from "@babylonjs/core/sceneComponent.js";
import type { LoopClient } from "../runtime/loopClient.js";
import { type HapticStats, measureLoop } from "../runtime/loopStats.js";
import { InputKind, Sample } from "../runtime/protocol.js";
import type { ShapeLibrary } from "../runtime/shapeLibrary.js";
import { LAST_STAGE } from "../world/bake.js";
import { Cursor, type CursorSettings, type HapticCursor } from "./cursor.js";
import { DentView } from "./dentView.js";
import { type DeviceState, HapticEvents, reportError } from "./events.js";
import { KeyboardControl } from "./keyboardControl.js";
import { type HapticOverlays, Overlays } from "./overlays.js";
import { PointerControl } from "./pointerControl.js";
import { ProxyBodies } from "./proxyBodies.js";
import { SampleFeed } from "./sampleFeed.js";
import { type HapticEffect, type HapticEffectOptions, SceneEffects } from "./sceneEffects.js";
import { type HapticWorkspace, SceneWorkspace } from "./sceneWorkspace.js";
import { SimulatedHandle } from "./simulatedHandle.js";
import { Steering } from "./steering.js";

/** A scene's haptics, from `enableHaptics`. */
export interface Haptics extends HapticEvents {
  readonly cursor: HapticCursor;
  readonly overlays: HapticOverlays;
  readonly stats: HapticStats;
  readonly deviceState: DeviceState;
  /** Scene units for each metre that the hand moves. */
  readonly workspaceScale: number;
  /** Adds a force that does not come from contact. It fades in. Throws an error that names any bad field. */
  addEffect(options: HapticEffectOptions): HapticEffect;
  /** Resolves when everything asked for so far is baked and can be felt. Rejects if one of those bakes fails. */
  whenReadyAsync(): Promise<void>;
  /** Zeroes the force, and removes every observer at once. The promise resolves when the workers have ended. */
  dispose(): Promise<void>;
}

export interface ComponentSettings extends CursorSettings {
  readonly workspace?: HapticWorkspace;
  readonly pointer: boolean;
  readonly keyboard: boolean;
  readonly isShared: boolean;
}

export const COMPONENT_NAME = "Haptics";

/** The scene component. Before each frame it shows what the workers did, and tells them what the scene did. */
export class HapticsComponent extends HapticEvents implements Haptics, ISceneComponent {
  readonly name = COMPONENT_NAME;
  readonly cursor: Cursor;
  readonly overlays: Overlays;
  private readonly workspace: SceneWorkspace;
  private readonly handle: SimulatedHandle;
  private readonly bodies: ProxyBodies;
  private readonly effects: SceneEffects;
  private readonly dent: DentView;
  private readonly feed: SampleFeed;
  private readonly pointer: PointerControl | undefined;
  private readonly keyboard: KeyboardControl | undefined;
  private readonly frameObserver: { remove(): void };
  private lostInputs = 0;
  private disposal: Promise<void> | undefined;

  constructor(
    readonly scene: Scene,
    private readonly loop: LoopClient,
    private readonly library: ShapeLibrary,
    private readonly settings: ComponentSettings,
  ) {
    super();
    this.workspace = new SceneWorkspace(scene, settings.workspace);
    this.handle = new SimulatedHandle(loop);
    this.sendWorkspace(true);
    library.require(LAST_STAGE[settings.tool]);
    this.bodies = new ProxyBodies(scene, loop, library, this);
    this.cursor = new Cursor(settings, this.handle, this.workspace, this.bodies, this);
    this.overlays = new Overlays(scene, this.bodies, this.cursor);
    this.effects = new SceneEffects(this.bodies);
    this.dent = new DentView(this.bodies);
    this.feed = new SampleFeed(loop.samples, this.bodies, this);
    this.feed.onButton = (button, pressed): void => this.followButton(button, pressed);
    const steering = new Steering(scene, this.handle, this.workspace);
    const attempt = (action: () => void): void => this.attempt(action);
    const pointer = settings.pointer
      ? new PointerControl(scene, steering, this.cursor, this.bodies, attempt)
      : undefined;
    const takeButton = (): void => {
      if (pointer) pointer.ownsButton = false;
    };
    this.pointer = pointer;
    this.keyboard = settings.keyboard ? new KeyboardControl(scene, steering, takeButton) : undefined;
    this.frameObserver = scene.onBeforeRenderObservable.add(() => this.exchange());
    loop.onFailure = (error): void => {
      reportError(this, error);
      void this.dispose();
    };
    scene._addComponent(this);
  }

  get stats(): HapticStats {
    const stats = measureLoop(this.loop.samples, this.settings.isShared, this.cursor.spec.kind !== "point");
    return this.disposal ? { ...stats, servoHz: 0, contactHz: 0 } : stats;
  }

  get deviceState(): DeviceState {
    return this.feed.state;
  }

  get workspaceScale(): number {
    return this.workspace.scale;
  }

  addEffect(options: HapticEffectOptions): HapticEffect {
    if (this.disposal) throw new Error("addEffect: haptics are disposed");
    return this.effects.add(options);
  }

  async whenReadyAsync(): Promise<void> {
    await this.bodies.whenBaked();
    this.effects.update();
  }

  register(): void {}

  rebuild(): void {}

  dispose(): Promise<void> {
    if (this.disposal) return this.disposal;
    this.disposal = Promise.all([this.loop.stop(), this.library.dispose()]).then(() => {});
    this.frameObserver.remove();
    this.pointer?.dispose();
    this.keyboard?.dispose();
    this.overlays.dispose();
    this.dent.restore();
    this.cursor.isDisposed = true;
    this.cursor.force.setAll(0);
    this.cursor.torque.setAll(0);
    // The scene may be going through these lists to dispose of us, so they are replaced, not edited.
    for (const list of ["_components", "_transientComponents"] as const) {
      this.scene[list] = this.scene[list].filter((component: ISceneComponent) => component !== this);
    }
    this.cursor.release();
    this.bodies.dispose();
    this.feed.setState("stopped");
    for (const field of Object.values(this)) if (field instanceof Observable) field.clear();
    return this.disposal;
  }

  private exchange(): void {
    const { feed, cursor } = this;
    const { sample } = feed;
    feed.drain();
    if (this.disposal) return;
    if (sample[Sample.tool] > 0) cursor.show(sample);
    if (cursor.held && !cursor.held.proxy.node.isEnabled()) cursor.release();
    this.sendWorkspace(!cursor.held && feed.touched.size === 0);
    cursor.followScale();
    this.keyboard?.update();
    const hasLostInputs = sample[Sample.lostInputs] !== this.lostInputs;
    this.lostInputs = sample[Sample.lostInputs];
    this.bodies.update(hasLostInputs);
    if (hasLostInputs) this.handle.send();
    this.effects.update();
    this.dent.update(sample);
    this.overlays.update(sample);
  }

  private sendWorkspace(mayRescale: boolean): void {
    const { workspace, handle, loop } = this;
    workspace.update(mayRescale);
    loop.write(InputKind.workspace, workspace.pose, workspace.scale);
    loop.write(InputKind.viewpoint, workspace.viewpoint);
    if (handle.hasMoved) return;
    Vector3.FromArrayToRef(workspace.pose, 0, handle.position);
    Quaternion.FromArrayToRef(workspace.pose, 3, handle.rotation);
    handle.send();
  }

  private followButton(button: number, pressed: boolean): void {
    if (button !== 0 || this.pointer?.ownsButton) return;
    if (!pressed) {
      this.cursor.release();
      return;
    }
    const touched = [...this.feed.touched.keys()].map((proxy) => this.bodies.byProxy.get(proxy));
    const body = touched.find((candidate) => candidate && this.cursor.canGrasp(candidate));
    if (body && !this.cursor.held) this.attempt(() => this.cursor.grasp(body.proxy));
  }

  /** For what the user does, where there is no caller to throw to. */
  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      reportError(this, error as Error);
    }
  }
}
