import { printable } from "../../math/validation.js";
import { AXIS_NAMES } from "../axisMap.js";
import type { CheckFindings } from "./deviceCheck.js";
import type { Response } from "./findings.js";

const SUMMARIES: Record<CheckFindings["outcome"], string> = {
  passed: "Passed: each axis below goes the way that it should.",
  failed: "Failed. Do not use its force until it passes: check it again with the settings below.",
  unsure: "Not confirmed. Keep limits.maxForce low until it passes.",
  stopped: "Stopped before its end.",
};
/** Readings come too slowly under this fraction of the rated rate. */
const SLOW = 0.8;

/** The numbers of the buttons whose bits are set. */
export function pressedButtons(bits: number): number[] {
  return [...Array(31).keys()].filter((button) => bits & (1 << button));
}

function describeAxes(responses: readonly Response[]): string {
  const describe = (response: Response): string => {
    if (!Array.isArray(response)) return response ?? "not tried";
    return `(${response.map((value) => (value / Math.hypot(...response)).toFixed(2).replace(/^-(0\.00)/, "$1")).join(" ")})`;
  };
  return responses.map((response, axis) => `${AXIS_NAMES[axis]} ${describe(response)}`).join(", ");
}

/** A value that is too long for a report, or that may be private, is left out of it. */
function shown(name: string, value: unknown): unknown {
  if (name === "descriptor" || name === "options") return "…";
  return typeof value === "string" ? value.replace(/\?.*$/s, "?…") : value;
}

/** A few lines for a person to read, and to paste into a bug report. `settings` are the ones to use. */
export function writeReport(found: CheckFindings, settings: object, environment: string): string {
  const { measures, ratedRate } = found;
  const pressed = pressedButtons(found.buttons);
  const milli = (value: number, digits: number): string => (1000 * value).toFixed(digits);
  const rates = measures && [
    `Rate: loop ${measures.loopHz.toFixed(0)} Hz, readings ${measures.readingHz.toFixed(0)} Hz (rated ${ratedRate})` +
      (measures.readingHz < SLOW * ratedRate ? ", so surfaces will be softer than it is rated for" : ""),
    `Jitter: ${milli(measures.jitter, 2)} ms, longest gap ${milli(measures.longestGap, 1)} ms`,
    `Noise at rest: ${milli(measures.noise, 3)} mm`,
  ];
  const lines = [
    `Device check: ${found.name}`,
    environment,
    SUMMARIES[found.outcome],
    ...found.findings.map((finding) => `- ${finding}`),
    ...(rates ?? []),
    `Moved by hand: ${describeAxes(found.moves)}`,
    `Pushed: ${describeAxes(found.pushes)}`,
    `Buttons pressed: ${pressed.join(", ") || "none"}`,
    `Settings: ${JSON.stringify(settings, shown)}`,
  ];
  return lines.map(printable).join("\n");
}
