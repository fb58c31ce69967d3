import type { Behavior } from "@babylonjs/core/Behaviors/behavior.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Node } from "@babylonjs/core/node.js";
import * as v from "valibot";
import type { DetailSettings } from "../contact/clod/errorMetrics.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { fields, flag, messageOf, parse } from "../math/validation.js";
import { heldEntries } from "../world/options.js";
import type { ContactMode } from "../world/toolSpec.js";
import { NodeFrame } from "./nodeFrame.js";
import { gatherGeometry, meshesUnder } from "./nodeGeometry.js";
import { physicsBodyOf } from "./physics/physicsBody.js";
import { type HapticMaterial, ProxyMaterial } from "./proxyMaterial.js";
import { type ProxyGeometry, registryOf } from "./proxyRegistry.js";

export interface HapticProxyOptions {
  /** A preset's name, or an object. */
  material?: HapticMaterial;
  /** Whether the cursor can pick it up. Default false. */
  graspable?: boolean;
  /** Kilograms, as felt while it is held. Default: its physics body's, or 0.01. */
  mass?: number;
  /** While it is held: `"exact"` uses every triangle, and `"line"` treats it as a rod. Default `"clod"`. */
  contact?: ContactMode;
  /** While it is held: how fine its contacts must be. */
  detail?: Partial<DetailSettings>;
}

const NAME = "HapticProxy";
const optionsSchema = fields({ material: v.optional(v.unknown()), graspable: v.optional(flag, false), ...heldEntries });

/** Makes the meshes at and below a node touchable, as one rigid body. A branch with its own proxy is left out. */
export class HapticProxy implements Behavior<Node> {
  readonly name: string = NAME;
  /** The node, or null once the proxy is disposed. */
  attachedNode: Node | null = null;
  /** @internal */
  settings: v.InferOutput<typeof optionsSchema>;
  /** @internal */
  hasOwnMass: boolean;
  private readonly ownMaterial = new ProxyMaterial(() => this.label);
  /** Assumed until its meshes have been read. */
  private hasUvs = true;

  /** Throws an error that names the node if its meshes, its transform or the options cannot be used. */
  constructor(
    readonly node: Node,
    options: HapticProxyOptions = {},
  ) {
    if (typeof node?.addBehavior !== "function")
      throw new TypeError("HapticProxy: the first argument must be a Babylon node");
    if (node.isDisposed()) throw new Error(`${this.label}: the node is disposed`);
    if (HapticProxy.Get(node)) throw new Error(`${this.label}: the node already has one; use HapticProxy.Get`);
    this.settings = this.checked(options);
    this.hasOwnMass = options.mass !== undefined;
    const geometry = this.readGeometry();
    this.material = options.material === undefined ? {} : options.material;
    node.addBehavior(this, true);
    registryOf(node.getScene()).listener?.onGeometry(this, geometry);
    this.refreshAncestor();
  }

  /** The proxy on this very node, or null. */
  static Get(node: Node): HapticProxy | null {
    return node.getBehaviorByName(NAME) as HapticProxy | null;
  }

  /** Turning it off releases the node if it is held. */
  get graspable(): boolean {
    return this.settings.graspable;
  }

  set graspable(graspable: boolean) {
    this.change({ graspable });
  }

  /** A Babylon texture in it is felt once it has been read: see `whenReadyAsync`. If it is refused, the last stays. */
  get material(): HapticMaterial {
    return this.ownMaterial.given;
  }

  set material(material: HapticMaterial) {
    const registry = registryOf(this.node.getScene());
    const reading: Promise<void> | undefined = this.ownMaterial
      .set(material, this.hasUvs)
      ?.then(() => this.change({}))
      .catch((error) => (registry.listener ? registry.listener.onBadTexture(error) : Logger.Error(error.message)))
      .finally(() => reading && registry.textureReads.delete(reading));
    if (reading) registry.textureReads.add(reading);
    else this.change({});
  }

  /** A change takes effect at the next grasp. */
  get mass(): number {
    const physicsMass = this.hasOwnMass ? 0 : physicsBodyOf(this.node)?.getMassProperties().mass;
    return physicsMass || this.settings.mass;
  }

  set mass(mass: number) {
    this.change({ mass });
    this.hasOwnMass = mass !== undefined;
  }

  /** Reads the meshes again. Call it after editing vertices, or after adding, removing or moving a child. */
  refresh(): void {
    if (this.attachedNode) registryOf(this.node.getScene()).listener?.onGeometry(this, this.readGeometry());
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
    this.ownMaterial.abandon();
    if (registry.proxies.delete(this)) registry.listener?.onRemoved(this);
  }

  /** @internal */
  get surface(): SurfaceMaterial {
    return this.ownMaterial.surface as SurfaceMaterial;
  }

  /** @internal */
  get label(): string {
    return `HapticProxy on "${this.node.name}"`;
  }

  /** @internal */
  readGeometry(): ProxyGeometry | undefined {
    try {
      const frame = new NodeFrame();
      if (!frame.read(this.node)) return undefined;
      const meshes = meshesFeltWith(this.node);
      const mesh = gatherGeometry(this.node, meshes, frame.stretch);
      this.hasUvs = mesh.uvs !== undefined;
      return { mesh, stretch: frame.stretch };
    } catch (error) {
      throw new RangeError(`${this.label}: ${messageOf(error)}`);
    }
  }

  private checked(options: unknown): v.InferOutput<typeof optionsSchema> {
    const settings = parse(this.label, optionsSchema, options);
    if (settings.graspable && !("rotationQuaternion" in this.node && "scaling" in this.node)) {
      throw new TypeError(`${this.label}: only a mesh or a transform node can be graspable`);
    }
    return settings;
  }

  private change(changes: HapticProxyOptions): void {
    this.settings = this.checked({ ...this.settings, ...changes });
    if (this.attachedNode) registryOf(this.node.getScene()).listener?.onSettings(this);
  }

  /** The nearest proxy above has just lost or regained this branch. */
  private refreshAncestor(): void {
    let above = this.node.parent;
    while (above && !HapticProxy.Get(above)) above = above.parent;
    const ancestor = above && HapticProxy.Get(above);
    if (ancestor) registryOf(this.node.getScene()).listener?.onBranchChanged(ancestor);
  }
}

/** The meshes that a proxy on this node stands for: a child with its own proxy is felt apart. */
export function meshesFeltWith(node: Node): AbstractMesh[] {
  return meshesUnder(node, (child) => HapticProxy.Get(child) !== null);
}
