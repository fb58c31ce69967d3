import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { TypedMesh } from "../runtime/shapeLibrary.js";
import type { HapticProxy } from "./hapticProxy.js";

/** A proxy's triangles, and the stretch of its node that is baked into them. */
export interface ProxyGeometry {
  readonly mesh: TypedMesh;
  readonly stretch: Matrix;
}

export interface ProxyListener {
  /** A proxy is new, or has new triangles. They are undefined while its node is scaled to nothing. */
  onGeometry(proxy: HapticProxy, geometry: ProxyGeometry | undefined): void;
  /** A branch below the proxy has gained or lost a proxy of its own. */
  onBranchChanged(proxy: HapticProxy): void;
  onSettings(proxy: HapticProxy): void;
  onBadTexture(error: Error): void;
  onRemoved(proxy: HapticProxy): void;
}

/** A scene's proxies. They can exist before haptics are enabled, and outlive them. */
export interface ProxyRegistry {
  readonly proxies: Set<HapticProxy>;
  /** Those in progress. They never reject. */
  readonly textureReads: Set<Promise<void>>;
  listener: ProxyListener | undefined;
}

const registries = new WeakMap<Scene, ProxyRegistry>();

export function registryOf(scene: Scene): ProxyRegistry {
  const registry = registries.get(scene) ?? { proxies: new Set(), textureReads: new Set(), listener: undefined };
  registries.set(scene, registry);
  return registry;
}
