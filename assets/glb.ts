import { type Accessor, Document, NodeIO, type TypedArray } from "@gltf-transform/core";
import { areaNormal } from "../src/plugin/geometry/mesh.js";
import { normalize3, vec3 } from "../src/plugin/math/vector.js";
import type { Surface } from "./shapes/surface.js";

export interface Finish {
  readonly colour: [red: number, green: number, blue: number];
  readonly metallic: number;
  readonly roughness: number;
}

export interface Model {
  readonly name: string;
  readonly surface: Surface;
  readonly finish: Finish;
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

/** A .glb file with a node at the scene's root for each model. The node, its mesh and its material share the name. */
export function encodeModels(models: readonly Model[]): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const scene = document.createScene();
  const vectors = (values: TypedArray): Accessor =>
    document.createAccessor().setType("VEC3").setArray(values).setBuffer(buffer);
  for (const { name, surface, finish } of models) {
    const indices =
      surface.positions.length / 3 < 0xffff ? Uint16Array.from(surface.indices) : Uint32Array.from(surface.indices);
    const material = document
      .createMaterial(name)
      .setBaseColorFactor([...finish.colour, 1])
      .setMetallicFactor(finish.metallic)
      .setRoughnessFactor(finish.roughness);
    const primitive = document
      .createPrimitive()
      .setAttribute("POSITION", vectors(Float32Array.from(surface.positions)))
      .setAttribute("NORMAL", vectors(Float32Array.from(surface.normals ?? smoothNormals(surface))))
      .setIndices(document.createAccessor().setArray(indices).setBuffer(buffer))
      .setMaterial(material);
    if (surface.colours)
      primitive.setAttribute("COLOR_0", vectors(Uint8Array.from(surface.colours)).setNormalized(true));
    scene.addChild(document.createNode(name).setMesh(document.createMesh(name).addPrimitive(primitive)));
  }
  document.getRoot().setDefaultScene(scene);
  return new NodeIO().writeBinary(document);
}

/** A .glb file of one named mesh. */
export function encodeGlb(name: string, surface: Surface, finish: Finish): Promise<Uint8Array> {
  return encodeModels([{ name, surface, finish }]);
}
