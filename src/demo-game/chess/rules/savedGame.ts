import * as v from "valibot";
import type { SaveFormat } from "../../stage/gameStore.js";
import { LEVELS, type Players } from "./players.js";
import { type GameRecord, replay } from "./record.js";

const VERSION = 1;

const gameSchema = v.object({
  start: v.string(),
  moves: v.array(v.string()),
  tags: v.record(v.string(), v.string()),
  computer: v.nullable(v.picklist(["w", "b"])),
  level: v.picklist(LEVELS.map((_, level) => level)),
});

const schema = v.object({ version: v.literal(VERSION), ...gameSchema.entries, previous: v.optional(gameSchema) });

export interface SavedGame {
  readonly record: GameRecord;
  readonly players: Players;
  /** The game that a new or loaded one replaced. */
  readonly previous?: SavedGame;
}

function readGame({ start, moves, tags, computer, level }: v.InferOutput<typeof gameSchema>): SavedGame {
  const record = { start, moves, tags };
  replay(record);
  return { record, players: { computer, level } };
}

function writeGame({ record, players, previous }: SavedGame): object {
  return { ...record, ...players, previous: previous && writeGame(previous) };
}

export const SAVED_GAME: SaveFormat<SavedGame> = {
  key: "babylon-haptics.chess",
  version: VERSION,
  read(stored) {
    const { previous, ...game } = v.parse(schema, stored);
    return { ...readGame(game), previous: previous && readGame(previous) };
  },
  write: writeGame,
  advice: "To keep it, save it as PGN.",
};
