import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { pointAt, readCursor, serveDemo } from "../support/demo.js";

let [browser, demo, page, problems] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
  ({ page, problems } = await openPage(browser, `${demo.url}#hands`));
  await page.locator("#hint", { hasText: /three tiles/ }).waitFor();
});
afterAll(async () => {
  await Promise.all([browser.close(), demo.close()]);
  expect(problems).toEqual([]);
});

const screenshot = (name) => page.screenshot({ path: `test-results/hands-${name}.png` });
const placeOf = (name) => page.evaluate((own) => window.scene.getMeshByName(own).position.asArray(), name);
const heightOf = (name) => expect.poll(async () => (await placeOf(name))[1]);
const contacts = () => expect.poll(() => page.locator("#contacts").textContent());

async function choose(task, hint) {
  await page.mouse.up();
  await page.selectOption("#task", task);
  await page.locator("#hint", { hasText: hint }).waitFor();
}

test("the sphere names each tile that it strokes, and passes through glass that its mask leaves out", async () => {
  await pointAt(page, [-0.066, 0.01, -0.075]);
  await page.mouse.down();
  await contacts().toMatch(/^pad \(ice\), face \d+, UV/);
  await pointAt(page, [0, 0.01, -0.075], 12);
  await contacts().toMatch(/^pad \(wood\)/);
  await screenshot("sphere");
  await page.mouse.up();
  for (const [isFelt, touched] of [
    [true, /^glass/],
    [false, /^table/],
  ]) {
    await page.setChecked("#feels-glass", isFelt);
    await pointAt(page, [-0.11, 0.027, 0]);
    await page.mouse.down();
    await contacts().toMatch(touched);
    await page.mouse.up();
  }
});

test("the mallet follows the mouse, presses on the table, and is kept when the button is let go", async () => {
  await choose("Instrument", /mallet/);
  await pointAt(page, [-0.06, 0, -0.02]);
  await page.mouse.down();
  await contacts().toMatch(/^table/);
  await screenshot("instrument");
  await page.mouse.up();
  await pointAt(page, [0.06, 0, -0.02]);
  await expect.poll(async () => (await placeOf("mallet"))[0]).toBeCloseTo(0.06, 1);
});

test("the gripper pinches the block, carries it into the zone, and drops it when eased", async () => {
  await choose("Gripper", /pinch/);
  await pointAt(page, [0, 0.018, 0]);
  await page.mouse.down();
  await contacts().toMatch(/block.*block.*Squeeze: 2/s);
  await pointAt(page, [0, 0.06, 0], 10);
  await heightOf("block").toBeGreaterThan(0.05);
  await pointAt(page, [0.08, 0.07, 0.055], 20);
  await screenshot("gripper");
  await contacts().toMatch(/In the pale box/);
  await page.keyboard.down("h");
  await heightOf("block").toBeLessThan(0.03);
  await page.keyboard.up("h");
});

test("one mouse lifts the block between two fingers", async () => {
  await choose("Two fingers", /second hand presses/);
  await heightOf("block").toBeCloseTo(0.018, 3);
  await pointAt(page, [0.018, 0.02, 0]);
  await page.mouse.down();
  await expect
    .poll(() => page.evaluate(() => window.haptics.cursors.map(({ force }) => force.length() > 0.5)))
    .toEqual([true, true]);
  for (let y = 0.024; y < 0.065; y += 0.004) await pointAt(page, [0.018, y, 0], 2);
  await screenshot("two-fingers");
  await heightOf("block").toBeGreaterThan(0.045);
});

test("two hands carry the bar, and one takes it over", async () => {
  await choose("Two hands on a bar", /blue hand/);
  await heightOf("bar").toBeGreaterThan(0.035);
  const [x, y, z] = await placeOf("bar");
  await pointAt(page, [x - 0.05, y, z]);
  await page.mouse.down();
  await expect.poll(async () => (await readCursor(page)).grasped).toBe("bar");
  await pointAt(page, [x - 0.05, y + 0.04, z], 10);
  await screenshot("bar");
  await page.keyboard.press("x");
  await expect
    .poll(() => page.evaluate(() => window.haptics.cursors.map(({ grasped }) => grasped?.node.name ?? null)))
    .toEqual(["bar", null]);
  await expect.poll(async () => (await readCursor(page)).force[1]).toBeCloseTo(-0.98, 1);
});
