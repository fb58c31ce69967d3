import { mkdirSync } from "node:fs";
import { chromium } from "playwright-core";
import { findBrowser } from "../../scripts/browser.mjs";

export function launchBrowser() {
  mkdirSync("test-results", { recursive: true });
  return chromium.launch({
    executablePath: findBrowser(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"],
  });
}

/** Opens a page that may fetch from its own origin only, and gathers everything that goes wrong on it. */
export async function openPage(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1100, height: 680 }, ...options });
  const page = await context.newPage();
  const problems = [];
  const warnings = [];
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
    if (message.type() === "warning") warnings.push(message.text());
  });
  await context.route(
    (address) => address.protocol.startsWith("http") && address.origin !== new URL(url).origin,
    (route) => {
      problems.push(`asked another host for ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(url);
  return { page, problems, warnings };
}
