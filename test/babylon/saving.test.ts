import { readFileSync } from "node:fs";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import "@babylonjs/core/Loading/Plugins/babylonFileLoader.js";
import { AppendSceneAsync, ImportMeshAsync, LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer.js";
import { GLTF2Export } from "@babylonjs/serializers/glTF/2.0/glTFSerializer.js";
import Ajv from "ajv/dist/2020.js";
import { HapticProxy } from "babylon-haptics";
import "babylon-haptics/gltf-export";
import { loadModelAsync } from "babylon-haptics/models";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { registryOf } from "../../src/plugin/babylon/proxy/proxyRegistry.js";
import { KNOWN } from "../../src/plugin/babylon/saving/storedSettings.js";
import { PRESETS } from "../../src/plugin/materials/presets.js";
import { folderOf, gltf } from "../support/modelFiles.js";
import { at, createCube, createScene, enabled, eventually, moveAndWait, press } from "../support/scenes.js";

const schema = JSON.parse(readFileSync("docs/proxy.schema.json", "utf8"));
const isValid = new Ajv({ strict: false }).compile(schema);
const RICH = {
  graspable: true,
  mass: 0.2,
  contact: "exact",
  detail: { tolerance: 0.01, velocityTime: 0, viewAngle: 0.001, timeBudget: 0 },
  material: {
    preset: "wood",
    hardness: 0.5,
    texture: { pattern: "waves", height: 0, direction: [1, 0, 2] },
    tap: null,
  },
  effects: [{ type: "constant", force: [0.2, 0, 0.1] }],
};

const slab = (scene, name, x = 0) => createCube(scene, name, 0.1, at(x, -0.05, 0));
const settingsOf = (node) => {
  const { graspable, mass, contact, detail, material, effects } = HapticProxy.Get(node);
  return { graspable, mass, contact, detail, material, effects };
};
const asUrl = (scene) => `data:${JSON.stringify(SceneSerializer.Serialize(scene))}`;
const storedIn = (mesh) => JSON.parse(JSON.stringify(SceneSerializer.SerializeMesh(mesh))).meshes[0].metadata;
const withStored = (scene, settings) => Object.assign(slab(scene, "saved"), { metadata: { babylonHaptics: settings } });
const toGlb = async (scene) =>
  new Uint8Array(await (await GLTF2Export.GLBAsync(scene, "a")).files["a.glb"].arrayBuffer());
const jsonOf = (glb) => JSON.parse(Buffer.from(glb.subarray(20, 20 + new DataView(glb.buffer).getUint32(12, true))));

/** A mesh at x = 0, its instance at 0.2, and a group at -0.2. */
function furnished(isRightHanded) {
  const scene = createScene(isRightHanded);
  const mesh = Object.assign(slab(scene, "mesh"), { metadata: { own: 1 } });
  new HapticProxy(mesh, RICH);
  new HapticProxy(mesh.createInstance("instance").setAbsolutePosition(at(0.2, -0.05, 0)), {
    material: { hardness: 0.25 },
  });
  const group = Object.assign(new TransformNode("group", scene), { metadata: "text" });
  slab(scene, "child", -0.2).parent = group;
  new HapticProxy(group, { material: "ice" });
  return scene;
}

async function expectFurnished(scene) {
  const stage = await enabled(scene);
  for (const [name, force] of [
    ["mesh", 0.5],
    ["instance", 0.25],
    ["child", 1],
  ]) {
    await press(
      stage,
      scene
        .getMeshByName(name)
        .getAbsolutePosition()
        .add(at(0, 0.05, 0)),
    );
    await eventually(scene, () => stage.cursor.force.y).toBeCloseTo(force, 2);
  }
  expect([HapticProxy.Get(scene.getMeshByName("child")), stage.errors]).toEqual([null, []]);
  return stage;
}

describe("a .babylon file", () => {
  const options = { pluginExtension: ".babylon" };
  test.each([
    ["appended", (url, scene) => AppendSceneAsync(url, scene, options)],
    ["imported", (url, scene) => ImportMeshAsync(url, scene, options)],
    ["in a container", async (url, scene) => (await LoadAssetContainerAsync(url, scene, options)).addAllToScene()],
  ])("%s keeps every proxy, and the nodes' own metadata", async (_, load) => {
    const [source, scene] = [furnished(), createScene()];
    const { metadata } = source.getMeshByName("mesh");
    await load(asUrl(source), scene);
    expect(source.getMeshByName("mesh").metadata).toBe(metadata);
    expect(settingsOf(scene.getMeshByName("mesh"))).toEqual(RICH);
    await expectFurnished(scene);
    expect(["mesh", "group"].map((name) => scene.getNodeByName(name).metadata)).toEqual([{ own: 1 }, "text"]);
  });

  test("in a container is felt only while that is in the scene, and its copies are felt", async () => {
    const stage = await enabled(createScene());
    const container = await LoadAssetContainerAsync(asUrl(furnished()), stage.scene, options);
    const forceAfter = async (change) => {
      change();
      await stage.haptics.whenReadyAsync();
      return (await press(stage, at(-0.2, 0, 0))).y;
    };
    expect(await forceAfter(() => {})).toBe(0);
    expect(await forceAfter(() => container.addAllToScene())).toBeGreaterThan(0.9);
    expect(await forceAfter(() => container.removeAllFromScene())).toBe(0);
    expect(await forceAfter(() => container.instantiateModelsToScene())).toBeGreaterThan(0.9);
  });

  test("keeps a texture's pixels and placement", async () => {
    const source = createScene();
    const image = RawTexture.CreateRGBATexture(
      Uint8Array.from([0, 255, 64, 128].flatMap((grey) => [grey, grey, grey, 255])),
      2,
      2,
      source,
    );
    image.uOffset = 0.2;
    const mesh = slab(source, "mesh");
    new HapticProxy(mesh, { material: { texture: { image, height: 0.002 } } });
    const before = await press(await enabled(source), at(0.01, 0, 0.02));
    const scene = createScene();
    expect(isValid(storedIn(mesh).babylonHaptics)).toBe(true);
    withStored(scene, storedIn(mesh).babylonHaptics);
    const stage = await enabled(scene);
    await press(stage, at(0.01, 0, 0.02));
    expect(before.y).toBeGreaterThan(1.1);
    expect(HapticProxy.Get(scene.meshes[0]).surface).toEqual(HapticProxy.Get(mesh).surface);
    await eventually(scene, () => stage.cursor.force.y).toBeCloseTo(before.y, 1);
  });
});

describe("glTF", () => {
  test.each([
    [false, false],
    [false, true],
    [true, false],
    [true, true],
  ])("keeps every proxy (from right-handed: %s, to right-handed: %s)", async (from, to) => {
    const glb = await toGlb(furnished(from));
    const { extensionsUsed, extensionsRequired, nodes } = jsonOf(glb);
    expect([extensionsUsed, extensionsRequired]).toEqual([["BHAP_proxy"], undefined]);
    expect(nodes.filter(({ extensions }) => extensions && isValid(extensions.BHAP_proxy))).toHaveLength(3);
    const scene = createScene(to);
    await loadModelAsync(scene, "a.glb", folderOf({ "a.glb": glb }));
    const stage = await expectFurnished(scene);
    const mesh = scene.getMeshByName("mesh");
    expect(settingsOf(mesh)).toMatchObject({ ...RICH, material: { hardness: 0.5 }, effects: [{ type: "constant" }] });
    const mirror = from === to ? 1 : -1;
    const { frame } = stage.haptics.bodies.byProxy.get(HapticProxy.Get(mesh));
    const waves = Vector3.FromArray(HapticProxy.Get(mesh).material.texture.direction).applyRotationQuaternion({
      _x: frame.pose[3],
      _y: frame.pose[4],
      _z: frame.pose[5],
      _w: frame.pose[6],
    });
    expect(Vector3.Distance(waves, at(mirror, 0, 2))).toBeLessThan(1e-5);
    HapticProxy.Get(mesh).material = { sides: "none" };
    await press(stage, at(0, 0, 0));
    await eventually(scene, () => Vector3.Distance(stage.cursor.force, at(0.2 * mirror, 0, 0.1))).toBeLessThan(1e-4);
  });

  test.each([false, true])(
    "keeps a proxy on the loader's root, however often (right-handed: %s)",
    async (isRightHanded) => {
      let scene = createScene(isRightHanded);
      new HapticProxy((await loadModelAsync(scene, "a.gltf", folderOf({ "a.gltf": gltf() }))).root, {
        material: { hardness: 0.5 },
      });
      for (let trip = 0; trip < 2; trip++) {
        const glb = await toGlb(scene);
        expect(
          jsonOf(glb)
            .nodes.map(({ name }) => name)
            .sort(),
        ).toEqual(["box", "camera", "model"]);
        scene = createScene(isRightHanded);
        await loadModelAsync(scene, "a.glb", folderOf({ "a.glb": glb }));
        scene.getTransformNodeByName("camera").dispose();
      }
      expect((await press(await enabled(scene), at(0, 0, 0))).y).toBeCloseTo(0.5, 2);
    },
  );
});

test("clones of meshes, instances and groups get settings of their own", async () => {
  const scene = furnished();
  for (const node of ["mesh", "instance", "group"].map((name) => scene.getNodeByName(name))) {
    const [before, clone] = [settingsOf(node), node.clone("clone", null)];
    expect(settingsOf(clone)).toEqual(before);
    Object.assign(HapticProxy.Get(clone), { material: { hardness: 0.1 }, effects: [], mass: 3 });
    expect(settingsOf(node)).toEqual(before);
    clone.position.z = 0.5;
  }
  expect((await press(await enabled(scene), at(-0.2, 0, 0.5))).y).toBeCloseTo(0.1, 2);
});

test("fields that are not known are kept through an edit, at any depth", () => {
  const later = {
    smell: [1],
    material: { hardness: 0.5, warmth: 3, dent: { shape: "x" } },
    effects: [{ type: "viscosity", gloop: {} }],
  };
  const mesh = withStored(createScene(), { version: 1, ...later });
  const proxy = HapticProxy.Get(mesh);
  proxy.material = { ...proxy.material, hardness: 0.25 };
  expect(storedIn(mesh).babylonHaptics).toMatchObject({ ...later, material: { ...later.material, hardness: 0.25 } });
});

test.each([
  [
    { version: 2, graspable: true },
    /saved with "saved" cannot be used: they are of version 2, and this release reads version 1/,
  ],
  [{ version: 1, material: { hardness: 7 } }, /saved with "saved" cannot be used: material.hardness must be/],
  [
    { version: 1, material: { texture: { image: { width: 4096, height: 4096, channels: 4, bits: 32, data: "" } } } },
    /data must be 268435456 bytes/,
  ],
])("settings that cannot be used are reported once, and saved again as they were (%#)", async (settings, message) => {
  const { scene, haptics, errors } = await enabled(createScene());
  const mesh = withStored(scene, settings);
  await haptics.whenReadyAsync();
  scene.render();
  expect([HapticProxy.Get(mesh), errors]).toEqual([null, [expect.stringMatching(message)]]);
  expect(storedIn(mesh).babylonHaptics).toEqual(settings);
  expect(jsonOf(await toGlb(scene)).nodes.find(({ name }) => name === "saved").extensions.BHAP_proxy).toEqual(settings);
});

test("the schema has the fields and presets that the reader knows", () => {
  const resolve = (node) =>
    [node, node.items, node.$ref && schema.$defs[node.$ref.split("/").at(-1)], ...(node.anyOf ?? [])]
      .filter(Boolean)
      .flatMap((own) => (own === node ? own : resolve(own)));
  const fieldsOf = (node) => {
    const properties = resolve(node).flatMap((own) => Object.entries(own.properties ?? {}));
    return properties.length > 0 ? Object.fromEntries(properties.map(([name, own]) => [name, fieldsOf(own)])) : null;
  };
  expect(fieldsOf(schema)).toEqual(KNOWN);
  expect(schema.$defs.preset.enum).toEqual(Object.keys(PRESETS));
});

test("fuzzed settings give a proxy that can be saved again, or an error that names the node", () => {
  const scene = createScene();
  const mesh = slab(scene, "saved");
  const errors = [];
  const ignore = () => {};
  registryOf(scene).listener = {
    onBadInput: ({ message }) => errors.push(message),
    onBranchChanged: ignore,
    onRemoved: ignore,
  };
  const image = { width: 2, height: 1, channels: 1, bits: 8, data: "AP8=", uvTransform: [1, 0, 0, 0, 1, 0] };
  const sound = {
    version: 1,
    ...RICH,
    cutoff: 0.01,
    volume: {
      voxels: 99,
      stiffnessGrid: { size: [2, 1, 1], from: [0, 0, 0], to: [1, 1, 1], data: "AP8=" },
      regions: [{ center: [0, 0, 0], radius: 1 }],
    },
    material: { ...RICH.material, frictionMap: { image }, dent: { depth: 0.001 } },
  };
  const pathsIn = (value) =>
    Object.entries(value).flatMap(([key, field]) => [
      [key],
      ...(field instanceof Object ? pathsIn(field).map((path) => [key, ...path]) : []),
    ]);
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(0, 1, -1, 0.5, 1e308, 2 ** 31, "", "__proto__", "constructor", [], {}, null),
  );
  const property = fc.property(fc.constantFrom(...pathsIn(sound)), value, (path, field) => {
    const settings = structuredClone(sound);
    path.slice(0, -1).reduce((owner, key) => owner[key], settings)[path.at(-1)] = field;
    mesh.metadata = { babylonHaptics: settings };
    const proxy = HapticProxy.Get(mesh);
    expect(errors.splice(0)).toEqual(
      proxy ? [] : [expect.stringMatching(/^The haptic settings saved with "saved" cannot be used: /)],
    );
    if (proxy) expect(isValid(storedIn(mesh).babylonHaptics)).toBe(true);
    proxy?.dispose();
  });
  fc.assert(property, { seed: 6, numRuns: 1500, endOnFailure: true });
});

