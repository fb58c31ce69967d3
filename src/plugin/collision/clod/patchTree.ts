/**
 * Contact levels of detail (Otaduy 2004, chapter 3): one tree whose nodes are convex patches. Each is both
 * a bounding volume for the triangles below it and a coarser surface that can stand in for them.
 */
import { areaNormal, type Mesh } from "../../geometry/mesh.js";
import { normalize3 } from "../../math/vector.js";

/** A hull starts with its rim, a ring of at most this many vertices, and may add two more. */
export const MAX_RIM_VERTICES = 6;
export const MAX_PATCH_VERTICES = 8;

/** Numbers for each patch in `PatchTree.patches`, after its hull's vertices. */
export const Patch = {
  /** No point of the patch's triangles is farther than this from its hull. */
  hausdorff: 24,
  /** No point of the hull, grown by `hausdorff`, is farther than this from the mesh. */
  deviation: 25,
  /** The patch's width, the inverse of its resolution. */
  size: 26,
  /** The least support area of its vertices. */
  support: 27,
  normal: 28,
  /** Its extent along `normal`. */
  thickness: 31,
  stride: 32,
} as const;

/** Numbers for each patch in `PatchTree.topology`. */
export const Topology = { vertexCount: 0, rimCount: 1, firstChild: 2, childCount: 3, stride: 4 } as const;

/** A patch's number, or `~triangle` for a triangle of the mesh. Triangles are the finest level. */
export type PatchRef = number;

export const ROOT: PatchRef = 0;

export class PatchTree {
  constructor(
    readonly mesh: Mesh,
    readonly patches: Float32Array,
    readonly topology: Int32Array,
    readonly children: Int32Array,
  ) {}

  /** A tree of one patch: the segment between two points, thickened by `radius`. */
  static capsule(ends: ArrayLike<number>, radius: number): PatchTree {
    const patches = new Float32Array(Patch.stride);
    patches.set(ends);
    patches[Patch.hausdorff] = radius;
    patches[Patch.size] = Math.hypot(ends[3] - ends[0], ends[4] - ends[1], ends[5] - ends[2]);
    patches[Patch.thickness] = Number.POSITIVE_INFINITY;
    const mesh = { positions: Float64Array.from(ends), indices: new Uint32Array(0) };
    return new PatchTree(mesh, patches, Int32Array.of(2, 2, 0, 0), new Int32Array(0));
  }

  /** Writes the hull's vertices, rim first, and returns how many there are. */
  loadHull(out: Float64Array, ref: PatchRef): number {
    if (ref < 0) {
      const { positions, indices } = this.mesh;
      for (let corner = 0; corner < 3; corner++) {
        const vertex = 3 * indices[3 * ~ref + corner];
        out[3 * corner] = positions[vertex];
        out[3 * corner + 1] = positions[vertex + 1];
        out[3 * corner + 2] = positions[vertex + 2];
      }
      return 3;
    }
    const { patches } = this;
    const count = this.topology[ref * Topology.stride];
    for (let i = 0, at = ref * Patch.stride; i < 3 * count; i++) out[i] = patches[at + i];
    return count;
  }

  /** After the three numbers of a direction, writes the most that the hull reaches along it. */
  reach(direction: Float64Array, ref: PatchRef): void {
    const x = direction[0];
    const y = direction[1];
    const z = direction[2];
    let most = Number.NEGATIVE_INFINITY;
    if (ref < 0) {
      const { positions, indices } = this.mesh;
      for (let corner = 3 * ~ref, end = corner + 3; corner < end; corner++) {
        const at = 3 * indices[corner];
        const along = positions[at] * x + positions[at + 1] * y + positions[at + 2] * z;
        if (along > most) most = along;
      }
    } else {
      const { patches } = this;
      for (let at = ref * Patch.stride, end = at + 3 * this.topology[ref * Topology.stride]; at < end; at += 3) {
        const along = patches[at] * x + patches[at + 1] * y + patches[at + 2] * z;
        if (along > most) most = along;
      }
    }
    direction[3] = most;
  }

  loadNormal(out: Float64Array, ref: PatchRef): void {
    if (ref < 0) areaNormal(out, this.mesh, ~ref);
    else for (let axis = 0; axis < 3; axis++) out[axis] = this.patches[ref * Patch.stride + Patch.normal + axis];
    normalize3(out);
  }

  /** One of the `Patch` lengths. They are all 0 for a triangle, which has no error. */
  measure(ref: PatchRef, field: number): number {
    return ref < 0 ? 0 : this.patches[ref * Patch.stride + field];
  }

  rimCount(ref: PatchRef): number {
    return ref < 0 ? 3 : this.topology[ref * Topology.stride + Topology.rimCount];
  }

  childCount(ref: PatchRef): number {
    return ref < 0 ? 0 : this.topology[ref * Topology.stride + Topology.childCount];
  }

  child(ref: PatchRef, index: number): PatchRef {
    return this.children[this.topology[ref * Topology.stride + Topology.firstChild] + index];
  }
}
