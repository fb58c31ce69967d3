import * as v from "valibot";
import { LEVELS, type Players } from "./players.js";
import { type GameRecord, replay } from "./record.js";

export const SAVE_KEY = "babylon-haptics.chess";
const VERSION = 1;

const versionSchema = v.object({ version: v.number() });
const savedSchema = v.object({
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

type Store = Pick<Storage, "getItem" | "setItem">;

class NewerVersionError extends Error {}

function parse(text: string): SavedGame {
  const data: unknown = JSON.parse(text);
  if (v.is(versionSchema, data) && data.version > VERSION) throw new NewerVersionError();
  const { start, moves, tags, computer, level } = v.parse(savedSchema, data);
  const record = { start, moves, tags };
  replay(record);
  return { record, players: { computer, level } };
}

/** Keeps the game in the browser. Nothing here throws: trouble goes to `report`, and the game goes on. */
export class GameStore {
  /** Set while the key holds a record that could be neither read nor copied. */
  private isBlocked = false;
  private hasFailed = false;

  /** `open` is a function, since even naming `localStorage` throws where it is forbidden. */
  constructor(
    private readonly open: () => Store,
    private readonly report: (message: string) => void,
  ) {}

  load(): SavedGame | undefined {
    let text: string | null = null;
    try {
      text = this.open().getItem(SAVE_KEY);
      return text === null ? undefined : parse(text);
    } catch (error) {
      if (text === null) this.fail();
      else this.setAside(text, error instanceof NewerVersionError ? "is from a newer version" : "is damaged");
      return undefined;
    }
  }

  save({ record, players }: SavedGame): void {
    if (this.isBlocked) return;
    try {
      this.open().setItem(SAVE_KEY, JSON.stringify({ version: VERSION, ...record, ...players }));
    } catch {
      this.fail();
    }
  }

  private setAside(text: string, problem: string): void {
    try {
      const store = this.open();
      let copy = 1;
      while ((store.getItem(`${SAVE_KEY}.unread${copy}`) ?? text) !== text) copy++;
      const key = `${SAVE_KEY}.unread${copy}`;
      store.setItem(key, text);
      this.report(`The saved game ${problem}, so this is a new one. It is kept in local storage as “${key}”.`);
    } catch {
      this.isBlocked = true;
      this.report(`The saved game ${problem}. It is left as it is, and this new game will not be saved.`);
    }
  }

  private fail(): void {
    if (!this.hasFailed) this.report("This browser will not store the game. To keep it, save it as PGN.");
    this.hasFailed = true;
  }
}
