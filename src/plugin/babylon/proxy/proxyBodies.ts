import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { Sides } from "../../geometry/ray.js";
import type { ShapeLibrary } from "../../runtime/bake/shapeLibrary.js";
import type { LoopGroup } from "../../runtime/client/loop.js";
import { BAKE_STAGES, type BakeStage, HELD_NEEDS } from "../../shapes/bake.js";
import type { Shape } from "../../shapes/shape.js";
import { MAX_VOLUMES } from "../../volumes/volumeOptions.js";
import { type HapticEvents, reportError } from "../events.js";
import { ScenePhysics } from "../physics/scenePhysics.js";
import { BodySchedule } from "./bodySchedule.js";
import type { HapticProxy } from "./hapticProxy.js";
import { MovingParts } from "./movingParts.js";
import { type BodyHost, ProxyBody } from "./proxyBody.js";
import {
  type BakeState,
  type ProxyGeometry,
  type ProxyListener,
  type ProxyRegistry,
  registryOf,
} from "./proxyRegistry.js";
import { ProxyRestorer } from "./proxyRestorer.js";

/** All of a scene's proxies, as bodies in the workers. */
export class ProxyBodies implements ProxyListener, BodyHost {
  readonly byProxy = new Map<HapticProxy, ProxyBody>();
  readonly byId = new Map<number, ProxyBody>();
  readonly physics: ScenePhysics;
  readonly schedule = new BodySchedule();
  /** The proxies that have effects of their own. */
  readonly withEffects = new Set<HapticProxy>();
  /** The proxies that stop no tool, and so are zones. */
  readonly zones = new Set<HapticProxy>();
  private readonly restorer: ProxyRestorer;
  private isDisposed = false;
  private readonly parts: MovingParts;
  private readonly registry: ProxyRegistry;
  /** For each call of `whenBaked` in progress, the bakes that have failed during it. */
  private readonly failureLists = new Set<Error[]>();
  private lastId = 0;

  constructor(
    readonly scene: Scene,
    readonly loop: LoopGroup,
    readonly library: ShapeLibrary,
    private readonly events: HapticEvents,
  ) {
    library.onChange = ({ id, shape }): void => loop.send({ type: "shape", id, buffer: (shape as Shape).buffer });
    library.onDrop = ({ id }): void => loop.send({ type: "dropShape", id });
    library.onBadRecord = (cause): void =>
      reportError(events, new Error(`A shape in a baked file cannot be used, so it is baked again: ${cause}`));
    this.physics = new ScenePhysics(scene, this);
    this.registry = registryOf(scene);
    this.parts = new MovingParts(this.registry, this, this.schedule);
    this.restorer = new ProxyRestorer(scene);
    this.registry.listener = this;
    for (const proxy of this.registry.proxies) this.onBranchChanged(proxy);
  }

  update(resend: boolean, isThorough = false): void {
    const { schedule } = this;
    if (this.isDisposed) return;
    this.restorer.update(isThorough);
    // A node that is no longer a part belongs to whichever body it is under.
    if (this.parts.prune()) for (const body of this.byProxy.values()) schedule.wake(body);
    schedule.update(resend, isThorough);
    for (const { soft } of schedule.awake.keys()) soft.view?.draw();
    this.physics.update(isThorough);
  }

  updateWoken(): void {
    this.schedule.updateWoken();
  }

  wake(body: ProxyBody): void {
    this.schedule.wake(body);
  }

  /** Rejects if a bake or the reading of a texture fails meanwhile, once the others are done. What `onBaked` sends is waited for too. */
  async whenBaked(onBaked: () => void): Promise<void> {
    const failures: Error[] = [];
    this.restorer.update(true);
    this.failureLists.add(failures);
    do {
      await Promise.all([this.library.whenIdle(), ...this.registry.pending]);
      this.update(false, true);
      onBaked();
      await this.loop.whenObeyed();
    } while (!this.library.isIdle || this.registry.pending.size > 0);
    this.failureLists.delete(failures);
    if (failures.length > 0) throw failures[0];
  }

  dispose(): void {
    this.isDisposed = true;
    this.schedule.clear();
    this.physics.dispose();
    this.parts.dispose();
    for (const { soft } of this.byProxy.values()) soft.view?.reset();
    this.registry.listener = undefined;
    this.byProxy.clear();
    this.byId.clear();
  }

