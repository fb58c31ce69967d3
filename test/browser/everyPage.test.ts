import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { readCursor, serveDemo } from "../support/demo.js";

/** For each page: what it says when it is ready, and a point on top of its main object. */
const PAGES = {
  chess: { ready: /to move/, top: [0.02, 0, 0.02] },
  golf: { ready: /Drag back/, top: [0.1, 0, -0.3] },
  grasp: { ready: /Drag the spoon/, top: [0.05, 0, -0.1] },
  materials: { ready: /Press on a sample/, top: [0, 0, 0] },
  assembly: { ready: /Drag the shaft/, top: [0.014, 0.024, 0] },
  tissue: { ready: /Press on the tissue/, top: [0, 0.033, 0] },
  hands: { ready: /three tiles/, top: [0.07, 0.005, -0.03] },
  sandbox: { ready: /Press on the model/, top: [0, 0.006, 0] },
  examples: { ready: /Press on the ball/, top: [0, 0, 0] },
};

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

test("the list has every page that the demo links to", () => {
  const links = readFileSync("src/demo-game/index.html", "utf8").matchAll(/href="#(\w+)"/g);
  expect(new Set(Array.from(links, ([, name]) => name))).toEqual(new Set(Object.keys(PAGES)));
});

test.each(Object.entries(PAGES))("#%s pushes back, and draws on round the Inspector", async (name, { ready, top }) => {
  const { page, problems } = await openPage(browser, `${demo.url}#${name}`, { viewport: { width: 700, height: 440 } });
  onTestFinished(() => page.context().close());
  await page.locator("#hint", { hasText: ready }).waitFor();
  await page.evaluate(async ([x, y, z]) => {
    await window.haptics.whenReadyAsync();
    const { cursor, workspaceScale } = window.haptics;
    // The game's own hand would take the cursor back.
    if (window.golf) window.golf.update = () => {};
    cursor.release();
    const point = cursor.position.clone();
    cursor.moveTo(point.set(x, y + 0.003 * workspaceScale, z), { lifted: true });
    cursor.moveTo(point.set(x, y - 0.002 * workspaceScale, z), { duration: 0.2 });
  }, top);
  const isOutward = ({ force, newtons }) => force[1] > 0.1 * (name === "tissue" ? 1 : 3) && force[1] > 0.7 * newtons;
  await expect.poll(async () => isOutward(await readCursor(page))).toBe(true);
  await page.screenshot({ path: `test-results/page-${name}.png` });
  expect(problems).toEqual([]);

  await page.setViewportSize({ width: 1100, height: 500 });
  const frame = () => page.evaluate(() => window.scene.getFrameId());
  for (const isOpen of [true, false]) {
    await page.click("#inspect");
    await page.getByText("Scene Explorer").waitFor({ state: isOpen ? "visible" : "detached" });
    const before = await frame();
    await expect.poll(frame).toBeGreaterThan(before + 2);
  }
  // The Inspector's own components draw warnings from React's development build.
  expect(problems.filter((problem) => !/React|"key" prop|%s/.test(problem))).toEqual([]);
});
