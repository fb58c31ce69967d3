import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { rotate, toParent } from "../../math/pose.js";
import { vec3 } from "../../math/vector.js";
import { Sample } from "../../runtime/transport/protocol.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import { copyVertices, deformableMeshes, showVertices } from "./drawnVertices.js";

/** In the scene. */
interface Hollow {
  readonly centre: Vector3;
  readonly outwards: Vector3;
  readonly depth: number;
  readonly radius: number;
}

const scratch = vec3();
const [offset, normal, shift] = [new Vector3(), new Vector3(), new Vector3()];

/** Draws the dent that the point feels. */
export class DentView {
  private body: ProxyBody | undefined;
  private meshes: Mesh[] = [];

  constructor(private readonly bodies: ProxyBodies) {}

  update(sample: Float64Array): void {
    const body = this.bodies.byId.get(sample[Sample.dentBody]);
    if (body !== this.body) {
      this.restore();
      this.body = body;
      this.meshes = body ? deformableMeshes(body.node) : [];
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

function draw(mesh: Mesh, hollow: Hollow | undefined): void {
  const [positions, normals] = copyVertices(mesh);
  if (hollow) press(positions, normals, mesh.getWorldMatrix(), hollow);
  showVertices(mesh, positions, normals);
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
