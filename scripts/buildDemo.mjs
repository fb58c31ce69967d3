import { installDependencies, runTool } from "./project.mjs";

installDependencies();
runTool("vite/bin/vite.js", ["build", ...process.argv.slice(2)]);
