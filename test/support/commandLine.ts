import { spawn } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import { compileForNode } from "../../scripts/bundling.mjs";

export const program = await compileForNode("src/plugin/node/cli.ts");

/** Runs `babylon-haptics COMMAND` on a device, in a process that ends with the test. */
export function startCommand(command, { type, ...settings }, flags = [], env = process.env) {
  const sets = Object.entries(settings).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  const child = spawn(process.execPath, [program, command, "--device", type, ...sets, ...flags], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

export async function startBridgeCommand(device, env = undefined, flags = []) {
  const child = startCommand("bridge", device, ["--port", "0", ...flags], env);
  let printed = "";
  child.stdout.on("data", (text) => {
    printed += text;
  });
  await expect.poll(() => printed).toMatch(/device: "ws:.*"/);
  return { child, url: /"(ws:.*)"/.exec(printed)[1] };
}
