import { ClosestPoint } from "../geometry/closestPoint.js";
import { areaNormal, barycentric } from "../geometry/mesh.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { UNSET } from "../math/unset.js";
import { copy3, dot3, length3, tangentBasis, vec3 } from "../math/vector.js";
import { type Field, Mapping } from "./field.js";

/** For a plane with each axis as its normal, the axes of u and of v. */
const U_AXES = Int8Array.of(2, 0, 0);
const V_AXES = Int8Array.of(1, 2, 1);
/** A side of the box counts where the normal has at least this much along it. Sides overlap, so no seam is felt. */
const BOX_BLEND = 0.5;
/** A pattern's slope is taken over this fraction of a bump either way. */
const SLOPE_SPAN = 1 / 24;

const closest = new ClosestPoint();
const place = vec3();
const weights = vec3();
const tangentU = vec3();
const tangentV = vec3();

/** Reads a field at a point of a mesh, through its UVs or by two-stage mapping (Bier and Sloan 1986). */
export class FieldSampler {
  /** Set these first, in the mesh's frame. Only UV mapping needs the triangle. */
  readonly point = vec3();
  readonly normal = vec3();
  triangle = 0;
  /** World units for each metre at the hand. */
  scale = UNSET;

  value = UNSET;
  /** Set by `sampleSlope`: along the surface, for each world unit. */
  readonly gradient = vec3();
  /** Set by `measureTexel`: the world length of the finest change in the field. */
  texel = UNSET;
  private u = UNSET;
  private v = UNSET;
  private pixel = UNSET;

  sample(field: Field, mesh: SurfaceMesh): void {
    copy3(place, 0, this.point, 0);
    this.read(field, mesh);
  }

  /** For a point that is only near the mesh, and whose triangle is not known. */
  sampleNear(field: Field, mesh: SurfaceMesh): void {
    this.findTriangle(field, mesh);
    this.sample(field, mesh);
  }

  /** Sets `triangle` to the nearest, if the field needs it. */
  findTriangle(field: Field, mesh: SurfaceMesh): void {
    if (field.mapping !== Mapping.uv) return;
    copy3(closest.origin, 0, this.point, 0);
    closest.distance = Number.POSITIVE_INFINITY;
    this.triangle = closest.find(mesh, this.triangle) ? closest.triangle : 0;
  }

  /** Also finds the gradient, by central differences. */
  sampleSlope(field: Field, mesh: SurfaceMesh): void {
    const { point, gradient } = this;
    this.measureTexel(field, mesh);
    tangentBasis(tangentU, tangentV, this.normal);
    gradient[0] = gradient[1] = gradient[2] = 0;
    for (let i = 0; i < 4; i++) {
      const tangent = i < 2 ? tangentU : tangentV;
      const step = i % 2 === 0 ? this.texel : -this.texel;
      for (let axis = 0; axis < 3; axis++) place[axis] = point[axis] + step * tangent[axis];
      this.read(field, mesh);
      for (let axis = 0; axis < 3; axis++) gradient[axis] += (this.value * tangent[axis]) / (2 * step);
    }
    this.sample(field, mesh);
  }

  measureTexel({ grid, mapping, transform, featureSize }: Field, mesh: SurfaceMesh): void {
    const { boxes, uvs } = mesh;
    if (featureSize > 0) {
      this.texel = SLOPE_SPAN * featureSize * this.scale;
      return;
    }
    const size = Math.max(boxes[3] - boxes[0], boxes[4] - boxes[1], boxes[5] - boxes[2]);
    let area = size * size;
    if (mapping === Mapping.uv && uvs.length > 0) {
      const at = 6 * this.triangle;
      const covered =
        (uvs[at + 2] - uvs[at]) * (uvs[at + 5] - uvs[at + 1]) - (uvs[at + 4] - uvs[at]) * (uvs[at + 3] - uvs[at + 1]);
      areaNormal(weights, mesh, this.triangle);
      if (covered !== 0) area = (2 * length3(weights)) / Math.abs(covered);
    }
    const pixels = grid.width * grid.height * Math.abs(transform[0] * transform[4] - transform[1] * transform[3]);
    this.texel = Math.min(size / 16, Math.sqrt(area / pixels) / 2);
  }

