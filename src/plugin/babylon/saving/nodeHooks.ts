/**
 * Babylon saves and clones no behaviours. Of all that a node has, only its metadata survives every way of loading a
 * .babylon file, so settings travel in that. They are there only while the node is being saved, and until it is restored.
 */
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { messageOf } from "../../math/validation.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import { proxyOn } from "../proxy/proxyNodes.js";
import type { HapticProxyOptions } from "../proxy/proxyOptions.js";
import { reportBadInput } from "../proxy/proxyRegistry.js";
import { readSettings, writeSettings } from "./storedSettings.js";
import { isRecord } from "./unknownFields.js";

/** Makes a proxy. The class is passed in this way because it imports this file. */
type Attach = (node: Node, options: HapticProxyOptions) => HapticProxy;

const KEY = "babylonHaptics";
/** Holds metadata that is not an object. */
const OWN_KEY = "babylonHapticsOwnMetadata";

const hooked = new WeakSet<Node>();
const refused = new WeakMap<Node, unknown>();

/** Settings that have been loaded with the node, and are not yet a proxy. */
export function storedOn(node: Node): unknown {
  return node.metadata?.[KEY];
}

/** Clones share their metadata, so it is replaced and never edited. */
export function storeOn(node: Node, settings: unknown): void {
  const { metadata } = node;
  node.metadata = { ...(isRecord(metadata) || metadata == null ? metadata : { [OWN_KEY]: metadata }), [KEY]: settings };
}

function unstore(node: Node): void {
  const { [KEY]: _, ...rest } = node.metadata;
  node.metadata = rest[OWN_KEY] ?? (Object.keys(rest).length > 0 ? rest : null);
}

/** Settings that cannot be used are reported once, and stay on the node to be saved again. */
export function restoreProxy(node: Node, attach: Attach): HapticProxy | null {
  const stored = storedOn(node);
  if (stored === undefined || refused.get(node) === stored || proxyOn(node)) return proxyOn(node);
  const where = `The haptic settings saved with "${node.name}" cannot be used`;
  try {
    const { options, unknown } = readSettings(where, stored, node);
    return Object.assign(attach(node, options), { unknownFields: unknown });
  } catch (error) {
    refused.set(node, stored);
    const cause = messageOf(error).replace(`HapticProxy on "${node.name}"`, () => where);
    reportBadInput(node.getScene(), new RangeError(cause));
    return null;
  }
}

function copyProxy(source: Node, clone: Node | null, attach: Attach): void {
  const proxy = proxyOn(source);
  if (!proxy || !clone || proxyOn(clone)) return;

  attach(clone, proxy.copyOptions(true)).unknownFields = proxy.unknownFields;
}

/** An instance is saved by its source mesh. */
function hookSaving(owner: TransformNode): void {
  const serialize = owner.serialize.bind(owner);
  owner.serialize = (into): unknown => {
    const nodes = [owner, ...((owner as Mesh).instances ?? [])].filter(proxyOn);
    const former = nodes.map(({ metadata }) => metadata);
    try {
      for (const node of nodes) storeOn(node, writeSettings(proxyOn(node) as HapticProxy));
      return serialize(into);
    } finally {
      for (const [i, node] of nodes.entries()) node.metadata = former[i];
    }
  };
}

function hookCloning(node: TransformNode, attach: Attach): void {
  if ("getTotalVertices" in node) {
    node.onClonedObservable.add((clone) => copyProxy(node, clone, attach));
    return;
  }
  // A transform node tells no observer of its clones.
  const clone = node.clone.bind(node);
  node.clone = (...given): TransformNode | null => {
    const copy = clone(...given);
    copyProxy(node, copy, attach);
    return copy;
  };
}

/** Has whatever proxy the node has, now or later, saved and cloned with it. It replaces any stored settings. */
export function hookNode(node: Node, attach: Attach): void {
  if (storedOn(node) !== undefined) unstore(node);
  if (!("scaling" in node)) return;
  for (const own of [node, (node as InstancedMesh).sourceMesh ?? node] as TransformNode[]) {
    if (hooked.has(own)) continue;
    hooked.add(own);
    hookSaving(own);
    hookCloning(own, attach);
  }
}
