import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { rotate, toParent } from "../../math/pose.js";
import { vec3 } from "../../math/vector.js";
import { DentRecord, Sample, SampleTail, tailIn } from "../../runtime/transport/protocol.js";
import type { ContactReader } from "../cursor/contactReader.js";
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

/** Draws the dents that points, spheres and fingers feel. */
export class DentView {
  private readonly dented = new Map<ProxyBody, Mesh[]>();

  constructor(private readonly contacts: ContactReader) {}

  /** `samples` is the newest of each device. */
  update(samples: readonly Float64Array[]): void {
    const hollows = new Map<ProxyBody, Hollow[]>();
    for (const sample of samples) {
      for (const at of [Sample.dent, tailIn(sample) + SampleTail.secondDent]) {
        const body = this.contacts.bodyOf(sample[at + DentRecord.body]);
        if (body) hollows.set(body, [...(hollows.get(body) ?? []), readHollow(body, sample, at)]);
      }
    }
    for (const body of hollows.keys()) if (!this.dented.has(body)) this.dented.set(body, deformableMeshes(body.node));
    for (const [body, meshes] of this.dented) {
      for (const mesh of meshes) draw(mesh, hollows.get(body) ?? []);
      if (!hollows.has(body)) this.dented.delete(body);
    }
  }
}

function readHollow({ frame }: ProxyBody, sample: Float64Array, at: number): Hollow {
  toParent(scratch, 0, frame.pose, sample, at + DentRecord.centre);
  const centre = Vector3.FromArray(scratch);
  rotate(scratch, 0, frame.pose, sample, at + DentRecord.normal);
  return {
    centre,
    outwards: Vector3.FromArray(scratch),
    depth: sample[at + DentRecord.depth],
    radius: sample[at + DentRecord.radius],
  };
}

function draw(mesh: Mesh, hollows: readonly Hollow[]): void {
  const [positions, normals] = copyVertices(mesh);
  for (const hollow of hollows) press(positions, normals, mesh.getWorldMatrix(), hollow);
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
