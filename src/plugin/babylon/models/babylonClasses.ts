/** Babylon's .babylon reader knows only the classes that have been imported, and fails on any other. */
import "@babylonjs/core/Animations/animation.js";
import "@babylonjs/core/Materials/colorCurves.js";
import "@babylonjs/core/Materials/fresnelParameters.js";
import "@babylonjs/core/Materials/imageProcessingConfiguration.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { GetClass } from "@babylonjs/core/Misc/typeStore.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { isRecord } from "../saving/unknownFields.js";

type Part = Record<string, unknown>;

/** The rarer classes, by a mesh's `type` or a material's `customType`. */
const IMPORTS = new Map<unknown, () => Promise<unknown>>([
  ["GroundMesh", () => import("@babylonjs/core/Meshes/groundMesh.js")],
  ["GoldbergMesh", () => import("@babylonjs/core/Meshes/goldbergMesh.js")],
  ["LinesMesh", () => import("@babylonjs/core/Meshes/linesMesh.js")],
  ["TrailMesh", () => import("@babylonjs/core/Meshes/trailMesh.js")],
  ["GreasedLineMesh", () => import("@babylonjs/core/Meshes/GreasedLine/greasedLineMesh.js")],
  [
    "BABYLON.PBRMetallicRoughnessMaterial",
    () => import("@babylonjs/core/Materials/PBR/pbrMetallicRoughnessMaterial.js"),
  ],
  [
    "BABYLON.PBRSpecularGlossinessMaterial",
    () => import("@babylonjs/core/Materials/PBR/pbrSpecularGlossinessMaterial.js"),
  ],
]);

function recordsIn(list: unknown): Part[] {
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

/** Imports the classes that the file's meshes and materials need, and takes out of `parts` what this app cannot read. */
export async function prepareClasses(scene: Scene, parts: Part, notices: string[]): Promise<void> {
  const [meshes, materials] = [recordsIn(parts.meshes), recordsIn(parts.materials)];
  const types = new Set([...meshes.map(({ type }) => type), ...materials.map(({ customType }) => customType)]);
  await Promise.all(Array.from(types, (type) => IMPORTS.get(type)?.()));
  parts.materials = materials.filter(({ name, customType }) => {
    if (!customType || GetClass(String(customType))) return true;
    notices.push(
      `Its material "${String(name).slice(0, 80)}" is left out: ${String(customType).slice(0, 80)} is not imported.`,
    );
    return false;
  });
  const hasPhysics = scene.onBeforePhysicsObservable && scene.isPhysicsEnabled();
  const bodies = meshes.flatMap((mesh) => [mesh, ...recordsIn(mesh.instances)]).filter((own) => own.physicsImpostor);
  if (hasPhysics || bodies.length === 0) return;
  for (const body of bodies) delete body.physicsImpostor;
  notices.push("Its physics settings are left out: the scene has no physics engine.");
}
