import { element } from "./element.js";

/** Milliseconds for which a full bar stays, so that it does not flicker between one job and the next. */
const LINGER = 600;

let hiding: ReturnType<typeof setTimeout> | undefined;

/** Shows a bar at the foot of the scene. It goes away after `fraction` has reached 1. */
export function showProgress(label: string, fraction: number): void {
  const box = element("progress");
  clearTimeout(hiding);
  box.hidden = false;
  element("progress-label").textContent = label;
  element<HTMLProgressElement>("progress-bar").value = fraction;
  if (fraction >= 1) hiding = setTimeout(() => Object.assign(box, { hidden: true }), LINGER);
}
