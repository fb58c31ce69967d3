/** Set-up of the browser tests. A built site loads several times faster than the development server's modules. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function buildSite(project) {
  const folder = mkdtempSync(join(tmpdir(), "haptics-site-"));
  const env = { ...process.env, NODE_ENV: "production" };
  execFileSync(process.execPath, ["scripts/buildDemo.mjs", "--outDir", folder, "--logLevel", "error"], { env });
  project.provide("site", folder);
  return () => rmSync(folder, { recursive: true });
}
