import { nextCorner } from "../../geometry/adjacency.js";
import { triangleCentre, unitNormal } from "../../geometry/mesh.js";
import { cornerAngle, type SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { TripleTable } from "../../geometry/tripleTable.js";
import { copy3, distance3, dot3, vec3 } from "../../math/vector.js";

/** Numbers for each sample: the part of the surface in one cell of a grid that faces one way. */
export const Sample = {
  /** Its sharpest point, and that point's triangle and `Sharpness`. */
  point: 0,
  pointTriangle: 3,
  sharpness: 4,
  /** Its point that is nearest to the middle of the cell, with that point's triangle and normal. */
  centre: 5,
  triangle: 8,
  normal: 9,
  /** The normal of the first triangle that it was given, and the farthest that any other's is from that. */
  heading: 12,
  spread: 15,
  /** The squared distances of `point` and `centre` from the middle of the cell. */
  pointOffset: 16,
  centreOffset: 17,
  cell: 18,
  stride: 21,
} as const;

/** A contact is most likely at a corner, then on an edge, then on a fold between facets. */
export const Sharpness = { flat: 0, fold: 1, edge: 2, corner: 3 } as const;

/** Cosines of the angles between two triangles beyond which they make a fold, and an edge. */
const [FOLD, EDGE] = [Math.cos(0.05), Math.cos(0.35)];
/** A vertex is a corner if its angles add up to this many radians more or less than a full turn. */
const CORNER_DEFECT = 0.3;
/** Surfaces face the same way if the cosine between their normals is over this. */
export const SAME_HEADING = Math.cos(0.45);
/** A cell of a crumpled mesh has no more samples than this. */
const MOST_IN_A_CELL = 6;
/** Cells between the points at which a large triangle is visited. */
const STEP = 0.7;

/** Thins a surface to about one point for each cell of a grid, keeping its edges and corners. */
export class SurfaceSamples {
  readonly values: Float64Array;
  count = 0;
  /** Whether the surface needs more samples than there is room for. */
  isOverfull = false;
  private readonly cells: TripleTable;
  private readonly firstOfCell: Int32Array;
  private readonly nextInCell: Int32Array;
  private readonly point = vec3();
  private readonly normal = vec3();
  private triangle = 0;

  /** `origin` is a corner of the grid, below the whole mesh on every axis. */
  constructor(
    private readonly mesh: SurfaceMesh,
    readonly origin: Float64Array,
    readonly spacing: number,
    private readonly capacity: number,
  ) {
    this.values = new Float64Array(capacity * Sample.stride);
    this.cells = new TripleTable(capacity + 1);
    this.firstOfCell = new Int32Array(capacity + 1).fill(-1);
    this.nextInCell = new Int32Array(capacity);
  }

  gather({ edges, vertices }: SurfaceFeatures): this {
    const { mesh, point } = this;
    const { positions, indices } = mesh;
    for (let triangle = 0; 3 * triangle < indices.length && !this.isOverfull; triangle++) {
      this.triangle = triangle;
      unitNormal(this.normal, mesh, triangle);
      triangleCentre(point, mesh, triangle);
      this.add(Sharpness.flat);
      let [longest, length] = [0, 0];
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const [from, to] = [3 * indices[corner], 3 * indices[nextCorner(corner)]];
        const own = distance3(positions, from, positions, to);
        if (own > length) [longest, length] = [corner, own];
        copy3(point, 0, positions, from);
        if (vertices[from / 3] > Sharpness.flat) this.add(vertices[from / 3]);
        if (edges[corner] > Sharpness.flat) this.addRow(from, to, from, 0, edges[corner]);
      }
      if (length > STEP * this.spacing) this.addRows(longest);
    }
    return this;
  }

  /** Covers a triangle with rows that run along the edge from this corner. */
  private addRows(corner: number): void {
    const { positions, indices } = this.mesh;
    const [from, to] = [3 * indices[corner], 3 * indices[nextCorner(corner)]];
    const apex = 3 * indices[nextCorner(nextCorner(corner))];
    const side = Math.min(distance3(positions, from, positions, apex), distance3(positions, to, positions, apex));
    const rows = Math.ceil(side / (STEP * this.spacing));
    for (let row = 0; row < rows; row++) this.addRow(from, to, apex, (row + 0.5) / rows, Sharpness.flat);
  }

  /** Adds points along an edge that has been drawn this fraction of the way to an apex. */
  private addRow(from: number, to: number, apex: number, fraction: number, sharpness: number): void {
    const { positions } = this.mesh;
    const count = Math.ceil(((1 - fraction) * distance3(positions, from, positions, to)) / (STEP * this.spacing));
    for (let i = 0; i < count && !this.isOverfull; i++) {
      for (let axis = 0; axis < 3; axis++) {
        const onEdge = positions[from + axis] + ((i + 0.5) / count) * (positions[to + axis] - positions[from + axis]);
        this.point[axis] = onEdge + fraction * (positions[apex + axis] - onEdge);
      }
      this.add(sharpness);
    }
  }

  private add(sharpness: number): void {
    const { values, point, normal, origin, spacing } = this;
    const at = this.isOverfull ? -1 : this.findSample();
    if (at < 0) return;
    let offset = 0;
    for (let axis = 0; axis < 3; axis++)
      offset += (point[axis] - origin[axis] - (values[at + Sample.cell + axis] + 0.5) * spacing) ** 2;
    values[at + Sample.spread] = Math.max(
      values[at + Sample.spread],
      distance3(normal, 0, values, at + Sample.heading),
    );
    const sharper = sharpness - values[at + Sample.sharpness];
    if (sharper > 0 || (sharper === 0 && offset < values[at + Sample.pointOffset])) {
      copy3(values, at + Sample.point, point, 0);
      values[at + Sample.pointTriangle] = this.triangle;
      values[at + Sample.sharpness] = sharpness;
      values[at + Sample.pointOffset] = offset;
    }
    if (offset >= values[at + Sample.centreOffset]) return;
    copy3(values, at + Sample.centre, point, 0);
    copy3(values, at + Sample.normal, normal, 0);
    values[at + Sample.triangle] = this.triangle;
    values[at + Sample.centreOffset] = offset;
  }

  /** Where the sample for `point` and `normal` starts. It is made if need be. -1 if there is no room. */
  private findSample(): number {
    const { values, point, origin, spacing } = this;
    const x = Math.floor((point[0] - origin[0]) / spacing);
    const y = Math.floor((point[1] - origin[1]) / spacing);
    const z = Math.floor((point[2] - origin[2]) / spacing);
    const cell = this.cells.intern(x, y, z);
    let others = 0;
    for (let sample = this.firstOfCell[cell]; sample >= 0; sample = this.nextInCell[sample]) {
      const at = sample * Sample.stride;
      if (++others === MOST_IN_A_CELL || dot3(this.normal, 0, values, at + Sample.heading) > SAME_HEADING) return at;
    }
    this.isOverfull = this.count === this.capacity;
    if (this.isOverfull) return -1;
    const at = this.count * Sample.stride;
    this.nextInCell[this.count] = this.firstOfCell[cell];
    this.firstOfCell[cell] = this.count++;
    copy3(values, at + Sample.heading, this.normal, 0);
    values.set([x, y, z], at + Sample.cell);
    values[at + Sample.pointOffset] = values[at + Sample.centreOffset] = Number.POSITIVE_INFINITY;
    return at;
  }
}

