import { HapticWorld } from "babylon-haptics/core";
import { plateWithHole, stick } from "./support/meshes.js";
import { bakeRigid, ease, largestStep, POINTING_DOWN, percentile, queryOf } from "./support/simulate.js";
import { seatedSpline } from "./support/spline.js";

const peg = {
  body: plateWithHole(0.0105, 0.02),
  tool: stick(0.01, 0.06, 48),
  rotation: POINTING_DOWN,
  path: (t) => [0.0003 + 0.002 * ease(2 * t - 1) * Math.sin(t / 0.06), 0.036 - 0.03 * ease(t / 1.2), 0],
};
for (const [pair, cutoff] of [
  [seatedSpline(), 0.0007],
  [seatedSpline(), 0.002],
  [peg, 0.001],
]) {
  const body = await bakeRigid(pair.body),
    shape = await bakeRigid(pair.tool);
  const best = [];
  let tests = [],
    n = [],
    ticks;
  for (let r = 0; r < 3; r++) {
    const world = new HapticWorld();
    world.addBody(body);
    ticks = [];
    const tool = world.addTool({
      kind: "rigid",
      shape,
      position: pair.path(0),
      rotation: pair.rotation,
      contact: "lmd",
      cutoff,
    });
    for (let i = 0; i < 3000; i++) {
      tool.setDevicePose(pair.path((i + 1) / 1000), pair.turning?.((i + 1) / 1000));
      const t = performance.now();
      world.step();
      best[i] = Math.min(best[i] ?? 1e9, performance.now() - t);
      const m = [...queryOf(tool).pairs.values()][0]?.minima;
      if (m && i > 1200) {
        if (!m.search.isUnderWay) tests.push(m.search.tests);
        n.push(m.count);
      }
      ticks.push({ force: [...tool.force] });
    }
  }
  console.log(
    shape.triangleCount,
    body.triangleCount,
    [0.5, 0.99].map((f) => percentile(best.slice(1200), f).toFixed(3)),
    "tests",
    percentile(tests, 0.5),
    "minima",
    percentile(n, 0.5),
    largestStep(ticks.slice(1200)),
  );
}
