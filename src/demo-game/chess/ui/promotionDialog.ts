import type { Color, PieceSymbol } from "chess.js";
import { create } from "../../hud/element.js";
import { PIECE_NAMES } from "../rules/record.js";

const CHOICES: [PieceSymbol, string][] = [
  ["q", "♛"],
  ["r", "♜"],
  ["b", "♝"],
  ["n", "♞"],
];

/** Resolves to nothing if the dialog is closed without a choice. */
export function choosePromotion(color: Color): Promise<PieceSymbol | undefined> {
  const buttons = CHOICES.map(([value, glyph]) =>
    create(
      "button",
      { value },
      create("span", { ariaHidden: "true", className: `glyph ${color}` }, glyph),
      PIECE_NAMES[value],
    ),
  );
  const form = create(
    "form",
    { method: "dialog" },
    create("div", { className: "row" }, ...buttons),
    create("div", { className: "row" }, create("button", { value: "" }, "Take the move back")),
  );
  const dialog = create("dialog", { id: "promotion", ariaLabel: "Promotion" }, create("h2", {}, "Promote to"), form);
  document.body.appendChild(dialog).showModal();
  // The tap that put the pawn down ends in a click, which must not land on a button that has just appeared under it.
  let isPressed = false;
  dialog.addEventListener("pointerdown", () => {
    isPressed = true;
  });
  dialog.addEventListener("click", (event) => event.detail > 0 && !isPressed && event.preventDefault());
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(CHOICES.find(([type]) => type === dialog.returnValue)?.[0]);
    }),
  );
}
