import { HullPair } from "../../geometry/hullPair.js";
import type { Mesh } from "../../geometry/mesh.js";
import { PrincipalFrame } from "../../geometry/principalFrame.js";
import { SUPPORT_DEPTH } from "../../math/tolerances.js";
import { copy3, distance3 } from "../../math/vector.js";
import { PatchOverhang } from "./patchOverhang.js";
import { PatchRim } from "./patchRim.js";
import { MAX_PATCH_VERTICES, Patch, Topology } from "./patchTree.js";
import { supportAreas } from "./supportArea.js";

/** A patch thicker than this fraction of its width is no surface any more, only a bounding volume. */
const FREE_THICKNESS = 0.4;
/** Hull vertices are added while they would cut the Hausdorff distance by more than this fraction of the width. */
const WORTH_A_VERTEX = 1e-5;
/** Keeps a bound a bound when it is stored as float32. */
const ROUND_UP = 1 + 2 ** -22;

/** Simplifies a set of triangles to one small convex hull, and measures what was lost. */
export class PatchFitter {
  private readonly frame = new PrincipalFrame();
  private readonly rim = new PatchRim();
  private readonly pair = new HullPair();
  private readonly overhang: PatchOverhang;
  private readonly supports: Float32Array;
  private readonly gatheredBy: Int32Array;
  private readonly vertices: Int32Array;
  private readonly projected: Float64Array;
  /** For each gathered vertex, an upper bound on its distance from the hull so far. */
  private readonly distances: Float64Array;
  private vertexCount = 0;
  private fits = 0;

  constructor(
    private readonly mesh: Mesh,
    twins: Int32Array,
    radius: number,
  ) {
    const count = mesh.positions.length / 3;
    this.overhang = new PatchOverhang(mesh, twins);
    this.supports = supportAreas(mesh, SUPPORT_DEPTH * radius);
    this.gatheredBy = new Int32Array(count);
    this.vertices = new Int32Array(count);
    this.projected = new Float64Array(3 * count);
    this.distances = new Float64Array(count);
  }

  /** Fills in one patch's record and its vertex counts. `moments` are those of `triangles`. */
  fit(patch: Float32Array, topology: Int32Array, triangles: Int32Array, moments: Float64Array): void {
    const { frame, rim, pair, projected } = this;
    frame.fit(moments, 0);
    this.gather(triangles);
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    let support = Number.POSITIVE_INFINITY;
    for (let i = 0; i < this.vertexCount; i++) {
      low = Math.min(low, projected[3 * i + 2]);
      high = Math.max(high, projected[3 * i + 2]);
      support = Math.min(support, this.supports[this.vertices[i]]);
    }
    rim.fit(projected, this.vertexCount);
    let size = 0;
    for (let i = 0; i < rim.count; i++) {
      frame.unproject(pair.b, 3 * i, rim.corners, 3 * i);
      for (let j = 0; j < i; j++) size = Math.max(size, distance3(pair.b, 3 * i, pair.b, 3 * j));
    }
    pair.countB = rim.count;
    const hausdorff = this.completeHull(WORTH_A_VERTEX * size);
    const thickness = high - low;
    const free = thickness > FREE_THICKNESS * size;
    const overhang = free ? size + thickness : this.overhang.measure(triangles, frame, rim, low, high);

    patch.set(pair.b.subarray(0, 3 * pair.countB));
    patch[Patch.hausdorff] = hausdorff * ROUND_UP;
    patch[Patch.deviation] = (hausdorff + overhang) * ROUND_UP;
    patch[Patch.size] = size;
    patch[Patch.support] = support;
    patch.set(frame.axes.subarray(6), Patch.normal);
    patch[Patch.thickness] = thickness;
    topology[Topology.vertexCount] = pair.countB;
    topology[Topology.rimCount] = rim.count;
  }

  private gather(triangles: Int32Array): void {
    const { positions, indices } = this.mesh;
    const stamp = ++this.fits;
    let count = 0;
    for (const triangle of triangles) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const vertex = indices[corner];
        if (this.gatheredBy[vertex] === stamp) continue;
        this.gatheredBy[vertex] = stamp;
        this.frame.project(this.projected, 3 * count, positions, 3 * vertex);
        this.distances[count] = Number.POSITIVE_INFINITY;
        this.vertices[count++] = vertex;
      }
    }
    this.vertexCount = count;
  }

  /** Adds the vertex farthest from the hull while there is room, and returns the distance that remains. */
  private completeHull(negligible: number): number {
    const { pair, distances, vertices } = this;
    const { positions } = this.mesh;
    pair.countA = 1;
    for (;;) {
      for (let i = 0; i < 3 * pair.countB; i++) pair.b[i] = Math.fround(pair.b[i]);
      let farthest = 0;
      let farthestDistance = 0;
      for (let i = 0; i < this.vertexCount; i++) {
        if (distances[i] <= farthestDistance) continue;
        copy3(pair.a, 0, positions, 3 * vertices[i]);
        pair.measure();
        distances[i] = pair.upperBound;
        if (distances[i] > farthestDistance) {
          farthestDistance = distances[i];
          farthest = vertices[i];
        }
      }
      if (farthestDistance <= negligible || pair.countB === MAX_PATCH_VERTICES) return farthestDistance;
      copy3(pair.b, 3 * pair.countB++, positions, 3 * farthest);
    }
  }
}
