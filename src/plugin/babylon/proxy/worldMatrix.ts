import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";

/**
 * A node's world matrix as of now. Babylon's own is stale after a move within a frame. Forcing it would be right, but
 * would also compute every ancestor again, and so make Babylon compute all that is below those in its next frame.
 */
export function currentWorldMatrix(node: Node): Matrix {
  const { parent } = node;
  // A bone's matrix depends on its skeleton, which it does not check.
  if (!("scaling" in node) || parent?.getClassName() === "Bone") return node.computeWorldMatrix(true);
  if (parent) currentWorldMatrix(parent);
  if (!node.isSynchronized() && !(node as TransformNode).isWorldMatrixFrozen) Object.assign(node, { _isDirty: true });
  return node.computeWorldMatrix();
}
