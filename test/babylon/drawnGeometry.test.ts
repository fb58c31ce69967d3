import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { HapticProxy } from "babylon-haptics";
import { loadModelAsync } from "babylon-haptics/models";
import { expect, onTestFinished, test, vi } from "vitest";
import { ball } from "../support/meshes.js";
import { folderOf, gltf } from "../support/modelFiles.js";
import {
  at,
  createCube,
  createScene,
  enabled,
  eventually,
  meshFrom,
  moveAndWait,
  play,
  press,
} from "../support/scenes.js";
import { distance, FRICTIONLESS } from "../support/simulate.js";

const material = { ...FRICTIONLESS, sides: "front" };
const slab = (scene, x = 0) => createCube(scene, "slab", 0.1, at(x, -0.05, 0));
const expectTopAt = async (stage, x, y) => expect((await press(stage, at(x, y, 0.01))).y).toBeCloseTo(1, 1);
const expectNothingAt = async (stage, x, y) => expect((await press(stage, at(x, y, 0.01))).length()).toBe(0);

test.each([false, true])(
  "a mirrored mesh pushes outwards on all six sides (right-handed: %s)",
  async (isRightHanded) => {
    const scene = createScene(isRightHanded);
    const mesh = CreateBox("box", { size: 0.1 }, scene).bakeTransformIntoVertices(Matrix.Translation(0.02, 0, 0));
    new HapticProxy(Object.assign(mesh, { scaling: at(-1, 1, 1) }), { material });
    const stage = await enabled(scene);
    for (const outwards of [at(1, 0, 0), at(0, 1, 0), at(0, 0, 1)].flatMap((axis) => [axis, axis.negate()])) {
      const point = outwards.scale(0.05).add(at(-0.02, 0, 0));
      expect(Vector3.Distance(await press(stage, point, outwards), outwards)).toBeLessThan(0.01);
      expect(Vector3.Distance(stage.cursor.position, point)).toBeLessThan(1e-5);
    }
  },
);

test("one world shape gives the same force under any parent's scale, also when that changes", async () => {
  const scene = createScene();
  const parent = new TransformNode("parent", scene);
  const mesh = Object.assign(meshFrom(scene, "ball", ball(0.05, 5000)), { parent });
  new HapticProxy(mesh, { material });
  const stage = await enabled(scene);
  const outwards = at(2, 3, 6).normalize();
  const forces = [];
  for (const scaling of [at(1, 1, 1), at(0.01, 0.01, 0.01), at(100, 100, 100), at(1, 2, 0.5)]) {
    [parent.scaling, mesh.scaling] = [scaling, Vector3.One().divide(scaling)];
    await stage.haptics.whenReadyAsync();
    forces.push(await press(stage, outwards.scale(0.05), outwards));
  }
  for (const force of forces) expect(Vector3.Distance(force, forces[0])).toBeLessThan(0.01 * forces[0].length());
  expect(Vector3.Dot(forces[0], outwards)).toBeCloseTo(1, 1);
  [parent.scaling, mesh.scaling] = [at(1, 0.5, 1), Vector3.One()];
  await stage.haptics.whenReadyAsync();
  expect((await press(stage, at(0, 0.025, 0))).y).toBeCloseTo(1, 1);
});

test("a list, unindexed triangles, a strip and a fan give the same force", async () => {
  const corners = [
    [-1, 0, -1],
    [-1, 0, 1],
    [1, 0.5, -1],
    [1, 0.5, 1],
  ];
  const forces = [];
  for (const [order, indices, fillMode] of [
    [[0, 1, 2, 3], [0, 1, 2, 2, 1, 3], 0],
    [[0, 1, 2, 2, 1, 3], undefined, 0],
    [[0, 1, 2, 3], undefined, 7],
    [[0, 1, 3, 2], [0, 1, 2, 3], 8],
  ]) {
    const scene = createScene();
    const mesh = meshFrom(scene, "ramp", { positions: order.flatMap((i) => corners[i]), indices });
    mesh.material = Object.assign(new StandardMaterial("mode", scene), { fillMode });
    new HapticProxy(mesh, { material });
    const stage = await enabled(scene);
    for (const x of [-0.6, 0.6]) forces.push(await press(stage, at(x, (x + 1) / 4, 0)));
    await stage.haptics.dispose();
  }
  for (const force of forces) expect(Vector3.Distance(force, at(-4 / 17, 16 / 17, 0))).toBeLessThan(0.01);
});

