import { readFile } from "node:fs/promises";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import {
  click,
  drag,
  expectMoves,
  expectStanding,
  movesOn,
  openChess,
  over,
  pointTo,
  pressOn,
  whenBaked,
  whenPlayable,
} from "../support/chess.js";
import { pixelOf, readCursor, serveDemo } from "../support/demo.js";

let [browser, demo] = [];
beforeAll(async () => {
  [browser, demo] = [await launchBrowser(), await serveDemo()];
});
afterAll(() => Promise.all([browser.close(), demo.close()]));

describe("chess on a desktop", () => {
  let [page, problems] = [];
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const hint = () => expect.poll(() => page.textContent("#hint"));
  const cursor = (read) => expect.poll(async () => read(await readCursor(page)));
  const screenshot = (name) => page.screenshot({ path: `test-results/chess-${name}.png` });
  async function loadPgn(text) {
    await press("PGN…");
    await page.fill("#pgn textarea", text);
    await press("Load text");
  }

  beforeAll(async () => {
    ({ page, problems } = await openChess(browser, demo.url));
    await whenBaked(page);
  });
  beforeEach(async () => {
    await page.selectOption("#opponent", "two");
    await press("New game");
    await whenSettled();
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(() => page.context().close());

  /** Waits for a frame in which neither the camera nor any mesh has moved. */
  function whenSettled() {
    return page.evaluate(async () => {
      const { scene } = window;
      const nodes = () => [scene.activeCamera, ...scene.meshes.filter(({ physicsBody }) => physicsBody)];
      const places = () => nodes().flatMap(({ position }) => position.asArray().map((value) => value.toFixed(3)));
      let before;
      do {
        before = places().join();
        for (const _ of [0, 1]) await new Promise((resolve) => scene.onAfterRenderObservable.addOnce(resolve));
      } while (places().join() !== before);
    });
  }

  test("Reset view undoes an orbit and a zoom", async () => {
    const corner = () => pixelOf(page, [0.2, 0, 0.2]);
    const seated = await corner();
    await page.mouse.move(20, 100);
    await page.mouse.down();
    await page.mouse.move(160, 140, { steps: 3 });
    await page.mouse.up();
    await page.mouse.wheel(0, 300);
    await whenSettled();
    const offBy = async () => Math.hypot(...(await corner()).map((value, axis) => value - seated[axis]));
    expect(await offBy()).toBeGreaterThan(20);
    await screenshot("strayed");
    await press("Reset view");
    await expect.poll(offBy).toBeLessThan(1);
    expect(await page.isVisible("#reset-view")).toBe(false);
  });

  test("an illegal move is refused, and a game is played to mate by drags and clicks", async () => {
    await drag(page, "e2", "e5");
    await hint().toMatch(/A pawn goes straight ahead/);
    await expectStanding(page, "White pawn 5", "e2");
    await expectMoves(page, "");
    for (const [from, to] of ["e2 e4", "e7 e5", "f1 c4", "b8 c6", "d1 h5", "g8 f6"].map((move) => move.split(" "))) {
      await drag(page, from, to);
    }
    await whenSettled();
    await click(page, over("h5", 0.05));
    // The pawn's head is seen against the next rank.
    await pointTo(page, over("f7", 0.042));
    await screenshot("aiming");
    await click(page, over("f7", 0.042));
    await expectMoves(page, "e4 e5 Bc4 Nc6 Qh5 Nf6 Qxf7#");
    await hint().toMatch(/Checkmate: White wins/);
    await expectStanding(page, "White queen 1", "f7");
    await expect.poll(() => page.evaluate(() => scene.getMeshByName("Black pawn 6").position.x)).toBeGreaterThan(0.26);
    await screenshot("mate");
  });

  test("a held piece has weight, and a legal square pulls it", async () => {
    await pressOn(page, "e2");
    await cursor(({ grasped }) => grasped).toBe("White pawn 5");
    await cursor(({ force }) => force[1]).toBeLessThan(-0.1);
    const [x, , z] = over("e4");
    await pointTo(page, [x + 0.012, 0, z]);
    await cursor(({ device, force }) => Math.abs(device[0] - x - 0.012) < 0.002 && force[0] < -0.05).toBe(true);
    await page.keyboard.press("Escape");
    await page.mouse.up();
    await cursor(({ newtons }) => newtons).toBe(0);
    await expectMoves(page, "");
  });

  test("a lowered piece presses on the board and knocks another, which goes back", async () => {
    await page.evaluate(() => {
      const { position } = scene.getMeshByName("Black pawn 4");
      const home = position.clone();
      window.farthest = 0;
      scene.onAfterRenderObservable.add(() => {
        window.farthest = Math.max(window.farthest, position.subtract(home).length());
      });
    });
    await pressOn(page, "d2");
    await pointTo(page, over("d5"));
    await page.mouse.wheel(0, 200);
    await cursor(({ force }) => force[1]).toBeGreaterThan(0.3);
    await pointTo(page, over("d7"));
    await expect.poll(() => page.evaluate(() => window.farthest)).toBeGreaterThan(0.01);
    await screenshot("knocked");
    await page.mouse.up();
    await expectStanding(page, "Black pawn 4", "d7");
    await expectStanding(page, "White pawn 4", "d2");
    await expectMoves(page, "");
  });

  test("a pawn is promoted to the piece chosen, or taken back", async () => {
    await loadPgn('[FEN "7k/2P4p/8/8/8/8/8/4K3 w - - 0 1"]');
    await whenSettled();
    await drag(page, "c7", "c8");
    await press("Take the move back");
    await expectStanding(page, "White pawn 1", "c7");
    await drag(page, "c7", "c8");
    await screenshot("promotion");
    await press("knight");
    await expectMoves(page, "c8=N");
    await expectStanding(page, "White knight 1", "c8");
  });

  test("keys make a move, the computer replies, and undo takes both back", async () => {
    await page.selectOption("#opponent", "0");
    await page.focus("#view");
    for (const key of ["ArrowUp", "ArrowLeft", "Enter", "ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
    await expect.poll(() => movesOn(page)).toEqual(["d4", expect.any(String)]);
    await press("Undo");
    await expectMoves(page, "");
    await expectStanding(page, "White pawn 4", "d2");
  });

  test("PGN goes in as text and comes out, and a broken one changes nothing", async () => {
    await press("PGN…");
    const buffer = Buffer.from('[White "<img src=x>"]\r\n[Black "Jörg"]\r\n\r\n1. e4 {!} c5 *', "latin1");
    await page.setInputFiles("#pgn input", { name: "game.pgn", mimeType: "text/plain", buffer });
    await expectMoves(page, "e4 c5");
    expect(await page.textContent("#names")).toBe("<img src=x> – Jörg");
    await loadPgn("1. d4 d5 2. Qd5");
    await page.getByText("Move 2. “Qd5” is not a legal move").waitFor();
    const [saved] = await Promise.all([page.waitForEvent("download"), press("Save file")]);
    expect(await readFile(await saved.path(), "utf8")).toMatch(/\[Black "Jörg"\].*1\. e4 c5 \*/s);
    await press("Close");
    await expectMoves(page, "e4 c5");
  });

  test("the stylus is pushed out of the board and of a piece, which stands fast", async () => {
    await page.check("#stylus");
    await hint().toMatch(/stroke/);
    await whenBaked(page);
    await page.evaluate(
      (point) => {
        const { cursor, workspaceScale } = window.haptics;
        const rotation = cursor.rotation.constructor.RotationYawPitchRoll(0, Math.PI / 2, 0);
        const start = cursor.position.clone().fromArray(point);
        cursor.moveTo(start, { lifted: true, rotation });
        cursor.moveTo(start.set(start.x, -0.002 * workspaceScale, start.z), { duration: 0.2 });
      },
      over("e4", 0.01),
    );
    await cursor(({ force }) => force[1]).toBeGreaterThan(0.5);
    await page.check("#stylus-boxes");
    await pressOn(page, "e2");
    await cursor(({ force, position, grasped }) => !grasped && position[1] > 0.03 && force[1] > 0.3).toBe(true);
    await screenshot("stylus");
    await expectStanding(page, "White pawn 5", "e2");
    await page.mouse.up();
    await page.uncheck("#stylus");
    await whenPlayable(page);
  });

  test("the game survives a reload, and a gamepad's button plays on", async () => {
    await drag(page, "e2", "e4");
    await expectMoves(page, "e4");
    await page.reload();
    await whenPlayable(page);
    await expectMoves(page, "e4");
    await expectStanding(page, "White pawn 5", "e4");
    await page.evaluate(() => {
      window.pad = { connected: true, axes: [0, 0, 0, 0], buttons: [{ pressed: false }] };
      navigator.getGamepads = () => [window.pad];
    });
    await press("Connect device…");
    await press("Gamepad");
    await page.locator("#picker").waitFor({ state: "hidden" });
    await hint().toMatch(/hold the button/);
    await whenBaked(page);
    const hold = (pressed) =>
      page.evaluate((value) => Object.assign(window.pad.buttons[0], { pressed: value }), pressed);
    async function lead(point, lifted = false) {
      await page.evaluate(
        ([to, options]) => haptics.cursor.moveTo(haptics.cursor.position.clone().fromArray(to), options),
        [point, { lifted, duration: 0.3 }],
      );
      await cursor(({ device }) => Math.hypot(...device.map((value, axis) => value - point[axis]))).toBeLessThan(1e-4);
    }
    await lead(over("c7", 0.07), true);
    await lead(over("c7", 0.047));
    await cursor(({ force }) => force[1]).toBeGreaterThan(0.1);
    await hold(true);
    await cursor(({ grasped }) => grasped).toBe("Black pawn 3");
    await lead(over("c5", 0.07));
    await cursor(({ position }) => position[2]).toBeCloseTo(over("c5")[2], 2);
    await hold(false);
    await expectMoves(page, "e4 c5");
  });
});

test("fingers move pieces on a phone, by a drag and by two taps", async () => {
  const phone = { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true };
  const { page, problems } = await openChess(browser, demo.url, phone);
  onTestFinished(() => page.context().close());
  await page.selectOption("#opponent", "two");
  const screen = await page.context().newCDPSession(page);
  for (const [type, point] of [["touchStart", over("g1", 0.03)], ["touchMove", over("f3")], ["touchEnd"]]) {
    const [x, y] = point ? await pixelOf(page, point) : [];
    await screen.send("Input.dispatchTouchEvent", { type, touchPoints: point ? [{ x, y }] : [] });
  }
  for (const point of [over("d7", 0.02), over("d5")]) await page.touchscreen.tap(...(await pixelOf(page, point)));
  await expectMoves(page, "Nf3 d5");
  await expectStanding(page, "Black pawn 4", "d5");
  await page.screenshot({ path: "test-results/chess-phone.png" });
  expect(problems).toEqual([]);
});
