import { HapticWorld } from "babylon-haptics/core";
import { spoon } from "../../assets/shapes/spoon.js";
import { GapField, sharedGapField, TILE, WINDOW, WINDOW_STRIDE } from "../../src/plugin/collision/texture/gapField.js";
import { ball, joined, ridgedSheet, sheet, shifted } from "../support/meshes.js";
import { bakeRigid, ease, percentile, queryOf } from "../support/simulate.js";
import { judged, mean, milliseconds, table } from "./report.js";

const LEAD_IN = 500;
const TICKS = 3000;
const CONTACTS = 5;

const waves = { texture: { pattern: "waves", size: 0.002, height: 3e-4 } };
const ownDetail = { texture: { pattern: "mesh", size: 0.002 } };

function pairs() {
  const feet = Array.from({ length: CONTACTS }, (_, i) => {
    const angle = (2 * Math.PI * i) / CONTACTS;
    return shifted(ball(0.006, 4000), [0.02 * Math.cos(angle), 0.006, 0.02 * Math.sin(angle)]);
  });
  return [
    ["five ridged feet on stone", joined(...feet), waves, sheet(0.3), "stone"],
    ["spoon on sandpaper", spoon(100_000), undefined, sheet(0.3), "sandpaper"],
    ["ridged meshes", ridgedSheet(0.03, 0.002, 5e-4, -1), ownDetail, ridgedSheet(0.15, 0.002, 5e-4, 1), ownDetail],
  ];
}

/** Rubs in a circle at 0.05 m/s. */
function rub(shape, material, ground, groundMaterial) {
  const world = new HapticWorld();
  world.addBody(ground, { material: groundMaterial });
  const rest = -shape.triangles.boxes[1];
  const tool = world.addTool({ kind: "rigid", shape, material, position: [0.02, rest + 0.003, 0] });
  const contacts = queryOf(tool);
  const [times, windows] = [[], []];
  for (let tick = 0; tick < LEAD_IN + TICKS; tick++) {
    const angle = tick / 400;
    tool.setDevicePose([0.02 * Math.cos(angle), rest + 0.003 - 0.005 * ease(tick / 200), 0.02 * Math.sin(angle)]);
    const time = milliseconds(() => world.step());
    if (tick < LEAD_IN) continue;
    times.push(time);
    windows.push(contacts.pairs.values().next().value.texture.windowCount);
  }
  return { times, windows: mean(windows) };
}

function kernelMicroseconds(field) {
  const tool = new Float32Array(WINDOW * WINDOW_STRIDE).map((_, i) => Math.sin(i));
  const body = new Float32Array(TILE * TILE).map((_, i) => Math.cos(i));
  field.terms.set([20, 60, 3, 0.96, 0.28, 0, 0.28, -0.96, 0, 0.01, 0.02, -1]);
  const batch = () => {
    for (let i = 0; i < 1000; i++) field.measure(tool, body);
  };
  return percentile(
    Array.from({ length: 9 }, () => milliseconds(batch)),
    0.5,
  );
}

export async function benchTexture() {
  const rows = [];
  const field = sharedGapField();
  const { kernel } = field;
  for (const [name, mesh, material, ground, groundMaterial] of pairs()) {
    const scene = [await bakeRigid(mesh), material, await bakeRigid(ground), groundMaterial];
    rub(...scene);
    const { times, windows } = rub(...scene);
    field.kernel = undefined;
    const scalar = rub(...scene);
    field.kernel = kernel;
    const rate = 1000 / mean(times);
    rows.push({
      Pair: name,
      Windows: windows.toFixed(1),
      "Tick, mean / p99 (ms)": `${mean(times).toFixed(2)} / ${percentile(times, 0.99).toFixed(2)}`,
      "Rate (Hz)": judged(name, rate.toFixed(0), rate >= 1000 || rows.length > 0),
      "Without SIMD (Hz)": (1000 / mean(scalar.times)).toFixed(0),
    });
  }
  table(`A whole textured tick, with windows of ${WINDOW} by ${WINDOW} samples (target: 1,000 Hz with five)`, rows);
  const [simd, scalar] = [true, false].map((useSimd) => kernelMicroseconds(new GapField(useSimd)));
  table("The gap kernel, for one window", [
    { "SIMD (µs)": simd.toFixed(1), "TypeScript (µs)": scalar.toFixed(1), "Times faster": (scalar / simd).toFixed(1) },
  ]);
}
