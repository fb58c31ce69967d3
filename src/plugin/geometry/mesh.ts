import { inBatches } from "../math/batches.js";
import { normalize3 } from "../math/vector.js";

/** Triangles as a caller gives them. */
export interface MeshData {
  /** `x, y, z` for each vertex. */
  positions: ArrayLike<number>;
  /** Three vertex numbers for each triangle, anticlockwise seen from outside. Omit for unindexed triangles. */
  indices?: ArrayLike<number>;
  /** `u, v` for each vertex. Only textures with `mapping: "uv"` need them. */
  uvs?: ArrayLike<number>;
}

/** Welded triangles, none of them degenerate or repeated. */
export interface Mesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
}

/** The most triangles in one shape. */
export const MAX_TRIANGLES = 5_000_000;
const MAX_VERTICES = 3 * MAX_TRIANGLES;
/** Tree boxes and patch hulls are float32; squared lengths must stay far from overflow too. */
const MAX_COORDINATE = 1e12;

/** Throws if a shape would have too many triangles. Cheap, so call it before copying anything. */
export function checkTriangleCount(count: number): void {
  if (count > MAX_TRIANGLES) {
    const [found, limit] = [Math.floor(count), MAX_TRIANGLES].map((n) => n.toLocaleString("en-US"));
    throw new RangeError(`the mesh has ${found} triangles, and the limit is ${limit}`);
  }
}

function checkPositions(positions: ArrayLike<number>, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    if (!Number.isFinite(positions[i]) || Math.abs(positions[i]) > MAX_COORDINATE) {
      const coordinate = `${"xyz"[i % 3]} = ${positions[i]}`;
      throw new RangeError(`vertex ${Math.floor(i / 3)} has ${coordinate}; positions must be finite and within ±1e12`);
    }
  }
}

function checkIndices(indices: ArrayLike<number>, vertexCount: number, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const index = indices[i];
    if (!(Number.isInteger(index) && index >= 0 && index < vertexCount)) {
      const range = `the mesh has ${vertexCount} vertices`;
      throw new RangeError(`triangle ${Math.floor(i / 3)} has index ${index}, which is out of range: ${range}`);
    }
  }
}

/** Throws an error that names the first thing wrong with the mesh. */
export function checkMesh(data: MeshData): void {
  if (typeof data?.positions?.length !== "number") throw new TypeError("the mesh has no positions array");
  const { positions, indices } = data;
  const vertexCount = positions.length / 3;
  const cornerCount = indices ? indices.length : vertexCount;
  checkTriangleCount(cornerCount / 3);
  if (vertexCount > MAX_VERTICES) throw new RangeError(`the mesh has more than ${MAX_VERTICES} vertices`);
  if (positions.length === 0 || cornerCount === 0) throw new RangeError("the mesh is empty: it has no triangles");
  if (positions.length % 3 !== 0) {
    throw new RangeError(`positions holds ${positions.length} numbers, which is not a multiple of 3`);
  }
  if (cornerCount % 3 !== 0) {
    const what = indices ? "indices" : "unindexed vertices";
    throw new RangeError(`the mesh has ${cornerCount} ${what}, which is not a multiple of 3`);
  }
  inBatches(positions.length, (from, to) => checkPositions(positions, from, to));
  if (data.uvs && data.uvs.length !== 2 * vertexCount) {
    throw new RangeError(`uvs holds ${data.uvs.length} numbers, but ${vertexCount} vertices need ${2 * vertexCount}`);
  }
  if (indices) inBatches(indices.length, (from, to) => checkIndices(indices, vertexCount, from, to));
}

/** The triangle's normal by the right-hand rule, with its area as length. */
export function areaNormal(out: Float64Array, { positions, indices }: Mesh, triangle: number): void {
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  out[0] = (uy * vz - uz * vy) / 2;
  out[1] = (uz * vx - ux * vz) / 2;
  out[2] = (ux * vy - uy * vx) / 2;
}

export function unitNormal(out: Float64Array, mesh: Mesh, triangle: number): void {
  areaNormal(out, mesh, triangle);
  normalize3(out);
}

/** The weights of the triangle's corners that give the point of its plane nearest to `point`. */
export function barycentric(
  out: Float64Array,
  { positions, indices }: Mesh,
  triangle: number,
  point: Float64Array,
): void {
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  const x = point[0] - positions[a];
  const y = point[1] - positions[a + 1];
  const z = point[2] - positions[a + 2];
  // By cross products: the usual dot products lose twice as many digits on a sliver.
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const inverse = 1 / (nx * nx + ny * ny + nz * nz);
  out[1] = ((y * vz - z * vy) * nx + (z * vx - x * vz) * ny + (x * vy - y * vx) * nz) * inverse;
  out[2] = ((uy * z - uz * y) * nx + (uz * x - ux * z) * ny + (ux * y - uy * x) * nz) * inverse;
  out[0] = 1 - out[1] - out[2];
}

export function triangleCentre(out: Float64Array, { positions, indices }: Mesh, triangle: number): void {
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  for (let axis = 0; axis < 3; axis++) {
    out[axis] = (positions[a + axis] + positions[b + axis] + positions[c + axis]) / 3;
  }
}

/** `[x, y, z, radius]` of a sphere about the middle of the bounding box that holds every point. */
export function boundingSphere(positions: Float64Array): Float64Array {
  const sphere = new Float64Array(4);
  for (let axis = 0; axis < 3; axis++) {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let i = axis; i < positions.length; i += 3) {
      low = Math.min(low, positions[i]);
      high = Math.max(high, positions[i]);
    }
    sphere[axis] = (low + high) / 2;
  }
  let farthest = 0;
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i] - sphere[0];
    const y = positions[i + 1] - sphere[1];
    const z = positions[i + 2] - sphere[2];
    farthest = Math.max(farthest, x * x + y * y + z * z);
  }
  sphere[3] = Math.sqrt(farthest);
  return sphere;
}
