import type { Behavior } from "@babylonjs/core/Behaviors/behavior.js";
import type { Node } from "@babylonjs/core/node.js";
import type { DetailSettings } from "../../collision/clod/errorMetrics.js";
import { ALL_GROUPS, changedFilter, DEFAULT_GROUP } from "../../collision/filter.js";
import { refuseUvMapping, type SurfaceMaterial } from "../../materials/material.js";
import { MAX_MATERIAL_PARTS, refuseOwnSides } from "../../materials/materialParts.js";
import { flag, messageOf, parse } from "../../math/validation.js";
import type { ContactMode } from "../../tools/toolSpec.js";
import { physicsBodyOf } from "../physics/physicsBody.js";
import { hookNode, restoreProxy } from "../saving/nodeHooks.js";
import { withArrays } from "../vectors.js";
import { NodeFrame } from "./nodeFrame.js";
import { faceRunsOf, gatherGeometry } from "./nodeGeometry.js";
import { checkedEffects, type ProxyEffect } from "./proxyEffect.js";
import { type HapticMaterial, ProxyMaterial } from "./proxyMaterial.js";
import { BEHAVIOR_NAME, meshesFeltWith, proxyAbove, proxyOn } from "./proxyNodes.js";
import { type HapticProxyOptions, optionsSchema, type ProxySettings } from "./proxyOptions.js";
import { type BakeState, type ProxyGeometry, registryOf, reportBadInput } from "./proxyRegistry.js";
import type { ProxyVolume } from "./volumeOptions.js";

/** For a node that is being loaded or cloned, whose meshes may not all be there yet. */
function attachDeferred(node: Node, options: HapticProxyOptions): HapticProxy {
  return new HapticProxy(node, options, true);
}

/** Makes the meshes at and below a node touchable, as one rigid body. A branch with its own proxy is left out. */
export class HapticProxy implements Behavior<Node> {
  readonly name: string = BEHAVIOR_NAME;
  /** The node, or null once the proxy is disposed. */
  attachedNode: Node | null = null;
  /** @internal */
  settings: ProxySettings;
  /** @internal */
  hasOwnMass: boolean;
  /** @internal Fields of its saved settings that this release does not know. They are saved again. */
  unknownFields: unknown;
  /** @internal */
  readonly ownMaterial = new ProxyMaterial(() => this.label);
  /** @internal */
  ownSubMeshMaterials: readonly (ProxyMaterial | undefined)[] = [];
  /** @internal Set while it is a cursor's instrument. */
  isInstrument = false;
  /** Assumed until its meshes have been read. */
  private hasUvs = true;

  /** Throws an error that names the node if its meshes, its transform or the options cannot be used. */
  constructor(
    readonly node: Node,
    options: HapticProxyOptions = {},
    /** @internal For a node whose children may not all be there yet: its meshes are read at the next frame. */
    isDeferred = false,
  ) {
    if (typeof node?.addBehavior !== "function")
      throw new TypeError("HapticProxy: the first argument must be a Babylon node");
    if (node.isDisposed()) throw new Error(`${this.label}: the node is disposed`);
    if (proxyOn(node)) throw new Error(`${this.label}: the node already has one; use HapticProxy.Get`);
    this.settings = this.checked(options);
    this.hasOwnMass = options.mass !== undefined;
    const geometry = isDeferred ? undefined : this.readGeometry();
    this.material = options.material === undefined ? {} : options.material;
    if (options.subMeshMaterials !== undefined) this.subMeshMaterials = options.subMeshMaterials;
    node.addBehavior(this, true);
    hookNode(node, attachDeferred);
    const { listener, onAttachment } = registryOf(node.getScene());
    if (isDeferred) listener?.onBranchChanged(this);
    else listener?.onGeometry(this, geometry);
    onAttachment.notifyObservers(node);
    this.refreshAncestor();
  }

  /** The proxy on this very node, or null. One that was saved with the node is restored. */
  static Get(node: Node): HapticProxy | null {
    return proxyOn(node) ?? restoreProxy(node, attachDeferred);
  }

  /** Turning it off releases the node if it is held. */
  get graspable(): boolean {
    return this.settings.graspable;
  }

  set graspable(graspable: boolean) {
    this.change({ graspable });
  }

