import { bakeShape } from "babylon-haptics/core";
import { MeshBVH } from "three-mesh-bvh";
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { Piece } from "../../src/plugin/collision/haptic-box/boxLayout.js";
import { bytesOfBoxes, compareBoxes } from "../support/boxAccuracy.js";
import { ball, ring } from "../support/meshes.js";
import { peerGeometry } from "../support/peer.js";
import { percentile } from "../support/simulate.js";
import { judged, milliseconds, percent, table } from "./report.js";

/** Seconds for each stage, where three-mesh-bvh takes 0.1 s; so, as multiples of its time. The field's 2 s are in the CLODs' stage. */
const TARGETS = { tree: 5, clods: 70, boxes: 100 };

export function ownModels() {
  return [
    ["cup", cup(100_000)],
    ["spoon", spoon(100_000)],
    ["bumpy ball", ball(0.05, 100_000, 0.02)],
    ["knobbly ring", ring(0.04, 0.012, 100_000, 0.15)],
  ];
}

export async function benchBaking(models) {
  const [timeRows, boxRows] = [[], []];
  const own = ownModels();
  await bakeShape(ball(0.05, 20_000, 0.02));
  for (const model of [...own, ...models]) {
    const [name, mesh] = model;
    const isOutside = !own.includes(model);
    const peerTime = percentile(
      [0, 1, 2].map(() => peerGeometry(mesh)).map((geometry) => milliseconds(() => new MeshBVH(geometry))),
      0.5,
    );
    const row = { Model: name, Triangles: mesh.indices.length / 3, "three-mesh-bvh (s)": (peerTime / 1000).toFixed(3) };
    let start = performance.now();
    const shape = await bakeShape(mesh, {
      onProgress: (stage, fraction) => {
        if (fraction < 1) return;
        const time = performance.now() - start;
        const text = `${(time / 1000).toFixed(2)} s, ${(time / peerTime).toFixed(1)}x`;
        row[`${stage} (target ${TARGETS[stage]}x)`] = judged(
          `${name} ${stage}`,
          text,
          time / peerTime <= TARGETS[stage] || isOutside,
        );
        start = performance.now();
      },
    });
    timeRows.push({ ...row, "Whole shape (MB)": (shape.byteLength / 1e6).toFixed(1) });
    const bytes = bytesOfBoxes(shape);
    const { error, hits, answered } = compareBoxes(shape, mesh, 20_000);
    const hasTarget = name === "cup" || name === "spoon";
    boxRows.push({
      Model: name,
      Pieces: shape.boxes.pieces.length / Piece.stride,
      MB: judged(`${name} boxes`, (bytes / 1e6).toFixed(2), bytes <= 4e6),
      "Hits answered by a box": judged(
        `${name}'s hits`,
        percent(answered / hits, 0),
        answered >= 0.8 * hits || !hasTarget,
      ),
      "Largest error": judged(`${name} box error`, error.toExponential(0), error < 1e-6),
    });
  }
  table("Baking, as multiples of three-mesh-bvh's build", timeRows);
  table("Haptic boxes against exact rays (errors are fractions of the radius)", boxRows);
}
