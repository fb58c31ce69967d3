// For a page that has imported nothing else: the Inspector's own libraries do not load in Node.
import "babylon-haptics/inspector";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { GLTF2Export } from "@babylonjs/serializers/glTF/2.0/index.js";
import { HapticProxy } from "babylon-haptics";

/** Saves a proxy and loads it again, with the exporter and loader that the Inspector's tools use. Gives its hardness. */
export async function saveAndLoad() {
  const scene = new Scene(new Engine(document.createElement("canvas")));
  new HapticProxy(CreateBox("block", {}, scene), { material: { hardness: 0.4 } });
  const { files } = await GLTF2Export.GLBAsync(scene, "block");
  const json = JSON.parse(await jsonChunkOf(files["block.glb"]));
  const binary = new Uint8Array(await files["block.glb"].slice(-json.buffers[0].byteLength).arrayBuffer());
  const bin = { byteLength: binary.length, readAsync: async (start, length) => binary.slice(start, start + length) };
  const container = await new GLTFFileLoader().loadAssetContainerAsync(scene, { json, bin }, "");
  return container.meshes.flatMap((mesh) => HapticProxy.Get(mesh)?.material.hardness ?? []);
}

async function jsonChunkOf(glb) {
  const [length] = new Uint32Array(await glb.slice(12, 16).arrayBuffer());
  return glb.slice(20, 20 + length).text();
}
