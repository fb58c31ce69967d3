import type { Square } from "chess.js";
import { describeTurn } from "../rules/explain.js";
import type { Match } from "../rules/match.js";
import { PIECE_NAMES, SIDE_NAMES } from "../rules/record.js";
import type { Hand, Hold } from "./hand.js";

export type Control = "mouse" | "touch" | "keys" | "device";

const TO_PICK_UP: Record<Control, string> = {
  mouse: "Drag a piece, or click it and then a square.",
  touch: "Drag a piece, or tap it and then a square.",
  keys: "The arrows choose a square, and Enter picks up.",
  device: "Touch a piece, and hold the button to lift it.",
};
const TO_LOWER: Record<Control, string> = {
  mouse: " Scroll down to lower it.",
  touch: " A second finger lowers it.",
  keys: " Enter puts it down; Shift lowers it.",
  device: "",
};

export function stylusHint(control: Control): string {
  if (control === "device") return "Stroke the pieces and the board with the stylus.";
  return `Press on a piece and drag to stroke it. ${control === "touch" ? "A pinch" : "The wheel"} presses harder.`;
}

function holdingHint(hand: Hand, { piece, moves, carrier }: Hold, control: Control): string {
  const name = PIECE_NAMES[piece.placement.type];
  if (carrier?.isLowered) return `Scrape the ${name} over the grain, or knock pieces over.`;
  const task = moves.length > 0 ? `Put the ${name} on a green square.` : `This ${name} has no move: put it back.`;
  return (hand.objectionTo(piece) ?? task) + (carrier?.isFelt ? TO_LOWER[control] : "");
}

/** What to do next, in one line. `focus` is the keyboard's square. */
export function playHint(match: Match, hand: Hand, control: Control, focus: Square | undefined): string {
  const { chess, end } = match;
  const standing = focus && chess.get(focus);
  const place = focus
    ? `${focus}${standing ? `, ${SIDE_NAMES[standing.color]} ${PIECE_NAMES[standing.type]}` : ""}. `
    : "";
  if (hand.promoting) return "Choose what the pawn becomes.";
  if (hand.hold) return place + holdingHint(hand, hand.hold, control);
  if (match.isComputersTurn) return "The computer is thinking…";
  return end ? `${end} Choose New game to play again.` : `${place}${describeTurn(chess)} ${TO_PICK_UP[control]}`;
}
