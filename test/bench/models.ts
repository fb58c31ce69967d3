import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { NodeIO } from "@gltf-transform/core";
import { Matrix4, Vector3 } from "three";
import { OBJLoader } from "three/examples/jsm/loaders/OBJLoader.js";
import { STLLoader } from "three/examples/jsm/loaders/STLLoader.js";
import { boundingSphere } from "../../src/plugin/geometry/mesh.js";

/** Metres. Every outside model is scaled to this radius. */
const RADIUS = 0.05;
/** Smaller models say nothing about speed. */
const FEWEST_TRIANGLES = 5000;
const GLTF_TRIANGLES = 4;

async function readGlb(path) {
  const corners = [];
  for (const node of (await new NodeIO().read(path)).getRoot().listNodes()) {
    const matrix = new Matrix4().fromArray(node.getWorldMatrix());
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      if (primitive.getMode() !== GLTF_TRIANGLES) continue;
      const positions = primitive.getAttribute("POSITION");
      for (const index of primitive.getIndices()?.getArray() ?? Array(positions.getCount()).keys()) {
        corners.push(...new Vector3(...positions.getElement(index, [])).applyMatrix4(matrix).toArray());
      }
    }
  }
  return corners;
}

const READERS = {
  ".glb": readGlb,
  ".stl": (path) => new STLLoader().parse(new Uint8Array(readFileSync(path)).buffer).attributes.position.array,
  ".obj": (path) =>
    new OBJLoader()
      .parse(readFileSync(path, "utf8"))
      .children.flatMap((mesh) => (mesh.isMesh ? [...mesh.geometry.attributes.position.array] : [])),
};

/** The .glb, .obj and .stl files of a folder, as unindexed triangles about the origin. `sphere` is where each was in its file. */
export async function loadModels(folder) {
  const models = [];
  for (const name of readdirSync(folder).sort()) {
    try {
      const corners = Float64Array.from((await READERS[extname(name).toLowerCase()]?.(join(folder, name))) ?? []);
      if (corners.length < 9 * FEWEST_TRIANGLES) continue;
      const sphere = boundingSphere(corners);
      const positions = Float32Array.from(corners, (value, i) => ((value - sphere[i % 3]) * RADIUS) / sphere[3]);
      models.push([name, { positions, indices: new Uint32Array(positions.length / 3).map((_, i) => i), sphere }]);
    } catch (error) {
      console.log(`Skipped ${name}: ${error.message}`);
    }
  }
  return models;
}
