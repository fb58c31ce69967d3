import "@babylonjs/core/Materials/standardMaterial.js";
import { Ray } from "@babylonjs/core/Culling/ray.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { HapticProxy } from "babylon-haptics";
import { describe, expect, test, vi } from "vitest";
import { readSettings, writeSettings } from "../../src/plugin/babylon/saving/storedSettings.js";
import { at, createCube, createScene, enabled, eventually, moveAndWait, play, press } from "../support/scenes.js";

/** A 10 cm cube whose top is y = 0. Each side is a sub-mesh, and the top is the fifth. */
function sidedCube(scene) {
  const mesh = createCube(scene, "cube", 0.1, at(0, -0.05, 0));
  mesh.subMeshes = [];
  for (let side = 0; side < 6; side++) new SubMesh(0, 0, 24, 6 * side, 6, mesh);
  return mesh;
}

describe.each([false, true])("in a scene that is right-handed: %s", (isRightHanded) => {
  test.each(["point", "line", { kind: "sphere", radius: 0.001 }])(
    "the contacts of %o are what Babylon's own picking finds there",
    async (tool) => {
      const scene = createScene(isRightHanded);
      const root = new TransformNode("root", scene);
      createCube(scene, "first", 0.02, at(0.2, 0, 0)).parent = root;
      const globe = Object.assign(CreateSphere("globe", { diameter: 0.08, segments: 12 }, scene), { parent: root });
      globe.scaling.x = -1;
      globe.rotationQuaternion = Quaternion.RotationYawPitchRoll(0.4, 1, 0.2);
      const half = 3 * Math.floor(globe.getTotalIndices() / 6);
      globe.subMeshes = [];
      for (const [start, count] of [
        [0, half],
        [half, globe.getTotalIndices() - half],
      ])
        SubMesh.CreateFromIndices(0, start, count, globe);
      const proxy = new HapticProxy(root, { material: { staticFriction: 2, dynamicFriction: 2 } });
      const stage = await enabled(scene, { tool });
      const subMeshes = new Set();
      for (const outwards of [at(1, 2, 3), at(-2, -1, -3), at(-3, 1, 0.5), at(0.3, -4, 1)].map((own) =>
        own.normalize(),
      )) {
        const force = await press(stage, outwards.scale(0.04), outwards);
        const { contacts } = stage.cursor;
        const [{ point, normal, faceId, subMeshId, uv, mesh }] = contacts;
        const pick = new Ray(point.add(normal.scale(0.002)), normal.negate()).intersectsMesh(globe);
        expect([contacts[0].proxy === proxy, mesh === globe, faceId, subMeshId]).toEqual([
          true,
          true,
          pick.faceId,
          pick.subMeshId,
        ]);
        expect(uv.subtract(pick.getTextureCoordinates()).length()).toBeLessThan(1e-3);
        expect(
          Vector3.Distance(
            contacts.reduce((sum, own) => sum.add(own.force), Vector3.Zero()),
            force,
          ),
        ).toBeLessThan(1e-9);
        subMeshes.add(subMeshId);
      }
      expect(subMeshes.size).toBe(2);
    },
  );
});

test("an event tells of each new mesh under one proxy, and of each thin instance", async () => {
  const scene = createScene();
  const root = new TransformNode("root", scene);
  const [left, right] = [-0.025, 0.025].map((x) =>
    Object.assign(createCube(scene, `at ${x}`, 0.05, at(x, -0.025, 0)), { parent: root }),
  );
  right.thinInstanceSetBuffer("matrix", Float32Array.of(...Matrix.Identity().m, ...Matrix.Translation(0.05, 0, 0).m));
  new HapticProxy(root);
  const stage = await enabled(scene);
  const [seen, begun] = [[], vi.fn()];
  stage.haptics.onContactObservable.add(({ mesh, thinInstanceIndex }, { target }) =>
    seen.push([mesh === left, thinInstanceIndex, target === stage.cursor]),
  );
  stage.haptics.onContactBeginObservable.add(begun);
  await press(stage, at(-0.03, 0, 0));
  await moveAndWait(scene, stage.cursor, at(0.08, -0.002, 0), { duration: 0.5 });
  expect([seen, begun.mock.calls.length]).toEqual([
    [
      [true, -1, true],
      [false, 0, true],
      [false, 1, true],
    ],
    1,
  ]);
});

test("a zone tells of a cursor that crosses it between two frames, and of one that it is taken from", async () => {
  const scene = createScene();
  const zone = new HapticProxy(createCube(scene, "zone", 0.01, at(0, 0, 0)), { material: { sides: "none" } });
  const { haptics, cursor } = await enabled(scene);
  cursor.moveTo(at(-0.03, 0, 0));
  await play(scene, 50);
  const seen = [];
  haptics.onZoneEnterObservable.add((own) => seen.push(own === zone && "in"));
  haptics.onZoneExitObservable.add((own) => seen.push(own === zone && "out"));
  await moveAndWait(scene, cursor, at(0.03, 0, 0), { duration: 0.012 });
  expect([seen, cursor.zones]).toEqual([["in", "out"], []]);
  await moveAndWait(scene, cursor, at(0, 0, 0));
  expect([cursor.zones[0] === zone, cursor.force.length()]).toEqual([true, 0]);
  zone.isEnabled = false;
  await eventually(scene, () => seen).toEqual(["in", "out", "in", "out"]);
});

