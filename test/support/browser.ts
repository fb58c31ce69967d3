import { mkdirSync } from "node:fs";
import { chromium } from "playwright-core";
import { findChromium } from "../../scripts/systemPackages.mjs";

export function launchBrowser() {
  mkdirSync("test-results", { recursive: true });
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      // Putting the page together through an emulated GPU is slower than without one.
      "--disable-gpu-compositing",
      "--disable-background-networking",
      // No name resolves, so a page that asks for another host fails as it would offline.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/**
 * Runs in the page. Without a GPU, filling the canvas takes most of the machine, and nothing but a screenshot looks at
 * it. So all of a frame is done but the last step, until `drawsCanvas` is set. Drawing into textures is never skipped.
 */
function skipCanvasDraws() {
  const gl = WebGL2RenderingContext.prototype;
  const { bindFramebuffer } = gl;
  gl.bindFramebuffer = function (target, buffer) {
    if (target !== this.READ_FRAMEBUFFER) this.isOffscreen = buffer !== null;
    bindFramebuffer.call(this, target, buffer);
  };
  for (const name of ["drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced", "clear"]) {
    const draw = gl[name];
    gl[name] = function (...given) {
      if (this.isOffscreen || window.drawsCanvas) draw.apply(this, given);
    };
  }
}

async function drawOnlyForScreenshots(page) {
  await page.addInitScript(skipCanvasDraws);
  const screenshot = page.screenshot.bind(page);
  page.screenshot = async (options) => {
    await page.evaluate(async () => {
      window.drawsCanvas = true;
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    });
    return screenshot(options).finally(() => page.evaluate(() => void Object.assign(window, { drawsCanvas: false })));
  };
}

/** Opens a page that may fetch from its own origin only, and gathers everything that goes wrong on it. */
export async function openPage(browser, url, { context: shared = undefined, ...options } = {}) {
  const context = shared ?? (await browser.newContext({ viewport: { width: 1100, height: 680 }, ...options }));
  const page = await context.newPage();
  await drawOnlyForScreenshots(page);
  const problems = [];
  const warnings = [];
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
    if (message.type() === "warning") warnings.push(message.text());
  });
  context.on("request", (request) => {
    const address = new URL(request.url());
    if (address.protocol.startsWith("http") && address.origin !== new URL(url).origin)
      problems.push(`asked another host for ${address}`);
  });
  await page.goto(url);
  return { page, problems, warnings };
}