  private read(field: Field, mesh: SurfaceMesh): void {
    const { mapping } = field;
    if (mapping === Mapping.box || mapping === Mapping.tiled) this.readBox(field, mesh);
    else {
      if (mapping === Mapping.waves)
        this.u = this.v = dot3(place, 0, field.transform, 0) / (field.tileSize * this.scale);
      else this.project(field, mesh, field.axis);
      this.lookUp(field);
    }
    this.value = field.low + (field.high - field.low) * this.pixel;
  }

  private readBox(field: Field, mesh: SurfaceMesh): void {
    let sum = 0;
    let total = 1e-30;
    for (let axis = 0; axis < 3; axis++) {
      const facing = Math.abs(this.normal[axis]) - BOX_BLEND;
      if (facing <= 0) continue;
      if (field.mapping === Mapping.box) this.project(field, mesh, axis);
      else {
        this.u = place[U_AXES[axis]] / (field.tileSize * this.scale);
        this.v = place[V_AXES[axis]] / (field.tileSize * this.scale);
      }
      this.lookUp(field);
      sum += facing * facing * this.pixel;
      total += facing * facing;
    }
    this.pixel = sum / total;
  }

  /** Sets `u` and `v` in an image. */
  private project({ mapping, transform }: Field, mesh: SurfaceMesh, axis: number): void {
    const { boxes, uvs } = mesh;
    let u = 0;
    let v = 0;
    if (mapping !== Mapping.uv) {
      for (let i = 0; i < 3; i++) weights[i] = place[i] - (boxes[i] + boxes[3 + i]) / 2;
      const uAxis = U_AXES[axis];
      const vAxis = mapping === Mapping.cylinder ? axis : V_AXES[axis];
      const isRound = mapping === Mapping.cylinder || mapping === Mapping.sphere;
      u = isRound
        ? Math.atan2(weights[V_AXES[axis]], weights[uAxis]) / (2 * Math.PI)
        : 0.5 + weights[uAxis] / (boxes[3 + uAxis] - boxes[uAxis] + 1e-30);
      v =
        mapping === Mapping.sphere
          ? 0.5 + Math.asin(Math.max(-1, Math.min(1, weights[axis] / (length3(weights) + 1e-30)))) / Math.PI
          : 0.5 + weights[vAxis] / (boxes[3 + vAxis] - boxes[vAxis] + 1e-30);
    } else if (uvs.length > 0) {
      barycentric(weights, mesh, this.triangle, place);
      for (let i = 0, at = 6 * this.triangle; i < 3; i++, at += 2) {
        u += weights[i] * uvs[at];
        v += weights[i] * uvs[at + 1];
      }
    }
    this.u = transform[0] * u + transform[1] * v + transform[2];
    this.v = transform[3] * u + transform[4] * v + transform[5];
  }

  /** Bilinear, between the middles of pixels. */
  private lookUp({ grid, clamps }: Field): void {
    const { width, height, values } = grid;
    const x =
      (clamps & 1 ? Math.max(0.5, Math.min(width - 0.5, this.u * width)) : (this.u - Math.floor(this.u)) * width) + 0.5;
    const y =
      (clamps & 2 ? Math.max(0.5, Math.min(height - 0.5, this.v * height)) : (this.v - Math.floor(this.v)) * height) +
      0.5;
    const column = x | 0;
    const row = y | 0;
    const left = column === 0 ? width - 1 : column - 1;
    const right = column === width ? 0 : column;
    const below = (row === 0 ? height - 1 : row - 1) * width;
    const above = (row === height ? 0 : row) * width;
    const near = values[below + left] + (x - column) * (values[below + right] - values[below + left]);
    const far = values[above + left] + (x - column) * (values[above + right] - values[above + left]);
    this.pixel = near + (y - row) * (far - near);
  }
}
