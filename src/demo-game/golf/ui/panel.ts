import { create, createButton, element } from "../../hud/element.js";
import { HOLES } from "../course/holes.js";
import { CLUB_NAMES } from "../play/clubs.js";
import type { GolfRound } from "../play/golfRound.js";
import type { AimInput } from "./aimInput.js";
import { verdictOn } from "./hints.js";
import "./golf.css";

const HELP = [
  ["Drag, wheel", "look round, zoom"],
  ["← →, ↑ ↓", "aim, power"],
  ["Space, C", "swing, change club"],
];

function row(heading: string, cells: (Node | string)[], total: string, id: string): HTMLTableRowElement {
  const data = [...cells, total].map((cell) => create("td", {}, cell));
  return create("tr", { id }, create("th", { scope: "row" }, heading), ...data);
}

/** The hole's name, the clubs and the scorecard beside the scene, and the result of a hole over it. */
export class Panel {
  private readonly title = create("h2", { id: "golf-title" });
  private readonly notice = create("p", { id: "notice", role: "alert" });
  private readonly card = create("table", { id: "scorecard" });
  private readonly clubs: HTMLButtonElement[];
  private readonly undo: HTMLButtonElement;
  private readonly freeSwing: HTMLLabelElement;
  private readonly result = create("div", { id: "golf-result", hidden: true });

  constructor(
    private readonly round: GolfRound,
    input: AimInput,
  ) {
    // Space must go on swinging the club, not press the last button again.
    const act = (action: () => void) => (): void => {
      action();
      element("view").focus({ preventScroll: true });
    };
    this.clubs = CLUB_NAMES.map((name) =>
      createButton(
        name[0].toUpperCase() + name.slice(1),
        act(() => round.chooseClub(name)),
      ),
    );
    const box = create("input", { type: "checkbox", id: "free-swing" });
    box.onchange = act(() => Object.assign(input, { isFreeSwing: box.checked }));
    this.freeSwing = create("label", { className: "golf-option" }, box, "Free swing: drag the club yourself");
    this.undo = createButton(
      "Undo",
      act(() => round.undo()),
    );
    this.undo.title = "Bring back the scores and strokes that were cleared";
    element("game").append(
      this.title,
      this.notice,
      create("div", { className: "row" }, ...this.clubs),
      this.freeSwing,
      this.card,
      create(
        "div",
        { className: "row" },
        createButton(
          "Replay hole",
          act(() => round.replay(round.card.hole)),
        ),
        createButton(
          "New round",
          act(() => round.startRound()),
        ),
        this.undo,
      ),
      create(
        "details",
        {},
        create("summary", {}, "Controls"),
        create("dl", {}, ...HELP.flatMap(([keys, use]) => [create("dt", {}, keys), create("dd", {}, use)])),
      ),
    );
    element("view").after(this.result);
  }

  notify(message: string): void {
    this.notice.textContent = message;
  }

  refresh(): void {
    const { card, course, clubName, isScripted } = this.round;
    const strokes = create("output", { id: "strokes" }, `Par ${course.hole.par} · Strokes ${card.strokes}`);
    this.title.replaceChildren(`${card.hole + 1}. ${course.hole.name}`, strokes);
    for (const [i, button] of this.clubs.entries()) button.ariaPressed = String(CLUB_NAMES[i] === clubName);
    this.freeSwing.hidden = !isScripted;
    this.undo.disabled = !this.round.canUndo;
    this.showCard();
    this.showResult();
  }

  private showCard(): void {
    const { round } = this;
    const { card } = round;
    const holes = HOLES.map(({ name }, i) =>
      Object.assign(
        createButton(String(i + 1), () => round.replay(i)),
        {
          title: `Play ${name}`,
          ariaPressed: String(i === card.hole),
        },
      ),
    );
    const scores = card.scores.map((score, i) =>
      create(
        "span",
        { className: score === undefined ? "" : ["under", "level", "over"][1 + Math.sign(score - HOLES[i].par)] },
        String(score ?? "–"),
      ),
    );
    const pars = HOLES.map(({ par }) => par);
    this.card.replaceChildren(
      row("Hole", holes, "Total", "holes"),
      row("Par", pars.map(String), String(pars.reduce((sum, par) => sum + par)), "pars"),
      row("Score", scores, card.total > 0 ? `${card.total} (${card.toPar})` : "–", "scores"),
    );
  }

  private showResult(): void {
    const { round, result } = this;
    const { card } = round;
    result.hidden = round.phase !== "finished";
    if (result.hidden) return;
    const score = card.scores[card.hole];
    const isOver = card.nextHole === undefined;
    const next = createButton(isOver ? "Play again" : "Next hole", () => {
      round.goOn();
      element("view").focus({ preventScroll: true });
    });
    next.className = "primary";
    result.replaceChildren(
      create("strong", {}, verdictOn(round)),
      create("p", {}, `${score} ${score === 1 ? "stroke" : "strokes"} on a par ${round.course.hole.par}`),
      ...(isOver ? [create("p", {}, `The round: ${card.total} (${card.toPar})`)] : []),
      next,
    );
    next.focus({ preventScroll: true });
  }
}
