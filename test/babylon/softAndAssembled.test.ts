import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { GLTF2Export } from "@babylonjs/serializers/glTF/2.0/glTFSerializer.js";
import { createVolumeMesh, HapticProxy } from "babylon-haptics";
import "babylon-haptics/gltf-export";
import { loadModelAsync } from "babylon-haptics/models";
import { expect, onTestFinished, test } from "vitest";
import { startBridge } from "../../src/plugin/node/index.js";
import { readRecording } from "../../src/plugin/runtime/recordingFile.js";
import { replay } from "../../src/plugin/runtime/replay.js";
import { sheet } from "../support/meshes.js";
import { folderOf } from "../support/modelFiles.js";
import { at, createCube, createScene, enabled, eventually, meshFrom, moveAndWait, press } from "../support/scenes.js";
import { distance } from "../support/simulate.js";

/** Its top is y = 0, and its half towards the voxels' +x is stiff. */
function addBlock(scene) {
  const stiffness = Array.from({ length: 20 * 10 * 10 }, (_, voxel) => (voxel % 20 < 10 ? 0.1 : 0.6));
  return createVolumeMesh("block", { size: [20, 10, 10], spacing: 0.005, position: [0, -0.025, 0], stiffness }, scene);
}

/** The lowest that any vertex of the top is drawn. */
function watchDent(mesh) {
  const rest = mesh.getVerticesData("position");
  const dent = { depth: 0 };
  mesh.getEngine().updateDynamicVertexBuffer = (_, data) => {
    if (data.every((value) => Math.abs(value) < 0.1))
      dent.depth = Math.max(...rest.map((value, i) => (i % 3 === 1 ? value - data[i] : 0)));
  };
  return dent;
}

async function expectStiffnesses(stage, stiffSide) {
  for (const [x, force] of [
    [-0.04 * stiffSide, 0.3],
    [0.03 * stiffSide, 1.8],
  ]) {
    await press(stage, at(x, 0, 0), undefined, 0.006);
    await eventually(stage.scene, () => stage.cursor.force.y).toBeCloseTo(force, 1);
  }
}

test.each(["its own workers", "the bridge"])(
  "a block is felt through %s, drawn dented, and drawn whole again",
  async (host) => {
    const bridge = host === "the bridge" && (await startBridge({ device: "simulated", port: 0 }));
    if (bridge) onTestFinished(() => bridge.close());
    const scene = createScene(true);
    const mesh = addBlock(scene);
    const dent = watchDent(mesh);
    const stage = await enabled(scene, bridge ? { device: bridge.url } : { record: true });
    const touched = [];
    stage.haptics.onContactBeginObservable.add(({ node }) => touched.push(node));
    await press(stage, at(-0.03, 0, 0), undefined, 0.01);
    await eventually(scene, () => Math.abs(dent.depth - 0.009)).toBeLessThan(0.001);
    stage.cursor.moveTo(at(-0.03, 0.02, 0));
    await eventually(scene, () => dent.depth).toBeLessThan(1e-4);
    await expectStiffnesses(stage, 1);
    expect([touched[0], stage.errors]).toEqual([mesh, []]);
    if (bridge) return;
    let [most, difference] = [0, 0];
    for (const { recorded, replayed } of replay(readRecording(await stage.cursor.takeRecording()))) {
      [most, difference] = [Math.max(most, recorded[1]), Math.max(difference, distance(recorded, replayed))];
    }
    expect([most > 1.5, difference]).toEqual([true, 0]);
  },
);

test.each([false, true])(
  "a volume's stiffnesses and regions survive glTF (from right-handed: %s)",
  async (isRightHanded) => {
    const source = createScene(isRightHanded);
    const side = isRightHanded ? 1 : -1;
    const proxy = HapticProxy.Get(addBlock(source));
    proxy.volume = {
      ...proxy.volume,
      regions: [{ center: at(-0.01 * side, 0.02, 0.011), radius: 0.009, pinned: true }],
    };
    const stage = await enabled(source);
    await expectStiffnesses(stage, side);
    const glb = new Uint8Array(await (await GLTF2Export.GLBAsync(source, "a")).files["a.glb"].arrayBuffer());
    await stage.haptics.dispose();
    const scene = createScene();
    await loadModelAsync(scene, "a.glb", folderOf({ "a.glb": glb }));
    const loaded = await enabled(scene);
    await expectStiffnesses(loaded, -1);
    expect((await press(loaded, at(0.01, 0, 0.011))).y).toBeCloseTo(1, 1);
  },
);

test("a closed mesh is made soft, edited while it is pressed, and made rigid again; an open one is refused", async () => {
  const scene = createScene();
  const proxy = new HapticProxy(
    Object.assign(CreateSphere("ball", { diameter: 0.1 }, scene), { position: at(0, -0.05, 0) }),
    { volume: { voxels: 8000 } },
  );
  const stage = await enabled(scene);
  const { haptics, cursor, errors } = stage;
  await press(stage, at(0, 0, 0), undefined, 0.01);
  await eventually(scene, () => cursor.force.y).toBeCloseTo(1, 1);
  proxy.volume = { ...proxy.volume, stiffness: 0.4 };
  await eventually(scene, () => Math.abs(cursor.force.y - 2)).toBeLessThan(0.1);
  proxy.volume = null;
  await haptics.whenReadyAsync();
  expect((await press(stage, at(0, 0, 0))).y).toBeCloseTo(1, 1);
  expect(() => Object.assign(proxy, { volume: { shear: 2 } })).toThrow(/"ball": volume.shear must be/);
  new HapticProxy(
    meshFrom(
      scene,
      "sheet",
      sheet(0.1, 4, (x) => x - 1),
    ),
    { volume: {} },
  );
  await expect(haptics.whenReadyAsync()).rejects.toThrow(/"sheet": it stays rigid, as a volume needs a closed mesh/);
  expect(errors).toHaveLength(1);
});

test("a held part reports its clearance, and where that is least", async () => {
  const scene = createScene();
  new HapticProxy(createCube(scene, "floor", 0.2, at(0, -0.1, 0)));
  const ball = Object.assign(CreateSphere("ball", { diameter: 0.04 }, scene), { position: at(0.01, 0.03, 0.02) });
  const proxy = new HapticProxy(ball, { graspable: true, contact: "lmd", cutoff: 0.004 });
  const { cursor, haptics } = await enabled(scene);
  haptics.overlays.minima = true;
  await moveAndWait(scene, cursor, ball.position.clone());
  cursor.grasp(proxy);
  expect(cursor.clearance).toBe(Number.POSITIVE_INFINITY);
  await moveAndWait(scene, cursor, at(0.01, 0.02, 0.02), { duration: 0.3 });
  // 4 mm into springs of 500 and 1,031 N/m, in series.
  await eventually(scene, () => [cursor.force.y, cursor.clearance]).toEqual([
    expect.closeTo(1.35, 1),
    expect.closeTo(0.0027, 4),
  ]);
  expect(Vector3.Distance(cursor.minima[0].onBody, at(0.01, 0, 0.02))).toBeLessThan(0.001);
  await eventually(scene, () => scene.getMeshByName("haptic overlays")?.getTotalVertices()).toBeGreaterThan(0);
});
