// Compiles one of the project's TypeScript programs, and runs it with the arguments that follow its path.
import { attempt, installDependencies } from "./project.mjs";

installDependencies();
const { compileForNode } = await import("./bundling.mjs");
const [entry, ...rest] = process.argv.slice(2);
process.exit(attempt(process.execPath, [await compileForNode(entry), ...rest]) ? 0 : 1);
