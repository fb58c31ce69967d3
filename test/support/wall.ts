import { HapticWorld } from "babylon-haptics/core";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { sheet } from "./meshes.js";
import { bakePoint, FRICTIONLESS, range } from "./simulate.js";

/** Whether the simulated hand, dropped 2 mm onto a wall and leaning with 1 N, has settled under 0.1 mm after 2 s. */
export async function isWallStable(stiffness, rate, isPassive) {
  const world = new HapticWorld({ rate });
  world.addBody(await bakePoint(sheet(1)), { material: FRICTIONLESS });
  const limits = {
    maxForce: 10,
    maxStiffness: 1e7,
    workspaceRadius: 0.1,
    ratedRate: rate,
    latency: 1 / rate,
    maxDamping: isPassive ? 20 : 0,
  };
  const hand = new SimulatedHand([0, 0.002, 0], { limits, armStiffness: 0, lean: [0, -1, 0], encoderStep: 1e-5 });
  const tool = world.addTool({ kind: "point", position: hand.position, stiffness, maxForce: 10 });
  const heights = connect(world, tool, hand)
    .run(3 * rate)
    .slice(2 * rate)
    .map(({ position }) => position[1]);
  return range(heights) < 1e-4;
}
