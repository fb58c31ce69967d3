import { readFile } from "node:fs/promises";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { readCursor, serveSource } from "../support/demo.js";
import { binaryStl, dracoGltf, gltf, meshoptGltf, obj } from "../support/modelFiles.js";

const MARKUP = "<img src=x onerror=alert(1)>";

let [browser, demo, page, problems] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveSource()];
  ({ page, problems } = await openPage(browser, `${demo.url}#sandbox`, { viewport: { width: 1400, height: 900 } }));
  await whenShowing("cup.glb");
});
// The Inspector's own components draw warnings from React's development build.
afterEach(() => expect(problems.splice(0).filter((problem) => !/React|"key" prop|%s/.test(problem))).toEqual([]));
afterAll(() => Promise.all([browser.close(), demo.close()]));

async function whenShowing(name) {
  await page.locator("#model-name", { hasText: name }).waitFor();
  await page.locator("#hint", { hasText: /Press on the model|turn on Touchable/ }).waitFor();
}

const choose = (name, contents) => {
  const buffer = Buffer.from(
    typeof contents === "string" || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
  );
  return page.setInputFiles("#files", { name, mimeType: "application/octet-stream", buffer });
};
const open = (name, contents) => choose(name, contents).then(() => whenShowing(name));
const button = (name) => page.getByRole("button", { name, exact: true });
const control = (label, kind) =>
  page
    .locator("div")
    .filter({ has: page.getByText(label, { exact: true }) })
    .filter({ has: page.locator(kind) })
    .last()
    .locator(kind);
const newtons = () => expect.poll(async () => (await readCursor(page)).newtons);
const bakeStates = () =>
  page.evaluate(() =>
    window.scene.getNodes().flatMap((node) => node.getBehaviorByName("HapticProxy")?.bakeState ?? []),
  );

async function select(name) {
  await page.getByPlaceholder("Filter").first().fill(name);
  await page.getByRole("treeitem").filter({ hasText: name }).last().click();
}

async function save(extension) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(`Save .${extension}`).click()]);
  return readFile(await download.path());
}

test("a second visit takes its shapes from the cache, and a damaged cache is baked again", async () => {
  const origins = async () => {
    await page.reload();
    await whenShowing("cup.glb");
    return (await bakeStates()).map(({ origin }) => origin);
  };
  expect(await origins()).toEqual(["cache"]);
  await page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => Object.assign(request, { onsuccess: () => resolve(request.result) }));
    const shapes = (await result(indexedDB.open("babylon-haptics")))
      .transaction("shapes", "readwrite")
      .objectStore("shapes");
    const [[key]] = await result(shapes.get("index"));
    const bytes = await result(shapes.get(key));
    new Uint8Array(bytes)[5000] ^= 1;
    await result(shapes.put(bytes, key));
  });
  expect(await origins()).toEqual(["bake"]);
});

test("the cache drops what was least recently used, to stay under its cap", async () => {
  const module = await page.evaluateHandle(
    `import(${JSON.stringify(`/@fs/${process.cwd()}/src/plugin/runtime/bake/shapeCache.ts`)})`,
  );
  const sizes = await module.evaluate(async ({ ShapeCache }) => {
    const cache = new ShapeCache(250);
    for (const key of ["a", "b"]) await cache.put(key, new Blob([new Uint8Array(100)]));
    await cache.get("a");
    await cache.put("c", new Blob([new Uint8Array(100)]));
    await cache.put("huge", new Blob([new Uint8Array(251)]));
    return Promise.all(["a", "b", "c", "huge"].map(async (key) => (await cache.get(key))?.size ?? 0));
  });
  expect(sizes).toEqual([100, 0, 100, 0]);
});

test("each kind of file opens with no network, and a bad one leaves the model as it was", async () => {
  for (const [name, contents] of [
    ["draco.gltf", await dracoGltf()],
    ["meshopt.gltf", await meshoptGltf()],
    ["a.stl", binaryStl],
    [`${MARKUP}.obj`, obj],
  ]) {
    await open(name, contents);
    expect(await bakeStates()).toMatchObject([{ triangleCount: 12 }]);
  }
  await choose(`${MARKUP}.stl`, binaryStl.subarray(0, 200));
  await expect.poll(() => page.textContent("#notes")).toContain(`${MARKUP}.stl cannot be read: it is cut short`);
  expect([await page.locator("#app img").count(), await bakeStates()]).toMatchObject([0, [{ triangleCount: 12 }]]);
});

test("in the Inspector a mesh is made touchable, tuned while it is felt, saved, and found the same", async () => {
  const json = gltf();
  json.nodes[0].name = `lid${MARKUP}`;
  await page.uncheck("#touch-all");
  await open("lid.gltf", json);
  await button("Inspector").click();
  await select("lid");
  await control("Touchable", "input[role=switch]").click();
  await page.getByText("12 triangles").waitFor();
  await button("Press on it").click();
  await newtons().toBeCloseTo(1, 1);
  const hardness = control("Hardness", "input[type=text]");
  await hardness.fill("0.4");
  await hardness.press("Enter");
  await newtons().toBeCloseTo(0.4, 2);
  await control("Enabled", "input[role=switch]").click();
  await newtons().toBe(0);
  await control("Enabled", "input[role=switch]").click();
  await button("Press on it").click();
  await newtons().toBeCloseTo(0.4, 2);
  const group = control("Group", "input");
  await group.fill("5");
  await group.press("Enter");
  await control("Graspable", "input[role=switch]").click();
  await button("Add an effect").click();
  await control("Effect 1", "button[role=combobox]").click();
  await page.getByRole("option", { name: "viscosity" }).click();
  await page.getByText("Effect 1 damping").waitFor();
  await page.screenshot({ path: "test-results/inspector.png" });
  await button("Emergency stop").click();
  await newtons().toBe(0);
  await button("Resume").first().click();
  await newtons().toBeCloseTo(0.4, 2);

  const files = { "again.glb": await save("glb"), "again.babylon": await save("babylon") };
  await page.reload();
  await whenShowing("cup.glb");
  await button("Inspector").click();
  for (const [name, bytes] of Object.entries(files)) {
    await open(name, bytes);
    await select("lid");
    expect(await hardness.inputValue()).toBe("0.4");
    expect(await control("Graspable", "input[role=switch]").isChecked()).toBe(true);
    expect(await group.inputValue()).toBe("5");
    await page.getByText("Effect 1 damping").waitFor();
    await button("Press on it").click();
    await newtons().toBeCloseTo(0.4, 2);
  }
  await page
    .getByRole("treeitem")
    .filter({ hasText: MARKUP })
    .last()
    .getByRole("button", { name: "Touchable" })
    .click();
  await newtons().toBe(0);
  expect(await page.locator("img[src=x]").count()).toBe(0);
}, 300_000);

test("a mesh that is felt as part of another node leads to that node's settings", async () => {
  await page.check("#touch-all");
  await choose("whole.gltf", gltf());
  await button("Discard and open").click();
  await whenShowing("whole.gltf");
  await select("box");
  await button("Go to its settings").click();
  await page.getByText("12 triangles").waitFor();
});

test("the Inspector's entry point alone has proxies saved in glTF, and restored", async () => {
  const landing = await openPage(browser, demo.url);
  const path = JSON.stringify(`/@fs/${process.cwd()}/test/package/alone/inspector.js`);
  expect(await landing.page.evaluate(`import(${path}).then(({ saveAndLoad }) => saveAndLoad())`)).toEqual([0.4]);
  expect(landing.problems).toEqual([]);
});
