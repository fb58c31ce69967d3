import type { Move } from "chess.js";
import { create, createButton, element } from "../../hud/element.js";
import { describeTurn } from "../rules/explain.js";
import type { Match } from "../rules/match.js";
import { LEVELS } from "../rules/players.js";
import { opponentOf } from "../rules/record.js";
import { openPgnDialog } from "./pgnDialog.js";
import "./chess.css";

const TWO_PLAYERS = "two";
const CONTROLS = [
  ["Drag, or click twice", "move a piece"],
  ["Wheel, Shift", "lower what you hold"],
  ["Arrows, Enter", "play by keyboard"],
  ["Esc", "put it back"],
  ["Background", "drag to orbit"],
];

function moveRows(history: readonly Move[]): HTMLElement[] {
  const rows: HTMLElement[] = [];
  for (const { color, san, before } of history) {
    if (color === "w" || rows.length === 0) rows.push(create("li", { value: Number(before.split(" ")[5]) }));
    const row = rows[rows.length - 1];
    if (color === "b" && !row.hasChildNodes()) row.append(create("span", {}, "…"));
    row.append(create("span", {}, san), " ");
  }
  return rows;
}

/** The game's part of the side panel. */
export class Panel {
  onTurnBoard: () => void = () => {};
  onResetView: () => void = () => {};
  /** A game has begun, or the sides have changed. */
  onSeating: () => void = () => {};
  /** Over the scene, and shown only while there is something to reset. */
  readonly resetView = Object.assign(
    createButton("Reset view", () => this.onResetView()),
    { id: "reset-view", hidden: true },
  );
  private readonly status = create("h2", { id: "status" });
  private readonly notice = create("p", { id: "notice", role: "alert" });
  private readonly names = create("p", { id: "names" });
  private readonly moves = create("ol", { id: "moves", ariaLabel: "Moves" });
  private readonly opponent = create("select", { id: "opponent", ariaLabel: "Opponent" });
  private readonly side = create("select", { id: "side", ariaLabel: "Your side" });
  private readonly undo = createButton("Undo", () => this.takeBack());
  private readonly bringBack = createButton("Bring back the previous game", () =>
    this.seat(() => this.match.bringBack()),
  );
  private readonly previousRow = create("div", { className: "row" }, this.bringBack);
  private readonly newGame = createButton("New game", () => this.seat(() => this.match.newGame()));
  private readonly stylus = create("input", { id: "stylus", type: "checkbox" });
  private readonly boxes = create("input", { id: "stylus-boxes", type: "checkbox", disabled: true });

  constructor(private readonly match: Match) {
    const { opponent, side, stylus, boxes } = this;
    opponent.append(
      ...LEVELS.map((name, level) => new Option(`Computer: ${name}`, String(level))),
      new Option("Two players", TWO_PLAYERS),
    );
    side.append(new Option("As White", "w"), new Option("As Black", "b"));
    for (const select of [opponent, side]) select.addEventListener("change", () => this.seat(() => this.setPlayers()));
    stylus.addEventListener("change", () => {
      boxes.disabled = !stylus.checked;
    });
    const row = (...children: Node[]): HTMLElement => create("div", { className: "row" }, ...children);
    const keys = CONTROLS.flatMap(([input, action]) => [create("dt", {}, input), create("dd", {}, action)]);
    element("game").append(
      this.status,
      row(
        this.newGame,
        this.undo,
        createButton("Flip", () => this.onTurnBoard()),
        createButton("PGN…", () => this.openPgn()),
      ),
      row(opponent, side),
      this.notice,
      this.previousRow,
      this.names,
      this.moves,
      row(create("label", {}, stylus, " Explore by stylus"), create("label", {}, boxes, " Haptic boxes")),
      create("details", {}, create("summary", {}, "Controls"), create("dl", {}, ...keys)),
    );
    element("view").after(this.resetView);
    // After a click the arrows should be on the board again. One who tabbed to a button keeps the focus there.
    element("game").addEventListener("click", ({ target, detail }) => {
      if (detail > 0 && target instanceof HTMLButtonElement) target.blur();
    });
  }

  get isStylus(): boolean {
    return this.stylus.checked;
  }

  get showsBoxes(): boolean {
    return this.isStylus && this.boxes.checked;
  }

  /** It stays until the next button is pressed. */
  notify(message: string): void {
    this.notice.textContent = message;
  }

  refresh(): void {
    const { chess, end, players, record, history, canUndo, ownSide } = this.match;
    const { White = "?", Black = "?" } = record.tags;
    this.status.textContent = end ?? describeTurn(chess);
    this.status.dataset.turn = end ? "" : chess.turn();
    this.names.textContent = White === "?" && Black === "?" ? "" : `${White} – ${Black}`;
    this.moves.replaceChildren(...moveRows(history));
    this.moves.scrollTop = this.moves.scrollHeight;
    this.opponent.value = players.computer ? String(players.level) : TWO_PLAYERS;
    this.side.disabled = !players.computer;
    this.side.value = ownSide;
    this.undo.disabled = !canUndo;
    this.previousRow.hidden = !this.match.previous;
    this.newGame.classList.toggle("primary", end !== undefined);
  }

  private act(action: () => void): void {
    this.notify("");
    action();
  }

  private seat(action: () => void): void {
    this.act(action);
    this.onSeating();
  }

  /** It may bring back a game that was played from the other side. */
  private takeBack(): void {
    const { ownSide } = this.match;
    this.act(() => this.match.undo());
    if (this.match.ownSide !== ownSide) this.onSeating();
  }

  private setPlayers(): void {
    const { match, opponent, side } = this;
    if (opponent.value === TWO_PLAYERS) match.setPlayers({ ...match.players, computer: null });
    else match.setPlayers({ computer: opponentOf(side.value === "b" ? "b" : "w"), level: Number(opponent.value) });
  }

  private openPgn(): void {
    openPgnDialog(this.match.record, ({ record, summary }) => {
      this.seat(() => this.match.load(record));
      this.notify(summary);
    });
  }
}
