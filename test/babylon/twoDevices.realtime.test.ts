import { pathToFileURL } from "node:url";
import { HapticProxy } from "babylon-haptics";
import { describe, expect, onTestFinished, test } from "vitest";
import { startBridge } from "../../src/plugin/node/index.js";
import { Desk } from "../emulators/desk.js";
import { inCorner, leadTo } from "../support/deviceScenes.js";
import { at, createCube, eventually, play } from "../support/scenes.js";

const module = pathToFileURL("test/emulators/customDriver.mjs").href;
/** Where a desk's memory asks its driver for a mishap. */
const MISHAP = 11;

/** Two spheres of 2 mm. The second is pressed on the right-hand wall with 0.4 N. */
async function twoArms(host) {
  const desks = [new Desk(), new Desk()];
  desks[0].position[0] = -0.02;
  let device = desks.map(({ buffer }) => ({ type: "custom", module, options: { buffer } }));
  if (host === "a bridge") {
    const bridge = await startBridge({ device, port: 0 });
    onTestFinished(() => bridge.close());
    device = bridge.url;
  }
  const stage = await inCorner({ device, tool: { kind: "sphere", radius: 0.002 } }, true, 0.1);
  await eventually(stage.scene, () => stage.haptics.cursors.map(({ deviceState }) => deviceState)).toEqual([
    "ready",
    "ready",
  ]);
  await leadTo(stage.scene, desks[1], [0.012, 0, 0]);
  await eventually(stage.scene, () => desks[1].force[0]).toBeCloseTo(-0.4, 2);
  return { ...stage, desks };
}

describe.each(["the page", "a bridge"])("two drivers on %s", (host) => {
  test("share a world, in which contacts have their faces and sub-meshes their materials", async () => {
    const { scene, haptics, desks } = await twoArms(host);
    const [first, second] = haptics.cursors;
    await leadTo(scene, desks[1], [0, 0, 0]);
    await leadTo(scene, desks[0], [0.002, 0, 0]);
    await eventually(scene, () => desks.map(({ force }) => force[0])).toEqual([
      expect.closeTo(-0.3, 2),
      expect.closeTo(0.3, 2),
    ]);
    await eventually(scene, () => first.contacts[0]?.cursor === second).toBe(true);
    await leadTo(scene, desks[0], [-0.02, 0.001, 0.002]);
    const mesh = createCube(scene, "block", 0.01, at(-0.03, 0, 0));
    mesh.subdivide(6);
    new HapticProxy(mesh, { subMeshMaterials: [null, null, { hardness: 0.5 }], group: 2 });
    await haptics.whenReadyAsync();
    await leadTo(scene, desks[0], [-0.027, 0.001, 0.002]);
    await eventually(scene, () => [desks[0].force[0], first.contacts[0]?.subMeshId]).toEqual([
      expect.closeTo(0.2, 2),
      2,
    ]);
    first.mask = 1;
    await eventually(scene, () => desks[0].force[0]).toBe(0);
  });

  test("go on apart: one that blocks, and then fails, zeroes only itself", async () => {
    const { scene, haptics, desks, errors } = await twoArms(host);
    const states = () => haptics.cursors.map(({ deviceState }) => deviceState);
    const memory = new Float64Array(desks[0].buffer);
    memory[MISHAP] = 1500;
    await eventually(scene, () => [...states(), desks[1].force[0]]).toEqual([
      "waiting",
      "ready",
      expect.closeTo(-0.4, 2),
    ]);
    await eventually(scene, states).toEqual(["ready", "ready"]);
    memory[MISHAP] = 2;
    await eventually(scene, states).toEqual(["stopped", "ready"]);
    await play(scene, 100);
    await eventually(scene, () => desks[1].force[0]).toBeCloseTo(-0.4, 2);
    expect(errors).toEqual([expect.stringMatching(/Home-made arm failed, so there is no force: a write failed/)]);
    await haptics.dispose();
    await expect.poll(() => desks[1].force[0]).toBe(0);
  });
});
