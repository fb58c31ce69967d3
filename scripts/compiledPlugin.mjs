// Vitest reads each imported name through a getter, which makes numerical code several times slower. So the tests get
// the plugin as Node's own modules, compiled a file at a time as the package is.
import { randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import { esbuildPlugins } from "./bundling.mjs";
import { ENTRY_POINTS, root } from "./project.mjs";

export const COMPILED_FOLDER = "compiled-plugin";
const SOURCE = join(root, "src/plugin");
const OUTPUT = join(root, ".cache", COMPILED_FOLDER);

/** @type {import("esbuild").Plugin} */
const keepImports = {
  name: "keep-imports",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\./ }, ({ kind, path }) =>
      kind === "entry-point" ? undefined : { path, external: true },
    ),
};

/** @returns {Promise<void>} */
async function compile() {
  const files = await readdir(SOURCE, { recursive: true });
  const isModule = (/** @type {string} */ file) => /(?<!\.d)\.ts$/.test(file) && !file.split(sep).includes("assembly");
  const { outputFiles } = await build({
    entryPoints: files.filter(isModule).map((file) => join(SOURCE, file)),
    outbase: SOURCE,
    outdir: OUTPUT,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "es2022",
    packages: "external",
    plugins: [...(await esbuildPlugins(false)), keepImports],
    write: false,
  });
  for (const { path, text } of outputFiles) {
    if ((await readFile(path, "utf8").catch(() => undefined)) === text) continue;
    // Another run may be reading it.
    const draft = `${path}.${randomUUID()}`;
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, text);
    await rename(draft, path);
  }
}

/** Vitest loads its configuration once for each project. */
const once = /** @type {{ compilingPlugin?: Promise<void> }} */ (globalThis);

/** @returns {Promise<import("vite").Plugin>} */
export async function compiledPlugin() {
  once.compilingPlugin ??= compile();
  await once.compilingPlugin;
  const entries = new Map(
    Object.entries(ENTRY_POINTS).map(([name, path]) => [
      `babylon-haptics${name === "index" ? "" : `/${name}`}`,
      join(root, path),
    ]),
  );
  return {
    name: "compiled-plugin",
    enforce: "pre",
    resolveId(id, importer) {
      const source = entries.get(id) ?? (importer && id.startsWith(".") ? resolve(dirname(importer), id) : "");
      return source.startsWith(SOURCE + sep)
        ? join(OUTPUT, relative(SOURCE, source)).replace(/\.ts$/, ".js")
        : undefined;
    },
  };
}
