/** `babylon-haptics/models`: Babylon's loaders, behind checks that name what is wrong with a file. */
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { messageOf } from "../../math/validation.js";
import { checkMeshes } from "./checkMeshes.js";
import type { ReadFile } from "./siblings.js";

export interface LoadedModel {
  /** It has been added to the scene. Dispose of it to take the model away. */
  readonly container: AssetContainer;
  /** Every mesh is at or below it. */
  readonly root: TransformNode;
  /** What has been left out or repaired. */
  readonly notices: readonly string[];
}

/** For a file and for each that it refers to. */
export const MAX_MODEL_BYTES = 400e6;

type Loader = (scene: Scene, bytes: Uint8Array, notices: string[], readFile: ReadFile) => Promise<AssetContainer>;

const LOADERS: Record<string, () => Promise<Loader>> = {
  glb: async () => (await import("./gltfModel.js")).loadGltf,
  gltf: async () => (await import("./gltfModel.js")).loadGltf,
  obj: async () => (await import("./objModel.js")).loadObj,
  stl: async () => (await import("./stlModel.js")).loadStl,
  babylon: async () => (await import("./babylonModel.js")).loadBabylon,
};

function rootOf(container: AssetContainer, name: string): TransformNode {
  const roots = [...container.meshes, ...container.transformNodes].filter(({ parent }) => !parent);
  if (roots.length === 1) return roots[0];
  const root = new TransformNode(name, container.scene);
  for (const node of roots) node.parent = root;
  container.transformNodes.push(root);
  return root;
}

/**
 * Adds a .glb, .gltf, .obj, .stl or .babylon model to the scene, with any haptic settings that were saved in it.
 * Only `readFile` is asked for files. If it rejects, with the file's name and the cause, the scene is as it was.
 */
export async function loadModelAsync(scene: Scene, name: string, readFile: ReadFile): Promise<LoadedModel> {
  let container: AssetContainer | undefined;
  try {
    const extension = name.slice(name.lastIndexOf(".") + 1).toLowerCase();
    if (!Object.hasOwn(LOADERS, extension))
      throw new RangeError(`its name must end in .${Object.keys(LOADERS).join(", .")}`);
    const bytes = await readFile(name);
    if (!bytes?.length) throw new RangeError(bytes ? "it is empty" : "there is no such file");
    if (bytes.length > MAX_MODEL_BYTES) throw new RangeError(`it is over the limit of ${MAX_MODEL_BYTES / 1e6} MB`);
    if (String.fromCharCode(...bytes.subarray(0, 23)) === "version https://git-lfs") {
      throw new RangeError("it is a Git LFS pointer; run git lfs pull");
    }
    const notices: string[] = [];
    container = await (await LOADERS[extension]())(scene, bytes, notices, readFile);
    checkMeshes(container);
    container.addAllToScene();
    return { container, root: rootOf(container, name), notices };
  } catch (error) {
    container?.dispose();
    throw new Error(`${name} cannot be read: ${messageOf(error)}`);
  }
}
