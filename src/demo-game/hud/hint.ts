import { element } from "./element.js";

/** Sets the one line over the scene that says what to do. */
export function say(text: string): void {
  const hint = element("hint");
  // A screen reader repeats the line whenever it is written.
  if (hint.textContent !== text) hint.textContent = text;
}
