import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { attempt, root } from "./project.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/**
 * The path of a Chromium to test in. CHROME_PATH chooses one.
 * @returns {string | undefined}
 */
export function findBrowser() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return [process.env.CHROME_PATH, chromium.executablePath(), ...onPath, ...USUAL_PLACES].find(
    (path) => path && existsSync(path),
  );
}

/**
 * Installs a Chromium if there is none. Debian's package comes first because it brings the libraries it needs.
 * @returns {void}
 */
export function installBrowser() {
  if (findBrowser()) return;
  console.log("Installing Chromium...");
  if (process.getuid?.() === 0 && existsSync("/etc/debian_version") && attempt("apt-get", ["update", "-qq"])) {
    attempt("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-dejavu-core"]);
  }
  if (!findBrowser())
    attempt(process.execPath, [join(root, "node_modules/playwright-core/cli.js"), "install", "chromium"]);
  if (findBrowser()) return;
  console.error("Chromium could not be installed. Install Chrome or Chromium, or set CHROME_PATH to one.");
  process.exit(1);
}
