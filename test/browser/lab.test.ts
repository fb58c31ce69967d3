import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { pixelOf, pointAt, readCursor, serveDemo } from "../support/demo.js";

/** On the spoon's bowl, and on bare table. The glTF loader mirrors x, so the spoon is at +x and the cup at -x. */
const BOWL = [0.1, 0.03, 0];
const TABLE = [0.05, 0, -0.1];

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** By address. Plain pages share one, so that only the first bakes the models and the others find them in the cache. */
const contexts = new Map();

async function openLab(url, options = undefined) {
  const opened = await openPage(browser, `${url}#grasp`, options ?? { context: contexts.get(url) });
  if (!options) contexts.set(url, opened.page.context());
  await whenBaked(opened.page);
  onTestFinished(async () => {
    await (options ? opened.page.context() : opened.page).close();
    expect(opened.problems).toEqual([]);
  });
  return opened;
}

const whenBaked = (page) => page.getByText("Drag the spoon").waitFor();
const newtons = (page) => expect.poll(async () => (await readCursor(page)).newtons);

/** Lifts the spoon over the rim, lowers it into the cup, and pulls it against the wall. */
async function stirWithMouse(page) {
  await pointAt(page, BOWL);
  await page.mouse.down();
  await expect.poll(async () => (await readCursor(page)).grasped).toBe("spoon");
  for (const point of [
    [0.1, 0.14, 0],
    [-0.04, 0.14, 0],
    [-0.04, 0.06, 0],
  ]) {
    await pointAt(page, point);
  }
  await newtons(page).toBeLessThan(0.05);
  await pointAt(page, [-0.095, 0.06, 0]);
  await expect.poll(async () => (await readCursor(page)).force[0]).toBeGreaterThan(1);
}

/** Starts a steady press on the table, blocks the page for 200 ms, and returns the forces of that time. */
function forcesWhileBlocked(page) {
  return page.evaluate(async ([x, , z]) => {
    const { cursor, onForceObservable } = window.haptics;
    const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
    const engine = window.scene.getEngine();
    engine.stopRenderLoop();
    window.scene.meshes.map((mesh) => Object.assign(mesh, { isVisible: false }));
    cursor.moveTo(cursor.position.clone().set(x, 0.001, z));
    await sleep(1500);
    window.scene.render();
    const forces = [];
    onForceObservable.add(({ force }) => forces.push(force.y));
    cursor.moveTo(cursor.position.clone().set(x, -0.006, z), { duration: 0.15 });
    for (const end = performance.now() + 200; performance.now() < end; );
    await sleep(50);
    window.scene.render();
    return { forces, expected: (500 * 0.9 * 0.006) / window.haptics.workspaceScale };
  }, TABLE);
}

async function expectForcesWhileBlocked(page) {
  const { forces, expected } = await forcesWhileBlocked(page);
  // A force that waited for the page would arrive in one step.
  expect(new Set(forces.filter((force) => force > 0 && force < 0.99 * expected)).size).toBeGreaterThan(20);
  expect(forces.at(-1)).toBeCloseTo(expected, 1);
}

describe("the lab, with isolation headers", () => {
  let demo;
  beforeAll(async () => {
    demo = await serveDemo();
  });
  afterAll(() => demo.close());

  test("a mouse stirs the cup with the spoon, which stays inside", async () => {
    const { page, warnings } = await openLab(demo.url);
    await page.screenshot({ path: "test-results/lab-start.png" });
    await page.check("#patches");
    await stirWithMouse(page);
    const { position, device } = await readCursor(page);
    expect(position[0] - device[0]).toBeGreaterThan(0.005);
    await expect.poll(() => page.evaluate(() => window.scene.getMeshByName("haptic overlays")?.isEnabled())).toBe(true);
    await page.screenshot({ path: "test-results/lab-stirring.png" });
    expect(await page.textContent("#threads")).toContain("shared memory");
    await page.mouse.up();
    await newtons(page).toBe(0);
    expect((await readCursor(page)).grasped).toBeUndefined();
    expect(warnings.filter((text) => text.includes("babylon-haptics"))).toEqual([]);
  }, 240_000);

  test("the line tool presses on the cup, with its boxes drawn", async () => {
    const { page } = await openLab(demo.url);
    await page.selectOption("#tool", "line");
    await page.check("#boxes");
    await page.getByText("cup: haptic boxes baked").waitFor();
    await whenBaked(page);
    await pointAt(page, [-0.04, 0.05, -0.045]);
    await page.mouse.down();
    await expect.poll(async () => (await readCursor(page)).force[2]).toBeLessThan(-0.5);
    await page.screenshot({ path: "test-results/lab-line.png" });
    await page.mouse.up();
    await newtons(page).toBe(0);
  }, 240_000);

  test("keys push the cursor into the table and lift it off", async () => {
    const { page } = await openLab(demo.url);
    await pointAt(page, TABLE);
    await page.focus("#view");
    await page.keyboard.down("k");
    await expect.poll(async () => (await readCursor(page)).force[1]).toBeGreaterThan(1);
    await page.keyboard.up("k");
    // It rests on the wood's grain, which is up to 0.08 mm high at the hand.
    const height = (await readCursor(page)).position[1] / (await page.evaluate(() => window.haptics.workspaceScale));
    expect(Math.abs(height - 4e-5)).toBeLessThan(4.3e-5);
    await page.keyboard.down("i");
    await newtons(page).toBe(0);
  }, 240_000);

  test("a finger presses the spoon on the table, on a phone's screen", async () => {
    const { page } = await openLab(demo.url, { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
    const screen = await page.context().newCDPSession(page);
    const touch = async (type, point) => {
      const [x, y] = point ? await pixelOf(page, point) : [];
      await screen.send("Input.dispatchTouchEvent", { type, touchPoints: point ? [{ x, y }] : [] });
    };
    await touch("touchStart", BOWL);
    await expect.poll(async () => (await readCursor(page)).grasped).toBe("spoon");
    await touch("touchMove", [0.1, 0.01, 0]);
    await touch("touchMove", [0.1, -0.01, 0]);
    await expect.poll(async () => (await readCursor(page)).force[1]).toBeGreaterThan(1);
    await page.screenshot({ path: "test-results/lab-phone.png" });
    await touch("touchEnd");
    await newtons(page).toBe(0);
  }, 240_000);

  test("forces keep changing while the page is blocked", async () => {
    await expectForcesWhileBlocked((await openLab(demo.url)).page);
  }, 240_000);
});

describe("the lab, without isolation headers", () => {
  let demo;
  beforeAll(async () => {
    demo = await serveDemo({ isIsolated: false });
  });
  afterAll(() => demo.close());

  test("it works by messages, and says once how to get shared memory", async () => {
    const { page, warnings } = await openLab(demo.url);
    await stirWithMouse(page);
    await page.mouse.up();
    expect(await page.textContent("#threads")).toContain("messages");
    await page.selectOption("#tool", "line");
    await page.getByText("cup: haptic boxes baked").waitFor();
    expect(warnings.filter((text) => text.includes("Cross-Origin-Opener-Policy"))).toHaveLength(1);
  }, 240_000);

  test("forces keep changing while the page is blocked", async () => {
    await expectForcesWhileBlocked((await openLab(demo.url)).page);
  }, 240_000);
});