  /** Turning it off releases the node if it is held. The mesh is still drawn, and its physics body still collides. */
  get isEnabled(): boolean {
    return this.settings.isEnabled;
  }

  set isEnabled(isEnabled: boolean) {
    this.change({ isEnabled: parse(this.label, flag, isEnabled, "isEnabled") });
  }

  get group(): number {
    return this.settings.group;
  }

  set group(group: number) {
    this.change(changedFilter(this.label, this.settings, { group }));
  }

  get mask(): number {
    return this.settings.mask;
  }

  set mask(mask: number) {
    this.change(changedFilter(this.label, this.settings, { mask }));
  }

  /** If one of them is refused, all the last stay. */
  get subMeshMaterials(): readonly (HapticMaterial | null)[] {
    return this.ownSubMeshMaterials.map((own) => own?.given ?? null);
  }

  set subMeshMaterials(materials: readonly (HapticMaterial | null)[]) {
    if (!Array.isArray(materials) || materials.length > MAX_MATERIAL_PARTS)
      throw new RangeError(`${this.label}: subMeshMaterials must be a list of at most ${MAX_MATERIAL_PARTS} materials`);
    const next = Array.from(materials, (material, i) => {
      if (material == null) return undefined;
      const label = (): string => `${this.label}: subMeshMaterials.${i}`;
      const own = new ProxyMaterial(label);
      this.feelWhenRead(own.set(material, this.hasUvs));
      refuseOwnSides(label(), own.surface as SurfaceMaterial);
      return own;
    });
    for (const former of this.ownSubMeshMaterials) former?.abandon();
    this.ownSubMeshMaterials = next;
    this.change({});
  }

  /** A Babylon texture in it is felt once it has been read: see `whenReadyAsync`. If it is refused, the last stays. */
  get material(): HapticMaterial {
    return this.ownMaterial.given;
  }

  set material(material: HapticMaterial) {
    const textures = this.ownMaterial.set(material, this.hasUvs);
    if (textures) this.feelWhenRead(textures);
    else this.change({});
  }

  /** Setting it to `undefined` brings back the default. */
  get mass(): number {
    const physicsMass = this.hasOwnMass ? 0 : physicsBodyOf(this.node)?.getMassProperties().mass;
    return physicsMass || this.settings.mass;
  }

  set mass(mass: number | undefined) {
    this.checked({ ...this.settings, mass });
    this.hasOwnMass = mass !== undefined;
    this.change({ mass });
  }

  get contact(): ContactMode {
    return this.settings.contact;
  }

  set contact(contact: ContactMode) {
    this.change({ contact });
  }

  get cutoff(): number | undefined {
    return this.settings.cutoff;
  }

  set cutoff(cutoff: number | undefined) {
    this.change({ cutoff });
  }

  /** Setting it fills the meshes again, and undoes any deformation. */
  get volume(): Readonly<ProxyVolume> | null {
    return this.settings.volume ?? null;
  }

  set volume(volume: ProxyVolume | null) {
    this.change({ volume });
  }

  get detail(): Readonly<DetailSettings> {
    return this.settings.detail;
  }

  set detail(detail: Partial<DetailSettings>) {
    this.change({ detail });
  }

  get effects(): readonly ProxyEffect[] {
    return this.settings.effects;
  }

  set effects(effects: readonly ProxyEffect[]) {
    this.change({ effects });
  }

  /** Undefined until haptics are enabled and it can be touched. */
  get bakeState(): BakeState | undefined {
    return registryOf(this.node.getScene()).listener?.bakeStateOf(this);
  }

  /** Reads the meshes again, as they are posed now. Call it after changing vertices, bones, morphs or thin instances. */
  refresh(): void {
    const { listener } = registryOf(this.node.getScene());
    if (!this.attachedNode) return;
    listener?.onGeometry(this, meshesFeltWith(this.node).length > 0 ? this.readGeometry() : undefined);
  }

  dispose(): void {
    if (!this.attachedNode) return;
    this.node.removeBehavior(this);
    this.refreshAncestor();
  }

  /** Part of Babylon's `Behavior`; the constructor has done the work. */
  init(): void {}

  /** Called by Babylon. */
  attach(node: Node): void {
    if (node !== this.node) throw new Error(`${this.label}: a proxy cannot move to another node; make a new one`);
    this.attachedNode = node;
    registryOf(node.getScene()).proxies.add(this);
  }

