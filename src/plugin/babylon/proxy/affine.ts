/** Matrices in Babylon's layout, but in doubles, so that a model is baked the same wherever it stands. */
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";

export type Affine = readonly number[];

/** Float32 matrices are this uncertain, as a fraction of a row's length. */
const NOISE = 1e-6;
const BITS = 19;
const DIGITS = 4;

export function multiply(first: ArrayLike<number>, then: ArrayLike<number>): Affine {
  return Array.from({ length: 16 }, (_, at) => {
    const [row, column] = [at - (at % 4), at % 4];
    return [0, 1, 2, 3].reduce((sum, i) => sum + first[row + i] * then[4 * i + column], 0);
  });
}

export function determinant(m: Affine): number {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) + m[2] * (m[4] * m[9] - m[5] * m[8]);
}

/** Rounds away the noise, to the short decimal that someone typed if there is one. */
export function steadied(m: ArrayLike<number>): Affine {
  return Array.from(m, (value, at) => {
    const row = at - (at % 4);
    if (row === 12 || at % 4 === 3) return value;
    const size = Math.hypot(m[row], m[row + 1], m[row + 2]) || 1;
    const typed = Number(value.toPrecision(DIGITS));
    if (Math.abs(value) < NOISE * size) return 0;
    if (Math.abs(value - typed) < NOISE * size) return typed;
    const step = 2 ** (Math.round(Math.log2(size)) - BITS);
    return Math.round(value / step) * step;
  });
}

/** Whether a node's world matrix is just its own transform and then its parent's. */
function isPlain(node: Node): node is TransformNode {
  const { billboardMode, infiniteDistance, isWorldMatrixFrozen, parent } = node as TransformNode;
  return billboardMode === 0 && !infiniteDistance && !isWorldMatrixFrozen && parent?.getClassName() !== "Bone";
}

/** From a node's space to an ancestor's. */
export function relativeMatrix(node: Node, ancestor: Node): Affine {
  const world = node.computeWorldMatrix(true);
  let product: Affine = Array.from(Matrix.IdentityReadOnly.m);
  for (let link = node; link !== ancestor; link = link.parent as Node) {
    if (!isPlain(link)) return multiply(world.m, Matrix.Invert(ancestor.getWorldMatrix()).m);
    product = multiply(product, link._localMatrix.m);
  }
  return product;
}
