import * as v from "valibot";

/** How one game is kept: as a JSON object, which starts with its `version`. */
export interface SaveFormat<Game> {
  readonly key: string;
  readonly version: number;
  /** Throws if the record cannot be played. */
  read(record: unknown): Game;
  write(game: Game): object;
  /** What else the player can do, if the browser stores nothing. */
  readonly advice?: string;
}

type Store = Pick<Storage, "getItem" | "setItem">;

const versionSchema = v.object({ version: v.number() });

class NewerVersionError extends Error {}

/** Keeps a game in the browser. Nothing here throws: trouble goes to `report`, and the game goes on. */
export class GameStore<Game> {
  /** Set while the key holds a record that could be neither read nor copied. */
  private isBlocked = false;
  private hasFailed = false;

  /** `open` is a function, since even naming `localStorage` throws where it is forbidden. */
  constructor(
    private readonly format: SaveFormat<Game>,
    private readonly report: (message: string) => void,
    private readonly open = (): Store => localStorage,
  ) {}

  load(): Game | undefined {
    let text: string | null = null;
    try {
      text = this.open().getItem(this.format.key);
      return text === null ? undefined : this.parse(text);
    } catch (error) {
      if (text === null) this.fail();
      else this.setAside(text, error instanceof NewerVersionError ? "is from a newer version" : "is damaged");
      return undefined;
    }
  }

  save(game: Game): void {
    const { format } = this;
    if (this.isBlocked) return;
    try {
      this.open().setItem(format.key, JSON.stringify({ version: format.version, ...format.write(game) }));
    } catch {
      this.fail();
    }
  }

  private parse(text: string): Game {
    const record: unknown = JSON.parse(text);
    if (v.is(versionSchema, record) && record.version > this.format.version) throw new NewerVersionError();
    return this.format.read(record);
  }

  private setAside(text: string, problem: string): void {
    const keyOf = (copy: number): string => `${this.format.key}.unread${copy}`;
    try {
      const store = this.open();
      let copy = 1;
      while ((store.getItem(keyOf(copy)) ?? text) !== text) copy++;
      store.setItem(keyOf(copy), text);
      this.report(`The saved game ${problem}, so this is a new one. It is kept in local storage as “${keyOf(copy)}”.`);
    } catch {
      this.isBlocked = true;
      this.report(`The saved game ${problem}. It is left as it is, and this new game will not be saved.`);
    }
  }

  private fail(): void {
    if (!this.hasFailed) this.report(`This browser will not store the game. ${this.format.advice ?? ""}`.trim());
    this.hasFailed = true;
  }
}
