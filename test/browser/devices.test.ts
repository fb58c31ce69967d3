import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startBridge } from "../../src/plugin/node/index.js";
import { launchBrowser, openPage } from "../support/browser.js";
import { readCursor, serveDemo } from "../support/demo.js";
import { emulate } from "../support/devices.js";
import { liveOwner } from "../support/liveOwner.js";
import { mix, norm } from "../support/simulate.js";

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

async function openLab() {
  const { page, problems } = await openPage(browser, `${demo.url}#materials`);
  onTestFinished(async () => {
    await page.context().close();
    expect(problems).toEqual([]);
  });
  await page.getByText("Press on a sample").waitFor();
  return page;
}

async function connect(page, name, [field, answer] = []) {
  await page.click("#connect");
  if (field) await page.fill(`input[name=${field}]`, answer);
  await page.getByRole("button", { name, exact: true }).click();
  await page.locator("#picker").waitFor({ state: "hidden" });
  await page.getByText("Press on a sample").waitFor();
}

async function lead(desk, place) {
  const start = [...desk.position];
  for (let step = 1; step <= 20; step++) {
    desk.position.set(mix(start, place, step / 20));
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

test("the picker says why an entry is unavailable, and why a device did not open", async () => {
  const page = await openLab();
  await page.click("#connect");
  expect(await page.getByRole("button", { name: "Force Dimension, Falcon" }).isDisabled()).toBe(true);
  expect(await page.textContent("#devices")).toMatch(/only the bridge can load/);
  await page.fill("input[name=bridge]", "<b>nonsense</b>");
  await page.getByRole("button", { name: "Bridge", exact: true }).click();
  await page.getByText('must be a ws:// address, but is "<b>nonsense</b>"').waitFor();
  await page.screenshot({ path: "test-results/devices-picker.png" });
  expect(await page.textContent("#device")).toMatch(/^Simulated device/);
});

test("the page drives an Inverse3, and Esc, hiding and leaving each give zero", async () => {
  const { desk, service } = await emulate("inverse3");
  const page = await openLab();
  desk.position[1] = 0.01;
  await connect(page, "Haply Inverse3", ["inverse3", service.url]);
  await lead(desk, [0, -0.003, 0]);
  const pushes = () => expect.poll(() => desk.force[1]).toBeGreaterThan(0.3);
  await pushes();
  await page.screenshot({ path: "test-results/devices-inverse3.png" });
  await page.keyboard.press("Escape");
  await page.getByText("halted").waitFor();
  expect(norm(desk.force)).toBe(0);
  await page.getByRole("button", { name: "Resume" }).click();
  await pushes();
  const show = (state) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "visibilityState", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, state);
  await show("hidden");
  await page.getByText(": hidden").waitFor();
  expect(norm(desk.force)).toBe(0);
  await show("visible");
  await pushes();
  await page.goto("about:blank");
  await expect.poll(() => norm(desk.force)).toBe(0);
});

test("the page drives a HID joystick through the bridge, and closing it gives zero", async () => {
  const { desk, options } = await emulate("joystick");
  const bridge = await startBridge({ ...options, device: { ...options.device, upright: true }, port: 0 });
  onTestFinished(() => bridge.close());
  const page = await openLab();
  // Upright, pulling the stick back moves down.
  desk.position[2] = -0.01;
  await connect(page, "Bridge", ["bridge", bridge.url]);
  await lead(desk, [0, 0, 0.005]);
  await expect.poll(() => desk.force[2]).toBeLessThan(-0.5);
  await expect.poll(async () => Math.abs((await readCursor(page)).force[1] + desk.force[2])).toBeLessThan(0.01);
  await page.close();
  await expect.poll(() => [norm(desk.force), desk.isOpen]).toEqual([0, 0]);
});

test("a gamepad's stick presses on a surface, and the pad rumbles until it is lifted", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    const set = async (rumble) => Object.assign(window, { rumble });
    const vibrationActuator = { playEffect: (_, { strongMagnitude }) => set(strongMagnitude), reset: () => set(0) };
    window.pad = { connected: true, axes: [0, 0, 0, 0], buttons: [], vibrationActuator };
    navigator.getGamepads = () => [null, window.pad];
  });
  await connect(page, "Gamepad");
  await page.evaluate(() => {
    window.haptics.cursor.moveTo(window.haptics.cursor.position.clone().set(0, 0.002, 0));
    window.pad.axes = [0, 0.4, 0, -0.4];
  });
  await expect.poll(() => page.evaluate(() => window.rumble)).toBeGreaterThan(0.1);
  await page.evaluate(() => Object.assign(window.pad, { axes: [0, -0.6, 0, 0.6] }));
  await expect.poll(() => page.evaluate(() => window.rumble)).toBe(0);
});

test("the picker's check finds an inverted motor, mends it, and Esc stops it", async () => {
  const { desk, service } = await emulate("inverse3");
  const { owner, read } = liveOwner(desk, { motors: [-1, 2, 3] });
  const page = await openLab();
  await page.click("#connect");
  await page.fill("input[name=inverse3]", service.url);
  await page.getByRole("button", { name: "Check Haply Inverse3" }).click();
  const followUntil = async (isDone) => {
    for (let last = ""; !isDone(last); await page.waitForTimeout(20)) {
      const prompt = await page.textContent("#check-prompt");
      if (prompt !== last) read(prompt, () => void page.keyboard.press("Enter"));
      last = prompt;
    }
  };
  const isOver = (prompt) => prompt.startsWith("It has ended");
  await followUntil((prompt) => prompt.startsWith("Move the handle up"));
  await page.screenshot({ path: "test-results/devices-check.png" });
  await followUntil(isOver);
  expect(await page.textContent("#check-details")).toMatch(/push right moved the handle left.*"forceMap":"-x,y,z"/s);
  await page.screenshot({ path: "test-results/devices-check-report.png" });
  await page.getByRole("button", { name: "Check again" }).click();
  await followUntil(isOver);
  expect(await page.textContent("#check-details")).toMatch(/Passed/);
  expect(await page.getByRole("button", { name: "Use it" }).isVisible()).toBe(true);
  await page.getByRole("button", { name: "Check again" }).click();
  await followUntil((prompt) => prompt.startsWith("Keep it still"));
  await page.keyboard.press("Escape");
  await page.getByRole("button", { name: "Haply Inverse3", exact: true }).click();
  await page.locator("#picker").waitFor({ state: "hidden" });
  expect(owner.greatestForce).toBeLessThanOrEqual(0.5);
  // The map that was found is used: asked for a force to the right, the inverted motor is told left.
  await page.evaluate(() => {
    window.haptics.addEffect({ type: "constant", force: [0.3, 0, 0] });
  });
  await expect.poll(() => owner.position[0]).toBeGreaterThan(0.003);
});

test("a bridge that stops leaves the page on the mouse, with the cause in sight", async () => {
  const bridge = await startBridge({ device: "simulated", port: 0 });
  const page = await openLab();
  await connect(page, "Bridge", ["bridge", bridge.url]);
  await bridge.close();
  await page.locator("#picker-error", { hasText: "the bridge was closed" }).waitFor();
  await page.getByText("Simulated device: ready").waitFor({ state: "attached" });
});
