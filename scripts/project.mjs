// Set-up shared by the npm scripts. It may import only Node's own modules: it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/**
 * Runs a command in the project's folder, and returns whether it succeeded.
 * @param {string} command
 * @param {string[]} args
 * @returns {boolean}
 */
export function attempt(command, args) {
  const shell = process.platform === "win32" && command === "npm";
  return spawnSync(command, args, { cwd: root, stdio: "inherit", shell }).status === 0;
}

/**
 * Runs an installed package's command, and exits if it fails.
 * @param {string} script Its path under node_modules.
 * @param {string[]} args
 * @returns {void}
 */
export function runTool(script, args) {
  if (!attempt(process.execPath, [join(root, "node_modules", script), ...args])) process.exit(1);
}

/**
 * Installs the locked dependencies, unless they are there.
 * @returns {void}
 */
export function installDependencies() {
  /** @type {(path: string) => any} */
  const read = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
  const { dependencies, devDependencies } = read("package.json");
  const locked = existsSync(join(root, "package-lock.json")) ? read("package-lock.json").packages : {};
  const isInstalled = Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    if (!existsSync(join(root, folder, "package.json"))) return false;
    return !locked[folder] || read(`${folder}/package.json`).version === locked[folder].version;
  });
  if (isInstalled) return;
  console.log("Installing dependencies...");
  if (!attempt("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"])) process.exit(1);
}

/** The package's entry points that run anywhere, by the names of their files in dist/. */
export const ENTRY_POINTS = {
  core: "src/plugin/world/index.ts",
  gltf: "src/plugin/babylon/gltf/loader.ts",
  "gltf-export": "src/plugin/babylon/gltf/exporter.ts",
  models: "src/plugin/babylon/models/index.ts",
  inspector: "src/plugin/inspector/index.ts",
  scans: "src/plugin/scans/index.ts",
  index: "src/plugin/babylon/index.ts",
};
