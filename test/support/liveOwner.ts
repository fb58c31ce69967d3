import { onTestFinished } from "vitest";
import { WAYS } from "../../src/plugin/devices/check/findings.js";
import { Owner } from "../emulators/owner.js";

/** An owner who moves in real time, and reads the check's prompts as a person does. */
export function liveOwner(desk, faults) {
  const owner = new Owner(desk, faults);
  const start = performance.now();
  const moving = setInterval(() => {
    while (owner.ticks < performance.now() - start) owner.tick();
  }, 1);
  onTestFinished(() => clearInterval(moving));
  const read = (prompt, answer) => {
    const axis = WAYS.findIndex(([, way]) => prompt.startsWith(`Move the handle ${way}`));
    const step = axis >= 0 ? "move" : /^(Put|Bring) the handle/.test(prompt) ? "start" : "other";
    owner.follow({ step, axis, sign: 1 }, answer);
  };
  return { owner, read };
}
