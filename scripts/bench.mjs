import { attempt, installDependencies } from "./project.mjs";

installDependencies();
const { compileForNode } = await import("./bundling.mjs");
const program = await compileForNode("test/bench/main.ts");
process.exit(attempt(process.execPath, [program, ...process.argv.slice(2)]) ? 0 : 1);
