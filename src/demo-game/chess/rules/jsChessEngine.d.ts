declare module "js-chess-engine/lib/js-chess-engine.mjs" {
  export class Game {
    constructor(fen: string);
    /** Squares are in capitals. */
    readonly board: { calculateAiMoves(level: number): { from: string; to: string; score: number }[] };
  }
}
