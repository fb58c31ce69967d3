import { create, createButton } from "../../hud/element.js";
import { saveFile } from "../../hud/files.js";
import { MAX_PGN_SIZE, type ReadGame, readPgn, readPgnFile, writePgn } from "../rules/pgn.js";
import type { GameRecord } from "../rules/record.js";

/** Shows the game as PGN, to copy or save, and takes another from pasted text or a file. */
export function openPgnDialog(record: GameRecord, onLoad: (game: ReadGame) => void): void {
  const written = writePgn(record);
  const text = create("textarea", { value: written, rows: 12, spellcheck: false, ariaLabel: "PGN text" });
  const problem = create("p", { role: "alert", className: "problem" });
  const file = create("input", { type: "file", accept: ".pgn,.txt", hidden: true });
  const load = async (read: () => ReadGame | Promise<ReadGame>): Promise<void> => {
    try {
      onLoad(await read());
      dialog.close();
    } catch (error) {
      problem.textContent = `${(error as Error).message} Your game is unchanged.`;
    }
  };
  const dialog = create(
    "dialog",
    { id: "pgn", ariaLabel: "PGN" },
    create("h2", {}, "PGN"),
    create("p", {}, `Copy this game, or paste another over it. The limit is ${MAX_PGN_SIZE / 1e6} MB.`),
    text,
    problem,
    file,
    create(
      "div",
      { className: "row" },
      createButton("Load text", () => load(() => readPgn(text.value))),
      createButton("Open file…", () => file.click()),
      createButton("Save file", () => saveFile("game.pgn", new Blob([written], { type: "application/x-chess-pgn" }))),
      createButton("Close", () => dialog.close()),
    ),
  );
  text.addEventListener("paste", (event) => {
    // Laying out megabytes of text would hang the page before they could be refused.
    const pasted = event.clipboardData?.getData("text") ?? "";
    if (pasted.length <= MAX_PGN_SIZE) return;
    event.preventDefault();
    void load(() => readPgn(pasted));
  });
  file.addEventListener("change", () => {
    const [chosen] = file.files ?? [];
    // So that the same file can be chosen again once it is mended.
    file.value = "";
    if (chosen) void load(() => readPgnFile(chosen));
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.appendChild(dialog).showModal();
  text.select();
}
