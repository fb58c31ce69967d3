import * as v from "valibot";
import type { SaveFormat } from "../../stage/gameStore.js";
import { HOLES, type Spot } from "../course/holes.js";
import { isOnCourse } from "../course/layout.js";
import { MOST_STROKES } from "./scorecard.js";

const VERSION = 1;

export interface SavedRound {
  /** The one in play, from 0. */
  readonly hole: number;
  readonly strokes: number;
  /** Null for a hole that is not finished. */
  readonly scores: readonly (number | null)[];
  /** Where the ball last lay at rest. */
  readonly lie: Spot;
  /** The round as it was before scores or strokes were cleared, until the next stroke. */
  readonly undo?: SavedRound;
}

const wholeUpTo = (most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(most));

const roundSchema = v.object({
  hole: wholeUpTo(HOLES.length - 1),
  strokes: wholeUpTo(MOST_STROKES),
  scores: v.pipe(v.array(v.nullable(wholeUpTo(MOST_STROKES))), v.length(HOLES.length)),
  lie: v.strictTuple([v.number(), v.number()]),
});

const schema = v.object({ version: v.literal(VERSION), ...roundSchema.entries, undo: v.optional(roundSchema) });

export const SAVED_ROUND: SaveFormat<SavedRound> = {
  key: "babylon-haptics.golf",
  version: VERSION,
  read(stored) {
    const { version: _, ...round } = v.parse(schema, stored);
    for (const { hole, lie } of [round, round.undo ?? round])
      if (!isOnCourse(HOLES[hole], ...lie)) throw new RangeError("the ball is off the course");
    return round;
  },
  write: (round) => round,
};
