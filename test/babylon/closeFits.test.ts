import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, test } from "vitest";
import { readSettings, writeSettings } from "../../src/plugin/babylon/saving/storedSettings.js";
import { readRecord, writeRecord } from "../../src/plugin/runtime/bake/bakedFile.js";
import { nutOnBolt, pegInBore, THREAD } from "../support/fits.js";
import { at, createScene, enabled, meshFrom, moveAndWait, play } from "../support/scenes.js";

async function onStage(fit, options) {
  const scene = createScene(true);
  const fixed = new HapticProxy(meshFrom(scene, "fixed", fit.body), { material: fit.material });
  const loose = new HapticProxy(
    Object.assign(meshFrom(scene, "loose", fit.tool), { position: at(...fit.path(0)) }),
    options,
  );
  const stage = await enabled(scene);
  await moveAndWait(scene, stage.cursor, loose.node.position.clone(), {
    lifted: true,
    rotation: Quaternion.Identity(),
  });
  return { ...stage, fixed, loose, shapeOf: (proxy) => stage.haptics.bodies.byProxy.get(proxy).shape };
}

test("fields are baked only once something is graspable, and are stored whole", async () => {
  const { haptics, fixed, loose, shapeOf } = await onStage(pegInBore(2000), {});
  expect([fixed, loose].map((proxy) => shapeOf(proxy).field)).toEqual([undefined, undefined]);
  loose.graspable = true;
  await haptics.whenReadyAsync();
  for (const { buffer, field } of [fixed, loose].map(shapeOf)) {
    const stored = await readRecord("key", writeRecord("key", { buffer }), false);
    expect([
      field.cells.length > 0,
      Buffer.from(stored.field.cells.slice().buffer).equals(Buffer.from(field.cells.slice().buffer)),
    ]).toEqual([true, true]);
  }
});

test("a grasped nut goes one pitch down its bolt in a turn of the handle", async () => {
  const { scene, cursor, loose } = await onStage(nutOnBolt(5000), { graspable: true });
  cursor.grasp(loose);
  const heights = [];
  for (let eighth = 0; eighth <= 10; eighth++) {
    const rotation = Quaternion.RotationAxis(Vector3.Up(), (-eighth * Math.PI) / 4);
    cursor.moveTo(at(0, loose.node.position.y - 0.002, 0), { rotation, duration: 0.1 });
    await play(scene, 200);
    heights.push(loose.node.position.y);
  }
  expect(heights[2] - heights[10]).toBeCloseTo(THREAD.pitch, 4);
});

test('contact "field" is saved, and lets a peg in with 0.05 mm of play', async () => {
  const { scene, cursor, loose } = await onStage(pegInBore(5000, 5e-5), { graspable: true, contact: "field" });
  expect(readSettings("test", writeSettings(loose), loose.node).options.contact).toBe("field");
  cursor.grasp(loose);
  await moveAndWait(scene, cursor, at(0, -0.02, 0), { duration: 0.8 });
  await play(scene, 200);
  expect(loose.node.position.y).toBeCloseTo(-0.02, 4);
});

test.each([0, 249, 8001, Number.NaN, "1000"])("a rate of %j is refused", async (rate) => {
  await expect(enableHaptics(createScene(), { rate })).rejects.toThrow(/rate must be/);
});
