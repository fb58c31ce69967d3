import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { createPose, type Pose, refreshPose } from "../../math/pose.js";
import { currentWorldMatrix } from "./worldMatrix.js";

/** Babylon's matrices are float32, so a stretch that changes by less than this fraction has not changed. */
const SAME_STRETCH = 1e-4;

const [x, y, z] = [new Vector3(), new Vector3(), new Vector3()];
const turn = new Quaternion();
const [rigid, product, inverse] = [new Matrix(), new Matrix(), new Matrix()];

/** The rotation nearest to a matrix that may also scale, shear or mirror. Returns false if it flattens space. */
function extractRotation(out: Quaternion, matrix: Matrix): boolean {
  Vector3.FromArrayToRef(matrix.m, 0, x);
  Vector3.FromArrayToRef(matrix.m, 4, y);
  Vector3.CrossToRef(x.normalize(), y.normalize(), z);
  if (!(z.lengthSquared() > 1e-12)) return false;
  Vector3.CrossToRef(z.normalize(), x, y);
  Matrix.FromXYZAxesToRef(x, y, z, rigid);
  Quaternion.FromRotationMatrixToRef(rigid, out);
  out.normalize();
  return true;
}

/**
 * A node's world matrix as a stretch followed by a rigid pose. Scale, shear and mirroring are in the stretch,
 * which is baked into the shape; the pose is all that moves from frame to frame.
 */
export class NodeFrame {
  readonly pose = createPose();
  readonly stretch = new Matrix();

  /** Returns false if the node is scaled to nothing. Throws if its transform is not finite. */
  read(node: Node): boolean {
    const world = currentWorldMatrix(node);
    const { m } = world;
    for (let i = 0; i < 16; i++) {
      if (!Number.isFinite(m[i])) throw new RangeError("its position, rotation or scaling is not finite");
    }
    if (!extractRotation(turn, world)) return false;
    this.pose.set([m[12], m[13], m[14], turn.x, turn.y, turn.z, turn.w]);
    refreshPose(this.pose);
    rigid.transposeToRef(inverse);
    world.multiplyToRef(inverse, this.stretch).setTranslationFromFloats(0, 0, 0);
    return true;
  }

  hasStretch(other: Matrix): boolean {
    const [mine, theirs] = [this.stretch.m, other.m];
    for (let row = 0; row < 12; row += 4) {
      const size = Math.abs(mine[row]) + Math.abs(mine[row + 1]) + Math.abs(mine[row + 2]);
      for (let i = row; i < row + 3; i++) if (Math.abs(mine[i] - theirs[i]) > SAME_STRETCH * size) return false;
    }
    return true;
  }
}

/** Moves a node so that its frame has this pose. Its parent, scaling, pivot and kind of rotation are kept. */
export function placeNode(node: TransformNode, stretch: Matrix, pose: Pose): void {
  if (node.parent) currentWorldMatrix(node.parent).invertToRef(inverse);
  else Matrix.IdentityToRef(inverse);
  Matrix.FromQuaternionToRef(turn.set(pose[3], pose[4], pose[5], pose[6]), rigid);
  stretch.multiplyToRef(rigid, product).multiplyToRef(inverse, product);
  Matrix.ScalingToRef(1 / node.scaling.x, 1 / node.scaling.y, 1 / node.scaling.z, rigid);
  if (extractRotation(turn, rigid.multiplyToRef(product, product))) {
    if (node.rotationQuaternion) node.rotationQuaternion.copyFrom(turn);
    else turn.toEulerAnglesToRef(node.rotation);
  }
  const { m } = currentWorldMatrix(node);
  Vector3.TransformNormalFromFloatsToRef(pose[0] - m[12], pose[1] - m[13], pose[2] - m[14], inverse, x);
  node.position.addInPlace(x);
  currentWorldMatrix(node);
}
