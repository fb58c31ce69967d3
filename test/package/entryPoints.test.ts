import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { buildModules, esbuildPlugins } from "../../scripts/bundling.mjs";
import { ENTRY_POINTS } from "../../scripts/project.mjs";
import { binaryStl, gltf, obj } from "../support/modelFiles.js";
import { nifti } from "../support/scanFiles.js";
import { createScene } from "../support/scenes.js";
import { serializeFullScene } from "./alone/fullScene.js";

const BLOCK = { meshes: ["block"], hardness: [0.4] };

let folder = "";
beforeAll(async () => {
  // Inside the project, so that the built files find its libraries.
  mkdirSync(".cache", { recursive: true });
  folder = mkdtempSync(resolve(".cache/entryPoints-"));
  await buildModules({
    entryPoints: ENTRY_POINTS,
    outdir: folder,
    splitting: true,
    plugins: await esbuildPlugins(false),
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Babylon registers its classes as they are imported, so only a fresh process shows what an entry point lacks. */
async function runAlone(job, name = "", contents = undefined) {
  if (contents) writeFileSync(join(folder, name), contents);
  const command = ["test/package/alone/run.mjs", folder, job, join(folder, name)];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("models alone opens a .babylon file with materials, textures, animations and every plain kind of mesh", async () => {
  expect(await runAlone("models", "a.babylon", JSON.stringify(serializeFullScene(createScene())))).toEqual({
    meshes: ["block", "goldberg", "ground", "instance", "lines", "moving"],
    hardness: [0.4],
    notices: [expect.stringContaining('material "fur" is left out'), expect.stringContaining("physics")],
  });
});

test.each([
  ["a.obj", obj, ["box"]],
  ["a.stl", binaryStl, ["stlmesh"]],
  [
    "a.gltf",
    JSON.stringify({
      ...gltf(),
      nodes: [0, 1].map((i) => ({ name: `box${i}`, mesh: 0 })),
      scenes: [{ nodes: [0, 1] }],
    }),
    ["box0", "box1"],
  ],
])("models alone opens %s", async (name, contents, meshes) => {
  expect(await runAlone("models", name, contents)).toEqual({ meshes, hardness: [], notices: [] });
});

test("the main entry point alone saves and restores a proxy", async () => {
  expect(await runAlone("index")).toEqual(BLOCK);
});

test("what gltf-export alone saves is restored by gltf alone, and by models alone", async () => {
  await runAlone("gltf-export", "block.glb");
  expect(await runAlone("gltf", "block.glb")).toEqual(BLOCK);
  expect(await runAlone("models", "block.glb")).toEqual({ ...BLOCK, notices: [] });
});

test("scans alone reads a scan", async () => {
  expect(await runAlone("scans", "a.nii", nifti())).toEqual({ millimetres: [32, 64, 48] });
});