test("one glTF gives the same force and torque in either handedness", async () => {
  const results = [];
  for (const isRightHanded of [true, false]) {
    const scene = createScene(isRightHanded);
    const json = gltf();
    json.scenes[0].nodes.push(1);
    json.nodes.push({
      name: "held",
      mesh: 0,
      scale: [0.3, 0.1, 0.05],
      translation: [0.02, 0.025, 0.01],
      rotation: [0.1, 0.2, 0.15, 0.963],
    });
    await loadModelAsync(scene, "a.gltf", folderOf({ "a.gltf": json }));
    new HapticProxy(scene.getMeshByName("box"), { material: FRICTIONLESS });
    const held = new HapticProxy(scene.getMeshByName("held"), { graspable: true, contact: "exact" });
    const { cursor } = await enabled(scene);
    const x = isRightHanded ? 1 : -1;
    await moveAndWait(scene, cursor, at(0.02 * x, 0.025, 0.01));
    cursor.grasp(held);
    await moveAndWait(scene, cursor, at(0.02 * x, 0.016, 0.01), { duration: 0.3 });
    await play(scene, 400);
    const { force, torque } = cursor;
    // A torque is an axial vector: a mirror keeps the part across it, and reverses the rest.
    results.push({ force: [x * force.x, force.y, force.z], torque: [torque.x, x * torque.y, x * torque.z] });
  }
  const [right, left] = results;
  expect(right.force[1]).toBeGreaterThan(0.2);
  expect(Math.hypot(...right.torque)).toBeGreaterThan(0.002);
  expect(distance(right.force, left.force)).toBeLessThan(0.02 * right.force[1]);
  expect(distance(right.torque, left.torque)).toBeLessThan(0.02 * Math.hypot(...right.torque));
});

test.each([
  ["double-sided", (scene) => CreateBox("box", { size: 0.1, sideOrientation: 2 }, scene)],
  ["inside out", (scene) => CreateBox("box", { size: 0.1 }, scene).flipFaces()],
])("a mesh that is %s is felt by both tools", async (_, create) => {
  const scene = createScene();
  new HapticProxy(Object.assign(create(scene), { position: at(0, -0.05, 0) }));
  const stage = await enabled(scene);
  await expectTopAt(stage, 0, 0);
  stage.cursor.tool = "line";
  await stage.haptics.whenReadyAsync();
  await expectTopAt(stage, 0, 0);
});

test.each([
  ["in millimetres", 1000, 0, false],
  ["in kilometres", 0.001, 0, false],
  ["10 km from the origin", 1, 10_000, false],
  ["with its vertices 100 m from its own origin", 1, 100, true],
])("a model %s is felt by every tool", { tags: "long" }, async (_, unit, far, isInVertices) => {
  const scene = createScene();
  const center = at(far, 0, far);
  const { positions, indices } = ball(0.05 * unit, 3000);
  const shift = isInVertices ? center.asArray() : [0, 0, 0];
  const mesh = meshFrom(scene, "ball", { positions: positions.map((value, i) => value + shift[i % 3]), indices });
  const root = Object.assign(new TransformNode("root", scene), { position: isInVertices ? Vector3.Zero() : center });
  Object.assign(mesh, { parent: root, position: at(0, -0.05 * unit, 0) });
  new HapticProxy(root, { material: { staticFriction: 1, dynamicFriction: 1 } });
  const cube = new HapticProxy(createCube(scene, "cube", 0.02 * unit, center.add(at(0, 0.1 * unit, 0))), {
    graspable: true,
  });
  const stage = await enabled(scene, { workspace: { center, radius: 0.1 * unit } });
  const { cursor, haptics } = stage;
  const expectForce = () => eventually(scene, () => Math.abs(cursor.force.y - 1)).toBeLessThan(0.25);
  await press(stage, center);
  await expectForce();
  cursor.moveTo(cube.node.position, { lifted: true });
  cursor.grasp(cube);
  cursor.moveTo(center.add(at(0, 0.008 * unit, 0)), { duration: 0.3 });
  await play(scene, 400);
  await expectForce();
  cube.dispose();
  cursor.tool = "line";
  await haptics.whenReadyAsync();
  await press(stage, center);
  await expectForce();
});

