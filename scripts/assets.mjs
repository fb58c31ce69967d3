import { attempt, installDependencies } from "./project.mjs";

installDependencies();
const { compileForNode } = await import("./bundling.mjs");
process.exit(attempt(process.execPath, [await compileForNode("assets/makeAssets.ts")]) ? 0 : 1);
