import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ISceneComponent } from "@babylonjs/core/sceneComponent.js";
import type { DeviceSettings } from "../devices/drivers.js";
import { flag, parse } from "../math/validation.js";
import type { ShapeLibrary } from "../runtime/bake/shapeLibrary.js";
import { guardExit } from "../runtime/client/exitGuard.js";
import type { DeviceLink, LoopGroup } from "../runtime/client/loop.js";
import { type HapticStats, measureLoop } from "../runtime/client/loopStats.js";
import { usesContactQuery } from "../tools/toolSpec.js";
import { type BakedSource, readBakedSource } from "./bakedSource.js";
import { ContactReader } from "./cursor/contactReader.js";
import type { Cursor } from "./cursor/cursor.js";
import { chooseTool } from "./cursor/cursorTool.js";
import { DeviceRig, type RigSettings } from "./cursor/deviceRig.js";
import type { HapticCursor } from "./cursor/hapticCursor.js";
import { type DeviceState, HapticEvents, reportError } from "./events.js";
import type { ControlFlags } from "./input/controls.js";
import { Controls, type HapticControls } from "./input/controls.js";
import { ProxyBodies } from "./proxy/proxyBodies.js";
import { type HapticEffect, type HapticEffectOptions, SceneEffects } from "./sceneEffects.js";
import { CursorViews } from "./views/cursorViews.js";
import { DentView } from "./views/dentView.js";
import { type HapticOverlays, Overlays } from "./views/overlays.js";

/** A scene's haptics, from `enableHaptics`. `cursor`, `stats`, `deviceState` and `workspaceScale` are the first device's. */
export interface Haptics extends HapticEvents {
  readonly cursor: HapticCursor;
  /** One for each device, in the order given. Those of one host feel each other. */
  readonly cursors: readonly HapticCursor[];
  readonly controls: HapticControls;
  /** Whether the plugin draws the cursors. */
  showCursor: boolean;
  readonly overlays: HapticOverlays;
  readonly stats: HapticStats;
  readonly deviceState: DeviceState;
  /** Scene units for each metre that the hand moves. */
  readonly workspaceScale: number;
  /** Adds a force that does not come from contact. It fades in. Throws an error that names any bad field. */
  addEffect(options: HapticEffectOptions): HapticEffect;
  /**
   * Takes shapes from a file of `babylon-haptics bake`, given as its URL or its bytes, in place of baking them.
   * Resolves to how many it has. A file that cannot be used gives an error event and 0, and the meshes are baked.
   */
  loadBakedAsync(source: BakedSource): Promise<number>;
  /** Zeroes the force of every device, until `resume`. */
  emergencyStop(): void;
  /** Lets the force ramp back. */
  resume(): void;
  /** Resolves when everything asked for so far is baked and can be felt. Rejects if a bake, or the reading of a texture, fails. */
  whenReadyAsync(): Promise<void>;
  /**
   * Zeroes the force, and removes every observer at once. The promise resolves when the workers have ended.
   * After it, every call that would need them throws.
   */
  dispose(): Promise<void>;
}

export interface ComponentSettings extends RigSettings, ControlFlags {
  /** In the order of the cursors. */ readonly devices: readonly {
    readonly link: DeviceLink;
    readonly settings: DeviceSettings;
  }[];
  readonly isShared: boolean;
  readonly rate: number;
}

const COMPONENT_NAME = "Haptics";

export function hapticsOf(scene: Scene): HapticsComponent | null {
  return scene._getComponent(COMPONENT_NAME) as HapticsComponent | null;
}

/** A bridge says this in its own log. */
function warnOfForce({ device, isZeroed }: DeviceLink, settings: DeviceSettings): void {
  if (isZeroed || !device.limits.hasMotors || settings.type === "bridge") return;
  Logger.Error(
    `${device.name} could not be given a last command of zero, and may be keeping its last force: turn it off`,
  );
}

/** The scene component. Before each frame it shows what the workers did, and tells them what the scene did. */
export class HapticsComponent extends HapticEvents implements Haptics, ISceneComponent {
  readonly name = COMPONENT_NAME;
  readonly cursor: Cursor;
  readonly cursors: Cursor[] = [];
  readonly controls: Controls;
  readonly overlays: Overlays;
  private readonly rigs: DeviceRig[];
  readonly bodies: ProxyBodies;
  private readonly effects: SceneEffects;
  private readonly dents: DentView;
  readonly cursorViews: CursorViews;
  private readonly frameObservers: { remove(): void }[];
  private readonly unguard: (() => void) | undefined;
  private disposal: Promise<void> | undefined;

