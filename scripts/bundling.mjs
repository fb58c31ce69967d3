import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { build, transform } from "esbuild";
import { inlining, restoreConstants } from "./inlining.mjs";
import { compileKernel, KERNELS } from "./kernels.mjs";
import { root } from "./project.mjs";

/** Modules whose default export is a worker's code, as a string. Started from that, they need no bundler set-up. */
const WORKER_MODULES = new Map([
  ["virtual:haptics-worker", "src/plugin/runtime/worker.ts"],
  ["virtual:haptics-basic-worker", "src/plugin/runtime/basicWorker.ts"],
]);

/** @returns {Promise<string>} */
async function bundleSerialProcess() {
  const entryPoints = ["src/plugin/devices/haply/serialProcess.ts"];
  const options = { absWorkingDir: root, entryPoints, bundle: true, minify: true, target: "es2022" };
  return (await build({ ...options, platform: "node", format: "cjs", write: false })).outputFiles[0].text;
}

/** Modules whose default export is a text, and which the workers may import too. */
const TEXT_MODULES = new Map([
  ...[...KERNELS].map(([name, source]) => /** @type {const} */ ([name, () => compileKernel(source)])),
  ["virtual:serial-process", bundleSerialProcess],
  ["virtual:haptics-version", async () => JSON.parse(await readFile(join(root, "package.json"), "utf8")).version],
]);

/** @returns {Promise<import("esbuild").Plugin[]>} */
function textPlugins() {
  return Promise.all([...TEXT_MODULES].map(async ([name, make]) => textModule(name, await make())));
}

/**
 * @param {boolean} minify
 * @param {string} entry
 * @returns {Promise<{ code: string, inputs: string[] }>}
 */
export async function bundleWorker(minify, entry = "src/plugin/runtime/worker.ts") {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    format: "iife",
    target: "es2022",
    write: false,
    metafile: true,
    plugins: [inlining, ...(await textPlugins())],
  });
  const files = Object.keys(metafile.inputs).filter((input) => !input.includes("virtual:"));
  const plain = await restoreConstants(outputFiles[0].text, "  ");
  // Minifying the syntax too would make the constants variables again.
  const code = minify ? (await transform(plain, { minifyWhitespace: true, minifyIdentifiers: true })).code : plain;
  return { code, inputs: [...KERNELS.values(), ...files.map((input) => join(root, input))] };
}

/**
 * A module whose default export is this text.
 * @param {string} name
 * @param {string} contents
 * @returns {import("esbuild").Plugin}
 */
function textModule(name, contents) {
  const filter = new RegExp(`^${name}$`);
  return {
    name,
    setup(bundler) {
      bundler.onResolve({ filter }, () => ({ path: name, namespace: "haptics" }));
      bundler.onLoad({ filter, namespace: "haptics" }, () => ({ contents, loader: "text" }));
    },
  };
}

/**
 * @param {boolean} minify
 * @returns {Promise<import("esbuild").Plugin[]>}
 */
export async function esbuildPlugins(minify) {
  const workers = [...WORKER_MODULES].map(async ([name, entry]) =>
    textModule(name, (await bundleWorker(minify, entry)).code),
  );
  return [inlining, ...(await Promise.all(workers)), ...(await textPlugins())];
}

/** @returns {import("vite").Plugin} */
export function vitePlugin() {
  return {
    name: "haptics-modules",
    resolveId: (id) => (WORKER_MODULES.has(id) || TEXT_MODULES.has(id) ? `\0${id}` : undefined),
    async load(id) {
      const make = TEXT_MODULES.get(id.slice(1));
      if (make) return `export default ${JSON.stringify(await make())};`;
      const entry = WORKER_MODULES.get(id.slice(1));
      if (!entry) return undefined;
      const { code, inputs } = await bundleWorker(false, entry);
      for (const input of inputs) this.addWatchFile(input);
      return `export default ${JSON.stringify(code)};`;
    },
  };
}

/**
 * Bundles the project's own code, and no library's, into ES modules on disk.
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<void>}
 */
export async function buildModules(options) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    target: "es2022",
    packages: "external",
    ...options,
    write: false,
  });
  for (const { path, text } of outputFiles) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, await restoreConstants(text, ""));
  }
}

/**
 * Compiles a TypeScript program of this project for Node, and returns the path of the result.
 * @param {string} entry
 * @returns {Promise<string>}
 */
export async function compileForNode(entry) {
  const outfile = join(root, ".cache", entry.replace(/\.ts$/, ".mjs"));
  await buildModules({
    entryPoints: [entry],
    outdir: dirname(outfile),
    outExtension: { ".js": ".mjs" },
    // So that what it imports only when asked, such as Babylon, is not loaded at its start.
    splitting: entry.startsWith("src/"),
    platform: "node",
    plugins: await esbuildPlugins(false),
  });
  return outfile;
}
