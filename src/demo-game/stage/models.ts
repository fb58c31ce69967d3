import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import { download } from "./download.js";
import type { Stage } from "./stage.js";

/** Gives a file's mesh by its name, and throws if there is none. */
export type Models = (name: string) => Mesh;

/** A mesh is drawn in full from within this many times its radius. */
const DETAIL_RADII = 50;

/**
 * Adds a .glb file's meshes to the scene, from its address or its bytes. A mesh `<name>-low` is drawn in place of
 * `<name>` from a distance, or always on a plain stage. A haptic proxy still feels the full mesh.
 */
export async function loadModels(
  { scene, isPlain }: Pick<Stage, "scene" | "isPlain">,
  source: string | Uint8Array,
): Promise<Models> {
  const bytes = typeof source === "string" ? new Uint8Array(await download(source)) : source;
  const { meshes } = await ImportMeshAsync(bytes, scene, { pluginExtension: ".glb" });
  const byName = new Map(meshes.filter((mesh) => mesh instanceof Mesh).map((mesh) => [mesh.name, mesh]));
  for (const [name, mesh] of byName) {
    const low = byName.get(`${name}-low`);
    mesh.receiveShadows = true;
    // The loader's root does nothing in a right-handed scene, and physics bodies are simpler without a parent.
    if (scene.useRightHandedSystem && mesh.parent === meshes[0]) mesh.parent = null;
    if (low) mesh.addLODLevel(isPlain ? 0 : DETAIL_RADII * mesh.getBoundingInfo().boundingSphere.radius, low);
  }
  return (name): Mesh => {
    const mesh = byName.get(name);
    if (!mesh) throw new Error(`the model file has no mesh named "${name}"`);
    return mesh;
  };
}

/** A copy that shares the model's geometry and levels of detail, and has no children or physics body. */
export function copyModel(model: Mesh, name: string): Mesh {
  const copy = model.clone(name, null, true, false);
  copy.setEnabled(true);
  for (const { distanceOrScreenCoverage, mesh } of model.getLODLevels()) {
    copy.addLODLevel(distanceOrScreenCoverage, mesh?.clone(`${name}-low`, null, true, false) ?? null);
  }
  return copy;
}

/** Each level of detail has a material of its own. */
export function paintModel(model: Mesh, material: Material | null): void {
  model.material = material;
  for (const { mesh } of model.getLODLevels()) if (mesh) mesh.material = material;
}
