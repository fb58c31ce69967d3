import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { bakeShape } from "babylon-haptics/core";
import { build } from "esbuild";
import { readBakedFile, readRecord, writeBakedFile, writeRecord } from "../../src/plugin/runtime/bake/bakedFile.js";
import { keyOf } from "../../src/plugin/runtime/bake/shapeLibrary.js";
import { bytesOfBoxes } from "../support/boxAccuracy.js";
import { ball } from "../support/meshes.js";
import { judged, table } from "./report.js";

/** On Linux, `maxRSS` starts at the parent's size. */
function peakBytes() {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** Runs in a process of its own, so that its peak memory is the bake's. */
export async function bakeAlone(triangles) {
  await bakeShape(ball(0.05, 5000, 0.02), { tools: ["rigid"] });
  const before = process.memoryUsage().rss;
  const given = ball(0.05, triangles, 0.02);
  const mesh = { positions: Float64Array.from(given.positions), indices: Uint32Array.from(given.indices) };
  const start = performance.now();
  const shape = await bakeShape(mesh);
  const bakeTime = performance.now() - start;
  const peak = peakBytes() - before;
  const file = writeBakedFile(new Map([[keyOf(mesh), writeRecord(keyOf(mesh), shape)]]));
  const loading = performance.now();
  const key = keyOf(mesh);
  await readRecord(key, (await readBakedFile(file)).get(key), true);
  const boxBytes = bytesOfBoxes(shape);
  console.log(
    JSON.stringify({
      bakeTime,
      loadTime: performance.now() - loading,
      peak,
      bytes: shape.byteLength - shape.field.byteLength,
      boxBytes,
    }),
  );
}

const APP = `
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import "@babylonjs/core/Materials/standardMaterial.js";
const scene = new Scene(new Engine(document.querySelector("canvas")));
new ArcRotateCamera("camera", 0, 1, 3, undefined, scene);
const box = CreateBox("box");`;
const HAPTICS = `
import { enableHaptics, HapticProxy } from "./dist/index.js";
new HapticProxy(box);
await enableHaptics(scene);`;

/** Of all that the page loads at its start. Babylon fetches its shaders and the like later, in either app. */
async function gzippedBytes(contents) {
  const options = {
    bundle: true,
    minify: true,
    splitting: true,
    format: "esm",
    outdir: "out",
    write: false,
    metafile: true,
  };
  const { outputFiles, metafile } = await build({
    ...options,
    stdin: { contents, resolveDir: "." },
    logLevel: "error",
  });
  const loaded = new Set(["out/stdin.js"]);
  for (const name of loaded)
    for (const { path, kind } of metafile.outputs[name].imports) if (kind === "import-statement") loaded.add(path);
  const files = outputFiles.filter(({ path }) => [...loaded].some((name) => path.replaceAll("\\", "/").endsWith(name)));
  return gzipSync(Buffer.concat(files.map((file) => file.contents))).length;
}

export async function benchStorage(program) {
  const counts = [100_000, 1_000_000];
  const [small, large] = counts.map((count) =>
    JSON.parse(String(execFileSync(process.execPath, [fileURLToPath(program), "--bake-alone", String(count)]))),
  );
  table(
    "Baking a bumpy ball for all tools, and loading it (targets: 5 s, 20x faster, 150 bytes a triangle)",
    [small, large].map(({ bakeTime, loadTime, peak, bytes, boxBytes }, i) => ({
      Triangles: counts[i],
      "Bake (s)": judged("bake time", (bakeTime / 1000).toFixed(2), i > 0 || bakeTime < 5000),
      "Load and check (ms)": loadTime.toFixed(0),
      "Times faster": judged("loading", (bakeTime / loadTime).toFixed(0), bakeTime / loadTime >= 20),
      "Peak memory (MB)": (peak / 1e6).toFixed(0),
      "Bytes a triangle": judged(
        "baked size",
        ((bytes - boxBytes) / counts[i]).toFixed(0),
        bytes - boxBytes <= 150 * counts[i],
      ),
      "Boxes (MB)": judged("boxes' size", (boxBytes / 1e6).toFixed(2), boxBytes <= 4e6),
    })),
  );
  const growth = (name, most) =>
    judged(`growth of ${name}`, (large[name] / small[name]).toFixed(1), large[name] / small[name] <= most);
  execFileSync(process.execPath, ["scripts/build.mjs"]);
  const added = (await gzippedBytes(APP + HAPTICS)) - (await gzippedBytes(APP));
  table("Ten times the triangles, and the size of the plugin", [
    {
      "Time (target 13x)": growth("bakeTime", 13),
      "Peak memory (11x)": growth("peak", 11),
      "Baked size (11x)": growth("bytes", 11),
      "Added to an app, gzipped (150 kB)": judged("plugin size", (added / 1000).toFixed(1), added < 150_000),
    },
  ]);
}
