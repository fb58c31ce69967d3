import { nextCorner, previousCorner } from "../../geometry/adjacency.js";
import { barycentric, unitNormal } from "../../geometry/mesh.js";
import { cornerAngle, type SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { Feature, SurfacePlace } from "../../geometry/surfacePlace.js";
import { UNSET } from "../../math/unset.js";
import { copy3, cross3, dot3, normalize3, subtract3, vec3 } from "../../math/vector.js";

export const Stride = {
  /** The point has reached another feature, and there may be farther to go. */
  onward: 0,
  /** No neighbouring point is nearer the goal. */
  settled: 1,
  /** The goal is out in the open, or beyond a border of the mesh. */
  left: 2,
} as const;

/** A vertex with more triangles than this is treated as a border. */
const LARGEST_FAN = 256;

const pull = vec3();
const weights = vec3();
const goalWeights = vec3();
const along = vec3();
const inwards = vec3();
const otherNormal = vec3();
const spoke = vec3();
const angle = new Float64Array(1);

/**
 * Neighbourhood watch (Ho, Basdogan and Srinivasan 1999): a point that goes over faces, edges and vertices towards
 * a goal, looking only at the features next to the one that it is on. Everything is in the mesh's frame.
 */
export class SurfaceWalk extends SurfacePlace {
  /** Set these before `step`. The point keeps to the surface while the goal is within `shell` above it. */
  readonly goal = vec3();
  shell = UNSET;
  /** A gain of less than this length is no reason to move. */
  slack = UNSET;

  /** A unit vector from `point` into the open. */
  readonly lift = vec3();

  /** Set `point` too. */
  begin(triangle: number, side: number): void {
    this.feature = Feature.face;
    this.corner = 3 * triangle;
    this.side = side;
  }

  /** Moves `point` in one straight line, and returns a `Stride`. */
  step(mesh: SurfaceMesh): number {
    subtract3(pull, this.goal, this.point);
    if (this.feature === Feature.face) return this.crossFace(mesh);
    return this.feature === Feature.edge ? this.leaveEdge(mesh) : this.leaveVertex(mesh);
  }

  private crossFace(mesh: SurfaceMesh): number {
    const { point, lift, triangle } = this;
    this.faceNormal(lift, mesh, triangle);
    const height = dot3(pull, 0, lift, 0);
    if (height > this.shell) return Stride.left;
    barycentric(goalWeights, mesh, triangle, this.goal);
    let fraction = 1;
    let exit = -1;
    if (goalWeights[0] < 0 || goalWeights[1] < 0 || goalWeights[2] < 0) {
      barycentric(weights, mesh, triangle, point);
      for (let i = 0; i < 3; i++) {
        const room = Math.max(0, weights[i]);
        if (goalWeights[i] >= 0 || room > fraction * (room - goalWeights[i])) continue;
        fraction = room / (room - goalWeights[i]);
        exit = i;
      }
    }
    for (let axis = 0; axis < 3; axis++) point[axis] += fraction * (pull[axis] - height * lift[axis]);
    if (exit < 0) return Stride.settled;
    this.feature = Feature.edge;
    this.corner = nextCorner(3 * triangle + exit);
    this.liftOverEdge(mesh);
    return Stride.onward;
  }

  /** Goes onto whichever face leads more steeply towards the goal, or else along the edge. */
  private leaveEdge(mesh: SurfaceMesh): number {
    const { corner } = this;
    const twin = mesh.twins[corner];
    if (twin < 0) return Stride.left;
    this.findInwards(mesh, corner);
    const own = dot3(pull, 0, inwards, 0);
    this.findInwards(mesh, twin);
    const other = dot3(pull, 0, inwards, 0);
    if (own <= this.slack && other <= this.slack) return this.followEdge(mesh);
    if (other > own) this.corner = twin;
    this.feature = Feature.face;
    return this.crossFace(mesh);
  }

  private followEdge(mesh: SurfaceMesh): number {
    const { point, corner } = this;
    const { positions, indices } = mesh;
    const start = 3 * indices[corner];
    edgeVector(along, mesh, corner);
    for (let axis = 0; axis < 3; axis++) spoke[axis] = this.goal[axis] - positions[start + axis];
    const fraction = dot3(spoke, 0, along, 0) / dot3(along, 0, along, 0);
    if (fraction > 0 && fraction < 1) {
      for (let axis = 0; axis < 3; axis++) point[axis] = positions[start + axis] + fraction * along[axis];
      this.liftOverEdge(mesh);
      return this.settle();
    }
    this.feature = Feature.vertex;
    if (fraction >= 1) this.corner = nextCorner(corner);
    copy3(point, 0, positions, 3 * indices[this.corner]);
    this.liftOverVertex(mesh);
    return Stride.onward;
  }

  /** Takes the steepest way towards the goal among the faces and edges round the vertex. */
  private leaveVertex(mesh: SurfaceMesh): number {
    const first = this.corner;
    let steepest = this.slack;
    let feature: number = Feature.vertex;
    let chosen = first;
    let corner = first;
    for (let count = 0; count === 0 || corner !== first; count++) {
      if (corner < 0 || count === LARGEST_FAN) return Stride.left;
      this.findInwards(mesh, previousCorner(corner));
      const fromLast = dot3(pull, 0, inwards, 0);
      this.findInwards(mesh, corner);
      const fromOwn = dot3(pull, 0, inwards, 0);
      const onEdge = dot3(pull, 0, along, 0);
      const isOnFace = fromOwn > this.slack && fromLast > this.slack;
      const gain = isOnFace ? Math.sqrt(onEdge * onEdge + fromOwn * fromOwn) : onEdge;
      if (gain > steepest) {
        steepest = gain;
        feature = isOnFace ? Feature.face : Feature.edge;
        chosen = corner;
      }
      corner = mesh.twins[previousCorner(corner)];
    }
    this.feature = feature;
    this.corner = chosen;
    if (feature === Feature.vertex) return this.settle();
    return feature === Feature.face ? this.crossFace(mesh) : this.followEdge(mesh);
  }

  /** At the nearest point of an edge or vertex, `lift` tells inside from outside (Bærentzen and Aanæs 2005). */
  private settle(): number {
    subtract3(pull, this.goal, this.point);
    const isOutside = dot3(pull, 0, this.lift, 0) > 0;
    return isOutside && dot3(pull, 0, pull, 0) > this.shell * this.shell ? Stride.left : Stride.settled;
  }

  /** At a border it leans outwards, so that the point steps over a hairline crack onto whatever comes next. */
  private liftOverEdge(mesh: SurfaceMesh): void {
    const { lift, corner } = this;
    const twin = mesh.twins[corner];
    this.faceNormal(lift, mesh, this.triangle);
    if (twin >= 0) this.faceNormal(otherNormal, mesh, (twin / 3) | 0);
    else this.findInwards(mesh, corner);
    for (let axis = 0; axis < 3; axis++) lift[axis] += twin >= 0 ? otherNormal[axis] : -inwards[axis];
    normalize3(lift);
  }

  private liftOverVertex(mesh: SurfaceMesh): void {
    const { lift } = this;
    lift[0] = lift[1] = lift[2] = 0;
    for (let count = 0, corner = this.corner; count < LARGEST_FAN; count++) {
      this.faceNormal(otherNormal, mesh, (corner / 3) | 0);
      cornerAngle(angle, mesh, corner);
      for (let axis = 0; axis < 3; axis++) lift[axis] += angle[0] * otherNormal[axis];
      corner = mesh.twins[previousCorner(corner)];
      if (corner < 0 || corner === this.corner) break;
    }
    normalize3(lift);
  }

  private faceNormal(out: Float64Array, mesh: SurfaceMesh, triangle: number): void {
    unitNormal(out, mesh, triangle);
    if (this.side < 0) for (let axis = 0; axis < 3; axis++) out[axis] = -out[axis];
  }

  /** Sets the unit vectors `along` the edge that starts at a corner, and `inwards` from it over its triangle. */
  private findInwards(mesh: SurfaceMesh, corner: number): void {
    edgeVector(along, mesh, corner);
    normalize3(along);
    unitNormal(inwards, mesh, (corner / 3) | 0);
    cross3(inwards, inwards, along);
  }
}

function edgeVector(out: Float64Array, { positions, indices }: SurfaceMesh, corner: number): void {
  const from = 3 * indices[corner];
  const to = 3 * indices[nextCorner(corner)];
  for (let axis = 0; axis < 3; axis++) out[axis] = positions[to + axis] - positions[from + axis];
}