  /** Called by Babylon, also when the node is disposed. */
  detach(): void {
    const registry = registryOf(this.node.getScene());
    this.attachedNode = null;
    for (const own of this.materials) own.abandon();
    if (registry.proxies.delete(this)) registry.listener?.onRemoved(this);
    registry.onAttachment.notifyObservers(this.node);
  }

  /** @internal */
  get surface(): SurfaceMaterial {
    return this.ownMaterial.surface as SurfaceMaterial;
  }

  /** @internal Its own, then those of its sub-meshes. */
  get materials(): ProxyMaterial[] {
    return [this.ownMaterial, ...this.ownSubMeshMaterials.filter((own) => own !== undefined)];
  }

  /** @internal */
  get label(): string {
    return `HapticProxy on "${this.node.name}"`;
  }

  /** @internal A copy of all that it has been given. A texture that is still being read is in it only if it `keepsUnread`. */
  copyOptions(keepsUnread = false): HapticProxyOptions {
    const { mass, effects, isEnabled, group, mask, subMeshMaterials: _, ...rest } = this.settings;
    const copy = (own: ProxyMaterial): HapticMaterial =>
      withArrays(keepsUnread && own.isBeingRead ? own.given : own.plain) as HapticMaterial;
    const subMeshMaterials = this.ownSubMeshMaterials.map((own) => (own ? copy(own) : null));
    return {
      ...(withArrays(rest) as object),
      material: copy(this.ownMaterial),
      ...(this.hasOwnMass && { mass }),
      ...(!isEnabled && { isEnabled }),
      ...((group !== DEFAULT_GROUP || mask !== ALL_GROUPS) && { group, mask }),
      ...(subMeshMaterials.length > 0 && { subMeshMaterials }),
      effects: effects.map((effect) => withArrays(effect) as ProxyEffect),
    };
  }

  /** @internal Of its node, or of a part that moves within it. */
  readGeometry(node = this.node): ProxyGeometry | undefined {
    let geometry: ProxyGeometry;
    try {
      const frame = new NodeFrame();
      if (!frame.read(node)) return undefined;
      const meshes = meshesFeltWith(node);
      geometry = {
        mesh: gatherGeometry(node, meshes, frame.stretch),
        stretch: frame.stretch,
        faces: faceRunsOf(meshes),
      };
    } catch (error) {
      throw new RangeError(`${this.label}: ${messageOf(error)}`);
    }
    for (const { surface } of this.materials) if (surface && !geometry.mesh.uvs) refuseUvMapping(this.label, surface);
    if (node === this.node) this.hasUvs = geometry.mesh.uvs !== undefined;
    return geometry;
  }

  /** Has a material felt once its textures have been read. */
  private feelWhenRead(textures: Promise<void> | undefined): void {
    const scene = this.node.getScene();
    const { pending } = registryOf(scene);
    const reading: Promise<void> | undefined = textures
      ?.then(() => this.change({}))
      .catch((error) => reportBadInput(scene, error))
      .finally(() => reading && pending.delete(reading));
    if (reading) pending.add(reading);
  }

  private checked(options: unknown): ProxySettings {
    const settings = parse(this.label, optionsSchema, options);
    if (settings.graspable && !("rotationQuaternion" in this.node && "scaling" in this.node)) {
      throw new TypeError(`${this.label}: only a mesh or a transform node can be graspable`);
    }
    return { ...settings, effects: checkedEffects(this.label, settings.effects) };
  }

  private change(changes: HapticProxyOptions): void {
    const { effects, volume } = this.settings;
    // What has not changed stays the same object, which is how it is known not to have.
    const kept = { ...(!("effects" in changes) && { effects }), ...(!("volume" in changes) && { volume }) };
    this.settings = { ...this.checked({ ...this.settings, ...changes }), ...kept };
    if (this.attachedNode) registryOf(this.node.getScene()).listener?.onSettings(this);
  }

  /** The nearest proxy above has just lost or regained this branch. */
  private refreshAncestor(): void {
    const ancestor = proxyAbove(this.node);
    if (ancestor) registryOf(this.node.getScene()).listener?.onBranchChanged(ancestor);
  }
}
