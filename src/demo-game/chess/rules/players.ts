import type { Color, PieceSymbol, Square } from "chess.js";

/** The computer's levels, by js-chess-engine's numbers. Its fifth can think for minutes. */
export const LEVELS = ["Beginner", "Easy", "Medium", "Hard"];

export interface Players {
  /** The computer's side, or null for two people. */
  readonly computer: Color | null;
  readonly level: number;
}

export interface MoveChoice {
  readonly from: Square;
  readonly to: Square;
  readonly promotion?: PieceSymbol;
}

export interface Computer {
  think(fen: string, level: number): Promise<MoveChoice>;
  /** Saves the work. An answer may still come. */
  stop(): void;
}
