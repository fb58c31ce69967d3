import { HapticWorld } from "babylon-haptics/core";
import { LocalMinima } from "../../src/plugin/collision/lmd/localMinima.js";
import { createPose } from "../../src/plugin/math/pose.js";
import { bakeRigid, POINTING_DOWN } from "../support/simulate.js";
import { linkedRings, spoonInCup } from "./pairs.js";
import { figure, judged, mean, milliseconds, spread, table } from "./report.js";

/** The paper's largest case. */
const [TOOL_TRIANGLES, BODY_TRIANGLES] = [5600, 23_600];
const [LEAD_IN, TICKS] = [1000, 5000];
const CUTOFF = 0.002;

function pairs() {
  const rings = { ...linkedRings(BODY_TRIANGLES), tool: linkedRings(TOOL_TRIANGLES).tool };
  return [spoonInCup(BODY_TRIANGLES, TOOL_TRIANGLES), rings];
}

function timeSearches(shapes, poses, usesCones) {
  const minima = Object.assign(new LocalMinima(shapes.tool, shapes.body), { range: 1.4 * CUTOFF });
  minima.search.usesCones = usesCones;
  const tests = [];
  const times = poses.map((pose) => milliseconds(() => minima.findAll(pose) ?? tests.push(minima.search.tests)));
  return { time: mean(times), tests: mean(tests) };
}

export async function benchAssembly() {
  const rows = [];
  for (const { name, body, tool: held, path } of pairs()) {
    const shapes = { body: await bakeRigid(body), tool: await bakeRigid(held) };
    const world = new HapticWorld();
    world.addBody(shapes.body);
    const options = { contact: "lmd", cutoff: CUTOFF, position: path(0), rotation: POINTING_DOWN };
    const tool = world.addTool({ kind: "rigid", shape: shapes.tool, ...options });
    const [times, poses, counts] = [[], [], []];
    for (let tick = 1; tick <= LEAD_IN + TICKS; tick++) {
      tool.setDevicePose(path(tick / 1000));
      const time = milliseconds(() => world.step());
      if (tick <= LEAD_IN) continue;
      times.push(time);
      counts.push(tool.minima.length);
      if (tick % 20 === 0) poses.push(createPose(tool.position, tool.rotation));
    }
    const [coned, plain] = [true, false].map((usesCones) => timeSearches(shapes, poses, usesCones));
    const rate = 1000 / mean(times);
    rows.push({
      Pair: name,
      Minima: mean(counts).toFixed(1),
      "Whole tick (ms)": spread(times),
      "Rate (Hz)": judged(`assembly, ${name}`, figure(rate), rate >= 2000),
      "Global search (ms)": figure(coned.time),
      "Without cones (ms)": figure(plain.time),
      "Tests saved": `${figure(plain.tests / coned.tests)} times`,
    });
  }
  table("Local minimum distances, 5,600 against 23,600 triangles (target: 2 kHz)", rows);
}
