import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { GLTF2Export } from "@babylonjs/serializers/glTF/2.0/glTFSerializer.js";
import { HapticProxy } from "babylon-haptics";
import "babylon-haptics/gltf-export";
import { loadModelAsync } from "babylon-haptics/models";
import { expect, test } from "vitest";
import { readRecording } from "../../src/plugin/runtime/recording/recordingFile.js";
import { replay } from "../../src/plugin/runtime/recording/replay.js";
import { sheet } from "../support/meshes.js";
import { folderOf } from "../support/modelFiles.js";
import { at, createCube, createScene, enabled, eventually, meshFrom, moveAndWait, press } from "../support/scenes.js";
import { distance } from "../support/simulate.js";
import { addBlock, expectSoftBlock, expectStiffnesses } from "../support/softBlock.js";

test("a block is felt, drawn dented, and drawn whole again, and its run replays", async () => {
  const stage = await expectSoftBlock({ record: true });
  let [most, difference] = [0, 0];
  for (const { recorded, replayed } of replay(readRecording(await stage.cursor.takeRecording()))) {
    [most, difference] = [Math.max(most, recorded[1]), Math.max(difference, distance(recorded, replayed))];
  }
  expect([most > 1.5, difference]).toEqual([true, 0]);
});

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
