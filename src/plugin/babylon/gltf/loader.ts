/** `babylon-haptics/gltf`. Importing it makes Babylon's glTF loader restore proxies. */
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { GLTFLoader } from "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import type { IGLTFLoaderExtension } from "@babylonjs/loaders/glTF/2.0/glTFLoaderExtension.js";
import {
  registerGLTFExtension,
  unregisterGLTFExtension,
} from "@babylonjs/loaders/glTF/2.0/glTFLoaderExtensionRegistry.js";
import { storeOn } from "../saving/nodeHooks.js";
import { EXTENSION_NAME } from "./extensionName.js";

function createExtension(loader: GLTFLoader): IGLTFLoaderExtension {
  return {
    name: EXTENSION_NAME,
    enabled: loader.isExtensionUsed(EXTENSION_NAME),
    // Not as each node is made: its meshes have no vertices yet.
    onReady(): void {
      for (const node of loader.gltf.nodes ?? []) {
        const settings = (node.extensions as Record<string, unknown> | undefined)?.[EXTENSION_NAME];
        const made: TransformNode | undefined = node._babylonTransformNode;
        if (made && settings !== undefined) storeOn(made, settings);
      }
    },
    dispose(): void {},
  };
}

unregisterGLTFExtension(EXTENSION_NAME);
registerGLTFExtension(EXTENSION_NAME, true, createExtension);
