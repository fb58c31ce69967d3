import { readFile } from "node:fs/promises";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { serveDemo } from "../support/demo.js";
import { binaryStl, gltf, indices, obj, positions } from "../support/modelFiles.js";
import { nifti, phantom } from "../support/scanFiles.js";

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

/** `stored` is in local storage before the page's first script runs. */
async function open(address, stored = {}) {
  const origins = [
    {
      origin: new URL(demo.url).origin,
      localStorage: Object.entries(stored).map(([name, value]) => ({ name, value: JSON.stringify(value) })),
    },
  ];
  const options = { viewport: { width: 800, height: 560 }, storageState: { cookies: [], origins } };
  const { page, problems } = await openPage(browser, `${demo.url}${address}`, options);
  onTestFinished(async () => {
    await page.context().close();
    expect(problems).toEqual([]);
  });
  return page;
}

const whenText = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();
const click = (page, name) => page.getByRole("button", { name, exact: true }).click();
const screenshot = (page, name) => page.screenshot({ path: `test-results/kept-${name}.png` });

function drop(page, name, contents) {
  const isBytes = typeof contents === "string" || Buffer.isBuffer(contents);
  const buffer = Buffer.from(isBytes ? contents : JSON.stringify(contents));
  return page.setInputFiles("#files", { name, mimeType: "application/octet-stream", buffer });
}

/** Puts the handle 2 mm under the origin, where the top of the page's object is. */
function press(page) {
  return page.evaluate(async () => {
    await window.haptics.whenReadyAsync();
    // The workspace follows the camera to a new model only when a frame is drawn.
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    const { cursor, workspaceScale } = window.haptics;
    const point = cursor.position.clone();
    cursor.moveTo(point.set(0, 0.003 * workspaceScale, 0), { lifted: true });
    cursor.moveTo(point.set(0, -0.002 * workspaceScale, 0), { duration: 0.1 });
  });
}

async function chooseDevice(page, name) {
  const former = await page.evaluateHandle(() => window.haptics);
  await page.click("#connect");
  await page.getByRole("button", { name }).click();
  await page.waitForFunction((own) => window.haptics !== own && !document.querySelector("dialog[open]"), former);
}

test("the sandbox keeps a tuned model through bad files, asks before losing it, and opens what it saved", async () => {
  const page = await open("#sandbox");
  const tune = (hardness) =>
    page.evaluate((own) => {
      for (const node of window.scene.getNodes())
        Object.assign(node.getBehaviorByName("HapticProxy") ?? {}, { material: { hardness: own } });
    }, hardness);
  const expectFelt = async (newtons) => {
    await press(page);
    await expect.poll(() => page.evaluate(() => window.haptics.cursor.force.y)).toBeCloseTo(newtons, 2);
  };
  await whenText(page, "#model-name", "cup.glb");
  await drop(page, "box.gltf", {
    ...gltf(),
    materials: [{}],
    meshes: [{ primitives: [{ ...gltf().meshes[0].primitives[0], material: 0 }] }],
  });
  await whenText(page, "#model-name", "box.gltf");
  await tune(0.4);

  await drop(page, "nan.stl", Buffer.from(binaryStl).fill(0xff, 200, 204));
  await whenText(page, "#notes", "nan.stl cannot be read: facet 3");
  await drop(page, "index.gltf", gltf(positions, indices.with(4, 99)));
  await whenText(page, "#notes", "index.gltf cannot be read");
  await drop(page, "other.obj", obj);
  await whenText(page, "#unsaved", "Opening other.obj discards them");
  await screenshot(page, "sandbox");
  await click(page, "Keep it");
  await drop(page, "flat.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
  await click(page, "Discard and open");
  await whenText(page, "#notes", "flat.obj cannot be felt");
  const questions = [];
  page.on("dialog", (dialog) => questions.push(dialog.type()) && dialog.dismiss());
  await page.evaluate(() => void setTimeout(() => location.assign("#golf")));
  await expect.poll(() => questions).toEqual(["beforeunload"]);
  expect(await page.textContent("#model-name")).toBe("box.gltf");
  await expectFelt(0.4);

  const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Save .babylon")]);
  await page.reload();
  await whenText(page, "#model-name", "cup.glb");
  await drop(page, "again.babylon", await readFile(await download.path()));
  await whenText(page, "#model-name", "again.babylon");
  await expectFelt(0.4);
  await screenshot(page, "sandbox-again");
  await tune(0.7);
  await drop(page, "other.obj", obj);
  await click(page, "Discard and open");
  await whenText(page, "#model-name", "other.obj");
  await expectFelt(1);
  expect(questions).toEqual(["beforeunload"]);
});

test.each([
  [
    "04-events",
    () => window.scene.meshes.filter(({ name }) => name === "block").map(({ visibility }) => visibility),
    [0.5],
  ],
  ["06-line", () => window.haptics.cursor.tool, "line"],
  ["09-assembly", () => window.haptics.overlays.minima, true],
])("example %s does what it says after a change of device", async (name, read, expected) => {
  const page = await open(`?example=${name}#examples`);
  await whenText(page, "#hint", /block|stylus|ball/);
  await chooseDevice(page, /Mouse and keyboard/);
  await press(page);
  await expect.poll(() => page.evaluate(read)).toEqual(expected);
});

test("a finished round of golf is shown again, and a click on a hole's number is undone", async () => {
  const round = { version: 1, hole: 3, strokes: 2, scores: [3, 4, 2, 2], lie: [0, -1.5] };
  const page = await open("#golf", { "babylon-haptics.golf": round });
  await whenText(page, "#golf-result", "The round: 11");
  await page.getByTitle("Play Dog-leg").click();
  await whenText(page, "#scores", "3–22");
  await click(page, "Undo");
  await whenText(page, "#golf-result", "The round: 11");
  await screenshot(page, "golf");
  expect(await page.evaluate(() => JSON.parse(localStorage["babylon-haptics.golf"]))).toEqual(round);
});

test("a game of chess that a PGN has replaced comes back with one click", async () => {
  const start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
  const game = { version: 1, start, moves: ["e4", "c5"], tags: {}, computer: "b", level: 1 };
  const page = await open("#chess", { "babylon-haptics.chess": game });
  await click(page, "PGN…");
  await page.fill("#pgn textarea", "1. d4 d5 2. c4");
  await click(page, "Load text");
  await whenText(page, "#moves", "c4");
  await screenshot(page, "chess");
  await click(page, "Bring back the previous game");
  expect(await page.evaluate(() => JSON.parse(localStorage["babylon-haptics.chess"]))).toMatchObject(game);
});

test("the tissue lab offers the frames of a 4D scan", async () => {
  const page = await open("#tissue");
  const height = () =>
    page.evaluate(() => 2 * window.scene.getMeshByName("tissue").getBoundingInfo().boundingBox.extendSize.y);
  await whenText(page, "#hint", "Press on the tissue");
  await drop(
    page,
    "series.nii",
    nifti({ frames: 2, intensity: ([x, y, z], frame) => phantom([x, y, z * (1 + frame)]) }),
  );
  await whenText(page, "#hint", "Press on the scan");
  expect(await height()).toBeCloseTo(0.056, 2);
  await page.fill("#frame", "2");
  await page.press("#frame", "Enter");
  await expect.poll(height).toBeCloseTo(0.028, 2);
  await screenshot(page, "tissue");
});
