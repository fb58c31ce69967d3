import { Chess, type Color, DEFAULT_POSITION, type PieceSymbol, type Square } from "chess.js";

/** All that is needed to play a game through again. */
export interface GameRecord {
  /** As FEN. */
  readonly start: string;
  /** In standard algebraic notation. */
  readonly moves: readonly string[];
  /** PGN's tag pairs, but for the start position. */
  readonly tags: Readonly<Record<string, string>>;
}

export const NEW_GAME: GameRecord = { start: DEFAULT_POSITION, moves: [], tags: {} };
export const SIDE_NAMES: Record<Color, string> = { w: "White", b: "Black" };
export const PIECE_NAMES: Record<PieceSymbol, string> = {
  p: "pawn",
  r: "rook",
  b: "bishop",
  q: "queen",
  k: "king",
  n: "knight",
};

const CASTLINGS: [right: string, color: Color, king: Square, rook: Square][] = [
  ["K", "w", "e1", "h1"],
  ["Q", "w", "e1", "a1"],
  ["k", "b", "e8", "h8"],
  ["q", "b", "e8", "a8"],
];
const LONGEST_QUOTE = 24;

export function opponentOf(color: Color): Color {
  return color === "w" ? "b" : "w";
}

/** A user's text, cut to fit in a message. */
export function quote(text: string): string {
  return `“${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}”`;
}

/** The number of the move that is next, such as `12.` for White and `12...` for Black. */
export function nextMoveNumber(chess: Chess): string {
  return `${chess.moveNumber()}${chess.turn() === "w" ? "." : "..."}`;
}

/** chess.js takes a position on trust: it would let a king be captured, or castle with a rook that is not there. */
function setUp(fen: string): Chess {
  const chess = new Chess(fen);
  const waiting = opponentOf(chess.turn());
  if (chess.isAttacked(chess.findPiece({ type: "k", color: waiting })[0], chess.turn())) {
    throw new Error(`${SIDE_NAMES[waiting]} is in check, but is not to move`);
  }
  const stands = (square: Square, type: PieceSymbol, color: Color): boolean =>
    chess.get(square)?.type === type && chess.get(square)?.color === color;
  const fields = chess.fen().split(" ");
  const rights = CASTLINGS.filter(
    ([right, color, king, rook]) => fields[2].includes(right) && stands(king, "k", color) && stands(rook, "r", color),
  );
  return new Chess(fields.with(2, rights.map(([right]) => right).join("") || "-").join(" "));
}

/** Throws an error that names the first move that cannot be played. */
export function replay({ start, moves }: GameRecord): Chess {
  let chess: Chess;
  try {
    chess = setUp(start);
  } catch (error) {
    throw new Error(`The start position cannot be used: ${(error as Error).message}.`);
  }
  for (const move of moves) {
    const number = nextMoveNumber(chess);
    if (!tryMove(chess, move)) throw new Error(`Move ${number} ${quote(move)} is not a legal move there.`);
  }
  return chess;
}

function tryMove(chess: Chess, move: string): boolean {
  try {
    // chess.js accepts "--", which analysts write for a pass.
    return chess.move(move).san !== "--";
  } catch {
    return false;
  }
}
