import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { ball, box, shifted } from "../support/meshes.js";
import { figure, judged, table } from "./report.js";
import { draw, emptyScene, enableAtHand, tickTimes } from "./stage.js";

const ROUNDS = 6;

/** Each returns what does one round. */
const CHURNS = {
  "An 8 MB shape, refreshed 50 times a round": (scene, haptics) => {
    const model = ball(0.05, 80_000);
    const mesh = meshFrom(scene, "ball", model);
    const proxy = new HapticProxy(mesh);
    return async (round) => {
      for (let step = 0; step < 50; step++) {
        mesh.setVerticesData("position", shifted(model, [1e-5 * (50 * round + step), 0, 0]).positions);
        proxy.refresh();
        await haptics.whenReadyAsync();
        scene.render();
      }
    };
  },
  "500 proxies, added and removed each round": (scene, haptics) => async (round) => {
    const meshes = Array.from({ length: 500 }, (_, i) =>
      meshFrom(scene, "part", ball(0.01 + 1e-6 * (500 * round + i), 500)),
    );
    for (const mesh of meshes) new HapticProxy(mesh);
    await haptics.whenReadyAsync();
    await draw(scene, 0.1);
    for (const mesh of meshes) mesh.dispose();
    await draw(scene, 0.1);
  },
};

/** Runs in a process of its own, and prints its megabytes after each round. */
export async function churnAlone(name) {
  Logger.LogLevels = Logger.ErrorLogLevel;
  const scene = emptyScene();
  const haptics = await enableAtHand(scene);
  const churn = CHURNS[name](scene, haptics);
  const sizes = [];
  for (let round = 0; round < 2 * ROUNDS; round++) {
    await churn(round);
    sizes.push(process.memoryUsage.rss() / 1e6);
  }
  await haptics.dispose();
  console.log(JSON.stringify(sizes));
}

/** Milliseconds: the longest gap between ticks while a pressed block is made soft, and just before. */
async function longestGaps() {
  const scene = emptyScene();
  const haptics = await enableAtHand(scene);
  const proxy = new HapticProxy(meshFrom(scene, "block", shifted(box(0.1, 0.1, 0.1), [0, -0.05, 0])));
  await haptics.whenReadyAsync();
  haptics.cursor.moveTo(new Vector3(0, 0.01, 0));
  haptics.cursor.moveTo(new Vector3(0, -0.002, 0), { duration: 0.1 });
  proxy.volume = { voxels: 1000 };
  await draw(scene, 5);
  const times = tickTimes(haptics);
  const takeLongest = () => 1000 * Math.max(...times.splice(0).map((time, i, all) => time - (all[i - 1] ?? time)));
  await draw(scene, 5);
  const before = takeLongest();
  proxy.volume = { voxels: 2 ** 21 };
  let isReady = false;
  void haptics.whenReadyAsync().then(() => (isReady = true));
  while (!isReady) await draw(scene, 0.5);
  await haptics.dispose();
  return [before, takeLongest()];
}

export async function benchChurn(program) {
  const rows = Object.keys(CHURNS).map((name) => {
    const printed = execFileSync(process.execPath, [fileURLToPath(program), "--churn-alone", name], {
      encoding: "utf8",
    });
    const sizes = JSON.parse(printed.trim().split("\n").at(-1));
    const growth = Math.max(...sizes.slice(ROUNDS)) / Math.max(...sizes.slice(0, ROUNDS));
    return {
      Work: name,
      "Process after each round (MB)": sizes.map(Math.round).join(", "),
      "Second half's peak over the first's": judged(name, `${growth.toFixed(2)}x`, growth < 1.15),
    };
  });
  table("Memory while shapes come and go (target: it levels off, within 15%)", rows);
  const [before, during] = await longestGaps();
  table(
    "The longest gap between ticks while a pressed block is given 2 million voxels (target: no cut-out, at 45 ms)",
    [{ "Before (ms)": figure(before), "Meanwhile (ms)": judged("voxel gap", figure(during), during < 45) }],
  );
}
