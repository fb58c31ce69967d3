import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { findFirefox } from "../../scripts/systemPackages.mjs";

/** Whatever Firefox asks of another host goes to our own server as its proxy, which refuses it. */
const preferences = (port) => ({
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "browser.aboutwelcome.enabled": false,
  "browser.preonboarding.enabled": false,
  "browser.shell.checkDefaultBrowser": false,
});

/**
 * Opens a page in the machine's own Firefox, which Playwright cannot drive. The page is given an address in its
 * `report` parameter, and this returns the JSON that it posts there.
 */
export async function runInFirefox(url, seconds = 100) {
  if (!findFirefox()) throw new Error("There is no Firefox. Install it, or set FIREFOX_PATH.");
  const server = createServer(async (request, response) => {
    const isReport = request.url === "/report";
    if (isReport) server.emit("report", await text(request));
    response.writeHead(isReport ? 204 : 403).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const profile = mkdtempSync(join(tmpdir(), "babylon-haptics-firefox-"));
  const lines = Object.entries(preferences(port)).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const page = new URL(url);
  page.searchParams.set("report", `http://127.0.0.1:${port}/report`);
  const firefox = spawn(findFirefox(), ["--headless", "--no-remote", "--profile", profile, page.href], {
    stdio: "ignore",
    env: { ...process.env, HOME: profile },
  });
  const exited = once(firefox, "exit");
  try {
    return JSON.parse((await once(server, "report", { signal: AbortSignal.timeout(1000 * seconds) }))[0]);
  } finally {
    firefox.kill();
    await exited;
    server.close().closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