  onGeometry(proxy: HapticProxy, geometry: ProxyGeometry | undefined): void {
    if (!geometry) this.letGo(proxy);
    this.bodyOf(proxy).setGeometry(geometry);
    for (const part of this.parts.of(proxy)) this.wake(Object.assign(part, { needsGeometry: true }));
  }

  onBranchChanged(proxy: HapticProxy): void {
    this.bodyOf(proxy).needsGeometry = true;
  }

  onSettings(proxy: HapticProxy): void {
    this.bodyOf(proxy);
    if (!proxy.isEnabled || !(proxy.graspable || proxy.isInstrument)) this.letGo(proxy);
    for (const body of this.bodiesOf(proxy)) {
      this.wake(body);
      if (!proxy.isEnabled) body.leave();
      body.sendSettings();
    }
  }

  onMovedParts(proxy: HapticProxy, nodes: readonly Node[]): void {
    this.parts.add(proxy, nodes);
  }

  bakeStateOf(proxy: HapticProxy): BakeState | undefined {
    const entries = this.bodiesOf(proxy).flatMap(({ entry }) => (entry?.shape ? entry : []));
    const sum = (field: "triangleCount" | "byteLength"): number =>
      entries.reduce((total, { shape }) => total + (shape as Shape)[field], 0);
    if (entries.length === 0) return undefined;
    const stage = BAKE_STAGES[Math.min(...entries.map(({ stagesDone }) => stagesDone)) - 1];
    return { stage, origin: entries[0].origin, triangleCount: sum("triangleCount"), byteLength: sum("byteLength") };
  }

  onBadInput(error: Error): void {
    for (const failures of this.failureLists) failures.push(error);
    reportError(this.events, error);
  }

  onRemoved(proxy: HapticProxy): void {
    const body = this.byProxy.get(proxy);
    this.letGo(proxy);
    body?.physics.endLoan();
    this.byProxy.delete(proxy);
    this.withEffects.delete(proxy);
    this.zones.delete(proxy);
    body?.setGeometry(undefined);
    if (body) this.schedule.remove(body);
  }

  newId(): number {
    return ++this.lastId;
  }

  enlist(body: ProxyBody): number {
    const id = this.newId();
    this.byId.set(id, body);
    return id;
  }

  retire(id: number): void {
    this.byId.delete(id);
  }

  checkVolumeCount(body: ProxyBody): void {
    const soft = [...this.byProxy.values()].filter(({ proxy }) => proxy.volume);
    if (soft.indexOf(body) >= MAX_VOLUMES) throw new RangeError(`a scene can have at most ${MAX_VOLUMES} volumes`);
  }

  onProgress(proxy: HapticProxy, stage: BakeStage, fraction: number): void {
    this.events.onBakeProgressObservable.notifyObservers({ proxy, stage, fraction });
  }

  onError(proxy: HapticProxy, error: Error, isFinal: boolean): void {
    if (isFinal) {
      for (const failures of this.failureLists) failures.push(error);
      proxy.dispose();
    }
    reportError(this.events, error);
  }

  /** The proxy's own body, and those of its moving parts. */
  bodiesOf(proxy: HapticProxy): ProxyBody[] {
    return [this.byProxy.get(proxy) ?? [], this.parts.of(proxy)].flat();
  }

  private letGo(proxy: HapticProxy): void {
    for (const holder of this.byProxy.get(proxy)?.holders.toReversed() ?? []) holder.letGo();
  }

  /** Also asks for the stages that holding this proxy would need of every shape. */
  private bodyOf(proxy: HapticProxy): ProxyBody {
    const body = this.byProxy.get(proxy) ?? new ProxyBody(proxy, this);
    this.byProxy.set(proxy, body);
    this.schedule.add(body);
    if (proxy.effects.length > 0) this.withEffects.add(proxy);
    else this.withEffects.delete(proxy);
    if (proxy.surface.sides === Sides.none) this.zones.add(proxy);
    else this.zones.delete(proxy);
    if (proxy.graspable || proxy.isInstrument) this.library.require(HELD_NEEDS[proxy.settings.contact]);
    return body;
  }
}
