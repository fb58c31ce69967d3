import "@babylonjs/core/Culling/Octrees/octreeSceneComponent.js";
import { Ray as BabylonRay } from "@babylonjs/core/Culling/ray.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 as BabylonVector } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Materials/standardMaterial.js";
import { Scene } from "@babylonjs/core/scene.js";
import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { FrontSide, Ray as PeerRay, Quaternion, Vector3 } from "three";
import { BoxSampler } from "../../src/plugin/collision/haptic-box/boxSampler.js";
import { Ray } from "../../src/plugin/geometry/ray.js";
import { meshFrom } from "../support/babylonMesh.js";
import { fastestPeerTree, peerRay } from "../support/peer.js";
import { percentile } from "../support/simulate.js";
import { RAY_HEIGHT as HEIGHT, RAY_LENGTH as LENGTH } from "./ray.js";
import { figure, judged, percent, plot, spread, table } from "./report.js";
import { RADIUS, ShortTimes, STROKED_SIZES, stroke, strokedBall } from "./strokes.js";

const [TICKS, ROUNDS, PICKS] = [10_000, 6, 300];
/** Metres: how deep the line's handle is. */
const DEPTH = 0.002;

async function createCase(triangles, scene) {
  const mesh = strokedBall(triangles);
  const shape = await bakeShape(mesh);
  const world = new HapticWorld();
  world.addBody(shape);
  // Babylon picks fastest from an octree of submeshes. In the tree's order, each submesh is a compact patch.
  const drawn = meshFrom(scene, "ball", shape.triangles);
  drawn.subdivide(Math.ceil(Math.sqrt(triangles)));
  drawn.createOrUpdateSubmeshesOctree(16, 4);
  const times = Object.fromEntries(["box", "tree", "tick", "ray", "pick"].map((name) => [name, new ShortTimes()]));
  return { triangles, shape, world, drawn, peer: fastestPeerTree(mesh), times, errors: [], rays: 0 };
}

function play(entry, round) {
  const { shape, world, drawn, peer, times } = entry;
  const isSingly = round === ROUNDS - 1;
  const steps = stroke(round, TICKS).map((out) => ({
    origin: out.map((value) => value * (RADIUS + HEIGHT)),
    direction: out.map((value) => -value),
    position: out.map((value) => value * (RADIUS - DEPTH)),
  }));
  const turned = new Quaternion();
  for (const [i, step] of steps.entries()) {
    const [from, to] = [steps[i - 1]?.direction ?? [0, 0, 1], step.direction].map((way) => new Vector3(...way));
    step.rotation = turned.premultiply(new Quaternion().setFromUnitVectors(from, to)).toArray();
  }
  const [ray, sampler, theirs] = [new Ray(), new BoxSampler(), new PeerRay()];
  const askBoxes = ({ origin, direction }, isByTree = false) => {
    for (let axis = 0; axis < 3; axis++) {
      ray.origin[axis] = origin[axis];
      ray.direction[axis] = direction[axis];
    }
    ray.distance = LENGTH;
    if (isByTree ? ray.cast(shape.triangles) : sampler.cast(ray, shape.triangles, shape.boxes))
      ray.orientNormal(shape.triangles);
  };
  const askPeer = ({ origin, direction }) => {
    theirs.origin.fromArray(origin);
    theirs.direction.fromArray(direction);
    peer.raycastFirst(theirs, FrontSide, 0, LENGTH);
  };
  const pick = ({ origin, direction }) =>
    drawn.intersects(new BabylonRay(BabylonVector.FromArray(origin), BabylonVector.FromArray(direction), LENGTH));
  const tool = world.addTool({ kind: "line", position: steps[0].origin, rotation: steps[0].rotation });
  times.box.run(steps, askBoxes, isSingly);
  times.tree.run(steps, (step) => askBoxes(step, true), isSingly);
  times.ray.run(steps, askPeer, isSingly);
  times.tick.run(steps, ({ position, rotation }) => world.step(tool.setDevicePose(position, rotation)), isSingly);
  times.pick.run(steps.slice(0, PICKS), pick, isSingly);
  if (!tool.isTouching || !pick(steps[0]).hit) throw new Error("the line or the pick missed the ball");
  world.removeTool(tool);
  for (const step of steps.filter((_, i) => i % 20 === 0)) {
    entry.rays++;
    askBoxes(step);
    if (sampler.piece >= 0)
      entry.errors.push(Math.abs(ray.distance - peerRay(peer, step.origin, step.direction).distance) / RADIUS);
  }
}

export async function benchLine() {
  const scene = new Scene(new NullEngine());
  const cases = [];
  for (const triangles of STROKED_SIZES) cases.push(await createCase(triangles, scene));
  for (let round = 0; round < ROUNDS; round++) for (const entry of cases) play(entry, round);
  scene.getEngine().dispose();
  const rows = cases.map(({ triangles, times: { box, tree, tick, ray, pick }, errors, rays }) => {
    const lines = { "Haptic boxes": box, "Our whole tick": tick, "three-mesh-bvh": ray, "Babylon's picking": pick };
    for (const [name, { mean }] of Object.entries(lines)) plot("line", name, triangles, mean);
    const [lead, cost] = [ray.mean / box.mean, tick.mean / ray.mean];
    const growth = box.mean / cases[0].times.box.mean;
    return {
      Triangles: figure(triangles),
      "Box query": judged(
        "box query's p99",
        spread(box.singles),
        percentile(box.singles, 0.99) < percentile(ray.singles, 0.99),
      ),
      "Over our own tree": figure(tree.mean / box.mean),
      raycastFirst: spread(ray.singles),
      "Babylon's picking": spread(pick.singles),
      "Means of box, ray and tick": [box, ray, tick].map(({ mean }) => figure(mean)).join(", "),
      "Lead of boxes": judged(`box lead at ${triangles}`, figure(lead), lead >= 5),
      "Cost over 2,000's": judged("box growth", figure(growth), growth <= 1.5),
      "Our whole tick": spread(tick.singles),
      "Tick over one ray": judged(`line tick at ${triangles}`, figure(cost), cost <= 2),
      "Boxes answered": percent(errors.length / rays, 0),
      "Largest error / radius": Math.max(0, ...errors).toExponential(0),
    };
  });
  table(
    "A line stroking a bumpy ball (µs; targets: a lead of 5, a flat cost, a p99 under the peer's, and a tick of two rays)",
    rows,
  );
}
