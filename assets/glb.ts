import { Document, NodeIO } from "@gltf-transform/core";
import { areaNormal } from "../src/plugin/geometry/mesh.js";
import { normalize3, vec3 } from "../src/plugin/math/vector.js";
import type { Surface } from "./shapes/surface.js";

export interface Finish {
  readonly colour: [red: number, green: number, blue: number];
  readonly metallic: number;
  readonly roughness: number;
}

function smoothNormals({ positions, indices }: Surface): Float32Array<ArrayBuffer> {
  const mesh = { positions: Float64Array.from(positions), indices };
  const sums = new Float64Array(positions.length);
  const normal = vec3();
  indices.forEach((vertex, corner) => {
    areaNormal(normal, mesh, Math.floor(corner / 3));
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += normal[axis];
  });
  for (let at = 0; at < sums.length; at += 3) {
    // glTF wants a unit normal even on a vertex whose triangles have no area.
    sums[at + 1] += 1e-30;
    normalize3(sums.subarray(at, at + 3));
  }
  return Float32Array.from(sums);
}

/** A .glb file of one named mesh. */
export function encodeGlb(
  name: string,
  surface: Surface,
  { colour, metallic, roughness }: Finish,
): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const vectors = (values: Float32Array<ArrayBuffer>): ReturnType<Document["createAccessor"]> =>
    document.createAccessor().setType("VEC3").setArray(values).setBuffer(buffer);
  const indices =
    surface.positions.length / 3 < 0xffff ? Uint16Array.from(surface.indices) : Uint32Array.from(surface.indices);
  const material = document
    .createMaterial(name)
    .setBaseColorFactor([...colour, 1])
    .setMetallicFactor(metallic)
    .setRoughnessFactor(roughness);
  const primitive = document
    .createPrimitive()
    .setAttribute("POSITION", vectors(Float32Array.from(surface.positions)))
    .setAttribute("NORMAL", vectors(smoothNormals(surface)))
    .setIndices(document.createAccessor().setArray(indices).setBuffer(buffer))
    .setMaterial(material);
  const node = document.createNode(name).setMesh(document.createMesh(name).addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new NodeIO().writeBinary(document);
}
