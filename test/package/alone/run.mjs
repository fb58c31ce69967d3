// Uses one entry point of the package in a process of its own, as an app that imports nothing else would.
// Arguments: the folder of the built entry points, the job, and the files that it reads and writes.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

const [built, job, ...files] = process.argv.slice(2);
const entry = (name) => import(pathToFileURL(join(built, `${name}.js`)));

async function createScene() {
  const { NullEngine } = await import("@babylonjs/core/Engines/nullEngine.js");
  const { Scene } = await import("@babylonjs/core/scene.js");
  const { Logger } = await import("@babylonjs/core/Misc/logger.js");
  Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
  return new Scene(new NullEngine());
}

async function createBlock(scene) {
  const { CreateBox } = await import("@babylonjs/core/Meshes/Builders/boxBuilder.js");
  const { HapticProxy } = await entry("index");
  return new HapticProxy(CreateBox("block", {}, scene), { material: { hardness: 0.4 } }).node;
}

/** Call it last: it imports the main entry point. */
async function describe(nodes) {
  const { HapticProxy } = await entry("index");
  const meshes = nodes.filter((node) => node.getTotalVertices?.() > 0).map(({ name }) => name);
  return { meshes: meshes.sort(), hardness: nodes.flatMap((node) => HapticProxy.Get(node)?.material.hardness ?? []) };
}

const JOBS = {
  async models() {
    const [{ loadModelAsync }, scene] = [await entry("models"), await createScene()];
    const { notices } = await loadModelAsync(scene, basename(files[0]), async () => readFileSync(files[0]));
    return { ...(await describe(scene.getNodes())), notices };
  },
  async index() {
    // Babylon cannot save any mesh without its default material.
    await import("@babylonjs/core/Materials/standardMaterial.js");
    const { SceneSerializer } = await import("@babylonjs/core/Misc/sceneSerializer.js");
    const saved = JSON.stringify(SceneSerializer.SerializeMesh(await createBlock(await createScene())));
    const { LoadAssetContainerFromSerializedScene } = await import(
      "@babylonjs/core/Loading/Plugins/babylonFileLoader.js"
    );
    return describe(LoadAssetContainerFromSerializedScene(await createScene(), saved, "").getNodes());
  },
  async "gltf-export"() {
    await entry("gltf-export");
    const { GLTF2Export } = await import("@babylonjs/serializers/glTF/2.0/glTFSerializer.js");
    const block = await createBlock(await createScene());
    const exported = await GLTF2Export.GLBAsync(block.getScene(), "block");
    writeFileSync(files[0], Buffer.from(await exported.files["block.glb"].arrayBuffer()));
    return describe([block]);
  },
  async gltf() {
    await entry("gltf");
    await import("@babylonjs/loaders/glTF/2.0/glTFLoader.js");
    await import("@babylonjs/loaders/glTF/glTFFileLoader.js");
    const { LoadAssetContainerAsync } = await import("@babylonjs/core/Loading/sceneLoader.js");
    const container = await LoadAssetContainerAsync(readFileSync(files[0]), await createScene(), {
      pluginExtension: ".glb",
    });
    return describe(container.getNodes());
  },
  async scans() {
    const { size, spacing } = await (await entry("scans")).readScanAsync(readFileSync(files[0]), { voxels: 12_288 });
    return { millimetres: size.map((count) => Math.round(1000 * count * spacing)) };
  },
};

console.log(JSON.stringify(await JOBS[job]()));
