// Builds the package into dist/, or into the dist/ of the folder that is given.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ENTRY_POINTS, installDependencies, root, runTool } from "./project.mjs";

installDependencies();
const { buildModules, bundleWorker, esbuildPlugins } = await import("./bundling.mjs");

const outdir = process.argv[2] ? join(resolve(process.argv[2]), "dist") : join(root, "dist");
const { code } = await bundleWorker(true);
const plugins = await esbuildPlugins(true);
rmSync(outdir, { recursive: true, force: true });
await buildModules({ entryPoints: ENTRY_POINTS, outdir, splitting: true, plugins });
await buildModules({
  entryPoints: { node: "src/plugin/node/index.ts", cli: "src/plugin/node/cli.ts" },
  outdir,
  chunkNames: "node-[hash]",
  splitting: true,
  platform: "node",
  plugins,
});
const cli = join(outdir, "cli.js");
writeFileSync(cli, `#!/usr/bin/env node\n${readFileSync(cli, "utf8")}`);
chmodSync(cli, 0o755);
writeFileSync(join(outdir, "worker.js"), code);
runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json", "--outDir", join(outdir, "types")]);
