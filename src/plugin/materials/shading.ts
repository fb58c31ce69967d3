import { nextCorner, previousCorner } from "../geometry/adjacency.js";
import { areaNormal, barycentric, unitNormal } from "../geometry/mesh.js";
import { cornerAngle, SHARPEST_FOLD, type SurfaceMesh, VERTEX_NORMAL_FIELDS } from "../geometry/surfaceMesh.js";
import { UNSET } from "../math/unset.js";
import { copy3, dot3, length3, normalize3, vec3 } from "../math/vector.js";
import type { SurfaceMaterial } from "./material.js";

/** Beside a crease, at most this many triangles each way round a vertex count towards its normal. */
const WIDEST_FAN = 32;

const weights = vec3();
const sum = vec3();
const last = vec3();
const next = vec3();
const angle = new Float64Array(1);

/** Force shading (Morgenbesser and Srinivasan 1996): normals that turn smoothly over facets, and break at creases. */
export class Shading {
  /** Set by `shade`. Both face the front. */
  readonly faceNormal = vec3();
  readonly normal = vec3();
  private readonly cornerNormals = new Float64Array(9);
  private mesh: SurfaceMesh | undefined = undefined;
  private triangle = -1;
  private creaseCosine = UNSET;
  private greatestBulge = UNSET;

  /** `scale` is world units for each metre at the hand. */
  constructor(private readonly scale: number) {}

  shade(mesh: SurfaceMesh, triangle: number, point: Float64Array, material: SurfaceMaterial): void {
    const { normal, cornerNormals } = this;
    const hasSameTerms = material.creaseCosine === this.creaseCosine && material.greatestBulge === this.greatestBulge;
    if (triangle !== this.triangle || mesh !== this.mesh || !hasSameTerms) {
      this.greatestBulge = material.greatestBulge;
      this.mesh = mesh;
      this.triangle = triangle;
      this.creaseCosine = material.creaseCosine;
      unitNormal(this.faceNormal, mesh, triangle);
      for (let i = 0; i < 3; i++) this.findCornerNormal(mesh, 3 * triangle + i);
    }
    barycentric(weights, mesh, triangle, point);
    for (let i = 0; i < 3; i++) weights[i] = Math.max(0, weights[i]);
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] =
        weights[0] * cornerNormals[axis] + weights[1] * cornerNormals[3 + axis] + weights[2] * cornerNormals[6 + axis];
    }
    normalize3(normal);
  }

  /** These two are for a corner of the triangle last shaded. */
  isSmoothVertex({ indices, vertexNormals }: SurfaceMesh, corner: number): boolean {
    return vertexNormals[VERTEX_NORMAL_FIELDS * indices[corner] + SHARPEST_FOLD] > this.creaseCosine;
  }

  isSmoothEdge(mesh: SurfaceMesh, corner: number): boolean {
    if (mesh.twins[corner] < 0) return false;
    unitNormal(next, mesh, (mesh.twins[corner] / 3) | 0);
    return dot3(next, 0, this.faceNormal, 0) > this.creaseCosine;
  }

  private findCornerNormal(mesh: SurfaceMesh, corner: number): void {
    if (this.isSmoothVertex(mesh, corner)) {
      const at = VERTEX_NORMAL_FIELDS * mesh.indices[corner];
      for (let axis = 0; axis < 3; axis++) sum[axis] = mesh.vertexNormals[at + axis];
    } else this.sumFan(mesh, corner);
    // The tip of a cone has no creases, but it has no normal either.
    const isRounded = dot3(sum, 0, this.faceNormal, 0) > this.creaseCosine;
    const { positions, indices } = mesh;
    // A parabola that leaves one end of an edge at a given slope bulges by a quarter of that slope's rise along the edge.
    const level = dot3(sum, 0, positions, 3 * indices[corner]);
    const toNext = 3 * indices[nextCorner(corner)];
    const toLast = 3 * indices[previousCorner(corner)];
    const bulge =
      Math.max(Math.abs(dot3(sum, 0, positions, toNext) - level), Math.abs(dot3(sum, 0, positions, toLast) - level)) /
      4;
    // Shading tilts the force and not the surface, so over a large face a closed path would give the hand energy.
    const share = isRounded ? Math.max(0, Math.min(1, 3 * (1 - bulge / (this.greatestBulge * this.scale)))) : 0;
    for (let axis = 0; axis < 3; axis++)
      this.cornerNormals[3 * (corner % 3) + axis] = share * sum[axis] + (1 - share) * this.faceNormal[axis];
  }

  /** Goes round the vertex each way as far as a crease, with the same weights as the baked normals. */
  private sumFan(mesh: SurfaceMesh, start: number): void {
    areaNormal(sum, mesh, this.triangle);
    cornerAngle(angle, mesh, start);
    for (let axis = 0; axis < 3; axis++) sum[axis] *= angle[0];
    for (let way = 0, corner = -1; way < 2 && corner !== start; way++) {
      copy3(last, 0, this.faceNormal, 0);
      let from = start;
      for (let count = 0; count < WIDEST_FAN; count++, from = corner) {
        corner = mesh.twins[way === 0 ? previousCorner(from) : from];
        if (way === 1 && corner >= 0) corner = nextCorner(corner);
        if (corner < 0 || corner === start) break;
        areaNormal(next, mesh, (corner / 3) | 0);
        const area = length3(next);
        if (dot3(next, 0, last, 0) <= this.creaseCosine * area) break;
        cornerAngle(angle, mesh, corner);
        for (let axis = 0; axis < 3; axis++) {
          sum[axis] += angle[0] * next[axis];
          last[axis] = next[axis] / area;
        }
      }
    }
    normalize3(sum);
  }
}
