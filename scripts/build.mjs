import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ENTRY_POINTS, installDependencies, root, runTool } from "./project.mjs";

installDependencies();
const { buildModules, bundleWorker, esbuildPlugins } = await import("./bundling.mjs");

const { code } = await bundleWorker(true);
const plugins = await esbuildPlugins(true);
rmSync(join(root, "dist"), { recursive: true, force: true });
await buildModules({ entryPoints: ENTRY_POINTS, outdir: "dist", splitting: true, plugins });
await buildModules({
  entryPoints: { node: "src/plugin/node/index.ts", cli: "src/plugin/node/cli.ts" },
  outdir: "dist",
  chunkNames: "node-[hash]",
  splitting: true,
  platform: "node",
  plugins,
});
const cli = join(root, "dist/cli.js");
writeFileSync(cli, `#!/usr/bin/env node\n${readFileSync(cli, "utf8")}`);
chmodSync(cli, 0o755);
writeFileSync(join(root, "dist/worker.js"), code);
runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json"]);
