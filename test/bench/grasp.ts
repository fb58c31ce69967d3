import { HapticWorld } from "babylon-haptics/core";
import { bakeRigid, percentile, queryOf } from "../support/simulate.js";
import { MESH_PEERS, REACH } from "./meshPeers.js";
import { ballJoint, firstImpact, jaws, linkedRings, outsidePairs, spoonInCup, ticksRoundBlows } from "./pairs.js";
import { figure, judged, mean, milliseconds, percent, plot, spread, table } from "./report.js";

/** The first second brings the tool into contact, and lets the engine compile. */
const [LEAD_IN, TICKS] = [1000, 3000];

/** A peer is timed on as many of our poses as it gets through in this many milliseconds, and on at least this many. */
const [PEER_TIME, FEWEST_POSES] = [2000, 5];
/** Each pose is this far round the list from the last, so that any number of them are spread over the whole run. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Times each tick, and the contact query inside it. */
export function play(pair, shapes, contact) {
  const world = new HapticWorld();
  world.addBody(shapes.body);
  const tool = world.addTool({
    kind: "rigid",
    shape: shapes.tool,
    position: pair.path(0),
    rotation: pair.rotation,
    contact,
  });
  const contacts = queryOf(tool);
  const answer = contacts.answer.bind(contacts);
  let query = 0;
  contacts.answer = (request, report) => {
    query = milliseconds(() => answer(request, report));
  };
  const ticks = Array.from({ length: LEAD_IN + TICKS }, (_, tick) => {
    tool.setDevicePose(pair.path((tick + 1) / 1000, tool), pair.turning?.((tick + 1) / 1000));
    const time = milliseconds(() => world.step());
    const { position, rotation, isTouching } = tool;
    return { time, query, tests: contacts.tests, isTouching, position: [...position], rotation: [...rotation] };
  }).slice(LEAD_IN);
  return pair.isImpact ? ticksRoundBlows(ticks) : ticks.filter(({ isTouching }) => isTouching);
}

async function timePeer(create, pair, ticks, host) {
  const peer = await create(pair, host);
  const [times, gaps] = [[], []];
  peer.query(ticks[0]);
  for (
    let spent = 0;
    times.length < ticks.length && (spent < PEER_TIME || times.length < FEWEST_POSES);
    spent += times.at(-1)
  ) {
    const pose = ticks[Math.floor(((times.length * GOLDEN) % 1) * ticks.length)];
    times.push(milliseconds(() => gaps.push(peer.query(pose))));
  }
  peer.dispose();
  return { times, gaps: gaps.map((gap) => gap ?? REACH) };
}

async function measure(pair, host) {
  const body = await bakeRigid(pair.body);
  const shapes = { body, tool: pair.tool === pair.body ? body : await bakeRigid(pair.tool) };
  const ticks = play(pair, shapes, "clod");
  if (ticks.length < FEWEST_POSES) return undefined;
  const exact = play(pair, shapes, "exact").map(({ time }) => time);
  const peers = {};
  for (const [name, create] of Object.entries(MESH_PEERS)) peers[name] = await timePeer(create, pair, ticks, host);
  // three-mesh-bvh measures in doubles, and gives 0 where the meshes meet.
  const gaps = peers["three-mesh-bvh"].gaps.map((gap) => gap / Math.min(body.radius, shapes.tool.radius));
  return { pair, shapes, ticks, times: ticks.map(({ time }) => time), exact, peers, gaps };
}

function rowOf({ pair, shapes, times, exact, peers, gaps }) {
  const lead = Math.min(...Object.values(peers).map((peer) => mean(peer.times))) / mean(times);
  const truth = peers["three-mesh-bvh"].gaps;
  const errorOf = (name) => {
    const errors = peers[name].gaps.slice(0, truth.length).map((gap, i) => Math.abs(gap - truth[i]));
    return (1000 * percentile(errors, 0.5)).toFixed(2);
  };
  const [least, most] = [Math.min(...gaps), Math.max(...gaps)];
  return {
    Pair: pair.name,
    Triangles: `${figure(shapes.tool.triangleCount / 1000)}k on ${figure(shapes.body.triangleCount / 1000)}k`,
    "Our whole tick": spread(times),
    '"exact"': spread(exact),
    ...Object.fromEntries(Object.entries(peers).map(([name, peer]) => [name, spread(peer.times)])),
    "Error of Rapier, Havok (mm)": ["Rapier", "Havok"].map(errorOf).join(", "),
    "Lead over the best peer": judged(`${pair.name} lead`, figure(lead), lead > 1),
    "True gap / radius": judged(
      `${pair.name} gap`,
      pair.isImpact ? `from ${percent(least, 2)}` : `${percent(least, 2)} to ${percent(most, 2)}`,
      least > 0 && (most <= 0.025 || pair.isImpact),
    ),
  };
}

export async function benchGrasp(host) {
  const sizes = [2000, 50_000, 200_000, 1_000_000];
  const makers = [
    ...sizes.map((triangles) => () => linkedRings(triangles)),
    jaws,
    () => spoonInCup(200_000),
    () => ballJoint(50_000),
    () => firstImpact(200_000),
    ...outsidePairs(host.models).map((pair) => () => pair),
  ];
  const results = [];
  for (const make of makers) results.push(await measure(make(), host));
  table("A whole grasp tick, against the peers' nearest-point queries (ms)", results.filter(Boolean).map(rowOf));
  for (const [i, size] of sizes.entries()) {
    const { times, exact, peers } = results[i];
    const lines = {
      "Our whole tick": times,
      '"exact"': exact,
      ...Object.fromEntries(Object.entries(peers).map(([name, peer]) => [name, peer.times])),
    };
    for (const [name, own] of Object.entries(lines)) plot("grasp", name, size, 1000 * mean(own));
  }
  const [, middling, large, largest, teeth, stirred] = results;
  const overRapier = ({ pair, peers, times }) => {
    const lead = mean(peers.Rapier.times) / mean(times);
    return judged(`${pair.name}, times faster than Rapier`, figure(lead), lead >= 100);
  };
  const growth = mean(largest.times) / mean(middling.times);
  const rate =
    1000 /
    percentile(
      teeth.ticks.map(({ query }) => query),
      0.99,
    );
  table("Grasp targets", [
    {
      "Rings over Rapier (100x)": overRapier(large),
      "Spoon over Rapier (100x)": overRapier(stirred),
      "A million over 50,000 (1.5x)": judged("grasp growth", figure(growth), growth <= 1.5),
      "Jaws' query at p99 (2,000 Hz)": judged("jaws' rate", figure(rate), rate >= 2000),
    },
  ]);
}
