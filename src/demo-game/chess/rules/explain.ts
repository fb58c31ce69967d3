import { Chess, type Square } from "chess.js";
import { opponentOf, PIECE_NAMES, SIDE_NAMES } from "./record.js";

const HOW_THEY_MOVE = {
  p: "A pawn goes straight ahead, one square or at first two, and captures one square diagonally.",
  n: "A knight goes two squares one way and one to the side.",
  b: "A bishop goes along diagonals.",
  r: "A rook goes along ranks and files.",
  q: "A queen goes along ranks, files and diagonals.",
  k: "A king goes one square in any direction.",
};

/** How the game ended, if it has. */
export function describeEnd(chess: Chess): string | undefined {
  if (chess.isCheckmate()) return `Checkmate: ${SIDE_NAMES[opponentOf(chess.turn())]} wins.`;
  if (chess.isStalemate()) return "Draw by stalemate.";
  if (chess.isInsufficientMaterial()) return "Draw: neither side has enough to mate.";
  if (chess.isThreefoldRepetition()) return "Draw by threefold repetition.";
  return chess.isDrawByFiftyMoves() ? "Draw by the fifty-move rule." : undefined;
}

export function describeTurn(chess: Chess): string {
  return `${SIDE_NAMES[chess.turn()]} ${chess.inCheck() ? "is in check" : "to move"}.`;
}

/** Whether the piece could go there if its king did not matter, and optionally with nothing else on the board. */
function reaches(chess: Chess, from: Square, to: Square, isAlone: boolean): boolean {
  const trial = new Chess(chess.fen());
  for (const piece of trial.board().flat()) {
    if (!piece || piece.square === from) continue;
    const isOwn = piece.color === chess.turn();
    if (isAlone || (isOwn && piece.type === "k")) trial.remove(piece.square);
    // A pawn blocks the way as the king did.
    if (!isAlone && isOwn && piece.type === "k") trial.put({ type: "p", color: piece.color }, piece.square);
  }
  return trial.moves({ square: from, verbose: true }).some((move) => move.to === to);
}

/** Why the piece of the side to move on `from` may not go to `to`. */
export function whyIllegal(chess: Chess, from: Square, to: Square): string {
  const type = chess.get(from)?.type ?? "p";
  const occupant = chess.get(to);
  if (occupant?.color === chess.turn()) return `Your own ${PIECE_NAMES[occupant.type]} is on ${to}.`;
  if (type === "k" && /^(e1[cg]1|e8[cg]8)$/.test(from + to)) {
    return "Castling needs an unmoved king and rook, nothing between them, and no check on the king's way.";
  }
  if (type === "k") return reaches(chess, from, to, true) ? `Your king would be in check on ${to}.` : HOW_THEY_MOVE.k;
  if (reaches(chess, from, to, false)) {
    return chess.inCheck() ? "That leaves your king in check." : `That ${PIECE_NAMES[type]} is pinned to your king.`;
  }
  return reaches(chess, from, to, true) ? `The ${PIECE_NAMES[type]}'s way to ${to} is blocked.` : HOW_THEY_MOVE[type];
}
