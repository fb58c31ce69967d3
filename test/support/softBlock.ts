import { createVolumeMesh } from "babylon-haptics";
import { expect } from "vitest";
import { at, createScene, enabled, eventually, press } from "./scenes.js";

/** Its top is y = 0, and its half towards the voxels' +x is stiff. */
export function addBlock(scene) {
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

export async function expectStiffnesses(stage, stiffSide) {
  for (const [x, force] of [
    [-0.04 * stiffSide, 0.3],
    [0.03 * stiffSide, 1.8],
  ]) {
    await press(stage, at(x, 0, 0), undefined, 0.006);
    await eventually(stage.scene, () => stage.cursor.force.y).toBeCloseTo(force, 1);
  }
}

/** Checks that the block is felt, drawn dented, and drawn whole again. */
export async function expectSoftBlock(options) {
  const scene = createScene(true);
  const mesh = addBlock(scene);
  const dent = watchDent(mesh);
  const stage = await enabled(scene, options);
  const touched = [];
  stage.haptics.onContactBeginObservable.add(({ node }) => touched.push(node));
  await press(stage, at(-0.03, 0, 0), undefined, 0.01);
  await eventually(scene, () => Math.abs(dent.depth - 0.009)).toBeLessThan(0.001);
  stage.cursor.moveTo(at(-0.03, 0.02, 0));
  await eventually(scene, () => dent.depth).toBeLessThan(1e-4);
  await expectStiffnesses(stage, 1);
  expect([touched[0], stage.errors]).toEqual([mesh, []]);
  return stage;
}