describe("a sub-mesh's material", () => {
  test("is felt there alone, can be changed under the hand, and stays if a new list is refused", async () => {
    const scene = createScene();
    const proxy = new HapticProxy(sidedCube(scene), { subMeshMaterials: [null, null, null, null, { hardness: 0.25 }] });
    const stage = await enabled(scene);
    expect((await press(stage, at(0.05, -0.05, 0), at(1, 0, 0))).x).toBeCloseTo(1, 2);
    expect((await press(stage, at(0, 0, 0))).y).toBeCloseTo(0.25, 2);
    for (const [list, message] of [
      [[{}, { hardness: 7 }], /"cube": subMeshMaterials.1: material.hardness must be/],
      [[{ sides: "front" }], /subMeshMaterials.0 cannot have sides of its own/],
      ["ice", /subMeshMaterials must be a list/],
    ]) {
      expect(() => Object.assign(proxy, { subMeshMaterials: list })).toThrow(message);
    }
    proxy.subMeshMaterials = proxy.subMeshMaterials.with(4, { hardness: proxy.subMeshMaterials[4].hardness * 2 });
    await eventually(scene, () => stage.cursor.force.y).toBeCloseTo(0.5, 2);
  });

  test("warns if there is no such sub-mesh", async () => {
    const [scene, warn] = [createScene(), vi.spyOn(Logger, "Warn")];
    new HapticProxy(createCube(scene, "plain", 0.1, at(0, 0, 0)), { subMeshMaterials: ["ice", "rubber"] });
    await enabled(scene);
    expect(warn.mock.calls[0][0]).toMatch(/"plain": it has 1 sub-meshes/);
  });

  test("warns if it has a texture and is held, since only the proxy's own texture rubs", async () => {
    const [scene, warn] = [createScene(), vi.spyOn(Logger, "Warn")];
    const proxy = new HapticProxy(sidedCube(scene), { graspable: true, subMeshMaterials: ["stone"] });
    const { cursor } = await enabled(scene);
    expect(warn).not.toHaveBeenCalled();
    cursor.grasp(proxy);
    expect(warn.mock.calls[0][0]).toMatch(/"cube": while it is held, its sub-meshes' textures do not rub/);
  });

  test("is saved and cloned, with the group, the mask and whether it is enabled", () => {
    const scene = createScene();
    const image = { width: 1, height: 1, data: Uint8Array.of(200) };
    const options = {
      isEnabled: false,
      group: 4,
      mask: ~2,
      subMeshMaterials: [null, "ice", null, null, { texture: { image }, hardness: 0.5 }],
    };
    const proxy = new HapticProxy(sidedCube(scene), options);
    const other = sidedCube(scene);
    const loaded = new HapticProxy(
      other,
      readSettings("test", JSON.parse(JSON.stringify(writeSettings(proxy))), other).options,
    );
    for (const copy of [loaded, HapticProxy.Get(proxy.node.clone("copy"))])
      expect(copy).toMatchObject({ ...options, mask: 0xfffffffd });
  });
});

test("groups, masks and isEnabled decide what a cursor feels, and a proxy that comes back round it does not trap it", async () => {
  const scene = createScene();
  const proxy = new HapticProxy(sidedCube(scene), { group: 2 });
  const stage = await enabled(scene);
  const { cursor } = stage;
  for (const [owner, off, on] of [
    [cursor, { mask: 1 }, { mask: 2 }],
    [proxy, { mask: 2 }, { mask: 1 }],
    [cursor, { group: 4 }, { group: 5 }],
    [proxy, { isEnabled: false }, { isEnabled: true }],
  ]) {
    expect((await press(stage, at(0, 0, 0))).y).toBeCloseTo(1, 2);
    Object.assign(owner, off);
    await eventually(scene, () => cursor.position.y).toBeCloseTo(-0.002, 6);
    Object.assign(owner, on);
    await play(scene, 50);
    await moveAndWait(scene, cursor, at(0, 0.01, 0));
    expect([cursor.position.y, cursor.force.length()]).toEqual([expect.closeTo(0.01, 6), 0]);
  }
  expect(() => Object.assign(cursor, { mask: 1.5 })).toThrow(/cursor: mask must be a whole number of 32 bits/);
  expect(() => Object.assign(proxy, { isEnabled: undefined })).toThrow(/isEnabled must be true or false/);
  expect([cursor.mask, proxy.isEnabled]).toEqual([2, true]);
});
