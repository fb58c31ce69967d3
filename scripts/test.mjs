import { installDependencies, runTool } from "./project.mjs";

installDependencies();
(await import("./browser.mjs")).installBrowser();
runTool("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings", "."]);
runTool("typescript/bin/tsc", []);
runTool("vitest/vitest.mjs", ["run", ...process.argv.slice(2)]);
