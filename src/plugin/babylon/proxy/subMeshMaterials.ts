import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { MAX_MATERIAL_PARTS, withParts } from "../../materials/materialParts.js";
import type { HapticProxy } from "./hapticProxy.js";
import type { FaceRun } from "./nodeGeometry.js";
import { meshesUnder, subMeshRuns } from "./nodeGeometry.js";
import { proxyOn } from "./proxyNodes.js";

/** The sub-meshes that `subMeshMaterials` is for, in its order: mesh by mesh, through the proxy's branch. */
export function subMeshesOf(proxy: HapticProxy): { mesh: AbstractMesh; start: number; count: number }[] {
  const meshes = meshesUnder(proxy.node, (node) => proxyOn(node) !== null);
  return meshes.flatMap((mesh) => subMeshRuns(mesh).map((run) => ({ mesh, ...run })));
}

/** The proxy's material, with those of its sub-meshes, for a body with these triangles. What cannot be felt is warned of. */
export function surfaceOf(proxy: HapticProxy, faces: readonly FaceRun[]): SurfaceMaterial {
  const { surface, ownSubMeshMaterials: materials, label } = proxy;
  if (materials.length === 0) return surface;
  const subMeshes = subMeshesOf(proxy);
  const parts = subMeshes.flatMap(({ mesh, start, count }, index) => {
    const material = materials[index]?.surface;
    const run = faces.find((own) => own.mesh === mesh);
    if (!material || !run) return [];
    return Array.from({ length: run.copies }, (_, copy) => ({
      start: run.start + copy * run.perCopy + start,
      count,
      material,
    }));
  });
  if (materials.length > subMeshes.length)
    Logger.Warn(
      `${label}: it has ${subMeshes.length} sub-meshes, so the rest of its ${materials.length} subMeshMaterials are not felt.`,
      1,
    );
  if (parts.length > MAX_MATERIAL_PARTS)
    Logger.Warn(
      `${label}: only ${MAX_MATERIAL_PARTS} sub-meshes, thin instances included, can have materials of their own.`,
      1,
    );
  return withParts(surface, parts.slice(0, MAX_MATERIAL_PARTS));
}
