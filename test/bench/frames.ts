import { setTimeout as sleep } from "node:timers/promises";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { ownModels } from "./baking.js";
import { figure, judged, milliseconds, table } from "./report.js";

/** Bakes for all tools in the real worker, while the page draws. A wait between turns counts as blocked too. */
export async function benchFrames() {
  const scene = new Scene(new NullEngine());
  new FreeCamera("camera", new Vector3(0, 0, -1), scene);
  const haptics = await enableHaptics(scene, { tool: "line" });
  const rows = [];
  for (const [name, model] of ownModels()) {
    const mesh = meshFrom(scene, name, model);
    for (let frame = 0; frame < 20; frame++, await sleep(16)) scene.render();
    const start = performance.now();
    const attaching = milliseconds(() => new HapticProxy(mesh, { graspable: true }));
    let [longest, time] = [0, 0];
    const baking = () => haptics.whenReadyAsync().then(() => (time = performance.now() - start));
    for (let turn = 0; time === 0; turn++) {
      const before = performance.now();
      if (turn % 8 === 0) scene.render();
      if (turn === 0) void baking();
      await sleep(2);
      longest = Math.max(longest, performance.now() - before - 2);
    }
    rows.push({
      Model: name,
      "Ready for all tools (s)": judged(`${name} bake`, figure(time / 1000), time < 5000),
      "new HapticProxy (ms)": judged(`${name} attaching`, figure(attaching), attaching <= 16),
      "Longest block after (ms)": judged(`${name} frame`, figure(longest), longest <= 16),
    });
    mesh.dispose();
  }
  await haptics.dispose();
  table("Baking 100,000 triangles behind a running page (targets: 5 s, and no block over 16 ms)", rows);
}
