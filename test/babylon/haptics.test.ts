import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, test } from "vitest";
import { at, createCube, createScene, eventually, floorAndCube, moveAndWait, play } from "../support/scenes.js";

test.each([false, true])(
  "a held cube stops on the floor, and is left there (right-handed: %s)",
  async (isRightHanded) => {
    const { scene, haptics, cursor, cube } = await floorAndCube({}, createScene(isRightHanded));
    const events = [];
    for (const name of ["Grasp", "ContactBegin", "Release", "ContactEnd"]) {
      haptics[`on${name}Observable`].add((proxy) => events.push(`${name} ${proxy.node.name}`));
    }
    cursor.moveTo(at(0.1, 0.05, 0));
    cursor.grasp(cube);
    cursor.moveTo(at(0.05, 0.036, 0.02), { duration: 0.2 });
    await eventually(scene, () => [...cube.node.position.asArray(), ...cursor.force.asArray()]).toEqual(
      [0.05, 0.0201, 0.02, 0, 2.05, 0].map((value) => expect.closeTo(value, 3)),
    );
    expect([cursor.grasped, haptics.stats.contactHz > 0]).toEqual([cube, true]);
    cursor.release();
    await moveAndWait(scene, cursor, at(0.05, 0.1, 0.02));
    await eventually(scene, () => events.filter((event) => !event.match(/Contact.* cube/))).toEqual([
      "Grasp cube",
      "ContactBegin floor",
      "Release cube",
      "ContactEnd floor",
    ]);
    cursor.moveTo(at(0.05, 0.038, 0.02));
    await eventually(scene, () => cursor.position.y).toBeCloseTo(0.0401, 4);
  },
);

test("a held node turns about its grip, under a mirrored and scaled parent, with a pivot", async () => {
  const { scene, haptics, cursor } = await floorAndCube();
  const parent = Object.assign(new TransformNode("parent", scene), {
    scaling: at(-2, 2, 2),
    rotation: at(0.3, 0.5, 0),
    position: at(0, 0.15, 0),
  });
  const mesh = Object.assign(createCube(scene, "child", 0.01, at(0.01, 0, 0)), {
    parent,
    scaling: at(1, 2, 1),
    rotation: at(0, 0, 0.4),
  });
  mesh.setPivotPoint(at(0.003, 0, 0.002));
  const proxy = new HapticProxy(mesh, { graspable: true });
  await haptics.whenReadyAsync();
  const corner = () => Vector3.TransformCoordinates(at(0.005, 0.005, -0.005), mesh.computeWorldMatrix(true));
  const [grip, to, quarter] = [at(0, 0.16, 0), at(0.02, 0.17, 0), Quaternion.RotationAxis(at(0, 1, 1), 1.5)];
  const expected = corner().subtract(grip).applyRotationQuaternion(quarter).add(to);
  cursor.moveTo(grip);
  cursor.grasp(proxy);
  cursor.moveTo(to, { rotation: quarter });
  await eventually(scene, () => Vector3.Distance(corner(), expected)).toBeLessThan(1e-6);
  expect([mesh.scaling.asArray(), mesh.rotationQuaternion]).toEqual([[1, 2, 1], null]);
});

test("proxies can be moved, softened, disabled, rescaled and removed while they are touched", async () => {
  const { scene, cursor, floor } = await floorAndCube();
  const force = () => eventually(scene, () => cursor.force.y);
  const pressAgain = async () => {
    await moveAndWait(scene, cursor, at(0, 0.05, 0));
    await play(scene, 200);
    cursor.moveTo(at(0, -0.002, 0));
  };
  await pressAgain();
  await force().toBeCloseTo(1, 2);
  floor.node.position.y += 0.002;
  await force().toBeCloseTo(2, 2);
  floor.material = { hardness: 0.5 };
  await force().toBeCloseTo(1, 2);
  floor.node.setEnabled(false);
  await force().toBeCloseTo(0, 6);
  floor.node.setEnabled(true);
  floor.node.scaling.y = 1.01;
  await pressAgain();
  await force().toBeCloseTo(1.5, 2);
  floor.dispose();
  await force().toBeCloseTo(0, 6);
  expect(HapticProxy.Get(floor.node)).toBeNull();
});

test.each([
  ["its node is disposed", (cube) => cube.node.dispose()],
  ["its proxy is disposed", (cube) => cube.dispose()],
  ["it stops being graspable", (cube) => Object.assign(cube, { graspable: false })],
  ["its node is disabled", (cube) => cube.node.setEnabled(false)],
])("a held object is let go when %s", async (_, change) => {
  const { scene, cursor, cube } = await floorAndCube();
  cursor.moveTo(at(0.1, 0.06, 0));
  cursor.grasp(cube);
  cursor.moveTo(at(0.1, 0.047, 0));
  await eventually(scene, () => cursor.force.y).toBeCloseTo(1.55, 2);
  change(cube);
  await eventually(scene, () => [cursor.grasped, cursor.force.length() < 1e-6]).toEqual([null, true]);
});

test("the default workspace follows the camera, and the hand feels the same stiffness at any zoom", async () => {
  const scene = createScene();
  new HapticProxy(createCube(scene, "floor", 40, at(0, -20, 0)));
  const haptics = await enableHaptics(scene);
  await haptics.whenReadyAsync();
  for (const distance of [1, 30]) {
    scene.activeCamera.position.set(0, 0.6 * distance, -0.8 * distance);
    scene.activeCamera.setTarget(Vector3.Zero());
    await moveAndWait(scene, haptics.cursor, at(0, 1, 0));
    await eventually(scene, () => haptics.workspaceScale).toBeCloseTo(10 * distance * Math.tan(0.4), 3);
    haptics.cursor.moveTo(at(0, -0.002 * haptics.workspaceScale, 0));
    await eventually(scene, () => haptics.cursor.force.asArray()).toEqual(
      [0, 1, 0].map((value) => expect.closeTo(value, 2)),
    );
  }
});

test("bake progress runs through the stages that are needed, and equal meshes share a bake", async () => {
  const scene = createScene();
  const haptics = await enableHaptics(scene);
  const finished = [];
  haptics.onBakeProgressObservable.add(
    ({ proxy, stage, fraction }) => fraction === 1 && finished.push(`${proxy.node.name} ${stage}`),
  );
  const first = new HapticProxy(createCube(scene, "a", 1, at(0, 0, 0)));
  new HapticProxy(Object.assign(createCube(scene, "b", 1, at(5, 3, 0)), { rotation: at(1, 2, 3) }));
  await haptics.whenReadyAsync();
  expect(finished).toEqual(["a tree", "b tree"]);
  first.graspable = true;
  await haptics.whenReadyAsync();
  expect(finished.slice(2)).toEqual(["a clods", "b clods"]);
  expect(haptics.library.entries.size).toBe(1);
});
