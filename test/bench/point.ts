import { HapticWorld } from "babylon-haptics/core";
import { Vector3 } from "three";
import { fastestPeerTree, peerPointDistance } from "../support/peer.js";
import { bakePoint } from "../support/simulate.js";
import { figure, judged, plot, spread, table } from "./report.js";
import { RADIUS, ShortTimes, STROKED_SIZES, stroke, strokedBall } from "./strokes.js";

/** Metres under the surface; and how far the peer is told to look, which is as little as finds it. */
const [DEPTH, PEER_REACH] = [0.002, 0.0035];
const TICKS = 20_000;
/** The cases take turns this many times, so that a slow spell of the machine falls on all alike. */
const ROUNDS = 10;

async function createCase(triangles, material) {
  const mesh = strokedBall(triangles);
  const world = new HapticWorld();
  world.addBody(await bakePoint(mesh), { material });
  return {
    triangles,
    material,
    world,
    peer: fastestPeerTree(mesh),
    ours: new ShortTimes(),
    theirs: new ShortTimes(),
    error: 0,
  };
}

function play(entry, round, radius = 0) {
  const { world, peer } = entry;
  const path = stroke(round, TICKS).map((direction) => direction.map((value) => value * (RADIUS - DEPTH)));
  const tool = world.addTool({
    ...(radius ? { kind: "sphere", radius } : { kind: "point" }),
    position: path[0].map((value) => 1.2 * value),
  });
  const [point, found] = [new Vector3(), {}];
  entry.ours.run(path, (position) => world.step(tool.setDevicePose(position)), round === ROUNDS - 1);
  entry.theirs.run(
    path,
    (position) => peer.closestPointToPoint(point.fromArray(position), found, 0, PEER_REACH),
    round === ROUNDS - 1,
  );
  entry.error = Math.max(
    entry.error,
    tool.isTouching ? Math.abs(peerPointDistance(peer, tool.position) - radius) : Number.NaN,
  );
  world.removeTool(tool);
}

export async function benchPoint() {
  const cases = [];
  for (const triangles of STROKED_SIZES) cases.push(await createCase(triangles, undefined));
  cases.push(await createCase(100_000, "stone"));
  for (let round = 0; round < ROUNDS; round++) for (const entry of cases) play(entry, round);
  const rows = cases.map(({ triangles, material, ours, theirs, error }) => {
    const [lead, growth] = [theirs.mean / ours.mean, ours.mean / cases[0].ours.mean];
    if (!material) plot("point", "Our whole tick", triangles, ours.mean);
    if (!material) plot("point", "three-mesh-bvh", triangles, theirs.mean);
    return {
      Triangles: figure(triangles),
      Material: material ?? "default",
      "Our whole tick": spread(ours.singles),
      closestPointToPoint: spread(theirs.singles),
      Means: `${figure(ours.mean)}, ${figure(theirs.mean)}`,
      Lead: judged(`point lead at ${triangles}`, figure(lead), lead >= 10 || material),
      "Cost over 2,000's": judged("point growth", figure(growth), growth <= 2 || material),
      "Off the triangles (µm)": figure(1e6 * error),
    };
  });
  table("A whole point tick, stroking a bumpy ball (µs; targets: a lead of 10, and twice the cost at a million)", rows);
}

/** The same stroke, with a sphere. The first radius is the one that has targets. */
export async function benchSphere() {
  const rows = [];
  for (const radius of [0.0005, 0.005]) {
    const cases = [];
    for (const triangles of STROKED_SIZES) cases.push(await createCase(triangles, undefined));
    for (let round = 0; round < ROUNDS; round++) for (const entry of cases) play(entry, round, radius);
    const middle = cases.find(({ triangles }) => triangles === 100_000);
    for (const { triangles, ours, theirs, error } of cases) {
      const [lead, growth] = [theirs.mean / ours.mean, ours.mean / middle.ours.mean];
      const isFree = radius > 0.0005;
      rows.push({
        "Radius (mm)": figure(1000 * radius),
        Triangles: figure(triangles),
        "Our whole tick": spread(ours.singles),
        closestPointToPoint: spread(theirs.singles),
        Means: `${figure(ours.mean)}, ${figure(theirs.mean)}`,
        Lead: judged("sphere lead", figure(lead), lead >= 2 || triangles !== 100_000 || isFree),
        "Cost over 100,000's": judged("sphere growth", figure(growth), growth <= 2 || isFree),
        "Off its radius (µm)": figure(1e6 * error),
      });
    }
  }
  table(
    "A whole sphere tick, on the same stroke (µs; targets at 0.5 mm: a lead of 2, and twice the cost at a million)",
    rows,
  );
}
