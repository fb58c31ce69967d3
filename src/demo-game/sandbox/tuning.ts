import type { Node } from "@babylonjs/core/node.js";
import { HapticProxy } from "babylon-haptics";

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Textures and pixel arrays are too large or too tangled to write out, so each is known by a number. */
function replaceHeavy(this: Record<string, unknown>, key: string): unknown {
  const value = this[key];
  if (typeof value !== "object" || value === null) return value;
  const isHeavy = "uniqueId" in value || (ArrayBuffer.isView(value) && value.byteLength > 64);
  if (!isHeavy) return value;
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return identities.get(value);
}

/** Text that changes whenever the haptic settings at or below a node do. */
export function describeTuning(root: Node): string {
  const settings = [root, ...root.getDescendants()].flatMap((node) => {
    const proxy = HapticProxy.Get(node);
    if (!proxy) return [];
    const { graspable, material, mass, contact, cutoff, volume, detail, effects } = proxy;
    return { node: node.uniqueId, graspable, material, mass, contact, cutoff, volume, detail, effects };
  });
  return JSON.stringify(settings, replaceHeavy);
}
