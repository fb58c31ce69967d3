/** The `check` command, from its arguments to an emulated device and back. */
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { startCommand } from "../support/commandLine.js";
import { emulate, SERIAL } from "../support/devices.js";
import { liveOwner } from "../support/liveOwner.js";
import { norm } from "../support/simulate.js";

async function startCheck(kind, faults, ...flags) {
  const { desk, options } = await emulate(kind);
  const child = startCommand("check", options.device, flags);
  const { owner, read } = liveOwner(desk, faults);
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (line) => {
    lines.push(line);
    // The pose is indented.
    if (!line.startsWith(" ")) read(line, () => child.stdin.write("\n"));
  });
  return { desk, child, owner, lines, exited: once(child, "close") };
}

test("it finds an inverted motor, and prints a report and the flags that mend it", async () => {
  const { desk, owner, lines, exited } = await startCheck("inverse3", { motors: [1, -2, 3] });
  expect([(await exited)[0], norm(desk.force), owner.greatestForce <= 0.5]).toEqual([2, 0, true]);
  expect(lines).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^ {2}right -?\d+\.\d up .* buttons -, \d+ s left$/),
      "- A push up moved the handle down: that motor axis is inverted.",
      expect.stringMatching(/^Rate: loop \d+ Hz, readings \d+ Hz/),
      expect.stringMatching(/^For check and bridge: --device inverse3 --set url=ws:\S+ --set "forceMap=x,-y,z"$/),
    ]),
  );
});

test("it ends at its time limit", async () => {
  const { lines, exited } = await startCheck("inverse3", {}, "--time-limit", "1");
  expect([(await exited)[0], lines.join()]).toEqual([2, expect.stringContaining("time limit of 1 s ran out")]);
});

test("it ends at once if it has no input", async () => {
  const { child, lines, exited } = await startCheck("inverse3", { axes: [] });
  child.stdin.on("error", () => {}).end();
  expect([(await exited)[0], lines.join()]).toEqual([2, expect.stringContaining("no input to read Enter from")]);
});

test("SIGINT while its driver hangs ends it only after a warning", async () => {
  const driver = `let reads = 0; export default () => ({ name: "Arm", limits: { maxForce: 2, maxStiffness: 500, workspaceRadius: 0.1 },
    read() { while (reads > 200); return ++reads > 0; }, write() {}, close() {} })`;
  const child = startCommand("check", { type: "custom", module: `data:text/javascript,${encodeURIComponent(driver)}` });
  const [warnings, exited] = [text(child.stderr), once(child, "close")];
  for await (const line of createInterface({ input: child.stdout })) if (line.startsWith("Put the handle")) break;
  await sleep(1500);
  child.kill("SIGINT");
  expect([(await exited)[1], await warnings]).toEqual(["SIGINT", expect.stringContaining("keeping its last force")]);
});

// The 2DIY has no watchdog of its own, so it keeps its last torque unless it is sent zero.
test.runIf(SERIAL.length > 0).each(["SIGINT", "SIGKILL"])("%s in the middle of a pulse leaves zero", async (signal) => {
  const { desk, child, exited, lines } = await startCheck("2diy", { axes: [0, 2], friction: 0.4, travel: 0.03 });
  await expect.poll(() => norm(desk.force), { interval: 1, timeout: 60_000 }).toBeGreaterThan(0.2);
  child.kill(signal);
  expect([(await exited)[1], lines.includes("Stopped before its end.")]).toEqual([signal, signal === "SIGINT"]);
  await expect.poll(() => norm(desk.force)).toBe(0);
});
