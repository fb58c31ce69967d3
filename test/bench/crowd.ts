import { HapticWorld } from "babylon-haptics/core";
import { ball } from "../support/meshes.js";
import { bakeRigid } from "../support/simulate.js";
import { figure, judged, spread, table } from "./report.js";
import { RADIUS, ShortTimes, stroke, strokedBall } from "./strokes.js";

const [TICKS, ROUNDS] = [10_000, 8];
const SPACING = 0.2;
const HELD_RADIUS = 0.01;

export async function benchCrowd() {
  const [shape, held] = [await bakeRigid(strokedBall(5000)), await bakeRigid(ball(HELD_RADIUS, 500))];
  const rows = ["point", "rigid"].map((kind) => {
    const [few, many] = [10, 1000].map((count) => {
      const world = new HapticWorld();
      for (let i = 0; i < count; i++)
        world.addBody(shape, {
          position: [i % 10, Math.floor(i / 10) % 10, Math.floor(i / 100)].map((own) => SPACING * own),
        });
      return { world, times: new ShortTimes() };
    });
    for (let round = 0; round < ROUNDS; round++) {
      const reach = RADIUS - 0.002 + (kind === "rigid" ? HELD_RADIUS : 0);
      const path = stroke(round, TICKS).map((direction) => direction.map((value) => value * reach));
      for (const { world, times } of [few, many]) {
        const position = path[0].map((value) => 1.2 * value);
        const tool = world.addTool({ kind, position, ...(kind === "rigid" && { shape: held }) });
        times.run(path, (own) => world.step(tool.setDevicePose(own)), round === ROUNDS - 1);
        world.removeTool(tool);
      }
    }
    const growth = many.times.mean / few.times.mean;
    return {
      Tool: kind,
      "10 bodies": spread(few.times.singles),
      "1,000 bodies": spread(many.times.singles),
      Cost: judged(`crowd, ${kind}`, figure(growth), growth <= 1.5),
    };
  });
  table("A whole tick, stroking one of many bodies (µs; target: 1.5 times the cost)", rows);
}
