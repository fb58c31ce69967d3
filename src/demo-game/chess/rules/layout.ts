import { Chess, type Color, type Move, type PieceSymbol, type Square } from "chess.js";

/** Where one of the set's pieces belongs. */
export interface Placement {
  /** The same for the same piece all through a game, such as `wn2`. */
  readonly id: string;
  readonly color: Color;
  readonly type: PieceSymbol;
  /** A square, or its number among those of its colour that have left the board, from 0. */
  place: Square | number;
}

/** Follows each piece through a game, which a position alone does not. */
export function layOut(start: string, history: readonly Move[]): Placement[] {
  const placements: Placement[] = [];
  const taken = { w: 0, b: 0 };
  const add = (color: Color, type: PieceSymbol, place: Square): void => {
    const number = 1 + placements.filter((other) => other.color === color && other.type === type).length;
    placements.push({ id: `${color}${type}${number}`, color, type, place });
  };
  const shift = (from: string, to?: string): void => {
    const piece = placements.find(({ place }) => place === from);
    if (piece) piece.place = (to as Square | undefined) ?? taken[piece.color]++;
  };
  for (const piece of new Chess(start).board().flat()) if (piece) add(piece.color, piece.type, piece.square);
  for (const move of history) {
    const { from, to, color, promotion } = move;
    const rank = from[1];
    shift(move.isEnPassant() ? to[0] + rank : to);
    shift(from, promotion ? undefined : to);
    if (promotion) add(color, promotion, to);
    if (move.isKingsideCastle()) shift(`h${rank}`, `f${rank}`);
    if (move.isQueensideCastle()) shift(`a${rank}`, `d${rank}`);
  }
  return placements;
}
