/** Small model files, made up here. Each is a box of 0.2 by 0.1 by 0.3 whose top is y = 0, unless it says otherwise. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { MeshoptEncoder } from "meshoptimizer";
import { box } from "./meshes.js";

const unit = box(0.2, 0.1, 0.3);
export const positions = Float32Array.from(unit.positions, (value: number, i) => (i % 3 === 1 ? value - 0.05 : value));
export const indices = Uint16Array.from(unit.indices);
const triples = (list) => Array.from({ length: list.length / 3 }, (_, i) => [...list.slice(3 * i, 3 * i + 3)]);
const points = triples(positions).map((point) => point.map((value) => Number(value.toFixed(4))));
const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

export const obj = `${[
  "o box",
  ...points.map((point) => `v ${point.join(" ")}`),
  ...triples(indices).map((face) => `f ${face.map((index) => index + 1).join(" ")}`),
].join("\n")}\n`;

/** STL is Z up. */
const facets = triples(indices).map((face) => face.map((index) => points[index]).map(([x, y, z]) => [x, -z, y]));

export const asciiStl = `solid box\n${facets
  .map(
    (facet) =>
      `facet normal 0 0 0\nouter loop\n${facet.map((point) => `vertex ${point.join(" ")}\n`).join("")}endloop\nendfacet\n`,
  )
  .join("")}endsolid box\n`;

export const binaryStl = Buffer.concat([
  Buffer.alloc(80).fill("solid but binary", 0, 16),
  bytesOf(Uint32Array.of(facets.length)),
  ...facets.flatMap((facet) => [bytesOf(Float32Array.from([0, 0, 0, ...facet.flat()])), Buffer.alloc(2)]),
]);

const buffer = (bytes) => ({
  byteLength: bytes.length,
  uri: `data:application/octet-stream;base64,${bytes.toString("base64")}`,
});
const whole = (bytes, index) => ({ buffer: index, byteLength: bytes.length });

/** As an object, to be changed and then turned into JSON. */
export function gltf(vertices = positions, corners = indices) {
  const parts = [vertices, corners].map(bytesOf);
  return {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name: "box", mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: "VEC3", count: positions.length / 3 },
      { bufferView: 1, componentType: 5123, type: "SCALAR", count: corners.length },
    ],
    bufferViews: parts.map(whole),
    buffers: parts.map(buffer),
  };
}

const requiring = (json, name) => Object.assign(json, { extensionsUsed: [name], extensionsRequired: [name] });

/** In millimetres, as strided 16-bit integers. */
export function quantisedGltf() {
  const json = gltf(Int16Array.from(points.flatMap((point) => [...point.map((value) => Math.round(1000 * value)), 0])));
  json.accessors[0].componentType = 5122;
  json.bufferViews[0].byteStride = 8;
  json.nodes[0].scale = [0.001, 0.001, 0.001];
  return requiring(json, "KHR_mesh_quantization");
}

export async function meshoptGltf() {
  await MeshoptEncoder.ready;
  const json = gltf();
  const count = positions.length / 3;
  const packed = Buffer.from(MeshoptEncoder.encodeGltfBuffer(bytesOf(positions), count, 12, "ATTRIBUTES"));
  json.buffers[0] = { byteLength: positions.byteLength, extensions: { EXT_meshopt_compression: { fallback: true } } };
  const compression = {
    ...whole(packed, json.buffers.push(buffer(packed)) - 1),
    byteStride: 12,
    count,
    mode: "ATTRIBUTES",
  };
  json.bufferViews[0].extensions = { EXT_meshopt_compression: compression };
  return requiring(json, "EXT_meshopt_compression");
}

export async function dracoGltf() {
  const require = createRequire(import.meta.url);
  const read = (name) => readFileSync(require.resolve(`@babylonjs/core/assets/Draco/${name}`));
  const module = { exports: {} };
  compileFunction(String(read("draco_encoder_wasm_wrapper.js")), ["module", "exports", "require", "__dirname"])(
    module,
    {},
    require,
    "",
  );
  const draco = await module.exports({ wasmBinary: read("draco_encoder.wasm") });
  const [mesh, builder, out] = [new draco.Mesh(), new draco.MeshBuilder(), new draco.DracoInt8Array()];
  builder.AddFacesToMesh(mesh, indices.length / 3, Uint32Array.from(indices));
  const id = builder.AddFloatAttributeToMesh(mesh, draco.POSITION, positions.length / 3, 3, positions);
  const length = new draco.Encoder().EncodeMeshToDracoBuffer(mesh, out);
  const packed = Buffer.from(Array.from({ length }, (_, i) => out.GetValue(i)));
  const json = { ...gltf(), buffers: [buffer(packed)], bufferViews: [whole(packed, 0)] };
  for (const accessor of json.accessors) delete accessor.bufferView;
  json.meshes[0].primitives[0].extensions = {
    KHR_draco_mesh_compression: { bufferView: 0, attributes: { POSITION: id } },
  };
  return requiring(json, "KHR_draco_mesh_compression");
}

/** A reader of these files, by name. An object is JSON. */
export const folderOf = (files) => async (name) => {
  const file = files[name];
  return file === undefined
    ? undefined
    : Buffer.from(typeof file === "string" || ArrayBuffer.isView(file) ? file : JSON.stringify(file));
};
