import { nextCorner } from "../../geometry/adjacency.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { PrincipalFrame } from "../../geometry/principalFrame.js";
import type { PatchRim } from "./patchRim.js";

/** The walk may visit this many neighbouring triangles for each of the patch's own. */
const VISITS_PER_TRIANGLE = 4;
const SPARE_VISITS = 64;

/**
 * Bounds how far a patch's hull can be from the mesh. The hull lies within the patch's range of heights, so
 * wherever the surface runs under it the distance is at most that range. This walks the surface under
 * the rim to find where it does not: holes, open edges, folds and drops.
 */
export class PatchOverhang {
  private readonly visitedBy: Int32Array;
  private readonly queue: Int32Array;
  /** The projected ends of an edge, and the third corner of the triangle on each side. */
  private readonly quad = new Float64Array(12);
  private walks = 0;

  constructor(
    private readonly mesh: Mesh,
    private readonly twins: Int32Array,
  ) {
    this.visitedBy = new Int32Array(twins.length / 3);
    this.queue = new Int32Array(twins.length / 3);
  }

  measure(triangles: Int32Array, frame: PrincipalFrame, rim: PatchRim, low: number, high: number): number {
    const { visitedBy, queue, quad, twins } = this;
    const { positions, indices } = this.mesh;
    const walk = ++this.walks;
    const mostVisits = (1 + VISITS_PER_TRIANGLE) * triangles.length + SPARE_VISITS;
    queue.set(triangles);
    for (const triangle of triangles) visitedBy[triangle] = walk;
    let end = triangles.length;
    let uncovered = 0;
    let extraHeight = 0;

    for (let next = 0; next < end; next++) {
      for (let corner = 3 * queue[next]; corner < 3 * queue[next] + 3; corner++) {
        const twin = twins[corner];
        const neighbour = (twin / 3) | 0;
        const known = twin >= 0 && visitedBy[neighbour] === walk;
        frame.project(quad, 0, positions, 3 * indices[corner]);
        frame.project(quad, 3, positions, 3 * indices[nextCorner(corner)]);
        const continues = twin >= 0 && this.continuesAcross(corner, twin, frame);
        if (known && continues) continue;
        const inset = rim.inset(quad, 0, 3);
        if (inset <= 0) continue;
        if (!continues || end >= mostVisits) {
          uncovered = Math.max(uncovered, inset);
          continue;
        }
        const drop = Math.max(low - quad[11], quad[11] - high);
        extraHeight = Math.max(extraHeight, Math.min(drop, inset));
        if (drop > inset) continue;
        visitedBy[neighbour] = walk;
        queue[end++] = neighbour;
      }
    }
    return Math.hypot(high - low + extraHeight, uncovered);
  }

  /** Whether the triangles at an edge lie on opposite sides of it, seen along the patch's normal. */
  private continuesAcross(corner: number, twin: number, frame: PrincipalFrame): boolean {
    const { quad } = this;
    const { positions, indices } = this.mesh;
    frame.project(quad, 6, positions, 3 * indices[nextCorner(nextCorner(corner))]);
    frame.project(quad, 9, positions, 3 * indices[nextCorner(nextCorner(twin))]);
    const du = quad[3] - quad[0];
    const dv = quad[4] - quad[1];
    const near = du * (quad[7] - quad[1]) - dv * (quad[6] - quad[0]);
    const far = du * (quad[10] - quad[1]) - dv * (quad[9] - quad[0]);
    return near * far < 0;
  }
}
