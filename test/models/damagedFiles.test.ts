import { STLFileLoader } from "@babylonjs/loaders/STL/stlFileLoader.js";
import { HapticProxy } from "babylon-haptics";
import { expect, test } from "vitest";
import { asciiStl, binaryStl, gltf, indices, obj, positions } from "../support/modelFiles.js";
import { createScene } from "../support/scenes.js";
import { loadTriangles } from "./loadTriangles.js";

const loadStl = (bytes) => loadTriangles(createScene(), "a.stl", bytes);
const followedBy = (bytes, tail) => Buffer.concat([bytes, Buffer.from(tail)]);

function editedStl(edit) {
  const bytes = Buffer.from(binaryStl);
  edit(bytes);
  return bytes;
}
const counting = (count) => editedStl((bytes) => bytes.writeUInt32LE(count, 80));

test.each([
  ["a count of 0", counting(0), /^Its header counts 0 triangles, but it has 12. All of them are read.$/],
  ["a count that is one short", counting(11), /counts 11 triangles, but it has 12/],
  ["a low count and padding", followedBy(counting(5), Buffer.alloc(340)), /counts 5 triangles, but it has 12/],
  ["zeros after it", followedBy(binaryStl, Buffer.alloc(500)), /^$/],
  ["end-of-file marks after it", followedBy(binaryStl, Buffer.alloc(100, 0x1a)), /^$/],
  ["text after it", followedBy(binaryStl, "MADE BY A CAD PROGRAM, 2001. ".repeat(4)), /^The 116 bytes after its last/],
  ["part of a further facet", followedBy(binaryStl, binaryStl.subarray(84, 120)), /^The 36 bytes after its last/],
])("a binary STL with %s gives the clean file's triangles", async (_, bytes, notice) => {
  const { triangles, notices } = await loadStl(bytes);
  expect(triangles).toEqual((await loadStl(binaryStl)).triangles);
  expect(notices.join(" ")).toMatch(notice);
});

test("a binary STL with a block of zeros in it says that it may have holes", async () => {
  const { notices } = await loadStl(editedStl((bytes) => bytes.fill(0, 184, 284)));
  expect(notices).toEqual(["2 of its triangles are blank, so it may have holes."]);
});

/** Baked files are keyed by these arrays. */
test.each([
  ["binary", binaryStl, new Uint8Array(binaryStl).buffer],
  ["text", asciiStl, asciiStl],
])("a clean %s STL gives what Babylon's loader gives", async (_, file, data) => {
  const container = new STLFileLoader().loadAssetContainer(createScene(), data, "");
  container.addAllToScene();
  expect((await loadStl(file)).mesh).toEqual(new HapticProxy(container.meshes[0]).readGeometry().mesh);
});

const babylonFile = (mesh) => ({
  meshes: [
    {
      name: "m",
      id: "m",
      position: [0, 0, 0],
      scaling: [1, 1, 1],
      positions: [...positions],
      indices: [...indices],
      normals: [...positions],
      ...mesh,
    },
  ],
});

test.each([
  ["a.stl", editedStl((bytes) => bytes.writeFloatLE(Number.NaN, 200)), /facet 3, at byte 184, has a coordinate that/],
  ["a.stl", editedStl((bytes) => bytes.fill("garbled!", 300, 420)), /facet 5, at byte 284/],
  ["a.stl", asciiStl.replace("vertex ", "vertex nan "), /line 4: "nan" is not a finite number/],
  ["a.obj", obj.replace("v ", "v 1e30 "), /in mesh "box", vertex \d+ has x = -?1.*e\+30/],
  ["a.gltf", gltf(positions, indices.with(4, 99)), /in mesh "box", the index 99 names no vertex/],
  ["a.gltf", gltf(positions.with(4, Number.NaN)), /in mesh "box", vertex 1 has y = NaN/],
  ["a.gltf", { ...gltf(), nodes: [{ name: "box", mesh: 0, scale: [1e39, 1, 1] }] }, /the transform is not finite/],
  ["a.babylon", babylonFile({ indices: [0, 1, 99] }), /in mesh "m", the index 99 names no vertex/],
])("a damaged %s is refused by its name, and adds nothing (%#)", async (name, file, cause) => {
  const scene = createScene();
  const { message } = await loadTriangles(scene, name, file).catch((error) => error);
  expect([message?.startsWith(`${name} cannot be read: `), message]).toEqual([true, expect.stringMatching(cause)]);
  expect([...scene.meshes, ...scene.transformNodes]).toEqual([]);
});