/** The `Sharpness` of the edge that starts at each corner, and of each vertex. */
export interface SurfaceFeatures {
  readonly edges: Uint8Array;
  readonly vertices: Uint8Array;
}

export function findFeatures(mesh: SurfaceMesh): SurfaceFeatures {
  const { positions, indices, twins } = mesh;
  const [edges, vertices] = [new Uint8Array(indices.length), new Uint8Array(positions.length / 3)];
  const [own, other, angle] = [vec3(), vec3(), new Float64Array(1)];
  for (let corner = 0; corner < indices.length; corner++) {
    const twin = twins[corner];
    if (corner % 3 === 0) unitNormal(own, mesh, corner / 3);
    if (twin > corner) continue;
    if (twin >= 0) unitNormal(other, mesh, Math.floor(twin / 3));
    const cosine = twin < 0 ? -1 : dot3(own, 0, other, 0);
    edges[corner] = cosine < EDGE ? Sharpness.edge : cosine < FOLD ? Sharpness.fold : Sharpness.flat;
    if (twin >= 0) edges[twin] = edges[corner];
    const [from, to] = [indices[corner], indices[nextCorner(corner)]];
    vertices[from] = Math.max(vertices[from], edges[corner]);
    vertices[to] = Math.max(vertices[to], edges[corner]);
  }
  const angles = new Float32Array(vertices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    if (vertices[indices[corner]] === Sharpness.flat) continue;
    cornerAngle(angle, mesh, corner);
    angles[indices[corner]] += angle[0];
  }
  for (let vertex = 0; vertex < vertices.length; vertex++)
    if (angles[vertex] > 0 && Math.abs(angles[vertex] - 2 * Math.PI) > CORNER_DEFECT)
      vertices[vertex] = Sharpness.corner;
  return { edges, vertices };
}
