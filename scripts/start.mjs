import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { installDependencies, root } from "./project.mjs";

installDependencies();
// Vite runs in this process, with this command line, so that a signal to it stops the server.
process.chdir(root);
await import(pathToFileURL(join(root, "node_modules/vite/bin/vite.js")).href);
