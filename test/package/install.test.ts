import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { publint } from "publint";
import { build, createServer, preview } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/project.mjs";
import { findFirefox } from "../../scripts/systemPackages.mjs";
import { launchBrowser, openPage } from "../support/browser.js";
import { coarseTimer } from "../support/coarseTimer.js";
import { runInFirefox } from "../support/firefox.js";

const scratch = mkdtempSync(join(tmpdir(), "babylon-haptics-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function run(cwd, command, ...args) {
  const shell = process.platform === "win32" && command === "npm";
  const failed = (error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`));
  return (await promisify(execFile)(command, args, { cwd, shell }).catch(failed)).stdout;
}

/** An app outside the checkout, with the package installed from `source`. */
async function createApp(name, source) {
  const app = join(scratch, name);
  cpSync(join(root, "test/package/app"), app, { recursive: true });
  for (const model of ["cup.glb", "spoon.glb"]) cpSync(join(root, "assets", model), join(app, "public", model));
  writeFileSync(join(app, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  const babylon = ["@babylonjs/core", "@babylonjs/loaders"].map(
    (id) => `${id}@${packages[`node_modules/${id}`].version}`,
  );
  await run(app, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source, ...babylon);
  return app;
}

/** 4 mm at 500 N/m, with the spoon standing on the cup's floor, which is 6 mm thick. */
function expectMainJob({ error, force, lowest, triangles }) {
  expect(error).toBeUndefined();
  expect(triangles).toBeGreaterThan(100_000);
  expect(force[1]).toBeGreaterThan(0.85 * 2);
  expect(force[1]).toBeLessThan(1.15 * 2);
  expect(lowest).toBeGreaterThan(0.002);
  expect(lowest).toBeLessThan(0.012);
}

async function expectMainJobInNode(app, ...args) {
  expectMainJob(JSON.parse((await run(app, process.execPath, "node.js", ...args)).trim().split("\n").at(-1)));
}

async function expectMainJobInBrowser(server, query = "") {
  const browser = await launchBrowser();
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  const { page, problems } = await openPage(browser, server.resolvedUrls.local[0] + query);
  const result = await page.evaluate(() => window.result);
  expectMainJob(result);
  expect(problems).toEqual([]);
  return result;
}

/** What a fresh clone would hold, with the changes that are not yet committed. */
async function copyCheckout(name) {
  const copy = join(scratch, name);
  for (const file of (await run(root, "git", "ls-files", "-z", "-co", "--exclude-standard")).split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

async function installFromGit() {
  const repository = await copyCheckout("repository");
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...identity, "commit", "-m", "Snapshot");
  return createApp("git", `git+${pathToFileURL(repository)}`);
}

/** It takes over a minute on one core, so the tests that do not need the whole machine run meanwhile. */
let gitApp;
const whenQuiet = () => Promise.allSettled([gitApp]);
beforeAll(() => {
  gitApp = installFromGit();
  void whenQuiet();
});
afterAll(whenQuiet);

test("the public API is as its reports in api/ say", async () => {
  expect(await run(root, process.execPath, "scripts/apiReport.mjs", "--check")).not.toMatch(/has changed/);
});

describe("installed from a tarball", () => {
  const local = { host: "127.0.0.1", port: 0 };
  const plainVite = (app) => ({ root: app, configFile: false, logLevel: "error", server: local, preview: local });
  const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const isolatedVite = (app) => ({ ...plainVite(app), preview: { ...local, headers } });
  let [app, tarball, built] = [];
  const buildOnce = () => {
    built ??= build(plainVite(app));
    return built;
  };
  beforeAll(async () => {
    // A copy is built and packed, so that the checkout's own dist/ is left alone.
    const copy = await copyCheckout("package");
    await run(root, process.execPath, "scripts/build.mjs", copy);
    // npm runs `prepare` even when told to ignore scripts. Here it would install the build's tools all over again.
    writeFileSync(join(copy, "scripts/build.mjs"), "");
    tarball = join(scratch, (await run(copy, "npm", "pack", "--pack-destination", scratch)).trim().split("\n").at(-1));
    app = await createApp("tarball", tarball);
  });

  test("publint finds no fault in it", async () => {
    const pack = { tarball: new Uint8Array(readFileSync(tarball)).buffer };
    expect((await publint({ pack, level: "warning" })).messages).toEqual([]);
  });

  test("it does the main job under NullEngine, and lets Node exit", () => expectMainJobInNode(app));

  test("its command runs, and names the optional package that a driver lacks", async () => {
    const listed = await run(app, "npx", "--no", "--", "babylon-haptics", "devices", "--device", "dualsense");
    expect(listed).toMatch(/^simulated +found.*\ndualsense +unavailable: .*npm install node-hid/);
  });

  test("its declarations type-check in a strict app", async () => {
    const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "typed.ts"];
    expect(await run(app, process.execPath, join(root, "node_modules/typescript/bin/tsc"), ...flags)).toBe("");
  });

  test("it does the main job in Vite's dev server, with no configuration", async () => {
    await expectMainJobInBrowser(await (await createServer(plainVite(app))).listen());
  });

  test("it does the main job in a Vite build", async () => {
    await buildOnce();
    await expectMainJobInBrowser(await preview(plainVite(app)));
  });

  test.runIf(process.env.CI || findFirefox()).each([true, false])(
    "it does the main job in Firefox (isolated: %s)",
    async (isIsolated) => {
      await buildOnce();
      const server = await preview((isIsolated ? isolatedVite : plainVite)(app));
      onTestFinished(() => server.close());
      const result = await runInFirefox(server.resolvedUrls.local[0]);
      expectMainJob(result);
      expect(result.isIsolated).toBe(isIsolated);
    },
  );

  describe("with the machine to itself", () => {
    beforeAll(whenQuiet);

    test.each([1, 15.6])("it does the main job at full rate in Node under a timer of %f ms", (tick) =>
      expectMainJobInNode(app, coarseTimer(tick)),
    );

    test("it does the main job at full rate in an isolated page under a timer of 15.6 ms", async () => {
      await buildOnce();
      const query = `?${new URLSearchParams({ prefix: coarseTimer(15.6) })}`;
      expect((await expectMainJobInBrowser(await preview(isolatedVite(app)), query)).isIsolated).toBe(true);
    });
  });
});

test("installed from a git URL, it does the main job under NullEngine", async () => {
  await expectMainJobInNode(await gitApp);
}, 600_000);
