/** The questions that are asked before unsaved work is lost. */
import { create, createButton } from "../hud/element.js";

/** Resolves to whether the user gives up the tuning of one model, to open another. `confirm` would stall the page. */
export function askToDiscard(tunedName: string, nextName: string): Promise<boolean> {
  const keep = Object.assign(
    createButton("Keep it", () => dialog.close()),
    { className: "primary", autofocus: true },
  );
  const discard = createButton("Discard and open", () => dialog.close("discard"));
  const dialog = create(
    "dialog",
    { id: "unsaved", ariaLabel: "Unsaved settings" },
    create("h2", {}, "Unsaved settings"),
    create("p", {}, `Your haptic settings for ${tunedName} are not saved. Opening ${nextName} discards them.`),
    create("div", { className: "row" }, keep, discard),
  );
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.onclose = (): void => {
      dialog.remove();
      resolve(dialog.returnValue === "discard");
    };
  });
}

/** Has the browser ask before a reload, a link or the closing of the tab, while there is unsaved work. */
export function guardUnload(hasUnsavedWork: () => boolean): void {
  const { href } = location;
  let hasAsked = false;
  window.addEventListener("beforeunload", (event) => {
    hasAsked = hasUnsavedWork();
    if (hasAsked) event.preventDefault();
  });
  // A link to another page of the demo changes the hash before the browser asks. For one who stays, it is put back.
  const restoreAddress = (): void => {
    if (hasAsked && location.href !== href) history.replaceState(null, "", href);
    hasAsked = false;
  };
  for (const type of ["pointerdown", "keydown"]) window.addEventListener(type, restoreAddress, true);
}
