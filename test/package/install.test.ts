import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build, createServer, preview } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/project.mjs";
import { launchBrowser, openPage } from "../support/browser.js";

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
function expectMainJob({ force, lowest, triangles }) {
  expect(triangles).toBeGreaterThan(100_000);
  expect(force[1]).toBeGreaterThan(0.85 * 2);
  expect(force[1]).toBeLessThan(1.15 * 2);
  expect(lowest).toBeGreaterThan(0.002);
  expect(lowest).toBeLessThan(0.012);
}

async function expectMainJobInNode(app) {
  expectMainJob(JSON.parse((await run(app, process.execPath, "node.js")).trim().split("\n").at(-1)));
}

async function expectMainJobInBrowser(server) {
  const browser = await launchBrowser();
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  const { page, problems } = await openPage(browser, server.resolvedUrls.local[0]);
  expectMainJob(await page.evaluate(() => window.result));
  expect(problems).toEqual([]);
}

describe("installed from a tarball", () => {
  const local = { host: "127.0.0.1", port: 0 };
  const plainVite = (app) => ({ root: app, configFile: false, logLevel: "error", server: local, preview: local });
  let app;
  beforeAll(async () => {
    const packed = (await run(root, "npm", "pack", "--pack-destination", scratch)).trim().split("\n").at(-1);
    app = await createApp("tarball", join(scratch, packed));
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
    await build(plainVite(app));
    await expectMainJobInBrowser(await preview(plainVite(app)));
  });
});

test("installed from a git URL, it does the main job under NullEngine", async () => {
  const repository = join(scratch, "repository");
  for (const file of (await run(root, "git", "ls-files", "-z", "-co", "--exclude-standard")).split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...identity, "commit", "-m", "Snapshot");
  await expectMainJobInNode(await createApp("git", `git+${pathToFileURL(repository)}`));
}, 600_000);
