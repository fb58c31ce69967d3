import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { pixelOf, pointAt, readCursor, serveDemo } from "../support/demo.js";
import { nifti } from "../support/scanFiles.js";

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

async function open(name, ready) {
  const opened = await openPage(browser, `${demo.url}#${name}`);
  onTestFinished(async () => {
    await opened.page.context().close();
    expect(opened.problems).toEqual([]);
  });
  await opened.page.locator("#hint", { hasText: ready }).waitFor();
  return opened;
}

const screenshot = (page, name) => page.screenshot({ path: `test-results/${name}.png` });
const placeOf = (page, name) => page.evaluate((own) => window.scene.getMeshByName(own).position.asArray(), name);

async function holdPart(task, part, hint, offset) {
  const { page } = await open("assembly", /Drag the shaft/);
  await page.selectOption("#task", task);
  await page.locator("#hint", { hasText: hint }).waitFor();
  const place = await placeOf(page, part);
  await pointAt(
    page,
    place.map((value, axis) => value + offset[axis]),
  );
  await page.mouse.down();
  await expect.poll(async () => (await readCursor(page)).grasped).toBe(part);
  return { page, place, grip: (await readCursor(page)).device };
}

test("a mouse screws the nut along its bolt by its pitch, and cannot drag it along", async () => {
  const { page, place, grip } = await holdPart("Nut and bolt", "nut", /Hold the nut/, [0.006, 0, 0]);
  const pushed = grip.with(0, grip[0] + 0.004);
  await pointAt(page, pushed, 8);
  await expect.poll(async () => (await readCursor(page)).force[0]).toBeLessThan(-1.5);
  const [start] = await placeOf(page, "nut");
  expect(start - place[0]).toBeLessThan(5e-4);
  const [across, down] = await pixelOf(page, pushed);
  await page.keyboard.down("Shift");
  await page.mouse.move(across, down + 300, { steps: 60 });
  await page.keyboard.up("Shift");
  await expect.poll(() => page.locator("#clearance").textContent()).toMatch(/in 0\.4[789] turns/);
  const turns = Number(/in (.*) turns/.exec(await page.locator("#clearance").textContent())[1]);
  await screenshot(page, "assembly-nut");
  expect(Math.abs((await placeOf(page, "nut"))[0] - start - 0.004 * turns)).toBeLessThan(2e-4);
});

test("a mouse gets the gear into mesh only once it has turned it", async () => {
  const { page, place, grip } = await holdPart("Gears", "gear", /Slide the gear/, [0.005, 0, 0]);
  const home = grip.with(0, grip[0] - 0.02 - place[0]);
  await pointAt(page, home, 12);
  await expect.poll(async () => (await readCursor(page)).force[0]).toBeLessThan(-3);
  expect((await placeOf(page, "gear"))[0]).toBeCloseTo(-0.03, 3);
  const [across, down] = await pixelOf(page, home);
  await page.keyboard.down("Shift");
  await page.mouse.move(across, down - 12, { steps: 12 });
  await page.keyboard.up("Shift");
  await page.locator("#hint", { hasText: /In mesh/ }).waitFor();
  await screenshot(page, "assembly-gears");
});

test("a mouse turns the shaft until its splines go in, and it never meets the hub", async () => {
  const { page } = await open("assembly", /Drag the shaft/);
  const [x, y, z] = await placeOf(page, "shaft");
  await screenshot(page, "assembly-start");
  await pointAt(page, [x - 0.02, y, z]);
  await page.mouse.down();
  await expect.poll(async () => (await readCursor(page)).grasped).toBe("shaft");
  await page.evaluate(() => {
    window.least = 1;
    window.scene.onAfterRenderObservable.add(() => {
      window.least = Math.min(window.least, window.haptics.cursor.clearance);
    });
  });
  const { device } = await readCursor(page);
  // A millimetre too high, as a hand would be.
  const gripAt = (along) => [device[0] - x + along, device[1] - y + 0.001, device[2] - z];
  for (const along of [-0.01, 0.005, 0.02]) await pointAt(page, gripAt(along), 8);
  await expect.poll(async () => (await readCursor(page)).force[0]).toBeLessThan(-2);
  const [across, down] = await pixelOf(page, gripAt(0.02));
  await page.keyboard.down("Shift");
  await page.mouse.move(across, down - 20, { steps: 5 });
  await page.keyboard.up("Shift");
  const [end] = await pixelOf(page, gripAt(0.037));
  await page.mouse.move(end, down - 20, { steps: 8 });
  await expect.poll(() => page.locator("#hint").textContent()).toMatch(/Seated/);
  await screenshot(page, "assembly-seated");
  expect(await page.locator("#clearance").textContent()).toMatch(/^0\.[0-5]\d mm, (1 minimum|\d+ minima)$/);
  expect(await page.evaluate(() => window.least)).toBeGreaterThan(0);
  expect(await page.evaluate(() => window.scene.getMeshByName("haptic overlays").isEnabled())).toBe(true);
});

test("the lump is found by pressing, a scan replaces it, and a broken one does not", async () => {
  const { page } = await open("tissue", /Press on the tissue/);
  const [x, , z] = await placeOf(page, "lump");
  const forceAt = async (point) => {
    await pointAt(page, point);
    await page.mouse.down();
    await expect.poll(async () => (await readCursor(page)).newtons).toBeGreaterThan(0.2);
    await pointAt(page, point);
    const { newtons } = await readCursor(page);
    await screenshot(page, `tissue-${point[0] === x ? "over" : "beside"}`);
    await page.mouse.up();
    return newtons;
  };
  const beside = await forceAt([x - 0.045 * Math.sign(x), 0.035, z]);
  expect(await forceAt([x, 0.034, z])).toBeGreaterThan(1.5 * beside);
  await page.getByRole("button", { name: "The lump is there" }).click();
  await page.locator("#hint", { hasText: /Found it/ }).waitFor();
  await screenshot(page, "tissue-found");

  const drop = (name, bytes) =>
    page.locator("#files").setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });
  await drop("<b>scan.nii", nifti());
  await page.locator("#hint", { hasText: /Press on the scan/ }).waitFor();
  await drop("cut.nii", nifti().subarray(0, 400));
  await page.locator("#hint", { hasText: /cut.nii cannot be read: .*(short|truncated)/ }).waitFor();
  expect(await page.locator("#volume-name").textContent()).toBe("<b>scan.nii");
});
