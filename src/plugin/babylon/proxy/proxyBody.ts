import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Node } from "@babylonjs/core/node.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { copyPose, createPose, POSE_FIELDS } from "../../math/pose.js";
import { messageOf } from "../../math/validation.js";
import type { LibraryEntry, ShapeLibrary, ShapeUser } from "../../runtime/bake/shapeLibrary.js";
import type { Loop } from "../../runtime/client/loop.js";
import { type LoopGroup, writeBodyInput } from "../../runtime/client/loop.js";
import type { BakeStage } from "../../shapes/bake.js";
import type { Shape } from "../../shapes/shape.js";
import { isSolid, physicsBodyOf } from "../physics/physicsBody.js";
import { PhysicsLink } from "../physics/physicsLink.js";
import { BranchWatch } from "./branchWatch.js";
import type { HapticProxy } from "./hapticProxy.js";
import { NodeFrame } from "./nodeFrame.js";
import type { FaceRun } from "./nodeGeometry.js";
import { PartsWatch } from "./partsWatch.js";
import { meshesFeltWith } from "./proxyNodes.js";
import type { ProxyGeometry } from "./proxyRegistry.js";
import { SoftBody } from "./softBody.js";
import { surfaceOf } from "./subMeshMaterials.js";

/** A cursor, as what it holds knows it. */
export interface Holder {
  /** The loop that its device is in. */
  readonly loop: Loop;
  /** The id of its tool there. */
  readonly toolId: number;
  /** The body's settings have changed; its shape has; or it has gone, and must be let go. */
  followSettings(): void;
  followShape(): void;
  letGo(): void;
}

/** What a proxy's body needs from the set that it is in. */
export interface BodyHost {
  readonly loop: LoopGroup;
  readonly library: ShapeLibrary;
  newId(): number;
  /** Gives the body a new id, under which it can be found until `retire`. */
  enlist(body: ProxyBody): number;
  retire(id: number): void;
  /** The body has changed, and may be about to change again. */
  wake(body: ProxyBody): void;

  /** Throws if there is no room for this body to be soft. */
  checkVolumeCount(body: ProxyBody): void;
  /** Nodes have moved within a body of this proxy, which is about to be read again. */
  onMovedParts(proxy: HapticProxy, nodes: readonly Node[]): void;
  onProgress(proxy: HapticProxy, stage: BakeStage, fraction: number): void;
  /** If `isFinal`, the proxy cannot be baked. Otherwise it is only out of play for now. */
  onError(proxy: HapticProxy, error: Error, isFinal: boolean): void;
}

/** Keeps a body in the workers in step with its node: a proxy's own, or one that moves within it. */
export class ProxyBody implements ShapeUser {
  readonly frame = new NodeFrame();
  /** In the workers; 0 while it is not there, because it is unbaked, disabled or held. */
  id = 0;
  entry: LibraryEntry | undefined;
  stretch: Matrix | undefined;
  /** Which of its meshes each of its triangles is from. */
  faces: readonly FaceRun[] = [];
  /** The cursors that hold it. The first one's tool is its body, and the others hold that. */
  readonly holders: Holder[] = [];
  needsGeometry = false;
  readonly sentPose = createPose();
  readonly physics: PhysicsLink;
  readonly soft: SoftBody;
  /** It runs while the body sleeps. */
  readonly watch: BranchWatch;
  private next: (Omit<ProxyGeometry, "mesh"> & { entry: LibraryEntry }) | undefined;
  private hasBadTransform = false;
  private readonly parts: PartsWatch;
  /** Where the node last was in the scene's list. */
  private listed = 0;
  private wasShown = false;

  constructor(
    readonly proxy: HapticProxy,
    private readonly host: BodyHost,
    readonly node = proxy.node,
  ) {
    this.parts = new PartsWatch(node);
    this.watch = new BranchWatch(node, () => host.wake(this));
    this.soft = new SoftBody(this, host);
    this.physics = new PhysicsLink(this, host.loop);
  }

  get shape(): Shape | undefined {
    return this.entry?.shape;
  }

  get isHeld(): boolean {
    return this.holders.length > 0;
  }

  /** Its material, with those of its sub-meshes. */
  get surface(): SurfaceMaterial {
    return surfaceOf(this.proxy, this.faces);
  }

  /** Whether the proxy and the node are enabled, and the node is in the scene rather than waiting in an asset container. */
  get isShown(): boolean {
    const { node } = this;
    if (!this.proxy.isEnabled) return false;
    if (!("scaling" in node)) return node.isEnabled();
    const { meshes, transformNodes } = node.getScene();
    const list = ("getTotalVertices" in node ? meshes : transformNodes) as Node[];
    if (list[this.listed] !== node) this.listed = list.indexOf(node);
    return this.listed >= 0 && node.isEnabled();
  }

  /** Whether nothing but a change to its nodes or its proxy can give its update anything to do. */
  get maySleep(): boolean {
    return !this.isHeld && !this.physics.loan && !this.physics.dynamicBody && !this.proxy.volume;
  }

  get hasChangedInSleep(): boolean {
    return this.watch.hasChanged || this.isShown !== this.wasShown;
  }

