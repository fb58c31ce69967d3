import { lieAt } from "../course/layout.js";
import type { GolfRound, News } from "../play/golfRound.js";
import { MOST_STROKES, nameOfScore } from "../play/scorecard.js";
import type { AimInput } from "./aimInput.js";

const NEWS: Partial<Record<News, string>> = {
  relieved: "Moved out for room to swing.",
  out: "Out of bounds: one penalty stroke.",
  missed: "The club did not reach the ball.",
};
const LIES = { green: "", rough: "In the rough.", sand: "In the sand." };

/** How a finished hole, or the round, went. */
export function verdictOn({ card, course, ball }: GolfRound): string {
  // After a reload the ball is no longer in the cup, but only holing it ends a hole early.
  const isHoled = card.strokes < MOST_STROKES || (ball.outcome === "holed" && card.strokes === MOST_STROKES);
  return isHoled ? nameOfScore(card.strokes, course.hole.par) : `Picked up at ${MOST_STROKES}`;
}

function instruction({ isScripted, holdsClub, aim }: GolfRound, { isFreeSwing }: AimInput): string {
  if (!isScripted) return holdsClub ? "Swing the club at the ball." : "Raise the handle to take the club.";
  if (isFreeSwing) return "Drag the club into the ball. The wheel presses it into the ground.";
  return aim.power > 0
    ? `Power ${Math.round(100 * aim.power)}%. Space swings.`
    : "Drag back from the ball, and let go.";
}

/** The one line that says what to do. */
export function hintFor(round: GolfRound, input: AimInput): string {
  const { phase, news, course, ball, aim, card } = round;
  if (phase === "finished") return card.nextHole === undefined ? "That is the round." : "Go on to the next hole.";
  if (phase === "rolling" || round.hand.isSwinging) return `Stroke ${card.strokes + (phase === "address" ? 1 : 0)}…`;
  const context = news === "tee" ? course.hole.advice : (NEWS[news] ?? LIES[lieAt(course.hole, ...ball.spot)]);
  if (phase === "placed") return context || "Lining up…";
  if (input.isDragging && !input.isFreeSwing) {
    return aim.power > 0 ? `Power ${Math.round(100 * aim.power)}%. Let go to swing.` : "Pull back to aim.";
  }
  return `${context} ${instruction(round, input)}`.trim();
}
