import { Material } from "@babylonjs/core/Materials/material.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, test } from "vitest";
import {
  at,
  createCube,
  createScene,
  eventually,
  floorAndCube,
  meshFrom,
  moveAndWait,
  workspace,
} from "../support/scenes.js";

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

async function expectFloorStillFelt(scene, cursor) {
  await moveAndWait(scene, cursor, at(0, 0.01, 0));
  cursor.moveTo(at(0, -0.002, 0));
  await eventually(scene, () => cursor.force.y).toBeCloseTo(1, 2);
}

test("each kind of bad proxy is refused at once, by name, and the rest of the scene goes on", async () => {
  const { scene, haptics, cursor, floor, cube } = await floorAndCube();
  const mesh = (data) => meshFrom(scene, "bad", data);
  const good = () => mesh({ positions: TRIANGLE, indices: [0, 1, 2] });
  const huge = Object.assign(good(), { getIndices: () => ({ length: 15_000_003 }) });
  const parent = new TransformNode("group", scene);
  mesh({ positions: TRIANGLE, indices: [0, 1, 7] }).parent = parent;
  for (const [node, options, message] of [
    [mesh({ positions: TRIANGLE.with(4, Number.NaN), indices: [0, 1, 2] }), {}, /"bad": vertex 1 has y = NaN/],
    [parent, {}, /"group": in mesh "bad", triangle 0 has index 7, which is out of range/],
    [new Mesh("bad", scene), {}, /"bad": the mesh is empty/],
    [huge, {}, /"bad": .*5,000,001 triangles.*limit is 5,000,000/],
    [Object.assign(good(), { position: at(Number.NaN, 0, 0) }), {}, /"bad": its position.* is not finite/],
    [good(), { mass: Number.POSITIVE_INFINITY }, /"bad": mass must be a number/],
    [good(), { material: "cheese" }, /"bad": material must be one of/],
    [good(), { grasp: true }, /"bad": grasp is not an option/],
  ]) {
    expect(() => new HapticProxy(node, options)).toThrow(message);
    expect(HapticProxy.Get(node)).toBeNull();
  }
  expect(() => new HapticProxy(floor.node)).toThrow(/"floor": the node already has one/);
  expect(() => cursor.grasp(floor)).toThrow(/"floor": it is not graspable/);
  expect(() => cursor.moveTo(at(0, Number.NaN, 0))).toThrow(/moveTo: position must be three finite/);
  expect(() => Object.assign(cube, { material: { hardness: -1 } })).toThrow(/"cube": material.hardness/);
  expect(cube.material).toEqual({});
  await haptics.whenReadyAsync();
  await expectFloorStillFelt(scene, cursor);
});

test("a bake that fails, and a pose that goes bad, are reported by name", async () => {
  const { scene, haptics, cursor, cube } = await floorAndCube();
  const errors = [];
  haptics.onErrorObservable.add((error) => errors.push(error.message));
  const flat = meshFrom(scene, "flat", { positions: TRIANGLE, indices: [0, 1, 1] });
  new HapticProxy(flat);
  await expect(haptics.whenReadyAsync()).rejects.toThrow(/"flat": .*zero area/);
  await haptics.whenReadyAsync();
  cube.node.position.x = Number.NaN;
  await expectFloorStillFelt(scene, cursor);
  expect(errors).toEqual([
    expect.stringMatching(/"flat"/),
    expect.stringMatching(/"cube": its position.* is not finite/),
  ]);
  cube.node.position.set(0, 0.1, 0);
  cursor.moveTo(at(0, 0.082, 0));
  await eventually(scene, () => cursor.force.y).toBeCloseTo(-1, 2);
});

test.each([
  [{ tool: "rigid" }, /tool must be one of "point", "line"/],
  [{ workspace: { center: at(0, 0, 0), radius: Number.NaN } }, /workspace.radius/],
  [{ workspace: { center: [0, 0, 0], radius: 1 } }, /workspace.center must be a finite Vector3/],
  [{ createWorker: () => Promise.reject(new Error("blocked")) }, /could not start: blocked.*worker-src/],
])("enableHaptics refuses %o", async (options, message) => {
  await expect(enableHaptics(createScene(), options)).rejects.toThrow(message);
});

const slab = (scene) => createCube(scene, "slab", 0.1, at(0, -0.05, 0));

test.each([
  ["mirrored", (scene) => Object.assign(slab(scene), { scaling: at(1, -1, 1) })],
  ["unindexed", (scene) => slab(scene).convertToUnIndexedMesh()],
  [
    "an instance",
    (scene) =>
      createCube(scene, "source", 0.1, at(9, 9, 9))
        .createInstance("copy")
        .setAbsolutePosition(at(0, -0.05, 0)),
  ],
  [
    "a sheared child of a group",
    (scene) => {
      const parent = Object.assign(new TransformNode("group", scene), { scaling: at(3, 0.5, -1) });
      return Object.assign(slab(scene), { parent, rotation: at(0, 0.5, 0) }).parent;
    },
  ],
  [
    "a strip",
    (scene) => {
      const strip = meshFrom(scene, "strip", { positions: [-1, 0, -3, -1, 0, 1, 0.5, 0, -3, 0.5, 0, 1] });
      return Object.assign(strip, {
        material: Object.assign(new StandardMaterial("strip", scene), { fillMode: Material.TriangleStripDrawMode }),
      });
    },
  ],
])("a mesh that is %s is felt where it is drawn", async (_, create) => {
  const scene = createScene();
  new HapticProxy(create(scene));
  const haptics = await enableHaptics(scene, { workspace });
  await haptics.whenReadyAsync();
  await expectFloorStillFelt(scene, haptics.cursor);
});

test.each([
  [false, 1],
  [false, -1],
  [true, 1],
  [true, -1],
])("a cursor that starts inside gets out (right-handed: %s, scale %i)", async (isRightHanded, sign) => {
  const scene = createScene(isRightHanded);
  new HapticProxy(Object.assign(slab(scene), { scaling: at(sign, 1, 1) }));
  const haptics = await enableHaptics(scene, { workspace });
  await haptics.whenReadyAsync();
  await moveAndWait(scene, haptics.cursor, at(0, -0.03, 0));
  await expectFloorStillFelt(scene, haptics.cursor);
});

test("a child with its own proxy leaves its parent's, and returns when that proxy goes", async () => {
  const scene = createScene();
  const haptics = await enableHaptics(scene, { workspace });
  const group = new HapticProxy(Object.assign(slab(scene), { parent: new TransformNode("group", scene) }).parent);
  const child = new HapticProxy(group.node.getChildren()[0]);
  const touched = [];
  haptics.onContactBeginObservable.add((proxy) => touched.push(proxy.node.name));
  await haptics.whenReadyAsync();
  await expectFloorStillFelt(scene, haptics.cursor);
  child.dispose();
  await haptics.whenReadyAsync();
  await expectFloorStillFelt(scene, haptics.cursor);
  // The lift between the presses may last long enough to end a contact, and begin another.
  expect([...new Set(touched)]).toEqual(["slab", "group"]);
});
