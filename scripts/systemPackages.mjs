// The programs and system libraries that the tests need beside the npm packages.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { attempt, root } from "./project.mjs";

/** @type {(chosen: (string | undefined)[], names: string[], usual: string[]) => string | undefined} */
function findProgram(chosen, names, usual) {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return [...chosen, ...onPath, ...usual].find((path) => path && existsSync(path));
}

/**
 * The path of a Chromium to test in. CHROME_PATH chooses one.
 * @returns {string | undefined}
 */
export function findChromium() {
  return findProgram(
    [process.env.CHROME_PATH, chromium.executablePath()],
    ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"],
    [
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    ],
  );
}

/**
 * FIREFOX_PATH chooses one.
 * @returns {string | undefined}
 */
export function findFirefox() {
  return findProgram(
    [process.env.FIREFOX_PATH],
    ["firefox-esr", "firefox"],
    ["/Applications/Firefox.app/Contents/MacOS/firefox", "C:\\Program Files\\Mozilla Firefox\\firefox.exe"],
  );
}

/**
 * Whether node-hid's binary finds the system libraries that it needs. It opens no device.
 * @returns {boolean}
 */
export function canLoadNodeHid() {
  return spawnSync(process.execPath, ["-e", 'require("node-hid").getHidapiVersion()'], { cwd: root }).status === 0;
}

/**
 * Installs what is missing: from Debian's packages where it may, since those bring the libraries that they need.
 * @returns {void}
 */
export function installForTests() {
  const missing = [
    ...(findChromium() ? [] : ["chromium", "fonts-dejavu-core"]),
    ...(findFirefox() ? [] : ["firefox-esr"]),
    ...(canLoadNodeHid() ? [] : ["libudev1", "libusb-1.0-0"]),
  ];
  if (missing.length > 0 && process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    console.log(`Installing ${missing.join(", ")}...`);
    if (attempt("apt-get", ["update", "-qq"]))
      attempt("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "--no-upgrade", ...missing]);
  }
  if (!findChromium())
    attempt(process.execPath, [join(root, "node_modules/playwright-core/cli.js"), "install", "chromium"]);
  if (!findChromium()) {
    console.error("Chromium could not be installed. Install Chrome or Chromium, or set CHROME_PATH to one.");
    process.exit(1);
  }
  if (!findFirefox())
    console.warn("There is no Firefox, so its test is skipped, or fails in CI. Install it, or set FIREFOX_PATH.");
}
