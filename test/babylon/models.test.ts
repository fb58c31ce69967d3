import { HapticProxy } from "babylon-haptics";
import { loadModelAsync } from "babylon-haptics/models";
import { describe, expect, test } from "vitest";
import { asciiStl, binaryStl, folderOf, gltf, obj, quantisedGltf } from "../support/modelFiles.js";
import { at, createScene, enabled, press } from "../support/scenes.js";

const load = (scene, name, file, others = {}) => loadModelAsync(scene, name, folderOf({ [name]: file, ...others }));
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const edited = (edit, json = gltf()) => edit(json) && json;
const count = obj.match(/^v /gm).length;

async function geometryOf(name, file, others) {
  const { root } = await load(createScene(), name, file, others);
  const { positions, indices } = new HapticProxy(root).readGeometry().mesh;
  return Array.from(indices, (index) =>
    [...positions.subarray(3 * index, 3 * index + 3)].map((value) => value.toFixed(5)).join(),
  );
}

describe.each([
  ["a.obj", obj],
  ["a.stl", asciiStl],
  ["a.gltf", JSON.stringify(gltf(), null, 1)],
])("%s gives the clean file's triangles", (name, text) => {
  test.each([
    ["with CRLF", (own) => own.replaceAll("\n", "\r\n")],
    ["with CR", (own) => own.replaceAll("\n", "\r")],
    ["with a byte-order mark", (own) => `\uFEFF${own}`],
    ["in UTF-16", utf16],
    ["in big-endian UTF-16", (own) => utf16(own).swap16()],
    ["with tabs and blank lines", (own) => `\n${own.replace(/ (?=[-\d])/g, "\t  ")}\n\n`],
  ])("%s", async (_, save) => {
    expect(await geometryOf(name, save(text))).toEqual(await geometryOf(name, text));
  });
});

test.each([
  ["a.obj", "decimal commas", obj.replaceAll(".", ","), obj],
  [
    "a.obj",
    "negative indices",
    obj.replace(/^f .*/gm, (face) => face.replace(/\d+/g, (index) => index - count - 1)),
    obj,
  ],
  ["a.obj", "continued lines and comments", obj.replace(/^f (\d+) (.*)/gm, "f $1 \\\n$2 # a face"), obj],
  ["a.obj", "a missing material file", `mtllib nowhere.mtl\n${obj}`, obj],
  ["A.STL", "capitals and two names", asciiStl.toUpperCase().replace("ENDSOLID BOX", "ENDSOLID other"), asciiStl],
  ["a.stl", "numbers that start with a point", asciiStl.replace(/0\./g, "."), asciiStl],
  ["a.stl", "a binary header that starts with solid", binaryStl, asciiStl],
  ["a.stl", "padding after the facets", Buffer.concat([binaryStl, Buffer.alloc(7)]), asciiStl],
  ["a.gltf", "quantised positions", quantisedGltf(), gltf()],
])("%s with %s loads the same", async (name, _, file, clean) => {
  expect(await geometryOf(name, file)).toEqual(await geometryOf(name, clean));
});

test("a .gltf finds its buffer beside it, by an escaped path", async () => {
  const json = gltf();
  const bytes = Buffer.from(json.buffers[0].uri.split(",")[1], "base64");
  json.buffers[0].uri = "data%20files\\a.bin";
  expect(await geometryOf("a.gltf", json, { "data files/a.bin": bytes })).toEqual(await geometryOf("a.gltf", gltf()));
});

test.each([
  ["a.obj", obj.replace("v ", "v nan "), /a.obj cannot be read: line 2: "nan" is not a finite number/],
  ["a.obj", `${obj}f 1 2 99`, /line \d+: "99" names no vertex/],
  ["a.obj", `${obj}f 1 2`, /a face needs three corners/],
  ["a.obj", "v 0 0 0\nv 1 0 0\nl 1 2", /it has no faces/],
  ["a.obj", "version https://git-lfs.github.com/spec/v1", /Git LFS pointer/],
  ["a.stl", asciiStl.slice(0, asciiStl.lastIndexOf("facet normal")), /cut short: there is no endsolid/],
  ["a.stl", asciiStl.replace(/vertex.*\n/, ""), /line 7: a facet needs three vertices, but has 2/],
  ["a.stl", binaryStl.subarray(0, 300), /cut short.* but has 300/],
  ["a.stl", Buffer.alloc(200, 0xff), /cut short, or is not STL/],
  ["a.gltf", JSON.stringify(gltf()).slice(0, 99), /not whole JSON/],
  ["a.gltf", edited((json) => Object.assign(json.buffers[0], { uri: "a.bin" })), /its file "a.bin" is missing/],
  ["a.gltf", edited((json) => Object.assign(json.accessors[0], { count: 4e9 })), /accessor 0 has 4000000000 elements/],
  ["a.gltf", edited((json) => Object.assign(json.nodes[0], { children: [0] })), /recursive/],
  ["a.gltf", { ...gltf(), asset: { version: "1.0" } }, /not glTF 2/],
  ["a.glb", Buffer.from("glTF\x02\0\0\0\x7f\0\0\0"), /cut short, at 12 bytes/],
  ["a.babylon", "{}", /no list of meshes/],
  ["a.fbx", "x", /must end in .glb, .gltf, .obj, .stl, .babylon/],
  ["a.glb", "", /it is empty/],
])("a bad %s is refused with its cause, and adds nothing (%#)", async (name, file, message) => {
  const scene = createScene();
  await expect(load(scene, name, file)).rejects.toThrow(message);
  expect([...scene.meshes, ...scene.transformNodes]).toEqual([]);
});

test.each([
  ["a.obj", obj],
  ["a.stl", binaryStl],
  ["a.gltf", gltf()],
])("%s is felt from outside, by its fronts", async (name, file) => {
  const scene = createScene();
  new HapticProxy((await load(scene, name, file)).root, { material: { sides: "front" } });
  expect((await press(await enabled(scene), at(0.01, 0, 0.02))).y).toBeCloseTo(1, 2);
});
