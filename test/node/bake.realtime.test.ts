import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HapticProxy } from "babylon-haptics";
import { loadModelAsync } from "babylon-haptics/models";
import { afterAll, describe, expect, test } from "vitest";
import { compileForNode } from "../../scripts/bundling.mjs";
import { dracoGltf, folderOf, gltf, meshoptGltf, obj } from "../support/modelFiles.js";
import { at, createScene, enabled, press } from "../support/scenes.js";

const program = await compileForNode("src/plugin/node/cli.ts");
const folder = mkdtempSync(join(tmpdir(), "haptics-bake-"));
afterAll(() => rmSync(folder, { recursive: true }));

function bake(name, contents, ...flags) {
  if (contents) writeFileSync(join(folder, name), typeof contents === "string" ? contents : JSON.stringify(contents));
  return spawnSync(process.execPath, [program, "bake", name, ...flags], { cwd: folder, encoding: "utf8" });
}
const read = (name) => readFileSync(join(folder, name));

/** Loads a model and a baked file as an app would. */
async function open(name, baked, { isRightHanded, arrange = () => {} } = {}) {
  const stage = await enabled(createScene(isRightHanded));
  const { root } = await loadModelAsync(stage.scene, name, folderOf({ [name]: read(name) }));
  arrange(root);
  const proxy = new HapticProxy(root);
  const count = await stage.haptics.loadBakedAsync(baked);
  await stage.haptics.whenReadyAsync();
  return { ...stage, count, state: proxy.bakeState };
}

test("a baked model is loaded in place of baking, wherever it stands", async () => {
  copyFileSync("assets/cup.glb", join(folder, "cup.glb"));
  const { status, stdout, stderr } = bake("cup.glb", undefined, "--tools", "rigid", "--scale", "0.37");
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/Wrote cup.bhbake/),
    expect.stringMatching(/tree baked\n.*clods baked/),
  ]);
  const arrange = (root) => {
    root.scaling.scaleInPlace(0.37);
    root.rotate(at(1, 2, 3), 0.7).position.set(31.4, -2, 7);
  };
  expect((await open("cup.glb", read("cup.bhbake"), { arrange })).state).toMatchObject({
    origin: "file",
    stage: "clods",
  });
});

describe("a file that is not sound is not trusted, and the mesh is baked", () => {
  const { status } = bake("box.obj", obj, "--right-handed");
  const good = read("box.bhbake");
  const flipped = (at) =>
    Buffer.from(good).fill(good.at(at) ^ 1, (at + good.length) % good.length, ((at + good.length) % good.length) + 1);
  test.each([
    ["sound", good, undefined, "file"],
    ["truncated", good.subarray(0, -9), /cut short/, "bake"],
    ["corrupt in its index", flipped(20), /index's checksum is wrong/, "bake"],
    ["corrupt in a shape", flipped(-200), /baked again: its checksum is wrong/, "bake"],
    ["newer", Buffer.from(good).fill(2, 4, 5), /version 2, and this release reads version 1/, "bake"],
    ["a web page", Buffer.from("<!doctype html>"), /not a baked file/, "bake"],
  ])("%s", async (_, bytes, message, origin) => {
    const stage = await open("box.obj", bytes, { isRightHanded: true });
    expect([status, stage.state.origin, stage.errors]).toEqual([
      0,
      origin,
      message ? [expect.stringMatching(message)] : [],
    ]);
    expect((await press(stage, at(0, 0, 0))).y).toBeCloseTo(1, 2);
  });

  test("stale", async () => {
    writeFileSync(join(folder, "taller.obj"), obj.replace(/^(v \S+) 0 /gm, "$1 0.01 "));
    const stage = await open("taller.obj", good, { isRightHanded: true });
    expect([stage.count, stage.state.origin]).toEqual([1, "bake"]);
    expect((await press(stage, at(0, 0.01, 0))).y).toBeCloseTo(1, 2);
  });
});

test("Draco and meshopt are decoded, and saved proxies are what is baked", async () => {
  const summary = "Shape 1: 12 triangles, radius 0.18708\n";
  for (const json of [await dracoGltf(), await meshoptGltf()])
    expect(bake("packed.gltf", json).stdout).toContain(summary);
  const json = { ...gltf(), extensionsUsed: ["BHAP_proxy"], scenes: [{ nodes: [0, 1] }] };
  json.nodes.push({ mesh: 0, scale: [2, 2, 2], extensions: { BHAP_proxy: { version: 1 } } });
  expect(bake("saved.gltf", json).stdout).toMatch(/^Shape 1: 12 triangles, radius 0.37417\nWrote/);
});

test("a failure names its cause, and leaves every file as it was", () => {
  bake("kept.obj", obj);
  const [kept, files] = [read("kept.bhbake"), readdirSync(folder)];
  for (const [result, message] of [
    [bake("kept.obj", obj.replace(/^v .*/gm, "v 0 0 0")), /kept.obj cannot be baked: .*zero area/],
    [bake("kept.obj", obj, "--out", "kept.obj"), /kept.obj cannot be written: it exists, and is not a baked file/],
    [bake("absent.obj"), /absent.obj cannot be read: there is no such file/],
    [bake("kept.obj", obj, "--tools", "spoon"), /--tools must be one of/],
  ]) {
    expect([result.status, result.stderr]).toEqual([1, expect.stringMatching(message)]);
  }
  expect([read("kept.bhbake"), String(read("kept.obj")), readdirSync(folder)]).toEqual([kept, obj, files]);
});
