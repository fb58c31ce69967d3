import { HapticWorld } from "babylon-haptics/core";
import { buildField, MAX_FIELD_BYTES } from "../../src/plugin/collision/field/buildField.js";
import { bakeTree } from "../../src/plugin/shapes/bake.js";
import { meshingGears, nutOnBolt, pegInBore } from "../support/fits.js";
import { bakeRigid, largestStep, percentile, queryOf } from "../support/simulate.js";
import { seatedSpline } from "../support/spline.js";
import { fcl, hasFcl } from "./fcl.js";
import { MESH_PEERS } from "./meshPeers.js";
import { ballJoint, firstImpact, jaws, ticksRoundBlows } from "./pairs.js";
import { timeRay } from "./ray.js";
import { figure, judged, milliseconds, spread, table } from "./report.js";

const FITS = [pegInBore, ballJoint, nutOnBolt, jaws, meshingGears, seatedSpline, firstImpact];
/** The peers take minutes for each pose at the largest size, so they are timed at the middle one. */
const [SIZES, PEER_SIZE] = [[5000, 50_000, 1_000_000], 50_000];
const [LEAD_IN, TICKS] = [1000, 2500];
/** A run is deterministic, so a tick's least time over these is its own cost, without the machine's interruptions. */
const RUNS = 5;
const PEER_POSES = 5;

async function bakePair(pair) {
  const body = await bakeRigid(pair.body);
  return { body, tool: pair.tool === pair.body ? body : await bakeRigid(pair.tool) };
}

function run(pair, shapes, options = {}) {
  const world = new HapticWorld();
  world.addBody(shapes.body, { material: pair.material });
  const tool = world.addTool({
    kind: "rigid",
    shape: shapes.tool,
    position: pair.path(0),
    rotation: pair.rotation,
    ...options,
  });
  return Array.from({ length: LEAD_IN + TICKS }, (_, tick) => {
    tool.setDevicePose(pair.path((tick + 1) / 1000, tool), pair.turning?.((tick + 1) / 1000));
    const time = 1000 * milliseconds(() => world.step());
    const [{ clod } = {}] = queryOf(tool).pairs.values();
    // The query measures the pose that the tick began with.
    const found = clod?.isOnField && { gap: clod.handOver.pair.nearest, pose: clod.query.pose.slice(0, 7) };
    return { time, found, isTouching: tool.isTouching, force: [...tool.force] };
  });
}

/** The ticks that count, each with its least time and its time in the last run, and the least time of a ray between the runs. */
function measure(pair, shapes, options) {
  const rays = [];
  const runs = Array.from({ length: RUNS }, () => rays.push(timeRay()) && run(pair, shapes, options));
  const ticks = runs.at(-1).map((tick, i) => ({ ...tick, least: Math.min(...runs.map((own) => own[i].time)) }));
  // The first tick places the tool, and proves on every triangle that it overlaps nothing.
  return { ticks: pair.isImpact ? ticksRoundBlows(ticks) : ticks.slice(1), ray: Math.min(...rays) };
}

async function comparePeers(pair, ticks, host) {
  const touching = ticks.filter(({ found, isTouching }) => found && isTouching);
  const chosen = Array.from(
    { length: PEER_POSES },
    (_, i) => touching[Math.floor(((i + 0.5) / PEER_POSES) * touching.length)].found,
  );
  const poses = chosen.map(({ pose }) => ({ position: [...pose.subarray(0, 3)], rotation: [...pose.subarray(3)] }));
  const peers = { exact: MESH_PEERS["three-mesh-bvh"], Rapier: MESH_PEERS.Rapier, ...(hasFcl && { FCL: fcl }) };
  const results = { Ours: { gaps: chosen.map(({ gap }) => gap), times: touching.map(({ time }) => time / 1000) } };
  for (const [name, create] of Object.entries(peers)) {
    const [peer, gaps] = [await create(pair, host), []];
    results[name] = { gaps, times: poses.map((pose) => milliseconds(() => gaps.push(peer.query(pose)))) };
    peer.dispose();
  }
  const cells = Object.entries(results).map(([name, { gaps, times }]) => {
    const error = Math.max(...gaps.map((gap, i) => Math.abs(gap - results.exact.gaps[i])));
    const time = figure(percentile(times, 0.5));
    return name === "exact" ? ["three-mesh-bvh", time] : [name, `${time} (${(1e6 * error).toFixed(1)})`];
  });
  return { Fit: pair.name, ...Object.fromEntries(cells) };
}

function rowOf(pair, shapes, { ticks, ray }) {
  const inRays = (field, fraction) =>
    percentile(
      ticks.map((tick) => tick[field]),
      fraction,
    ) / ray;
  const [high, worst] = [inRays("least", 0.99), inRays("least", 1)];
  const name = `${pair.name}, ${figure(shapes.tool.triangleCount / 1000)}k`;
  return {
    Fit: name,
    "Ray (µs)": figure(ray),
    Median: figure(inRays("least", 0.5)),
    p99: judged(`${name}, p99`, figure(high), high <= 150),
    Worst: judged(`${name}, worst`, figure(worst), worst <= 300),
    "p99 of one run": figure(inRays("time", 0.99)),
    "Largest step (N)": pair.isImpact ? "-" : largestStep(ticks.slice(LEAD_IN)).toFixed(3),
  };
}

function benchFieldBakes() {
  const meshes = [pegInBore, nutOnBolt, jaws, firstImpact].map((make) => make(100_000));
  const rows = meshes.map(({ name, body }) => {
    const { triangles } = bakeTree(body);
    let bytes = 0;
    const seconds =
      milliseconds(() => {
        bytes = buildField(triangles).byteLength;
      }) / 1000;
    return {
      "Body of": name,
      Seconds: judged(`${name}, field's bake`, figure(seconds), seconds <= 2),
      MB: judged(`${name}, field's size`, figure(bytes / 1e6), bytes <= MAX_FIELD_BYTES),
    };
  });
  table("Baking the field and shell of 100,000 triangles (targets: 2 s, 16 MB)", rows);
}

export async function benchFits(host) {
  const [rows, peerRows] = [[], []];
  for (const size of SIZES) {
    for (const make of FITS) {
      const pair = make(size);
      const shapes = await bakePair(pair);
      const result = measure(pair, shapes);
      rows.push(rowOf(pair, shapes, result));
      if (size === PEER_SIZE) peerRows.push(await comparePeers(pair, result.ticks, host));
    }
  }
  table("A whole tick in a close fit, in rays (targets: 150 at the 99th percentile, 300 at worst)", rows);
  table(
    "Our whole tick beside the peers' distance queries, at 50,000 triangles (median ms; in brackets, the largest error in µm)",
    peerRows,
  );
  const spline = seatedSpline();
  const { ticks } = measure(spline, await bakePair(spline), { contact: "lmd", cutoff: 0.0007 });
  const times = ticks.slice(LEAD_IN).map(({ time }) => time);
  const rate = 1e6 / percentile(times, 0.99);
  table('The seated spline with "lmd" (target: 1 kHz at the 99th percentile)', [
    { "Whole tick (µs)": spread(times), "Rate at p99 (Hz)": judged("seated lmd", figure(rate), rate >= 1000) },
  ]);
  benchFieldBakes();
}
