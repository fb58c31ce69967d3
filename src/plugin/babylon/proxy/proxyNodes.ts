import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { HapticProxy } from "./hapticProxy.js";
import { meshesUnder } from "./nodeGeometry.js";
import { registryOf } from "./proxyRegistry.js";

export const BEHAVIOR_NAME = "HapticProxy";

/** Unlike `HapticProxy.Get`, this restores no saved settings. */
export function proxyOn(node: Node): HapticProxy | null {
  return node.getBehaviorByName(BEHAVIOR_NAME) as HapticProxy | null;
}

export function proxyAbove({ parent }: Node): HapticProxy | null {
  return parent && (proxyOn(parent) ?? proxyAbove(parent));
}

/** A child with its own proxy is felt apart from its parent, as is one that moves. */
export function isFeltApart(node: Node): boolean {
  return proxyOn(node) !== null || registryOf(node.getScene()).movingParts.has(node);
}

/** The meshes that a body on this node stands for. */
export function meshesFeltWith(node: Node): AbstractMesh[] {
  return meshesUnder(node, isFeltApart);
}
