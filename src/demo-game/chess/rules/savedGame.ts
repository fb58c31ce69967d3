import * as v from "valibot";
import type { SaveFormat } from "../../stage/gameStore.js";
import { LEVELS, type Players } from "./players.js";
import { type GameRecord, replay } from "./record.js";

const VERSION = 1;

const schema = v.object({
  version: v.literal(VERSION),
  start: v.string(),
  moves: v.array(v.string()),
  tags: v.record(v.string(), v.string()),
  computer: v.nullable(v.picklist(["w", "b"])),
  level: v.picklist(LEVELS.map((_, level) => level)),
});

export interface SavedGame {
  readonly record: GameRecord;
  readonly players: Players;
}

export const SAVED_GAME: SaveFormat<SavedGame> = {
  key: "babylon-haptics.chess",
  version: VERSION,
  read(stored) {
    const { start, moves, tags, computer, level } = v.parse(schema, stored);
    const record = { start, moves, tags };
    replay(record);
    return { record, players: { computer, level } };
  },
  write: ({ record, players }) => ({ ...record, ...players }),
  advice: "To keep it, save it as PGN.",
};
