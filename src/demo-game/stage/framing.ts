import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Node } from "@babylonjs/core/node.js";

/** Fills the view with a node of any size. The workspace follows the camera, so the node also fits the hand's reach. */
export function frame(camera: ArcRotateCamera, node: Node): void {
  const { min, max } = node.getHierarchyBoundingVectors();
  const size = Vector3.Distance(min, max);
  if (!(size > 0 && size < 1e15)) return;
  camera.target.copyFrom(Vector3.Center(min, max));
  Object.assign(camera, { minZ: size / 100, maxZ: 100 * size, panningSensibility: 4000 / size });
  Object.assign(camera, { lowerRadiusLimit: size / 20, upperRadiusLimit: 20 * size, radius: 1.5 * size });
}