  /** What is felt stays until its replacement is baked as far, so that a tool that presses on it does not drop through. */
  setGeometry(geometry: ProxyGeometry | undefined): void {
    const { library } = this.host;
    const abandoned = this.next?.entry;
    this.host.wake(this);
    this.needsGeometry = false;
    this.parts.accept();
    this.next = geometry && {
      entry: library.acquire(geometry.mesh, this),
      stretch: geometry.stretch,
      faces: geometry.faces,
    };
    if (abandoned && abandoned !== this.next?.entry && abandoned !== this.entry) library.release(abandoned, this);
    if (!this.next || (this.id === 0 && !this.isHeld) || this.isNextReady) this.takeNext();
  }

  /** Sends whatever has changed, or the pose regardless if `resend`. */
  update(resend: boolean): void {
    const { frame, sentPose, host } = this;
    const isPlaced = this.readFrame();
    const isStretched = isPlaced && !(this.stretch && frame.hasStretch(this.stretch));
    // While a scale is animated, each bake is allowed to finish before the next begins.
    const isBaking = this.next !== undefined || (this.entry !== undefined && !this.shape);
    const moved = isBaking || !isPlaced ? undefined : this.parts.changes();
    if (moved) host.onMovedParts(this.proxy, moved);
    if (isPlaced && (this.needsGeometry || moved || (isStretched && !isBaking))) this.regather();
    if (this.isHeld) return;
    this.wasShown = this.isShown;
    if (!isPlaced || !this.entry?.shape || !this.wasShown) {
      this.leave();
      return;
    }
    let hasMoved = resend;
    for (let i = 0; i < POSE_FIELDS; i++) hasMoved ||= frame.pose[i] !== sentPose[i];
    copyPose(sentPose, frame.pose);
    hasMoved = this.physics.refreshVelocity(hasMoved) || hasMoved;
    if (hasMoved) host.wake(this);
    if (this.id === 0) this.enter();
    else if (hasMoved) writeBodyInput(host.loop, this.id, frame.pose, this.physics.velocity);
    this.soft.update();
  }

  /** Tells the workers its material, group and mask. */
  sendSettings(): void {
    const { id } = this;
    const { loop } = this.host;
    const { group, mask } = this.proxy;
    for (const holder of [...this.holders]) holder.followSettings();
    if (id === 0) return;
    loop.send({ type: "material", id, material: loop.materials.pack(this.surface) });
    loop.send({ type: "filter", id, group, mask });
  }

  leave(): void {
    const { id, host } = this;
    if (id === 0) return;
    this.id = 0;
    host.wake(this);
    host.loop.send({ type: "dropBody", id });
    host.retire(id);
    this.soft.view?.reset();
  }

  onProgress(stage: BakeStage, fraction: number): void {
    this.host.onProgress(this.proxy, stage, fraction);
  }

  onBaked(): void {
    this.host.wake(this);
    if (this.isNextReady) this.takeNext();
    this.update(false);
  }

  /** A moving part that has only flat triangles is no fault of the proxy's. */
  onFailure(cause: string): void {
    if (this.node !== this.proxy.node) return;
    this.host.onError(this.proxy, new Error(`${this.proxy.label}: ${cause}`), true);
  }

  private get isNextReady(): boolean {
    return this.next !== undefined && this.next.entry.stagesDone >= (this.entry?.stagesDone ?? 0);
  }

  private takeNext(): void {
    const { entry: former, next, host, id } = this;
    this.next = undefined;
    this.stretch = next?.stretch;
    this.entry = next?.entry;
    this.faces = next?.faces ?? [];
    if (this.proxy.ownSubMeshMaterials.length > 0) this.sendSettings();
    if (this.entry === former) return;
    if (this.isHeld) for (const holder of [...this.holders]) holder.followShape();
    else if (id !== 0 && this.entry?.shape) host.loop.send({ type: "reshape", id, shape: this.entry.id });
    else this.leave();
    if (former) host.library.release(former, this);
  }

  private enter(): void {
    const { loop } = this.host;
    this.id = this.host.enlist(this);
    this.host.wake(this);
    const material = loop.materials.pack(this.surface);
    const { group, mask } = this.proxy;
    const body = physicsBodyOf(this.proxy.node);
    const isScenery = body !== undefined && isSolid(body);
    const shape = (this.entry as LibraryEntry).id;
    loop.send({ type: "body", id: this.id, shape, pose: this.sentPose, material, isScenery, group, mask });
    this.physics.resume();
    this.soft.update();
  }

  private regather(): void {
    const { proxy } = this;
    try {
      // A proxy whose meshes all have their own now is empty, which is no fault.
      const isEmpty = meshesFeltWith(this.node).length === 0;
      this.setGeometry(isEmpty ? undefined : proxy.readGeometry(this.node));
      if (isEmpty) this.stretch = this.frame.stretch.clone();
    } catch (error) {
      this.host.onError(proxy, error as Error, true);
    }
  }

  /** Returns false if its node has no usable transform. */
  readFrame(): boolean {
    try {
      const isPlaced = this.frame.read(this.node);
      this.hasBadTransform = false;
      return isPlaced;
    } catch (error) {
      if (!this.hasBadTransform)
        this.host.onError(this.proxy, new RangeError(`${this.proxy.label}: ${messageOf(error)}`), false);
      this.hasBadTransform = true;
      return false;
    }
  }
}
