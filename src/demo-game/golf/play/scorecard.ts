import { HOLES } from "../course/holes.js";

/** A hole is given up at this score. */
export const MOST_STROKES = 8;

const NAMES = new Map([
  [-2, "Eagle!"],
  [-1, "Birdie!"],
  [0, "Par"],
  [1, "Bogey"],
  [2, "Double bogey"],
]);

export function nameOfScore(strokes: number, par: number): string {
  return strokes === 1 ? "Hole in one!" : (NAMES.get(strokes - par) ?? `${strokes - par} over par`);
}

/** The strokes of a round. */
export class Scorecard {
  /** Of the hole in play, from 0. */
  hole = 0;
  strokes = 0;
  /** For each hole that has been finished. */
  readonly scores: (number | undefined)[] = HOLES.map(() => undefined);

  get total(): number {
    return this.scores.reduce<number>((sum, score) => sum + (score ?? 0), 0);
  }

  /** Over the finished holes, as golfers write it. */
  get toPar(): string {
    const over = HOLES.reduce((sum, { par }, i) => sum + (this.scores[i] ?? par) - par, 0);
    return over === 0 ? "level" : `${over > 0 ? "+" : "−"}${Math.abs(over)}`;
  }

  /** The next that has no score, going round. Undefined once the round is over. */
  get nextHole(): number | undefined {
    return HOLES.map((_, i) => (this.hole + 1 + i) % HOLES.length).find((hole) => this.scores[hole] === undefined);
  }

  /** A hole that is played again loses its score. */
  start(hole: number): void {
    this.hole = hole;
    this.strokes = 0;
    this.scores[hole] = undefined;
  }

  finish(): void {
    this.scores[this.hole] = Math.min(MOST_STROKES, this.strokes);
  }

  clear(): void {
    this.scores.fill(undefined);
  }
}
