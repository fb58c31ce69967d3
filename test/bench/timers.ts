import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { coarseTimer, workersWith } from "../support/coarseTimer.js";
import { ball, sheet, shifted } from "../support/meshes.js";
import { figure, judged, percent, table } from "./report.js";
import { draw, emptyScene, enableAtHand, tickTimes } from "./stage.js";

const [WARM_SECONDS, SECONDS] = [5, 10];

/** Rubs a held ball on a floor. CPU is the whole process's, in cores. */
async function measureUnder(tick) {
  const scene = emptyScene();
  const haptics = await enableAtHand(scene, { createWorker: workersWith(tick ? coarseTimer(tick) : "") });
  new HapticProxy(meshFrom(scene, "floor", sheet(0.2, 20)));
  const held = new HapticProxy(meshFrom(scene, "ball", shifted(ball(0.01, 5000), [0, 0.011, 0])), { graspable: true });
  await haptics.whenReadyAsync();
  haptics.cursor.moveTo(new Vector3(0, 0.011, 0));
  haptics.cursor.grasp(held);
  const rub = (time) => haptics.cursor.moveTo(new Vector3(0.02 * Math.sin(0.4 * Math.PI * time), 0.008, 0));
  await draw(scene, WARM_SECONDS, rub);
  const [times, before] = [tickTimes(haptics), process.cpuUsage()];
  await draw(scene, SECONDS, rub);
  const { user, system } = process.cpuUsage(before);
  await haptics.dispose();
  return { rate: (times.length - 1) / (times.at(-1) - times[0]), cores: (user + system) / 1e6 / SECONDS };
}

export async function benchTimers() {
  const rows = [];
  let unwrapped;
  for (const tick of [0, 1, 15.6]) {
    const { rate, cores } = await measureUnder(tick);
    unwrapped ??= { rate, cores };
    const name = tick ? `${tick} ms` : "This machine's";
    rows.push({
      Timer: name,
      "Rate (Hz)": rate.toFixed(0),
      "Of the unwrapped rate": judged(`${name} timer`, percent(rate / unwrapped.rate), rate >= 0.95 * unwrapped.rate),
      "CPU (cores)": figure(cores),
      "Of the unwrapped CPU": `${figure(cores / unwrapped.cores)}x`,
    });
  }
  table("The loop with Atomics.wait rounded up to a timer's tick, as on Windows (target: 95% of its rate)", rows);
}
