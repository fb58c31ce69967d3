/** Proxies that stand still are left alone, and every change to one is still followed. */
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsMotionType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { HapticProxy } from "babylon-haptics";
import { describe, expect, test, vi } from "vitest";
import { ProxyBody } from "../../src/plugin/babylon/proxy/proxyBody.js";
import { enableHavok } from "../support/physics.js";
import { at, createCube, createScene, enabled, eventually, moveAndWait, play, press } from "../support/scenes.js";

/** A slab whose top is y = 0, under a parent, among other proxies far away. All have been still for a while. */
async function crowd(count, scene = createScene()) {
  const parent = new TransformNode("parent", scene);
  const slab = Object.assign(createCube(scene, "slab", 0.1, at(0, -0.05, 0)), { parent });
  const proxy = new HapticProxy(slab);
  const others = Array.from({ length: count }, (_, i) =>
    Object.assign(new TransformNode("other", scene), { parent, position: at(10 + i, 0, 0) }),
  );
  const proxies = others.map((node) => new HapticProxy(node, {}, true));
  const stage = await enabled(scene);
  await press(stage, at(0, 0, 0));
  await play(scene, 200);
  return { ...stage, parent, slab, proxy, proxies };
}

test("a frame updates only what has moved, and reads a bounded number of the rest", async () => {
  const { scene, slab, proxies } = await crowd(1000);
  const [updates, polls] = [
    vi.spyOn(ProxyBody.prototype, "update"),
    vi.spyOn(ProxyBody.prototype, "hasChangedInSleep", "get"),
  ];
  scene.render();
  expect([updates.mock.calls.length, polls.mock.calls.length]).toEqual([0, 256]);
  const matrices = vi.fn();
  proxies[0].node.onAfterWorldMatrixUpdateObservable.add(matrices);
  for (let frame = 0; frame < 10; frame++) {
    slab.position.x += 0.001;
    await play(scene, 1);
  }
  expect([new Set(updates.mock.contexts.map(({ node }) => node.name)), matrices.mock.calls]).toEqual([
    new Set(["slab"]),
    [],
  ]);
});

describe.each([0, 600])("among %i others, a still proxy", (count) => {
  test.each([
    ["that is moved", ({ slab }) => slab.position.addInPlaceFromFloats(0, 0.002, 0), 2],
    ["whose parent is moved", ({ parent }) => parent.position.set(0, 0.002, 0), 2],
    ["that is disabled", ({ slab }) => slab.setEnabled(false), 0],
    ["whose parent is disabled", ({ parent }) => parent.setEnabled(false), 0],
    ["whose material changes", ({ proxy }) => Object.assign(proxy, { material: { hardness: 0.5 } }), 0.5],
  ])("%s is felt so after one frame", async (_, change, newtons) => {
    const stage = await crowd(count);
    change(stage);
    stage.scene.render();
    const forces = [];
    stage.haptics.onForceObservable.add(({ force }) => forces.push(force.y));
    await play(stage.scene, 1, 40);
    expect(forces.at(-1)).toBeCloseTo(newtons, 2);
  });

  test.each([
    ["that is scaled", ({ slab }) => Object.assign(slab.scaling, { y: 1.04 }), 2],
    ["that is taken out of the scene", ({ scene, slab }) => scene.removeMesh(slab), 0],
    [
      "that is given another parent",
      ({ scene, slab }) =>
        Object.assign(slab, { parent: Object.assign(new TransformNode("new", scene), { position: at(0, 0.002, 0) }) }),
      2,
    ],
    [
      "that gains an effect",
      ({ proxy }) => Object.assign(proxy, { effects: [{ type: "constant", force: [0, 0.5, 0], range: 1 }] }),
      1.5,
    ],
  ])("%s is felt so soon", async (_, change, newtons) => {
    const stage = await crowd(count);
    change(stage);
    await play(stage.scene, 200);
    expect(stage.cursor.force.y).toBeCloseTo(newtons, 2);
  });
});

test("a child that a still proxy gains is felt", async () => {
  const stage = await crowd(600);
  createCube(stage.scene, "cap", 0.02, at(0.03, 0.042, 0)).parent = stage.slab;
  await play(stage.scene, 200);
  await press(stage, at(0.03, 0.002, 0));
  expect(stage.cursor.position.y).toBeCloseTo(0.002, 5);
});

test("a still proxy that becomes a dynamic physics body can be pushed", async () => {
  const { scene, slab, cursor } = await crowd(0, await enableHavok(createScene(), at(0, 0, 0)));
  cursor.moveTo(at(0, 0.01, 0), { lifted: true });
  const { body } = new PhysicsAggregate(slab, PhysicsShapeType.BOX, { mass: 0 }, scene);
  await play(scene, 300);
  body.setMotionType(PhysicsMotionType.DYNAMIC);
  body.setMassProperties({ mass: 0.05 });
  await play(scene, 100);
  await moveAndWait(scene, cursor, at(0, -0.02, 0), { duration: 0.3 });
  await eventually(scene, () => slab.position.y).toBeLessThan(-0.065);
});