test("thin instances are felt, and not the mesh between them", async () => {
  const scene = createScene();
  const mesh = slab(scene);
  const copies = [Matrix.Translation(0.2, 0, 0), Matrix.Scaling(-1, 2, 1).multiply(Matrix.Translation(-0.2, 0, 0))];
  const data = Float32Array.from(copies.flatMap(({ m }) => [...m]));
  mesh.thinInstanceSetBuffer("matrix", data, 16, false);
  const proxy = new HapticProxy(mesh, { material });
  const stage = await enabled(scene);
  await expectTopAt(stage, 0.2, 0);
  await expectTopAt(stage, -0.2, 0.05);
  await expectNothingAt(stage, 0, 0);
  data[13] = 0.03;
  proxy.refresh();
  await stage.haptics.whenReadyAsync();
  await expectTopAt(stage, 0.2, 0.03);
});

test("a skinned and morphed mesh is felt as it is posed, until it is refreshed", async () => {
  const scene = createScene();
  const mesh = slab(scene);
  const perVertex = (first) => Array.from({ length: 4 * mesh.getTotalVertices() }, (_, i) => (i % 4 === 0 ? first : 0));
  mesh.setVerticesData("matricesIndices", perVertex(0)).setVerticesData("matricesWeights", perVertex(1));
  mesh.skeleton = new Skeleton("skeleton", "skeleton", scene);
  const bone = new Bone("bone", mesh.skeleton);
  const target = new MorphTarget("raised", 0.5, scene);
  target.setPositions(mesh.getVerticesData("position").map((value, i) => value + (i % 3 === 1 ? 0.02 : 0)));
  mesh.morphTargetManager = new MorphTargetManager(scene);
  mesh.morphTargetManager.addTarget(target);
  bone.position = at(0, 0.02, 0);
  const proxy = new HapticProxy(mesh, { material });
  const stage = await enabled(scene);
  await expectTopAt(stage, 0, 0.03);
  [bone.position, target.influence] = [at(0, -0.04, 0), 1];
  proxy.refresh();
  await stage.haptics.whenReadyAsync();
  await expectTopAt(stage, 0, -0.02);
});

test.each([false, true])("children are followed as they move, go and come (graspable: %s)", async (graspable) => {
  const scene = createScene();
  const parent = new TransformNode("model", scene);
  const [fixed, moving] = [slab(scene), slab(scene, 0.2)].map((mesh) => Object.assign(mesh, { parent }));
  const proxy = new HapticProxy(parent, { material, graspable });
  const stage = await enabled(scene);
  const { haptics, cursor } = stage;
  const [touched, bakes] = [new Set(), []];
  haptics.onContactBeginObservable.add((own) => touched.add(own));
  haptics.onBakeProgressObservable.add(({ fraction }) => fraction === 1 && bakes.push(0));
  for (const rise of [0.01, 0.02, 0.03]) {
    bakes.length = 0;
    moving.position.y = rise - 0.05;
    await haptics.whenReadyAsync();
    await expectTopAt(stage, 0.2, rise);
  }
  expect(bakes.length > 0).toBe(graspable);
  proxy.material = { ...material, hardness: 0.5 };
  await eventually(scene, () => cursor.force.y).toBeCloseTo(0.5, 2);
  proxy.material = material;
  await expectTopAt(stage, 0, 0);
  fixed.setEnabled(false);
  moving.dispose();
  slab(scene, -0.2).parent = parent;
  await haptics.whenReadyAsync();
  await expectNothingAt(stage, 0, 0);
  await expectNothingAt(stage, 0.2, 0.03);
  await expectTopAt(stage, -0.2, 0);
  expect([[...touched], stage.errors]).toEqual([[proxy], []]);
});

test("lines are left out, with one notice", async () => {
  const warn = vi.spyOn(Logger, "Warn");
  onTestFinished(() => warn.mockRestore());
  const scene = createScene();
  const parent = slab(scene);
  CreateLines("wire", { points: [at(0, 0.1, 0), at(1, 0.1, 0), at(0, 0.1, 1)] }, scene).parent = parent;
  const proxy = new HapticProxy(parent);
  await expectTopAt(await enabled(scene), 0, 0);
  expect(proxy.bakeState.triangleCount).toBe(12);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"wire" is lines or points/)]]);
});