  constructor(
    readonly scene: Scene,
    private readonly loop: LoopGroup,
    private readonly library: ShapeLibrary,
    private readonly settings: ComponentSettings,
  ) {
    super();
    const { devices } = settings;

    this.bodies = new ProxyBodies(scene, loop, library, this);
    const contacts = new ContactReader(this.bodies, this.cursors);
    this.rigs = devices.map(({ link, settings: device }, i) => {
      link.onFailure = (error): void => this.dropDevice(this.rigs[i], error);
      // One proxy cannot be the instrument of several.
      const tool = i > 0 && settings.tool.proxy ? chooseTool("enableHaptics", "point", scene) : settings.tool;
      return new DeviceRig(scene, link, device, { ...settings, tool }, this.bodies, this, contacts);
    });
    this.controls = new Controls(settings, this.rigs);
    this.cursors.push(...this.rigs.map(({ cursor }) => cursor));
    [this.cursor] = this.cursors;
    this.dents = new DentView(contacts);
    this.cursorViews = new CursorViews(scene, this.cursors);
    this.overlays = new Overlays(scene, this.cursor.link.loop, this.bodies, this.cursor);
    this.effects = new SceneEffects(this.bodies, this);
    this.frameObservers = [
      scene.onBeforeRenderObservable.add(() => this.exchange()),
      scene.onAfterRenderObservable.add(() => this.bodies.updateWoken()),
    ];
    if (this.cursors.some(({ isSimulated }) => !isSimulated)) {
      this.unguard = guardExit({
        hide: (isOn) => loop.send({ type: "hold", reason: "isHidden", isOn }),
        stop: () => this.dispose(),
      });
    }
    scene._addComponent(this);
  }

  get isDisposed(): boolean {
    return this.disposal !== undefined;
  }

  get stats(): HapticStats {
    const stats = measureLoop(
      this.cursor.link.samples,
      this.settings.isShared,
      usesContactQuery(this.cursor.spec.kind),
      this.settings.rate,
    );
    return this.cursor.isDisposed ? { ...stats, servoHz: 0, contactHz: 0, isSlow: false } : stats;
  }

  get deviceState(): DeviceState {
    return this.cursor.deviceState;
  }

  get showCursor(): boolean {
    return this.cursorViews.isOn;
  }

  set showCursor(isOn: boolean) {
    this.refuseIfDisposed("showCursor");
    this.cursorViews.isOn = parse("haptics", flag, isOn, "showCursor");
  }

  get workspaceScale(): number {
    return this.cursor.workspaceScale;
  }

  addEffect(options: HapticEffectOptions): HapticEffect {
    this.refuseIfDisposed("addEffect");
    return this.effects.add(options);
  }

  async loadBakedAsync(source: BakedSource): Promise<number> {
    this.refuseIfDisposed("loadBakedAsync");
    const reading = readBakedSource(source);
    this.library.addRecords(reading);
    try {
      return (await reading).size;
    } catch (error) {
      reportError(this, error as Error);
      return 0;
    }
  }

  emergencyStop(): void {
    this.loop.send({ type: "hold", reason: "isHalted", isOn: true });
  }

  resume(): void {
    this.refuseIfDisposed("resume");
    this.loop.send({ type: "hold", reason: "isHalted", isOn: false });
  }

  async whenReadyAsync(): Promise<void> {
    this.refuseIfDisposed("whenReadyAsync");
    await this.bodies.whenBaked(() => {
      for (const { holding } of this.cursors) holding.takeUpInstrument();
    });
    await this.cursorViews.ready;
    this.effects.update();
  }

  register(): void {}

  rebuild(): void {}

  dispose(): Promise<void> {
    if (this.disposal) return this.disposal;
    const running = this.rigs.filter(({ cursor }) => !cursor.isDisposed);
    this.disposal = Promise.all([this.loop.stop(), this.library.dispose()]).then(() => {
      this.unguard?.();
      for (const { link, device } of running) warnOfForce(link, device);
    });
    for (const observer of this.frameObservers) observer.remove();
    this.overlays.dispose();
    this.dents.update([]);
    this.cursorViews.isOn = false;
    // The scene may be going through these lists to dispose of us, so they are replaced, not edited.
    for (const list of ["_components", "_transientComponents"] as const) {
      this.scene[list] = this.scene[list].filter((component: ISceneComponent) => component !== this);
    }
    for (const rig of this.rigs) rig.dispose();
    this.bodies.dispose();
    for (const field of Object.values(this)) if (field instanceof Observable) field.clear();
    return this.disposal;
  }

  /** The other devices go on. */
  private dropDevice(rig: DeviceRig, error: Error): void {
    if (rig.cursor.isDisposed) return;
    reportError(this, error);
    rig.dispose();
    if (this.cursors.every(({ isDisposed }) => isDisposed)) void this.dispose();
  }

  private refuseIfDisposed(call: string): void {
    if (this.disposal) throw new Error(`${call}: haptics are disposed; call enableHaptics again`);
  }

  private exchange(): void {
    const running = this.rigs.filter(({ cursor }) => !cursor.isDisposed);
    const isFirstOfLoop = (rig: DeviceRig): boolean => running.find(({ link }) => link.loop === rig.link.loop) === rig;
    const hasLostInputs = running.map((rig) => rig.update(isFirstOfLoop(rig))).includes(true);
    if (this.disposal) return;
    this.dents.update(running.map(({ feed }) => feed.sample));
    this.cursorViews.update();
    this.bodies.update(hasLostInputs);
    this.effects.update();
    this.overlays.update(this.rigs[0].feed.sample);
  }
}
