import { join } from "node:path";
import { build } from "esbuild";
import { inlining } from "./inlining.mjs";
import { compileKernel, KERNEL_MODULE, KERNEL_SOURCE } from "./kernels.mjs";
import { root } from "./project.mjs";

/** The module whose default export is the workers' code, as a string. Started from that, they need no bundler set-up. */
const WORKER_MODULE = "virtual:haptics-worker";

/**
 * @param {boolean} minify
 * @returns {Promise<{ code: string, inputs: string[] }>}
 */
export async function bundleWorker(minify) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["src/plugin/runtime/worker.ts"],
    bundle: true,
    format: "iife",
    target: "es2022",
    minify,
    write: false,
    metafile: true,
    plugins: [inlining, textModule(KERNEL_MODULE, await compileKernel())],
  });
  const files = Object.keys(metafile.inputs).filter((input) => !input.includes(KERNEL_MODULE));
  return { code: outputFiles[0].text, inputs: [KERNEL_SOURCE, ...files.map((input) => join(root, input))] };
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
 * @param {string} workerCode
 * @returns {Promise<import("esbuild").Plugin[]>}
 */
export async function esbuildPlugins(workerCode) {
  return [inlining, textModule(WORKER_MODULE, workerCode), textModule(KERNEL_MODULE, await compileKernel())];
}

/** @returns {import("vite").Plugin} */
export function vitePlugin() {
  return {
    name: "haptics-modules",
    resolveId: (id) => (id === WORKER_MODULE || id === KERNEL_MODULE ? `\0${id}` : undefined),
    async load(id) {
      if (id === `\0${KERNEL_MODULE}`) return `export default ${JSON.stringify(await compileKernel())};`;
      if (id !== `\0${WORKER_MODULE}`) return undefined;
      const { code, inputs } = await bundleWorker(false);
      for (const input of inputs) this.addWatchFile(input);
      return `export default ${JSON.stringify(code)};`;
    },
  };
}

/**
 * Compiles a TypeScript program of this project for Node, and returns the path of the result.
 * @param {string} entry
 * @returns {Promise<string>}
 */
export async function compileForNode(entry) {
  const outfile = join(root, ".cache", entry.replace(/\.ts$/, ".mjs"));
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    plugins: await esbuildPlugins((await bundleWorker(false)).code),
  });
  return outfile;
}
