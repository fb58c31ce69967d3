import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { HOLES } from "../../src/demo-game/golf/course/holes.js";
import { launchBrowser, openPage } from "../support/browser.js";
import { pixelOf, serveDemo } from "../support/demo.js";

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

async function openGolf(options) {
  const { page, problems } = await openPage(browser, `${demo.url}#golf`, options);
  onTestFinished(async () => {
    await page.context().close();
    expect(problems).toEqual([]);
  });
  await whenToPlay(page);
  await page.evaluate(() => window.haptics.whenReadyAsync());
  return page;
}

/** Resolves, once the camera is still, to whether there is a stroke to play. */
async function whenToPlay(page) {
  await page.locator("#hint:has-text('Drag back'), #golf-result:visible").first().waitFor();
  await page.waitForFunction(() => !window.golf.isViewMoving);
  return !(await page.isVisible("#golf-result"));
}

/** Mouse and finger, as the same three gestures. */
const mouseOf = ({ mouse }) => ({
  down: (pixel) => mouse.move(...pixel).then(() => mouse.down()),
  move: (pixel) => mouse.move(...pixel, { steps: 3 }),
  up: () => mouse.up(),
});
async function fingerOf(page) {
  const session = await page.context().newCDPSession(page);
  const touch = (type) => (pixel) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: pixel ? [{ x: pixel[0], y: pixel[1] }] : [] });
  return { down: touch("touchStart"), move: touch("touchMove"), up: touch("touchEnd") };
}

/** Pulls straight back from a spot, as a player would who looks at the screen. `powerFor` takes the distance. */
async function stroke(page, pointer, [x, z], powerFor, screenshot) {
  const ball = await page.evaluate(() => window.golf.ball.position.asArray());
  const distance = Math.hypot(x - ball[0], z - ball[2]);
  const towards = [ball[0] + (0.01 * (x - ball[0])) / distance, ball[1], ball[2] + (0.01 * (z - ball[2])) / distance];
  const [from, ahead] = [await pixelOf(page, ball), await pixelOf(page, towards)];
  const { width, height } = await page.locator("#view").boundingBox();
  const pull = 14 + powerFor(distance) * (0.34 * Math.min(width, height) - 14);
  const share = pull / Math.hypot(ahead[0] - from[0], ahead[1] - from[1]);
  await pointer.down(from);
  await pointer.move(from.map((value, axis) => value - share * (ahead[axis] - value)));
  await page.getByText("Let go to swing").waitFor();
  if (screenshot) await page.screenshot({ path: `test-results/golf-${screenshot}.png` });
  await pointer.up();
  await page.waitForFunction(() => window.golf.phase !== "address");
}

test("a hole is finished by the mouse alone, with the right score", async () => {
  const page = await openGolf({ viewport: { width: 900, height: 560 } });
  const mouse = mouseOf(page);
  await stroke(page, mouse, HOLES[0].cup, () => 0.35, "aim");
  let strokes = 1;
  for (; await whenToPlay(page); strokes++) {
    expect(await page.textContent("#strokes")).toBe(`Par 2 · Strokes ${strokes}`);
    await stroke(page, mouse, HOLES[0].cup, (distance) => 0.1 + 0.22 * distance);
  }
  const [x, y, z] = await page.evaluate(() => window.golf.ball.position.asArray());
  expect([Math.hypot(x, z + 2) < 0.054, y < 0]).toEqual([true, true]);
  expect(strokes).toBeGreaterThan(1);
  expect(await page.textContent("#golf-result p")).toBe(`${strokes} strokes on a par 2`);
  expect(await page.locator("#scores td").first().textContent()).toBe(String(strokes));
  await page.screenshot({ path: "test-results/golf-holed.png" });
  await page.getByRole("button", { name: "Next hole" }).click();
  await page.getByText("2. Dog-leg").waitFor();

  await whenToPlay(page);
  for (let press = 0; press < 5; press++) await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Space");
  await page.getByText("Par 3 · Strokes 1").waitFor();

  await whenToPlay(page);
  const readRound = async () => [await page.textContent("#golf-title"), await page.textContent("#scores")];
  const readSpot = () => page.evaluate(() => window.golf.ball.spot);
  const [round, spot] = [await readRound(), await readSpot()];
  await page.reload();
  await whenToPlay(page);
  expect([await readRound(), await readSpot()]).toEqual([round, spot.map((value) => expect.closeTo(value, 2))]);
});

test("a finger putts into the water on a phone, which costs a stroke", async () => {
  const page = await openGolf({ viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
  await page.getByTitle("Play The Moat").tap();
  await page.getByText("Carry the water with the wedge, or putt past the spinner. Drag").waitFor();
  await page.locator("#view").scrollIntoViewIfNeeded();
  await whenToPlay(page);
  await stroke(page, await fingerOf(page), HOLES[3].cup, () => 0.4, "phone");
  await page.getByText("Out of bounds").waitFor();
  expect(await page.textContent("#strokes")).toBe("Par 3 · Strokes 2");
});
