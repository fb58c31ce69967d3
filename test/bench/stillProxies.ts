import { setTimeout as sleep } from "node:timers/promises";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { box } from "../support/meshes.js";
import { figure, judged, milliseconds, table } from "./report.js";
import { emptyScene, enableAtHand } from "./stage.js";

const COUNT = 5000;
const [WARM_FRAMES, FRAMES] = [100, 200];

/** Each makes the part with that number, from the first of them. */
const LAYOUTS = {
  Meshes: (first) => first.clone("part"),
  Instances: (first) => first.createInstance("part"),
  "Frozen instances": (first) => first.createInstance("part"),
  "Frozen meshes, out of view": (first) => first.clone("part"),
  "Meshes below nodes": (first) => {
    const node = new TransformNode("part", first.getScene());
    first.clone("mesh", node);
    return node;
  },
};

function furnish(layout) {
  const scene = emptyScene();
  const first = meshFrom(scene, "first", box(0.01, 0.01, 0.01));
  const parts = Array.from({ length: COUNT }, (_, i) => {
    const part = LAYOUTS[layout](first);
    part.position.set(0.02 * (i % 70) - 0.7, 0.02 * Math.floor(i / 70) - 0.7, layout.endsWith("view") ? -3 : 1);
    if (layout.startsWith("Frozen")) part.freezeWorldMatrix();
    return part;
  });
  return { scene, parts };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Two equal scenes are drawn by turns, so that the machine's changes of pace fall on both. */
export async function benchStillProxies() {
  const rows = [];
  for (const layout of Object.keys(LAYOUTS)) {
    const [plain, felt] = [furnish(layout), furnish(layout)];
    const haptics = await enableAtHand(felt.scene);
    for (const part of felt.parts) new HapticProxy(part);
    await haptics.whenReadyAsync();
    const times = [[], []];
    for (let frame = 0; frame < WARM_FRAMES + FRAMES; frame++, await sleep(2))
      for (const [i, { scene }] of [plain, felt].entries()) times[i].push(milliseconds(() => scene.render()));
    const [without, withProxies] = times.map((own) => median(own.slice(WARM_FRAMES)));
    const ratio = withProxies / without;
    rows.push({
      Scene: layout,
      "Without haptics (ms)": figure(without),
      "With (ms)": figure(withProxies),
      Ratio: judged(`still ${layout}`, `${ratio.toFixed(2)}x`, ratio <= 1.3),
    });
    await haptics.dispose();
    for (const { scene } of [plain, felt]) scene.getEngine().dispose();
  }
  table("The median frame with 5,000 still proxies, under NullEngine (target: 1.3x)", rows);
}
