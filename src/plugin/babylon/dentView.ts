import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { rotate, toParent } from "../math/pose.js";
import { vec3 } from "../math/vector.js";
import { Sample } from "../runtime/protocol.js";
import type { ProxyBodies } from "./proxyBodies.js";
import type { ProxyBody } from "./proxyBody.js";
import { meshesFeltWith } from "./proxyNodes.js";

/** In the scene. */
interface Hollow {
  readonly centre: Vector3;
  readonly outwards: Vector3;
  readonly depth: number;
  readonly radius: number;
}

const scratch = vec3();
const [offset, normal, shift] = [new Vector3(), new Vector3(), new Vector3()];

/** Draws the dent that the point feels. Only the GPU's copy of the vertices changes; the mesh's own data never does. */
export class DentView {
  private body: ProxyBody | undefined;
  private meshes: Mesh[] = [];

  constructor(private readonly bodies: ProxyBodies) {}

  update(sample: Float64Array): void {
    const body = this.bodies.byId.get(sample[Sample.dentBody]);
    if (body !== this.body) {
      this.restore();
      this.body = body;
      const meshes = body ? meshesFeltWith(body.node) : [];
      // Instances are all drawn from one buffer, so one of them cannot dent.
      this.meshes = meshes.filter(
        (mesh): mesh is Mesh => !mesh.isAnInstance && !mesh.hasInstances && !mesh.hasThinInstances,
      );
      for (const mesh of this.meshes) ownBuffers(mesh);
    }
    if (!body) return;
    toParent(scratch, 0, body.frame.pose, sample, Sample.dentCentre);
    const centre = Vector3.FromArray(scratch);
    rotate(scratch, 0, body.frame.pose, sample, Sample.dentNormal);
    const [depth, radius] = [sample[Sample.dentDepth], sample[Sample.dentRadius]];
    for (const mesh of this.meshes) draw(mesh, { centre, outwards: Vector3.FromArray(scratch), depth, radius });
  }

  restore(): void {
    for (const mesh of this.meshes) draw(mesh, undefined);
    this.meshes = [];
    this.body = undefined;
  }
}

/** Gives the mesh positions and normals that no other mesh draws, as plain floats that can be written. */
function ownBuffers(mesh: Mesh): void {
  if ((mesh.geometry?.meshes.length ?? 0) > 1) mesh.makeGeometryUnique();
  for (const kind of ["position", "normal"]) {
    const buffer = mesh.getVertexBuffer(kind);
    const isPlain = buffer?.isUpdatable() && buffer.byteStride === 12 && buffer.byteOffset === 0;
    if (buffer && !isPlain) mesh.setVerticesData(kind, mesh.getVerticesData(kind) ?? [], true);
  }
}

function draw(mesh: Mesh, hollow: Hollow | undefined): void {
  if (mesh.isDisposed()) return;
  const [positions, normals] = ["position", "normal"].map((kind) =>
    Float32Array.from(mesh.getVerticesData(kind) ?? []),
  );
  if (hollow) press(positions, normals, mesh.getWorldMatrix(), hollow);
  for (const [kind, data] of [
    ["position", positions],
    ["normal", normals],
  ] as const) {
    const buffer = mesh.getVertexBuffer(kind)?.getBuffer();
    if (buffer) mesh.getEngine().updateDynamicVertexBuffer(buffer, data);
  }
}

function press(positions: Float32Array, normals: Float32Array, world: Matrix, hollow: Hollow): void {
  const { centre, outwards, depth, radius } = hollow;
  const inverse = Matrix.Invert(world);
  const [normalToWorld, normalToMesh] = [Matrix.Transpose(inverse), Matrix.Transpose(world)];
  Vector3.TransformNormalToRef(outwards, inverse, shift);
  for (let at = 0; at < positions.length; at += 3) {
    Vector3.TransformCoordinatesFromFloatsToRef(positions[at], positions[at + 1], positions[at + 2], world, offset);
    const inside = 1 - offset.subtractInPlace(centre).lengthSquared() / (radius * radius);
    if (inside <= 0) continue;
    Vector3.FromArrayToRef(positions, at, normal);
    shift.scaleAndAddToRef(-depth * inside * inside, normal).toArray(positions, at);
    if (normals.length === 0) continue;
    Vector3.TransformNormalFromFloatsToRef(normals[at], normals[at + 1], normals[at + 2], normalToWorld, normal);
    normal.normalize();
    // The wall of the hollow leans towards its centre.
    const lean = (-4 * depth * inside * Vector3.Dot(normal, outwards)) / (radius * radius);
    normal.scaleAndAddToRef(-Vector3.Dot(offset, normal), offset).scaleAndAddToRef(lean, normal);
    Vector3.TransformNormalToRef(normal, normalToMesh, normal).normalize().toArray(normals, at);
  }
}
