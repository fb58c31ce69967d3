import RAPIER from "@dimforge/rapier3d-compat";
import { HapticWorld } from "babylon-haptics/core";
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { ring } from "../support/meshes.js";
import { matrixOf, peerTree } from "../support/peer.js";
import { bakeRigid, ease, POINTING_DOWN, percentile, turn } from "../support/simulate.js";
import { judged, mean, milliseconds, percent, table } from "./report.js";

const TICKS = 4000;
/** The first second brings the tool into contact, and lets the engine compile. */
const LEAD_IN = 1000;
const PEER_POSES = 15;
/** Metres: Rapier looks this far for a contact, which is about as far as we do. */
const PREDICTION = 0.001;

/** The two pairs of 200,000-triangle models, each with the hand's path in seconds. */
export function ownPairs() {
  const link = ring(0.04, 0.012, 200_000, 0.15);
  return [
    {
      name: "knobbly rings, linked",
      body: link,
      tool: link,
      rotation: POINTING_DOWN,
      path: (t) => [0.04 + 0.018 * ease(t), 0.004 * Math.sin(5 * t), 0.004 * Math.sin(3 * t)],
    },
    {
      name: "spoon in cup",
      body: cup(200_000),
      tool: spoon(200_000),
      rotation: POINTING_DOWN,
      path: (t) => [0.058 * ease(t) * Math.cos(t), 0.16 - 0.035 * ease(t), 0.058 * ease(t) * Math.sin(t)],
    },
  ];
}

/** An outside model is rubbed on a turned copy of itself, 3 mm deeper than wherever the two meet. */
function selfPair([name, mesh]) {
  const path = (t, tool) => [
    0.005 * Math.sin(4 * t),
    t === 0 ? 0.101 : tool.position[1] - 0.003,
    0.005 * Math.sin(3 * t),
  ];
  return { name, body: mesh, tool: mesh, rotation: turn([1, 0.3, 0.2], 2.6), path, isOutside: true };
}

function play(pair, shapes, contact) {
  const world = new HapticWorld();
  world.addBody(shapes.body);
  const tool = world.addTool({
    kind: "rigid",
    shape: shapes.tool,
    position: pair.path(0),
    rotation: pair.rotation,
    contact,
  });
  const ticks = [];
  for (let tick = 1; tick <= TICKS; tick++) {
    tool.setDevicePose(pair.path(tick / 1000, tool));
    const time = milliseconds(() => world.step());
    if (tick > LEAD_IN && tool.isTouching)
      ticks.push({ time, position: [...tool.position], rotation: [...tool.rotation] });
  }
  return ticks;
}

function timeRapier(pair, poses) {
  const world = new RAPIER.World({ x: 0, y: 0, z: 0 });
  const [body, tool] = [pair.body, pair.tool].map((mesh) =>
    world.createCollider(RAPIER.ColliderDesc.trimesh(mesh.positions, mesh.indices)),
  );
  const times = poses.map(({ position, rotation }) => {
    tool.setTranslation(new RAPIER.Vector3(...position));
    tool.setRotation(new RAPIER.Quaternion(...rotation));
    return milliseconds(() => body.contactCollider(tool, PREDICTION));
  });
  world.free();
  return mean(times);
}

/** By three-mesh-bvh, in doubles; 0 where the meshes meet. Rapier's float32 depths are unreliable this close. */
function trueGaps(pair, poses) {
  const [body, tool] = [pair.body, pair.tool].map(peerTree);
  return poses.map(
    (pose) => body.closestPointToGeometry(tool.geometry, matrixOf(pose), {}, {}, 0, 0.002)?.distance ?? 0.002,
  );
}

export async function benchGrasp(models) {
  await RAPIER.init();
  const rows = [];
  for (const pair of [...ownPairs(), ...models.map(selfPair)]) {
    const body = await bakeRigid(pair.body);
    const shapes = { body, tool: pair.tool === pair.body ? body : await bakeRigid(pair.tool) };
    const ticks = play(pair, shapes, "clod");
    if (ticks.length < PEER_POSES) continue;
    const times = ticks.map(({ time }) => time);
    const poses = Array.from(
      { length: PEER_POSES },
      (_, i) => ticks[Math.floor(((i + 0.5) * ticks.length) / PEER_POSES)],
    );
    const peerTime = timeRapier(pair, poses);
    const ratio = peerTime / mean(times);
    const gaps = trueGaps(pair, poses).map((gap) => gap / Math.min(body.radius, shapes.tool.radius));
    rows.push({
      Pair: pair.name,
      "Our tick, mean / p99 (ms)": `${mean(times).toFixed(2)} / ${percentile(times, 0.99).toFixed(2)}`,
      "Exact mode (ms)": mean(play(pair, shapes, "exact").map(({ time }) => time)).toFixed(2),
      "Rapier (ms)": peerTime.toFixed(1),
      "Times faster": judged(pair.name, ratio.toFixed(0), ratio >= 30 || pair.isOutside),
      "True gap / radius": judged(
        pair.name,
        `${percent(Math.min(...gaps), 2)} to ${percent(Math.max(...gaps), 2)}`,
        Math.min(...gaps) > 0 && Math.max(...gaps) <= 0.025,
      ),
    });
  }
  table("A whole grasp tick in sliding contact, against Rapier's contactCollider (target: 30 times)", rows);
}
