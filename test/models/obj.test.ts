import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { OBJFileLoader } from "@babylonjs/loaders/OBJ/objFileLoader.js";
import { HapticProxy } from "babylon-haptics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createScene } from "../support/scenes.js";
import { loadTriangles } from "./loadTriangles.js";

const load = (text, scene = createScene(true)) => loadTriangles(scene, "a.obj", text);
const faceOf = (points) =>
  `${points.map((point) => `v ${point.join(" ")}\n`).join("")}f ${points.map((_, i) => i + 1).join(" ")}\n`;
/** Each triangle's normal, with its area as length. */
const areasOf = (triangles) =>
  triangles.map((corners) => {
    const [a, b, c] = corners.map((corner) => Vector3.FromArray(corner));
    return b.subtract(a).cross(c.subtract(a)).scale(0.5);
  });
const totalArea = (triangles) => areasOf(triangles).reduce((sum, area) => sum + area.length(), 0);
const pairs = (text) => text.split(" ").map((pair) => pair.split(",").map(Number));

test.each([
  ["an L", pairs("2,0 2,1 1,1 1,2 0,2 0,0"), 3],
  ["a dart", pairs("0,0 2,1 4,0 2,3"), 4],
  ["a U with corners along its sides", pairs("0,0 1,0 2,0 3,0 3,2 2,2 2,1 1,1 1,2 0,2 0,1"), 5],
  ["a frame that is joined to its hole", pairs("0,0 3,0 3,3 0,3 0,0 1,1 1,2 2,2 2,1 1,1"), 8],
])("%s is filled exactly and keeps its side, in any plane and from any corner", async (_, outline, area) => {
  const scene = createScene(true);
  for (const start of outline.keys()) {
    for (const sign of [1, -1]) {
      const axis = start % 3;
      const turned = [...outline.slice(start), ...outline.slice(0, start)];
      const points = turned.map(([u, v]) => [0, 0, 0].with((axis + 1) % 3, sign * u).with((axis + 2) % 3, v));
      const { triangles, notices } = await load(faceOf(points), scene);
      const facing = areasOf(triangles).reduce((sum, own) => sum + sign * own.asArray()[axis], 0);
      expect([totalArea(triangles), facing, notices]).toEqual([expect.closeTo(area), expect.closeTo(area), []]);
    }
  }
});