test("a held object's new settings, and a proxy's own effects, are felt at once", async () => {
  const scene = createScene();
  const floor = new HapticProxy(slab(scene, "floor"));
  const cube = new HapticProxy(createCube(scene, "cube", 0.02, at(0, 0.03, 0)), { graspable: true });
  const { cursor, haptics } = await enabled(scene);
  await moveAndWait(scene, cursor, at(0, 0.03, 0));
  cursor.grasp(cube);
  cube.mass = 0.3;
  expect([cursor.grasped, cursor.spec.mass]).toEqual([cube, 0.3]);
  floor.effects = [{ type: "spring", point: [0, 0.07, 0], range: 1, stiffness: 50 }];
  await eventually(scene, () => cursor.force.y).toBeCloseTo(-0.5, 2);
  floor.node.position.y -= 0.005;
  await eventually(scene, () => cursor.force.y).toBeCloseTo(-0.75, 2);
  floor.dispose();
  await haptics.whenReadyAsync();
  await eventually(scene, () => cursor.force.length()).toBeLessThan(1e-3);
  expect(() => Object.assign(cube, { effects: [{ type: "magnet" }] })).toThrow(/"cube": effects.0: range is required/);
});

test.each([
  ["texture", { texture: { image: { width: 1, height: 1, data: [1] }, height: 0.002 } }, true],
  ["friction map", { frictionMap: { image: { width: 1, height: 1, data: [1] } } }, true],
  ["pattern", { texture: { pattern: "waves", size: 0.01, height: 0.001 } }, false],
])("a glTF file has the UVs that only a felt %s uses, if it does", async (_, material, hasUvs) => {
  const scene = createScene();
  new HapticProxy(CreateBox("box", { size: 0.1 }, scene), { material });
  const again = createScene();
  await loadModelAsync(again, "a.glb", folderOf({ "a.glb": await toGlb(scene) }));
  const box = again.getMeshByName("box");
  expect([box.isVerticesDataPresent("uv"), HapticProxy.Get(box) !== null]).toEqual([hasUvs, true]);
});
