import type { Scene } from "@babylonjs/core/scene.js";
import type { LoopGroup } from "../runtime/loop.js";
import type { ShapeLibrary } from "../runtime/shapeLibrary.js";
import type { BakeStage } from "../world/bake.js";
import type { Shape } from "../world/shape.js";
import { type HapticEvents, reportError } from "./events.js";
import type { HapticProxy } from "./hapticProxy.js";
import { ScenePhysics } from "./physics/scenePhysics.js";
import { type BodyHost, ProxyBody } from "./proxyBody.js";
import { type ProxyGeometry, type ProxyListener, type ProxyRegistry, registryOf } from "./proxyRegistry.js";

/** All of a scene's proxies, as bodies in the workers. */
export class ProxyBodies implements ProxyListener, BodyHost {
  readonly byProxy = new Map<HapticProxy, ProxyBody>();
  readonly byId = new Map<number, ProxyBody>();
  /** Called when a proxy must stop being held: it is going, changing shape, or no longer graspable. */
  onLetGo: (proxy: HapticProxy) => void = () => {};
  readonly physics: ScenePhysics;
  private readonly registry: ProxyRegistry;
  /** For each call of `whenBaked` in progress, the bakes that have failed during it. */
  private readonly failureLists = new Set<Error[]>();
  private lastId = 0;

  constructor(
    scene: Scene,
    readonly loop: LoopGroup,
    readonly library: ShapeLibrary,
    private readonly events: HapticEvents,
  ) {
    library.onChange = ({ id, shape }): void => loop.send({ type: "shape", id, buffer: (shape as Shape).buffer });
    library.onDrop = ({ id }): void => loop.send({ type: "dropShape", id });
    this.physics = new ScenePhysics(scene, this);
    this.registry = registryOf(scene);
    this.registry.listener = this;
    for (const proxy of this.registry.proxies) this.onBranchChanged(proxy);
  }

  update(resend: boolean, isThorough = false): void {
    for (const body of this.byProxy.values()) body.update(resend);
    this.physics.update(isThorough);
  }

  /** Rejects if a bake or the reading of a texture fails meanwhile, once the others are done. */
  async whenBaked(): Promise<void> {
    const failures: Error[] = [];
    this.failureLists.add(failures);
    do {
      await Promise.all([this.library.whenIdle(), ...this.registry.textureReads]);
      this.update(false, true);
      await this.loop.whenObeyed();
    } while (!this.library.isIdle || this.registry.textureReads.size > 0);
    this.failureLists.delete(failures);
    if (failures.length > 0) throw failures[0];
  }

  dispose(): void {
    this.physics.dispose();
    this.registry.listener = undefined;
    this.byProxy.clear();
    this.byId.clear();
  }

  onGeometry(proxy: HapticProxy, geometry: ProxyGeometry | undefined): void {
    this.onLetGo(proxy);
    this.bodyOf(proxy).setGeometry(geometry);
  }

  onBranchChanged(proxy: HapticProxy): void {
    this.bodyOf(proxy).needsGeometry = true;
  }

  onSettings(proxy: HapticProxy): void {
    const { id } = this.bodyOf(proxy);
    if (id > 0) this.loop.send({ type: "material", id, material: this.loop.materials.pack(proxy.surface) });
    if (!proxy.graspable) this.onLetGo(proxy);
  }

  onBadTexture(error: Error): void {
    for (const failures of this.failureLists) failures.push(error);
    reportError(this.events, error);
  }

  onRemoved(proxy: HapticProxy): void {
    const body = this.byProxy.get(proxy);
    this.onLetGo(proxy);
    body?.physics.endLoan();
    this.byProxy.delete(proxy);
    body?.setGeometry(undefined);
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

  /** Also asks for the stages that holding this proxy would need of every shape. */
  private bodyOf(proxy: HapticProxy): ProxyBody {
    const body = this.byProxy.get(proxy) ?? new ProxyBody(proxy, this);
    this.byProxy.set(proxy, body);
    if (proxy.graspable) this.library.require(proxy.settings.contact === "line" ? "boxes" : "clods");
    return body;
  }
}
