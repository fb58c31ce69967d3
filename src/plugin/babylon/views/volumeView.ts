import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { MovedVoxel, Sample, voxelsIn } from "../../runtime/transport/protocol.js";
import type { Lattice } from "../../volumes/chainmail/lattice.js";
import { multiply, relativeMatrix } from "../proxy/affine.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import { copyVertices, deformableMeshes, showVertices } from "./drawnVertices.js";

/** Voxels. A vertex moves with a weighted mean of the surface voxels that are nearer than this, which makes it smooth. */
const REACH = 1.8;
/** A mesh with fewer vertices than this for each surface voxel cannot show a dent. */
const TOO_COARSE = 0.03;

const [place, shift] = [new Vector3(), new Vector3()];

/** One mesh, and for each of its vertices a run of cells and their weights. */
class BoundMesh {
  private readonly starts = [0];
  private readonly cells: number[] = [];
  private readonly weights: number[] = [];
  private readonly rest: [positions: Float32Array, normals: Float32Array];
  private readonly drawn: [positions: Float32Array, normals: Float32Array];
  private readonly fromLattice: Matrix;
  /** As they come from the triangles. The mesh's own may be smoother, so only the change in these is added to them. */
  private readonly restFaceNormals: Float32Array;
  private readonly faceNormals: Float32Array;

  constructor(
    readonly mesh: Mesh,
    toLattice: Matrix,
    [nx, ny, nz]: Lattice["size"],
    isSurface: Uint8Array,
  ) {
    [this.rest, this.drawn] = [copyVertices(mesh), copyVertices(mesh)];
    this.fromLattice = Matrix.Invert(toLattice);
    const [positions] = this.rest;
    for (let at = 0; at < positions.length; at += 3) {
      const { x, y, z } = Vector3.TransformCoordinatesToRef(
        Vector3.FromArrayToRef(positions, at, place),
        toLattice,
        place,
      );
      for (let near = 0; near < 64; near++) {
        const i = Math.floor(x) - 1 + (near & 3);
        const j = Math.floor(y) - 1 + ((near >> 2) & 3);
        const k = Math.floor(z) - 1 + (near >> 4);
        const room = 1 - ((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2) / REACH ** 2;
        if (room <= 0 || i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz || !isSurface[i + nx * (j + ny * k)])
          continue;
        this.cells.push(i + nx * (j + ny * k));
        this.weights.push(room ** 4);
      }
      this.starts.push(this.cells.length);
    }
    [this.restFaceNormals, this.faceNormals] = [new Float32Array(positions.length), new Float32Array(positions.length)];
    this.findNormals(positions, this.restFaceNormals);
  }

  draw(displacements: Float32Array): void {
    const { starts, cells, weights, faceNormals, restFaceNormals } = this;
    const [[restPositions, restNormals], [positions, normals]] = [this.rest, this.drawn];
    for (let vertex = 0; vertex < starts.length - 1; vertex++) {
      let [x, y, z, total] = [0, 0, 0, 1e-30];
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        x += weights[i] * displacements[3 * cells[i]];
        y += weights[i] * displacements[3 * cells[i] + 1];
        z += weights[i] * displacements[3 * cells[i] + 2];
        total += weights[i];
      }
      Vector3.TransformNormalFromFloatsToRef(x / total, y / total, z / total, this.fromLattice, shift);
      Vector3.FromArrayToRef(restPositions, 3 * vertex, place)
        .addInPlace(shift)
        .toArray(positions, 3 * vertex);
    }
    this.findNormals(positions, faceNormals);
    for (let at = 0; at < normals.length; at += 3) {
      let agreement = 0;
      for (let i = at; i < at + 3; i++) agreement += restNormals[i] * restFaceNormals[i];
      for (let i = at; i < at + 3; i++)
        normals[i] = restNormals[i] + Math.sign(agreement) * (faceNormals[i] - restFaceNormals[i]);
    }
    showVertices(this.mesh, positions, normals);
  }

  restore(): void {
    showVertices(this.mesh, ...copyVertices(this.mesh));
  }

  private findNormals(positions: Float32Array, normals: Float32Array): void {
    VertexData.ComputeNormals(positions, this.mesh.getIndices() ?? [], normals);
  }
}

/** Draws a proxy's own meshes as its volume is deformed. */
export class VolumeView {
  private readonly displacements: Float32Array;
  private readonly meshes: BoundMesh[];
  private isDeformed = false;
  private hasChanged = false;

  constructor({ node, stretch, proxy }: ProxyBody, { size, spacing, origin, surface, density }: Lattice) {
    const isSurface = new Uint8Array(density.length);
    for (const cell of surface) isSurface[cell] = 1;
    const frameToLattice = Matrix.Translation(-origin[0], -origin[1], -origin[2]).multiply(
      Matrix.Scaling(1 / spacing, 1 / spacing, 1 / spacing),
    );
    const nodeToLattice = multiply((stretch ?? Matrix.IdentityReadOnly).m, frameToLattice.m);
    const meshes = node.isDisposed() ? [] : deformableMeshes(node);
    this.displacements = new Float32Array(3 * density.length);
    this.meshes = meshes.map(
      (mesh) =>
        new BoundMesh(mesh, Matrix.FromArray(multiply(relativeMatrix(mesh, node), nodeToLattice)), size, isSurface),
    );
    if (meshes.reduce((sum, mesh) => sum + mesh.getTotalVertices(), 0) >= TOO_COARSE * surface.length) return;
    Logger.Warn(
      `${proxy.label}: it is felt as soft, but has too few vertices of its own to be drawn so. See createVolumeMesh.`,
    );
  }

  take(sample: Float64Array): void {
    for (let i = 0, at = voxelsIn(sample); i < sample[Sample.voxelCount]; i++, at += MovedVoxel.stride) {
      for (let axis = 0; axis < 3; axis++)
        this.displacements[3 * sample[at + MovedVoxel.cell] + axis] = sample[at + MovedVoxel.displacement + axis];
    }
    this.isDeformed = this.hasChanged = true;
  }

  draw(): void {
    if (this.hasChanged) for (const mesh of this.meshes) mesh.draw(this.displacements);
    this.hasChanged = false;
  }

  reset(): void {
    if (!this.isDeformed) return;
    this.displacements.fill(0);
    for (const mesh of this.meshes) mesh.restore();
    this.isDeformed = this.hasChanged = false;
  }
}
