import { HapticProxy } from "babylon-haptics";
import { loadModelAsync } from "babylon-haptics/models";
import { folderOf } from "../support/modelFiles.js";

const triples = (list) => Array.from({ length: list.length / 3 }, (_, i) => [...list.slice(3 * i, 3 * i + 3)]);

/** Loads one file into the scene. Its triangles are given as corners in the scene, anticlockwise seen from outside. */
export async function loadTriangles(scene, name, file) {
  const { root, notices } = await loadModelAsync(scene, name, folderOf({ [name]: file }));
  const { mesh } = new HapticProxy(root).readGeometry();
  const vertices = triples(mesh.positions);
  return { root, notices, mesh, triangles: triples(mesh.indices).map((face) => face.map((index) => vertices[index])) };
}
