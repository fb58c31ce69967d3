import { nextCorner, previousCorner } from "../../geometry/adjacency.js";
import { HullPair } from "../../geometry/hullPair.js";
import { areaNormal, barycentric } from "../../geometry/mesh.js";
import { type SurfaceMesh, VERTEX_NORMAL_FIELDS } from "../../geometry/surfaceMesh.js";
import { createPose, toLocal, toParent, unrotate } from "../../math/pose.js";
import { copy3, distance3, dot3, length3, vec3 } from "../../math/vector.js";

/** What a triangle's neighbours say of a point on it, if none of them is a better triangle. */
export const LEAST = -1;
export const BEHIND = -2;

/** A barycentric weight under this is zero, and a slope under this is level. */
const ON_BORDER = 1e-7;
const LEVEL = 1e-6;
const MOST_FAN = 256;

const weights = vec3();
const point = vec3();
const towards = vec3();
const step = vec3();
const facing = vec3();

function isDownhill({ positions }: SurfaceMesh, vertex: number): boolean {
  for (let axis = 0; axis < 3; axis++) step[axis] = positions[3 * vertex + axis] - point[axis];
  return dot3(step, 0, towards, 0) > LEVEL * length3(step);
}

/** Goes round the vertex at a corner, and the other way too if it meets a border. */
function judgeVertex(mesh: SurfaceMesh, start: number): number {
  const { indices, twins, vertexNormals, positions } = mesh;
  let hasBorder = false;
  copy3(point, 0, positions, 3 * indices[start]);
  for (let way = 0; way < (hasBorder ? 2 : 1); way++) {
    for (let corner = start, turns = 0; turns < MOST_FAN; turns++) {
      const twin = twins[way === 0 ? corner : previousCorner(corner)];
      hasBorder ||= twin < 0;
      corner = way === 0 ? nextCorner(twin) : twin;
      if (twin < 0 || corner === start) break;
      if (isDownhill(mesh, indices[way === 0 ? nextCorner(corner) : previousCorner(corner)])) return (corner / 3) | 0;
    }
  }
  copy3(facing, 0, vertexNormals, VERTEX_NORMAL_FIELDS * indices[start]);
  return hasBorder || dot3(facing, 0, towards, 0) > 0 ? LEAST : BEHIND;
}

/** Whether `point` of a triangle is nearest, among its neighbours too, to something in the direction `towards`. */
function judge(mesh: SurfaceMesh, triangle: number): number {
  barycentric(weights, mesh, triangle, point);
  let onBorder = 0;
  for (let i = 0; i < 3; i++) if (weights[i] < ON_BORDER) onBorder |= 1 << i;
  if (onBorder === 3 || onBorder === 5 || onBorder === 6)
    return judgeVertex(mesh, 3 * triangle + ((7 - onBorder) >> 1));
  areaNormal(facing, mesh, triangle);
  if (onBorder === 0) return dot3(facing, 0, towards, 0) > 0 ? LEAST : BEHIND;
  const twin = mesh.twins[nextCorner(3 * triangle + (onBorder >> 1))];
  if (twin < 0) return LEAST;
  if (isDownhill(mesh, mesh.indices[previousCorner(twin)])) return (twin / 3) | 0;
  const own = dot3(facing, 0, towards, 0) / length3(facing);
  areaNormal(facing, mesh, (twin / 3) | 0);
  return own + dot3(facing, 0, towards, 0) / length3(facing) > 0 ? LEAST : BEHIND;
}

/** The nearest points of a triangle of the tool and one of the body, and whether they are a local minimum of the meshes. */
export class PairMinimum {
  /** The tool's, in the body's frame. The results are in that frame too. */
  readonly pose = createPose();
  /** `a` is the tool's side, and `normal` points to it. */
  readonly hulls = Object.assign(new HullPair(), { countA: 3, countB: 3, accuracy: 1e-12 });
  toolTriangle = 0;
  bodyTriangle = 0;

  constructor(
    readonly tool: SurfaceMesh,
    readonly body: SurfaceMesh,
  ) {}

  loadTool(triangle: number): void {
    const { positions, indices } = this.tool;
    this.toolTriangle = triangle;
    for (let i = 0; i < 3; i++) toParent(this.hulls.a, 3 * i, this.pose, positions, 3 * indices[3 * triangle + i]);
  }

  loadBody(triangle: number): void {
    const { positions, indices } = this.body;
    this.bodyTriangle = triangle;
    for (let i = 0; i < 3; i++) copy3(this.hulls.b, 3 * i, positions, 3 * indices[3 * triangle + i]);
  }

  /** Returns false if the triangles meet, or are farther apart than `hulls.cutoff`. */
  measure(): boolean {
    const { hulls } = this;
    hulls.measure();
    if (hulls.distance === 0 || hulls.distance > hulls.cutoff) return false;
    hulls.findClosestPoints();
    this.preferCorner();
    return true;
  }

  /** Parallel faces are as near all over. The outermost of the tool's corners is then taken, as it holds the face best. */
  private preferCorner(): void {
    const { a, b, pointA, pointB, normal, distance } = this.hulls;
    const height = dot3(pointA, 0, normal, 0);
    for (let at = 0; at < 9; at += 3) if (height - distance - dot3(b, at, normal, 0) > LEVEL * distance) return;
    for (let at = 0; at < 9; at += 3) {
      if (dot3(a, at, normal, 0) - height > LEVEL * distance) continue;
      if (distance3(a, at, this.pose, 0) <= distance3(pointA, 0, this.pose, 0) + LEVEL * distance) continue;
      for (let axis = 0; axis < 3; axis++) point[axis] = a[at + axis] - distance * normal[axis];
      barycentric(weights, this.body, this.bodyTriangle, point);
      if (Math.min(weights[0], weights[1], weights[2]) < ON_BORDER) continue;
      copy3(pointA, 0, a, at);
      copy3(pointB, 0, point, 0);
    }
  }

  /** These give `LEAST`, `BEHIND` if the surface faces away, or a neighbouring triangle that comes nearer. */
  judgeBody(): number {
    copy3(point, 0, this.hulls.pointB, 0);
    copy3(towards, 0, this.hulls.normal, 0);
    return judge(this.body, this.bodyTriangle);
  }

  judgeTool(): number {
    toLocal(point, 0, this.pose, this.hulls.pointA, 0);
    unrotate(towards, 0, this.pose, this.hulls.normal, 0);
    for (let axis = 0; axis < 3; axis++) towards[axis] = -towards[axis];
    return judge(this.tool, this.toolTriangle);
  }
}
