import { createInterface } from "node:readline";
import type { CheckProgress } from "../devices/check/deviceCheck.js";
import { pressedButtons } from "../devices/check/report.js";
import type { DeviceOptions } from "../devices/drivers.js";
import { messageOf, printable } from "../math/validation.js";
import { runDeviceCheck } from "../runtime/client/checkClient.js";
import { guardExit } from "../runtime/client/exitGuard.js";

/** Milliseconds between lines of the pose, where the output is not a terminal and a line cannot be rewritten. */
const POSE_INTERVAL = 1000;
/** Back to the start of the line, and erase it. */
const CLEAR_LINE = "\r\x1b[K";

function describePose({ position, rotation, buttons, trouble, secondsLeft }: CheckProgress): string {
  const [right, up, towards] = position.map((metres) => (1000 * metres).toFixed(1));
  const degrees = (360 / Math.PI) * Math.acos(Math.min(1, Math.abs(rotation[3])));
  const pressed = pressedButtons(buttons).join() || "-";
  const pose = `right ${right} up ${up} towards ${towards} mm, turned ${degrees.toFixed(0)}°, buttons ${pressed}`;
  return printable(`  ${trouble ? `(${trouble})` : pose}, ${Math.ceil(secondsLeft)} s left`);
}

/** As `--set` takes them. A value that a shell would change is quoted in the way that sh, cmd and PowerShell all accept. */
function flagsFor(device: DeviceOptions): string {
  const { type, ...settings } = device as { type: string } & Record<string, unknown>;
  const pairs = Object.entries(settings).flatMap(([name, value]) =>
    name === "limits" || name === "options"
      ? Object.entries(value as object).map(([inner, own]) => [`${name}.${inner}`, own])
      : [[name, value]],
  );
  const words = pairs.map(([name, value]) => `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`);
  const quoted = words.map((word) =>
    /^[\w=.:/-]+$/.test(word) ? word : /["$`%!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`,
  );
  return printable([`--device ${type}`, ...quoted.map((word) => `--set ${word}`)].join(" "));
}

/** Runs the check in a terminal, where Enter answers. Returns whether the device passed. */
async function converse(
  device: DeviceOptions,
  timeLimit: number | undefined,
  closing: AbortController,
): Promise<boolean> {
  const { stdin, stdout } = process;
  // Not as a terminal, so that Ctrl+C stays a signal.
  const lines = createInterface({ input: stdin, terminal: false });
  let [shownText, shownAt] = ["", 0];
  let answerNow = (): void => {};
  let isInputClosed = false;
  lines.on("line", () => answerNow());
  lines.on("close", () => {
    isInputClosed = true;
  });
  // With the reader of its output gone, nobody is being told when the device will push.
  stdout.on("error", () => closing.abort());
  const onProgress = (progress: CheckProgress, answer: () => void): void => {
    const text = progress.answer ? `${progress.text} [Enter: ${progress.answer.toLowerCase()}]` : progress.text;
    const clear = stdout.isTTY ? CLEAR_LINE : "";
    answerNow = answer;
    if (shownText === "") console.log("Ctrl+C ends the check at any time.");
    if (isInputClosed && progress.answer && !closing.signal.aborted) {
      console.log(`${clear}There is no input to read Enter from. Run it in a terminal.`);
      closing.abort();
    }
    if (text !== shownText) stdout.write(`${clear}${text}\n`);
    shownText = text;
    if (stdout.isTTY) stdout.write(`${clear}${describePose(progress).slice(0, (stdout.columns || 80) - 1)}`);
    else if (performance.now() > shownAt + POSE_INTERVAL) {
      shownAt = performance.now();
      stdout.write(`${describePose(progress)}\n`);
    }
  };
  console.log("Opening the device…");
  try {
    const result = await runDeviceCheck(device, { onProgress, timeLimit, signal: closing.signal });
    console.log(`${stdout.isTTY ? CLEAR_LINE : ""}\n${result.report}`);
    if (result.outcome !== "stopped") console.log(`\nFor check and bridge: ${flagsFor(result.device)}`);
    return result.outcome === "passed";
  } finally {
    lines.close();
  }
}

/** Returns the exit code. A signal ends the process only once the report, or a warning of a kept force, is out. */
export function checkInTerminal(device: DeviceOptions, timeLimit: number | undefined): Promise<number> {
  const closing = new AbortController();
  const ended = converse(device, timeLimit, closing).then(
    (hasPassed) => (hasPassed ? 0 : 2),
    (error) => {
      console.error(`\nbabylon-haptics: ${printable(messageOf(error))}`);
      return 1;
    },
  );
  let isEnding = false;
  const stop = async (): Promise<void> => {
    isEnding = true;
    closing.abort();
    await ended;
  };
  const unguard = guardExit({ hide: () => {}, stop });
  return ended.finally(() => isEnding || unguard());
}
