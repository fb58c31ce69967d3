import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";

const isOf = (root: Node, node: Node): boolean => node === root || node.isDescendantOf(root);

async function toGlb(root: TransformNode): Promise<Blob> {
  const [{ GLTF2Export }] = await Promise.all([
    import("@babylonjs/serializers/glTF/2.0/index.js"),
    import("babylon-haptics/gltf-export"),
  ]);
  const { files } = await GLTF2Export.GLBAsync(root.getScene(), "model", {
    shouldExportNode: (node) => isOf(root, node),
  });
  return files["model.glb"] as Blob;
}

async function toBabylon(root: TransformNode): Promise<Blob> {
  const { SceneSerializer } = await import("@babylonjs/core/Misc/sceneSerializer.js");
  const scene = root.getScene();
  for (const node of [...scene.meshes, ...scene.transformNodes]) node.doNotSerialize ||= !isOf(root, node);
  const { environmentTexture: _, ...saved } = await SceneSerializer.SerializeAsync(scene);
  return new Blob([JSON.stringify(saved)], { type: "application/json" });
}

/** By extension. Each gives the model, with its proxies, and none of the page's own meshes. */
export const EXPORTERS = { glb: toGlb, babylon: toBabylon };
