import { HapticWorld } from "babylon-haptics/core";
import { ball, joined, sheet, shifted } from "../support/meshes.js";
import { bakeRigid, ease, percentile } from "../support/simulate.js";
import { timeRay } from "./ray.js";
import { figure, judged, spread, table } from "./report.js";
import { ShortTimes } from "./strokes.js";

const [WARM_UP, SECONDS] = [5, 10];
/** The query runs this often, and the ticks in which it does are left out. */
const CONTACT_RATE = 100;

/** Five feet, each of which rests on one vertex. */
const feet = () =>
  joined(
    ...[0, 1, 2, 3, 4].map((i) =>
      shifted(ball(0.008, 16), [0.03 * Math.cos(1.2566 * i), 0, 0.03 * Math.sin(1.2566 * i)]),
    ),
  );

async function slide(rate) {
  const world = new HapticWorld({ rate, contactRate: CONTACT_RATE });
  world.addBody(await bakeRigid(sheet(1)), { position: [0.2, 0, -0.1] });
  const tool = world.addTool({
    kind: "rigid",
    shape: await bakeRigid(feet()),
    position: [0, 0.009, 0],
    contact: "exact",
  });
  const { planes } = tool.tool.mover;
  const [times, contacts, perQuery] = [new ShortTimes(), [], rate / CONTACT_RATE];
  const step = (position) => world.step(tool.setDevicePose(position));
  for (let query = 0; query < (WARM_UP + SECONDS) * CONTACT_RATE; query++) {
    const path = Array.from({ length: perQuery }, (_, tick) => {
      const t = (query * perQuery + tick) / rate;
      return [0.02 * Math.sin(2 * t), 0.009 - 0.004 * ease(t), 0.02 * Math.cos(2 * t) - 0.02];
    });
    step(path[0]);
    (query < WARM_UP * CONTACT_RATE ? new ShortTimes() : times).run(path.slice(1), step, query % 2 === 1);
    contacts.push(planes.owners.filter((_, plane) => plane < planes.count && planes.isTouching(plane)).length);
  }
  const mean = times.means.reduce((sum, own) => sum + own) / times.means.length;
  const rays = mean / Math.min(timeRay(), timeRay(), timeRay());
  const slowest = percentile(times.singles, 0.999);
  return {
    "Rate (Hz)": figure(rate),
    Contacts: percentile(contacts, 0.5),
    Mean: figure(mean),
    "In rays": judged(`servo step at ${rate} Hz`, figure(rays), rays <= 4),
    Step: judged(`servo step's period at ${rate} Hz`, spread(times.singles), slowest < 1e6 / rate),
    "Normal force (N)": tool.force[1].toFixed(2),
  };
}

export async function benchStep() {
  table("The servo step alone, sliding with friction (µs; targets: 4 rays, and within the period)", [
    await slide(1000),
    await slide(4000),
  ]);
}
