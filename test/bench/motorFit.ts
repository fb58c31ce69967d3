import { pathToFileURL } from "node:url";
import { HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { nutOnBolt, THREAD } from "../support/fits.js";
import { figure, judged, percent, table } from "./report.js";
import { draw, emptyScene, enableAtHand } from "./stage.js";

const [WARM_SECONDS, SECONDS] = [2, 8];

/** A motor is given no force from contacts that are late, so a slow query would leave it slack. */
export async function benchMotorFit() {
  const rows = [];
  for (const triangles of [6000, 50_000]) {
    const [fit, scene, start] = [nutOnBolt(triangles), emptyScene(), new Int32Array(new SharedArrayBuffer(4))];
    scene.useRightHandedSystem = true;
    const [, height] = fit.path(0);
    const options = { buffer: start.buffer, height, pitch: THREAD.pitch };
    const haptics = await enableAtHand(scene, {
      device: { type: "custom", module: pathToFileURL("test/emulators/screwingHand.mjs").href, options },
    });
    new HapticProxy(meshFrom(scene, "bolt", fit.body), { material: fit.material });
    const nut = meshFrom(scene, "nut", fit.tool);
    nut.position.y = height;
    const proxy = new HapticProxy(nut, { graspable: true });
    await haptics.whenReadyAsync();
    await draw(scene, 0.5);
    haptics.cursor.grasp(proxy);
    start[0] = 1;
    await draw(scene, WARM_SECONDS);
    const [forces, before] = [[], nut.position.y];
    haptics.onForceObservable.add(({ force }) => forces.push(force.y));
    await draw(scene, SECONDS);
    const felt = forces.filter((force) => force > 0.3).length / forces.length;
    rows.push({
      Triangles: figure(triangles),
      "Ticks with force": judged("the nut on a motor", percent(felt), felt > 0.97),
      "Contacts (Hz)": haptics.stats.contactHz.toFixed(0),
      "Advance in two turns (mm)": (1000 * (before - nut.position.y)).toFixed(2),
    });
    await haptics.dispose();
  }
  table("A nut of 4 mm pitch, screwed by an emulated motor through the real workers", rows);
}
