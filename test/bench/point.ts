import { HapticWorld } from "babylon-haptics/core";
import { Vector3 } from "three";
import { ball } from "../support/meshes.js";
import { peerTree } from "../support/peer.js";
import { bakePoint, percentile } from "../support/simulate.js";
import { judged, milliseconds, percent, table } from "./report.js";

const RADIUS = 0.05;
/** Metres under the surface, and metres a second along it. */
const DEPTH = 0.002;
const SPEED = 0.1;
const TICKS = 20_000;
/** The cases take turns this many times, so that a slow spell of the machine falls on all alike. */
const ROUNDS = 9;

/** A wandering path that never repeats, so that the triangles ahead are not in the cache. */
function stroke(round) {
  let angle = 100 * round;
  return Array.from({ length: TICKS }, () => {
    angle += SPEED / 1000 / RADIUS;
    const tilt = 0.9 * Math.sin(0.37 * angle);
    return [Math.cos(angle) * Math.cos(tilt), Math.sin(tilt), Math.sin(angle) * Math.cos(tilt)];
  });
}

async function createCase(triangles, material) {
  const mesh = ball(RADIUS, triangles, 0.02);
  const world = new HapticWorld();
  world.addBody(await bakePoint(mesh), { material });
  return { triangles, material, world, peer: peerTree(mesh), ours: [], theirs: [], touching: 0 };
}

function play(entry, directions) {
  const { world, peer } = entry;
  const path = directions.map((direction) => direction.map((value) => value * (RADIUS - DEPTH)));
  const tool = world.addTool({ kind: "point", position: path[0].map((value) => 1.2 * value) });
  let touching = 0;
  const ours = milliseconds(() => {
    for (const position of path) {
      tool.setDevicePose(position);
      world.step();
      if (tool.isTouching) touching++;
    }
  });
  world.removeTool(tool);
  const [point, found] = [new Vector3(), {}];
  const theirs = milliseconds(() => {
    for (const position of path) peer.closestPointToPoint(point.fromArray(position), found);
  });
  entry.ours.push((1000 * ours) / TICKS);
  entry.theirs.push((1000 * theirs) / TICKS);
  entry.touching += touching / TICKS / ROUNDS;
}

export async function benchPoint() {
  const cases = [];
  for (const triangles of [2000, 100_000, 1_000_000]) cases.push(await createCase(triangles, undefined));
  cases.push(await createCase(100_000, "stone"));
  for (let round = 0; round < ROUNDS; round++) for (const entry of cases) play(entry, stroke(round));
  const median = (times) => percentile(times, 0.5);
  const rows = cases.map(({ triangles, material, ours, theirs, touching }) => {
    const [ratio, growth] = [median(theirs) / median(ours), median(ours) / median(cases[0].ours)];
    return {
      Triangles: triangles,
      Material: material ?? "default",
      "In contact": percent(touching, 0),
      "Our tick (µs)": median(ours).toFixed(2),
      "closestPointToPoint (µs)": median(theirs).toFixed(1),
      "Times faster": judged("point speed", ratio.toFixed(1), ratio >= 5 || triangles !== 100_000 || material),
      "Cost over 2,000's": judged("point growth", growth.toFixed(2), growth <= 2 || material),
    };
  });
  table(
    "A whole point tick, stroking a bumpy ball (targets: 5 times faster at 100,000; twice the cost at a million)",
    rows,
  );
}
