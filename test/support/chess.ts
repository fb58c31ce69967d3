import { expect } from "vitest";
import { centreOf } from "../../src/demo-game/chess/scene/squares.js";
import { openPage } from "./browser.js";
import { pixelOf } from "./demo.js";

/** A point over the middle of a square. */
export const over = (square, height = 0) => [centreOf(square).x, height, centreOf(square).z];

export const whenPlayable = (page) => page.locator("#hint", { hasText: /to move|in check/ }).waitFor();
export const whenBaked = (page) => page.evaluate(() => window.haptics.whenReadyAsync());

export async function openChess(browser, url, options = {}) {
  const opened = await openPage(browser, `${url}#chess`, { viewport: { width: 900, height: 560 }, ...options });
  await whenPlayable(opened.page);
  return opened;
}

export const pointTo = async (page, point) => page.mouse.move(...(await pixelOf(page, point)), { steps: 2 });
export const click = async (page, point) => page.mouse.click(...(await pixelOf(page, point)));

/** Presses on a piece at about the height of a pawn's head. */
export async function pressOn(page, square) {
  await pointTo(page, over(square, 0.04));
  await page.mouse.down();
}

export async function drag(page, from, to) {
  await pressOn(page, from);
  await pointTo(page, over(to));
  await page.mouse.up();
}

export const movesOn = (page) => page.locator("#moves span").allTextContents();
export const expectMoves = (page, moves) => expect.poll(() => movesOn(page)).toEqual(moves.split(" ").filter(Boolean));

/** Waits for a piece, named as its mesh is, to stand upright on a square. */
export function expectStanding(page, name, square) {
  const distance = () =>
    page.evaluate(
      ([own, point]) => {
        const { position, up } = window.scene.getMeshByName(own);
        return up.y > 0.99 ? Math.hypot(...position.asArray().map((value, axis) => value - point[axis])) : 1;
      },
      [name, over(square)],
    );
  return expect.poll(distance).toBeLessThan(0.003);
}
