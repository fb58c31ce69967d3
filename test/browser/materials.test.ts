import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { pointAt, readCursor, serveDemo } from "../support/demo.js";
import { range } from "../support/simulate.js";

let [browser, demo, page, problems] = [];

beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
  ({ page, problems } = await openPage(browser, `${demo.url}#materials`));
  await page.getByText("Press on a sample").waitFor();
  await page.evaluate(() => {
    window.forces = [];
    window.haptics.onForceObservable.add(({ force }) => window.forces.push(force.asArray()));
  });
});

afterAll(async () => {
  await browser.close();
  await demo.close();
  expect(problems).toEqual([]);
});

const whenIdle = () => page.locator("#play:enabled").waitFor();
const screenshot = (name) => page.screenshot({ path: `test-results/materials-${name}.png` });
const placeOf = (name) => page.evaluate((own) => window.scene.getTransformNodeByName(own).position.asArray(), name);
const most = (values) => values.reduce((a, b) => Math.max(a, b));

async function openShelf(name) {
  await page.selectOption("#shelf", name);
  await whenIdle();
}

/** Plays a station's script, and returns the upward and rightward forces of the ticks in which there were any. */
async function touch(station) {
  await page.selectOption("#station", station);
  await page.evaluate(() => window.forces.splice(0));
  await page.click("#play");
  await whenIdle();
  const forces = (await page.evaluate(() => window.forces)).filter((force) => Math.hypot(...force) > 0.02);
  const stroke = forces.slice(0.3 * forces.length, 0.8 * forces.length);
  return { up: forces.map((force) => force[1]), across: forces.map((force) => force[0]), stroke };
}

const drag = ({ stroke }) => stroke.reduce((sum, force) => sum - force[0] / force[1], 0) / stroke.length;
const bumpiness = ({ stroke }) => range(stroke.map((force) => force[1]));

test("presets are told apart by their forces", async () => {
  const [ice, rubber, sandpaper] = [await touch("ice"), await touch("rubber"), await touch("sandpaper")];
  await screenshot("presets");
  expect([drag(ice), drag(rubber)]).toEqual([expect.closeTo(0.02, 1), expect.closeTo(0.8, 1)]);
  expect(bumpiness(sandpaper)).toBeGreaterThan(0.05 + bumpiness(ice));
  expect(await page.textContent("#code")).toBe('proxy.material = "sandpaper";');
});

test("a press of the mouse chooses a sample, and dents it", async () => {
  await pointAt(page, await placeOf("foam"));
  await page.mouse.down();
  for (let notch = 0; notch < 6; notch++) await page.mouse.wheel(0, -100);
  await expect.poll(async () => (await readCursor(page)).position[1]).toBeLessThan(-0.004);
  expect(await page.inputValue("#station")).toBe("foam");
  await screenshot("dent");
  await page.mouse.up();
});

test("a texture read back from the GPU is felt where it is drawn", async () => {
  await openShelf("Textures");
  expect(bumpiness(await touch("normal map"))).toBeGreaterThan(0.3);
  expect(bumpiness(await touch("height map"))).toBeGreaterThan(0.25);
  await screenshot("textures");
  // Only the top left of the canvas is white, which is drawn at the tile's far left.
  await page.evaluate(async () => {
    const mesh = window.scene.getMeshByName("height map");
    const texture = mesh.material.diffuseTexture;
    const context = Object.assign(texture.getContext(), { filter: "none", fillStyle: "#000" });
    context.fillRect(0, 0, 128, 128);
    Object.assign(context, { fillStyle: "#fff" }).fillRect(0, 0, 64, 64);
    texture.update();
    mesh.getBehaviorByName("HapticProxy").material = { staticFriction: 0, texture: { image: texture, height: 0.001 } };
    await window.haptics.whenReadyAsync();
  });
  const [x, , z] = await placeOf("height map");
  await pointAt(page, [x, 0, z]);
  await page.mouse.down();
  for (const [right, far, newtons] of [
    [-1, 1, 2],
    [-1, -1, 1.5],
    [1, 1, 1.5],
  ]) {
    await pointAt(page, [x + 0.012 * right, 0, z + 0.012 * far]);
    await expect.poll(async () => (await readCursor(page)).newtons).toBeCloseTo(newtons, 1);
  }
  await screenshot("corner");
  await page.mouse.up();
});

test("an image that does not load gives an error that names the field", async () => {
  await page.route("**/broken.png", (route) => route.fulfill({ contentType: "image/png", body: "not an image" }));
  const outcome = await page.evaluate(async () => {
    const mesh = window.scene.getMeshByName("friction map");
    const proxy = mesh.getBehaviorByName("HapticProxy");
    const Texture = Object.getPrototypeOf(mesh.material.diffuseTexture.constructor);
    const before = proxy.material;
    proxy.material = { texture: { image: new Texture("broken.png", window.scene) } };
    const message = await window.haptics.whenReadyAsync().catch((error) => error.message);
    return [message, proxy.material === before];
  });
  expect(outcome).toEqual([
    expect.stringMatching(/"friction map": material\.texture\.image cannot be read: it failed/),
    true,
  ]);
});

test("shapes, effects and rubbing blocks each push as they say", async () => {
  await openShelf("Shape and give");
  expect(most((await touch("pop-through")).up)).toBeCloseTo(1.2, 0);
  expect(most((await touch("back only")).up.map((force) => -force))).toBeGreaterThan(1.5);
  expect(most((await touch("stick-slip")).across.map(Math.abs))).toBeCloseTo(0.9 * 1.5, 1);
  await screenshot("shapes");
  await openShelf("Effects");
  expect(range((await touch("vibration")).across)).toBeCloseTo(1, 1);
  expect(most((await touch("snap: line")).across.map(Math.abs))).toBeCloseTo(1, 1);
  await screenshot("effects");
  await openShelf("Two objects");
  for (const station of ["height maps", "mesh detail"]) {
    expect(most((await touch(station)).across.map((force) => -force))).toBeGreaterThan(0.5);
  }
  await screenshot("rubbing");
});
