/** `babylon-haptics/gltf-export`. Importing it makes Babylon's glTF exporter save proxies. */
import type { Node } from "@babylonjs/core/node.js";
import { GLTFExporter } from "@babylonjs/serializers/glTF/2.0/glTFExporter.js";
import type { IGLTFExporterExtensionV2 } from "@babylonjs/serializers/glTF/2.0/glTFExporterExtension.js";
import { uvMappedPart } from "../../materials/material.js";
import { HapticProxy } from "../proxy/hapticProxy.js";
import { storedOn } from "../saving/nodeHooks.js";
import { writeSettings } from "../saving/storedSettings.js";
import { EXTENSION_NAME } from "./extensionName.js";

type GltfNode = GLTFExporter["_nodes"][number];

/** Settings that have not been restored may need them too. */
function mayFeelByUvs(node: Node): boolean {
  const proxy = HapticProxy.Get(node);
  return proxy ? proxy.materials.some(({ surface }) => surface && uvMappedPart(surface)) : storedOn(node) !== undefined;
}

class ProxyExporter implements IGLTFExporterExtensionV2 {
  readonly name = EXTENSION_NAME;
  readonly required = false;
  enabled = true;
  wasUsed = false;
  private readonly exported = new Map<Node, GltfNode>();
  /** Roots with settings that the exporter leaves out because they move nothing, such as the loader's `__root__`. */
  private readonly droppedRoots = new Map<Node, GltfNode>();

  constructor(private readonly exporter: GLTFExporter) {
    // Babylon leaves out UVs that no drawn texture uses, and it can only be told to keep all of them.
    if (exporter._babylonScene.getNodes().some(mayFeelByUvs)) exporter.options.exportUnusedUVs = true;
  }

  async postExportNodeAsync(
    _context: string,
    node: GltfNode,
    own: Node,
    _map: unknown,
    mirrorsX: boolean,
  ): Promise<GltfNode> {
    const { parent } = own;
    this.exported.set(own, node);
    this.describe(node, own, mirrorsX);
    const isDropped =
      parent && !parent.parent && !this.exported.has(parent) && this.exporter.options.shouldExportNode(parent);
    if (isDropped && !this.droppedRoots.has(parent)) {
      // Under another name, or the next load would have two of the loader's roots.
      const root = { name: parent.name === "__root__" ? "model" : parent.name };
      if (this.describe(root, parent, false)) this.droppedRoots.set(parent, root);
    }
    return node;
  }

  onExporting(): void {
    const { _nodes: nodes, _scenes: scenes } = this.exporter;
    for (const [own, root] of this.droppedRoots) {
      const below = new Set(own.getDescendants().map((child) => this.exported.get(child)));
      root.children = scenes[0].nodes.filter((index) => below.has(nodes[index]));
      scenes[0].nodes = [...scenes[0].nodes.filter((index) => !below.has(nodes[index])), nodes.push(root) - 1];
    }
  }

  dispose(): void {}

  /** Returns whether it has settings. Those that could not be restored are passed on as they are. */
  private describe(node: GltfNode, own: Node, mirrorsX: boolean): boolean {
    const proxy = HapticProxy.Get(own);
    const settings = proxy ? writeSettings(proxy, mirrorsX) : storedOn(own);
    if (settings === undefined) return false;
    node.extensions = { ...node.extensions, [EXTENSION_NAME]: settings };
    this.wasUsed = true;
    return true;
  }
}

GLTFExporter.UnregisterExtension(EXTENSION_NAME);
GLTFExporter.RegisterExtension(EXTENSION_NAME, (exporter) => new ProxyExporter(exporter));