test("a star of any shape, in a leaning plane, has the area of its sectors", async () => {
  const scene = createScene(true);
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 30 });
  const property = fc.asyncProperty(radii, fc.integer({ min: 0, max: 62 }), async (own, tenths) => {
    const step = (2 * Math.PI) / own.length;
    const points = own.map((radius, i) => {
      const [u, v] = [radius * Math.cos(i * step), radius * Math.sin(i * step)];
      return [u, v * Math.cos(tenths / 10), v * Math.sin(tenths / 10)];
    });
    const area = own.reduce((sum, radius, i) => sum + (radius * own.at(i - 1) * Math.sin(step)) / 2, 0);
    expect(totalArea((await load(faceOf(points), scene)).triangles)).toBeCloseTo(area, 3);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test("a face that crosses itself loads with a notice, and a huge concave one is refused", async () => {
  const { notices } = await load(faceOf(pairs("0,0 4,2 4,0 0,4").map((point) => [...point, 0])));
  expect(notices).toEqual([expect.stringMatching(/cross themselves.*line 5/)]);
  const comb = Array.from({ length: 20_002 }, (_, i) => [i, i < 20_001 ? 1 + (i % 2) : 0, 0]);
  await expect(load(faceOf(comb))).rejects.toThrow(/line 20003: a concave face has 20002 corners/);
});

const SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const LISTS = `${SQUARE}vt 0.5 0.25\nvn 0 0 1\n`;

test.each([
  ["faces with and without UVs", `${LISTS}o a\nf 1/1 2/1 3/1\nf 1 3 4\n`],
  ["faces with and without normals", `${LISTS}f 1 2 3\ng a\nusemtl b\nf 1//1 3//1 4//1\n`],
  ["one face with UVs and one with normals", `${LISTS}f 1/1 2/1 3/1\nf 1//1 3//1 4//1\n`],
  ["empty indices", `${LISTS}f 1// 2// 3//\nf 1/1/ 3/1/ 4/1/\n`],
  ["faces before their vertices", `f 1 2 3\nf 1 3 4\n${SQUARE}`],
  ["zeros at its end", `${SQUARE}f 1 2 3 4\n\0\0\0`],
  ["indices of lists that it lacks", `${SQUARE}f 1/1/1 2/2/2 3/3/3 4/4/4\n`, /Texture.*line 5.*Normals.*line 5/],
  ["UV indices of 0", `${LISTS}f 1/0/1 2/0/1 3/0/1 4/0/1\n`],
  ["a normal of nan", `${LISTS}vn nan -nan nan\nf 1//2 2//2 3//2\nf 1//1 3//1 4//1\n`, /Normals.*line 8/],
  ["a normal of Microsoft's nan", `${SQUARE}vn -1.#IND00 1.#QNAN 0\nf 1//1 2//1 3//1 4//1\n`, /Normals.*line 6/],
  ["a UV of inf", `${LISTS}vt inf 0\nf 1/2 2/1 3/1\nf 1/1 3/1 4/1\n`, /Texture.*line 8/],
  ["faces of two corners", `${SQUARE}f 1 2\nf 1 2 3 4\nf 3 4\n`, /fewer than three corners.*line 5 and 1 more/],
  ["a free-form surface", `${SQUARE}f 1 2 3 4\ncstype bspline\n`, /free-form.*line 6/],
  ["stray text", `${SQUARE}f 1 2 3 4\nhello there\n`, /not OBJ.*line 6/],
])("a square with %s loads whole, and is lit from its front", async (_, text, notice = /^$/) => {
  const { triangles, notices, root } = await load(text);
  expect(areasOf(triangles).map(({ z }) => z)).toEqual([0.5, 0.5]);
  expect(notices.join(" ")).toMatch(notice);
  const normals = root.getVerticesData("normal");
  expect(Array.from(normals, (value) => value + 0)).toEqual(Array.from(normals, (_, at) => Number(at % 3 === 2)));
});

test("the faces that have UVs keep them beside those that have none", async () => {
  const { mesh } = await load(`${LISTS}f 1 3 4\nf 1/1 2/1 3/1\n`);
  expect(Array.from(mesh.indices, (index) => mesh.uvs[2 * index])).toEqual([0, 0, 0, 0.5, 0.5, 0.5]);
});

test.each([
  [`${LISTS}f 1 2 3\nf 1 3`, /line 8: it is cut short/],
  [`${LISTS}f 1/1/1 2/1/1 3/1/`, /line 7: it is cut short/],
  [`${LISTS}f 1/1/1 2/1/1 3`, /line 7: it is cut short/],
  [`${LISTS}f 1 2 3\nvn 0 1`, /line 8: a number is missing/],
  [`${SQUARE}v 1 2`, /line 5: a number is missing/],
  [SQUARE, /no faces, and ends at line 4/],
  [`${SQUARE}v 0 0 -1.#IND00\nf 1 2 5\n`, /line 5: "-1.#IND00" is not a finite number/],
  [`${SQUARE}f 1 2 -5\n`, /line 5: "-5" names no vertex/],
  [`${SQUARE}f 1 2 5\nf 1 2 3\n`, /line 5: "5" names no vertex/],
])("a cut or broken file names its line (%#)", async (text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});

/** Baked files are keyed by these arrays. The first release gave Babylon's loader such a file as it is. */
test.each([true, false])(
  "triangles and convex faces give what Babylon's loader gives (right-handed: %s)",
  async (hand) => {
    const text = `${LISTS}v 0.5 1.5 0\nv 1 1 0.3\nvt 0.75 1\nvn 0 1 0\nf 1 2 3\no plain\nf 1 2 3 5 4\nf 1 2 6 4
g mapped\nusemtl a\nf 1/1 2/2 3/1 4/2\nf 1/2 2/2 6/1\nusemtl b\nf 1//1 2//2 6//1 4//1
o whole\nf 4/1/1 3/2/2 2/1/2 1/2/1\nf 1/1/1 2/1/2 6/2/2\ng plain again\nf 4 3 5\n`;
    const scene = createScene(hand);
    const container = await new OBJFileLoader({ skipMaterials: true }).loadAssetContainerAsync(scene, text, "");
    container.addAllToScene();
    const parent = new TransformNode("all", scene);
    for (const mesh of container.meshes) mesh.parent ??= parent;
    const { mesh, root } = await load(text, createScene(hand));
    const describe = (own) => [
      own.name,
      own.getIndices(),
      ...["position", "uv", "normal"].map((kind) => own.getVerticesData(kind)),
    ];
    expect(root.getChildMeshes().map(describe)).toEqual(parent.getChildMeshes().map(describe));
    expect(mesh).toEqual(new HapticProxy(parent).readGeometry().mesh);
  },
);
