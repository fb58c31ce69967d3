import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage } from "../support/browser.js";
import { drag, movesOn, whenPlayable } from "../support/chess.js";
import { serveDemo } from "../support/demo.js";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

test.each([true, false])("the built site works from a sub-path (isolated: %s)", async (isIsolated) => {
  const site = await serveDemo({ isIsolated, base: "/some/where/" });
  const { page, problems } = await openPage(browser, site.url, { viewport: { width: 900, height: 560 } });
  onTestFinished(() => page.context().close().then(site.close));
  await page.getByRole("heading", { name: "3D scenes that push back" }).waitFor();
  const landingBytes = await page.evaluate(() =>
    performance.getEntriesByType("resource").reduce((sum, { decodedBodySize }) => sum + decodedBodySize, 0),
  );
  expect(landingBytes).toBeLessThan(100_000);

  await page.getByRole("link", { name: "Play chess" }).click();
  await whenPlayable(page);
  await drag(page, "e2", "e4");
  await expect.poll(() => movesOn(page)).toEqual(["e4", expect.any(String)]);
  expect(await page.evaluate(() => window.haptics.stats.sharedMemory)).toBe(isIsolated);

  await page.click("#mute");
  await page.getByRole("link", { name: "Golf" }).click();
  await page.getByText("Drag back from the ball").waitFor();
  for (const key of ["ArrowUp", "ArrowUp", "ArrowUp", "Space"]) await page.locator("#view").press(key);
  await page.getByText("Strokes 1").waitFor();
  await page.getByRole("link", { name: "Materials" }).click();
  await page.getByText("Press on a sample").waitFor();
  expect(await page.getAttribute("#mute", "aria-pressed")).toBe("true");
  expect(problems).toEqual([]);
});
