import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, Worker, workerData } from "node:worker_threads";
import source from "virtual:haptics-worker";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { Pacer } from "../../src/plugin/runtime/servo/pacer.js";
import { meshFrom } from "../support/babylonMesh.js";
import { ease, POINTING_DOWN } from "../support/simulate.js";
import { judged, percent, table } from "./report.js";

/** V8 takes some thousands of ticks to compile the loop, and until then it allocates. */
const WARM_SECONDS = 15;
const SECONDS = 10;

/** Put before a worker's own code: on each message, reports the collections and the heap's growth since the last. */
const HEAP_WATCH = `{
  const { GCProfiler, getHeapSpaceStatistics } = require("node:v8");
  const port = require("node:worker_threads").workerData;
  const young = () => getHeapSpaceStatistics().find((space) => space.space_name === "new_space").space_used_size;
  let profiler, before;
  port.on("message", () => {
    const after = young();
    const events = profiler?.stop().statistics ?? [];
    const used = (state) => state.heapSpaceStatistics.find((space) => space.spaceName === "new_space").spaceUsedSize;
    const freed = events.reduce((sum, event) => sum + used(event.beforeGC) - used(event.afterGC), 0);
    port.postMessage({ bytes: after - before + freed, pauses: events.map((event) => event.cost) });
    profiler = new GCProfiler();
    profiler.start();
    before = young();
  });
}`;

/** Runs in a worker: the servo loop's pacing, with nothing to do. */
export function runEmptyLoop() {
  const ticks = new Int32Array(workerData.buffer);
  new Pacer(workerData.rate, { tick: () => void Atomics.add(ticks, 0, 1) }, true).start();
}

export async function emptyLoopRate(program, wanted = 1000) {
  const ticks = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(program, { workerData: { buffer: ticks.buffer, rate: wanted } });
  while (Atomics.load(ticks, 0) < 1000) await sleep(50);
  const [first, start] = [Atomics.load(ticks, 0), performance.now()];
  await sleep(1000 * SECONDS);
  const rate = (1000 * (Atomics.load(ticks, 0) - first)) / (performance.now() - start);
  await worker.terminate();
  return rate;
}

async function measureServo(tool, rate) {
  const scene = new Scene(new NullEngine());
  new FreeCamera("camera", new Vector3(0, 0, -1), scene);
  const ports = [];
  const createWorker = () => {
    const { port1, port2 } = new MessageChannel();
    ports.push(port1);
    return new Worker(HEAP_WATCH + source, { eval: true, workerData: port2, transferList: [port2] });
  };
  const workspace = { center: Vector3.Zero(), radius: 0.1 };
  const haptics = await enableHaptics(scene, { tool: tool === "line" ? tool : "point", workspace, createWorker, rate });
  const rotation = Quaternion.FromArray(POINTING_DOWN);
  const isDressed = tool === "point, with everything";
  const material = isDressed ? { preset: "stone", dent: {}, frictionMap: { pattern: "cellular" } } : undefined;
  const surface = new HapticProxy(meshFrom(scene, "model", cup(200_000)), { material });
  for (const effect of isDressed
    ? [{ type: "viscosity" }, { type: "vibration" }, { type: "magnet", surface, range: 0.01 }]
    : []) {
    haptics.addEffect(effect);
  }
  const held =
    tool === "held spoon" &&
    Object.assign(meshFrom(scene, "model", spoon(200_000)), {
      position: new Vector3(0, 0.16, 0),
      rotationQuaternion: rotation.clone(),
    });
  const proxy = held && new HapticProxy(held, { graspable: true });
  await haptics.whenReadyAsync();
  const [top, drop, reach] = held ? [0.16, 0.035, 0.058] : [0.06, 0.035, 0.07];
  haptics.cursor.moveTo(new Vector3(0, top, 0), { rotation });
  if (proxy) haptics.cursor.grasp(proxy);

  const start = performance.now();
  const stir = async (seconds) => {
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(16)) {
      const t = (performance.now() - start) / 1000;
      haptics.cursor.moveTo(
        new Vector3(reach * ease(t) * Math.cos(t), top - drop * ease(t), reach * ease(t) * Math.sin(t)),
      );
      scene.render();
    }
  };
  // The servo worker reads its messages only when the page rings for it, as whenReadyAsync does.
  const readHeap = async () => {
    ports[1].postMessage(0);
    return (await Promise.all([once(ports[1], "message"), haptics.whenReadyAsync()]))[0][0];
  };
  await readHeap();
  await stir(WARM_SECONDS);
  await readHeap();
  const counts = { ticks: 0, pushed: 0, first: 0, last: 0 };
  haptics.onForceObservable.add(({ time, force }) => {
    counts.first ||= time;
    counts.last = time;
    counts.ticks++;
    if (force.length() > 0.1) counts.pushed++;
  });
  await stir(SECONDS);
  const { stats } = haptics;
  const heap = await readHeap();
  await haptics.dispose();
  return { ...counts, ...heap, stats, rate: (counts.ticks - 1) / (counts.last - counts.first) };
}

export async function benchServo(program) {
  const rows = [];
  for (const [tool, wanted, target] of [
    ...["held spoon", "line", "point", "point, with everything"].map((own) => [own, 1000, 0.97]),
    ["held spoon", 4000, 0.95],
  ]) {
    const { rate, ticks, pushed, pauses, bytes, stats } = await measureServo(tool, wanted);
    const emptyRate = await emptyLoopRate(program, wanted);
    rows.push({
      Tool: tool,
      "Servo / empty loop (Hz)": `${rate.toFixed(0)} / ${emptyRate.toFixed(0)}`,
      "Ticks kept": judged(`${tool} ticks`, percent(rate / emptyRate), rate / emptyRate >= target),
      "In contact": percent(pushed / ticks, 0),
      "Contacts (Hz)": stats.contactHz.toFixed(0),
      "Tick, p50 / p99 (µs)": `${stats.tickMicroseconds.p50.toFixed(0)} / ${stats.tickMicroseconds.p99.toFixed(0)}`,
      "Collections (µs each)": judged(
        `${tool} collections`,
        pauses.map(Math.round).join(", ") || "none",
        pauses.length === 0,
      ),
      "Bytes allocated a tick": (bytes / ticks).toFixed(0),
    });
  }
  table(
    `The servo worker in a 200,000-triangle cup, over ${SECONDS} s (target: 97% of ticks, or 95% at 4 kHz; no collections)`,
    rows,
  );
}
