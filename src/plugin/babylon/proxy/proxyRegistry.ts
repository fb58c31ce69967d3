import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { TypedMesh } from "../../runtime/bake/shapeLibrary.js";
import type { ShapeOrigin } from "../../runtime/transport/protocol.js";
import type { BakeStage } from "../../shapes/bake.js";
import type { HapticProxy } from "./hapticProxy.js";
import type { FaceRun } from "./nodeGeometry.js";

/** A proxy's triangles, and the stretch of its node that is baked into them. */
export interface ProxyGeometry {
  readonly mesh: TypedMesh;
  readonly stretch: Matrix;
  readonly faces: readonly FaceRun[];
}

/** What a proxy is felt by. */
export interface BakeState {
  /** The last that is done. */
  readonly stage: BakeStage;
  readonly origin: ShapeOrigin;
  readonly triangleCount: number;
  readonly byteLength: number;
}

export interface ProxyListener {
  /** A proxy is new, or has new triangles. They are undefined while its node is scaled to nothing. */
  onGeometry(proxy: HapticProxy, geometry: ProxyGeometry | undefined): void;
  /** A branch below the proxy has gained or lost a proxy of its own. */
  onBranchChanged(proxy: HapticProxy): void;
  onSettings(proxy: HapticProxy): void;
  /** A texture could not be read, or saved settings could not be used. */
  onBadInput(error: Error): void;
  bakeStateOf(proxy: HapticProxy): BakeState | undefined;
  onRemoved(proxy: HapticProxy): void;
}

/** A scene's proxies. They can exist before haptics are enabled, and outlive them. */
export interface ProxyRegistry {
  readonly proxies: Set<HapticProxy>;
  /** Textures that are being read, and volumes that are being filled. They never reject. */
  readonly pending: Set<Promise<unknown>>;
  /** Nodes that move within a proxy, and so are bodies of their own. */
  readonly movingParts: Set<Node>;
  /** A node has gained or lost its proxy. */
  readonly onAttachment: Observable<Node>;
  listener: ProxyListener | undefined;
}

const registries = new WeakMap<Scene, ProxyRegistry>();

export function registryOf(scene: Scene): ProxyRegistry {
  const registry = registries.get(scene) ?? {
    proxies: new Set(),
    pending: new Set(),
    movingParts: new Set(),
    onAttachment: new Observable<Node>(),
    listener: undefined,
  };
  registries.set(scene, registry);
  return registry;
}

/** For an error that no call could throw. */
export function reportBadInput(scene: Scene, error: Error): void {
  const { listener } = registryOf(scene);
  if (listener) listener.onBadInput(error);
  else Logger.Error(error.message);
}
