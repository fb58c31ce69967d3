import { Chess } from "chess.js";
import { Game } from "js-chess-engine/lib/js-chess-engine.mjs";
import type { MoveChoice } from "./players.js";

/** In tenths of a pawn. To the engine a queen next move is as good as a queen now, so it would put promotion off. */
const PROMOTE_NOW = 8;

/**
 * The legal move that the engine likes best. Its own rules are not quite right: it would castle across a pawn's
 * attack and take en passant when pinned, and it does not see en passant as a way out of check.
 */
export function chooseMove(fen: string, level: number): MoveChoice {
  // The engine counts on a pawn becoming a queen.
  const legal = new Chess(fen).moves({ verbose: true }).filter(({ promotion = "q" }) => promotion === "q");
  const bySquares = new Map(legal.map((move) => [(move.from + move.to).toUpperCase(), move]));
  const ranked = new Game(fen).board
    .calculateAiMoves(level)
    .flatMap(({ from, to, score }) => {
      const move = bySquares.get(from + to);
      return move ? [{ move, score: score + (move.promotion ? PROMOTE_NOW : 0) }] : [];
    })
    .sort((one, other) => other.score - one.score);
  const { from, to, promotion } = ranked[0]?.move ?? legal[0];
  return { from, to, promotion };
}
