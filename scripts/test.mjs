// With no arguments: the linter, the type checker and every test. Any arguments go to vitest, which then runs alone.
import { installDependencies, runTool } from "./project.mjs";

const args = process.argv.slice(2);
installDependencies();
if (!args.includes("--project=unit")) (await import("./systemPackages.mjs")).installForTests();
if (args.length === 0) {
  runTool("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings", "."]);
  runTool("typescript/bin/tsc", []);
}
runTool("vitest/vitest.mjs", ["run", ...args]);
