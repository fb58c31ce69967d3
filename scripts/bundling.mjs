import { join } from "node:path";
import { build } from "esbuild";
import { inlining } from "./inlining.mjs";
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
    plugins: [inlining],
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs).map((input) => join(root, input)) };
}

/**
 * @param {string} code
 * @returns {import("esbuild").Plugin}
 */
export function esbuildWorkerPlugin(code) {
  return {
    name: WORKER_MODULE,
    setup(bundler) {
      bundler.onResolve({ filter: /^virtual:haptics-worker$/ }, () => ({ path: "worker", namespace: "haptics" }));
      bundler.onLoad({ filter: /^/, namespace: "haptics" }, () => ({ contents: code, loader: "text" }));
    },
  };
}

/** @returns {import("vite").Plugin} */
export function viteWorkerPlugin() {
  return {
    name: WORKER_MODULE,
    resolveId: (id) => (id === WORKER_MODULE ? `\0${id}` : undefined),
    async load(id) {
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
    plugins: [inlining, esbuildWorkerPlugin((await bundleWorker(false)).code)],
  });
  return outfile;
}
