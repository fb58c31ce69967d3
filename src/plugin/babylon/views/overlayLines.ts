import { MAX_PATCH_VERTICES, type PatchRef, type PatchTree } from "../../collision/clod/patchTree.js";
import { Piece } from "../../collision/haptic-box/boxLayout.js";
import { type Pose, toParent } from "../../math/pose.js";

const corners = new Float64Array(3 * MAX_PATCH_VERTICES);

/** Line segments in the scene, as `x, y, z` and `r, g, b, a` for each end. */
export class OverlayLines {
  readonly positions: number[] = [];
  readonly colours: number[] = [];

  /** The patch's rim. */
  addPatch(tree: PatchTree, ref: PatchRef, pose: Pose, colour: readonly number[]): void {
    const count = tree.rimCount(ref);
    tree.loadHull(corners, ref);
    for (let i = 0; i < count; i++) toParent(corners, 3 * i, pose, corners, 3 * i);
    for (let i = 0; i < count; i++) this.addEdge(i, (i + 1) % count, colour);
  }

  addBox(pieces: Float64Array, piece: number, pose: Pose, colour: readonly number[]): void {
    const at = piece * Piece.stride;
    for (let corner = 0; corner < 8; corner++) {
      for (let axis = 0; axis < 3; axis++) {
        corners[3 * corner + axis] = pieces[at + Piece.centre + axis];
        for (let side = 0; side < 3; side++) {
          const reach = (corner & (1 << side) ? 1 : -1) * pieces[at + Piece.halfSize + side];
          corners[3 * corner + axis] += reach * pieces[at + Piece.axes + 3 * side + axis];
        }
      }
      toParent(corners, 3 * corner, pose, corners, 3 * corner);
      for (const bit of [1, 2, 4]) if (corner & bit) this.addEdge(corner - bit, corner, colour);
    }
  }

  addGap(from: number[], to: number[], markSize: number, colour: readonly number[]): void {
    corners.set([...from, ...to]);
    this.addEdge(0, 1, colour);
    for (const end of [from, to]) {
      for (let axis = 0; axis < 3; axis++) {
        corners.set([...end.with(axis, end[axis] - markSize), ...end.with(axis, end[axis] + markSize)]);
        this.addEdge(0, 1, colour);
      }
    }
  }

  private addEdge(from: number, to: number, colour: readonly number[]): void {
    for (const corner of [from, to]) {
      this.positions.push(corners[3 * corner], corners[3 * corner + 1], corners[3 * corner + 2]);
      this.colours.push(...colour);
    }
  }
}
