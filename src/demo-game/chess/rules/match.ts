import type { Chess, Color, Move } from "chess.js";
import { describeEnd } from "./explain.js";
import type { Computer, MoveChoice, Players } from "./players.js";
import { type GameRecord, NEW_GAME, opponentOf, replay } from "./record.js";
import type { SavedGame } from "./savedGame.js";

const FIRST_VISIT: SavedGame = { record: NEW_GAME, players: { computer: "b", level: 1 } };

/** A game and who plays it. */
export class Match {
  /** `move` is the one just played, if that is what changed. */
  onChange: (move?: Move) => void = () => {};
  onError: (message: string) => void = () => {};
  record: GameRecord;
  players: Players;
  /** To be read only. */
  chess: Chess;
  /** Kept, since chess.js plays the whole game again to list it. */
  history: Move[];
  /** How the game ended, if it has. Kept, since it is asked for in every frame. */
  end: string | undefined;
  /** The game that a new or loaded one replaced. */
  previous: SavedGame | undefined;
  /** Whether the game is just as it was loaded. It can then be loaded again, so it does not displace `previous`. */
  private isAsLoaded = false;
  /** Counts changes, so that an answer to an earlier position is known for stale. */
  private revision = 0;

  constructor(
    private readonly computer: Computer,
    { record, players, previous }: SavedGame = FIRST_VISIT,
  ) {
    this.previous = previous;
    this.record = record;
    this.players = players;
    this.chess = replay(record);
    this.history = this.chess.history({ verbose: true });
  }

  get isComputersTurn(): boolean {
    return this.chess.turn() === this.players.computer && !this.end;
  }

  /** The side that the camera is behind. */
  get ownSide(): Color {
    return opponentOf(this.players.computer ?? "b");
  }

  get canUndo(): boolean {
    return this.lastHumanPly >= 0 || this.previous !== undefined;
  }

  private get lastHumanPly(): number {
    return this.history.findLastIndex(({ color }) => color !== this.players.computer);
  }

  /** The game, unless no person has moved in it. */
  private get worthKeeping(): SavedGame | undefined {
    return this.lastHumanPly >= 0 ? { record: this.record, players: this.players } : undefined;
  }

  /** Tells the listener of the position, and has the computer move if it should. */
  start(): void {
    this.announce();
  }

  /** Throws if the move is illegal. */
  play(choice: MoveChoice): void {
    const move = this.chess.move(choice);
    this.history.push(move);
    this.isAsLoaded = false;
    this.record = this.withMoves([...this.record.moves, move.san]);
    this.announce(move);
  }

  /** Takes back the last move that a person made, and the computer's reply. If there is none, it brings back the previous game. */
  undo(): void {
    const { lastHumanPly } = this;
    if (lastHumanPly >= 0) this.replace(this.withMoves(this.record.moves.slice(0, lastHumanPly)));
    else this.bringBack();
  }

  /** Changes places with the previous game, so that neither is lost. */
  bringBack(): void {
    const { previous } = this;
    if (!previous) return;
    this.previous = this.worthKeeping;
    this.players = previous.players;
    this.isAsLoaded = false;
    this.replace(previous.record);
  }

  newGame(): void {
    this.setAside();
    this.replace(NEW_GAME);
  }

  /** The person gets the side that is to move, if any is, so that the computer does not at once add to the game. */
  load(record: GameRecord): void {
    const loaded = replay(record);
    this.setAside();
    if (this.players.computer && !describeEnd(loaded))
      this.players = { ...this.players, computer: opponentOf(loaded.turn()) };
    this.isAsLoaded = true;
    this.replace(record);
  }

  setPlayers(players: Players): void {
    this.players = players;
    this.announce();
  }

  private setAside(): void {
    if (!this.isAsLoaded || !this.previous) this.previous = this.worthKeeping ?? this.previous;
  }

  /** A loaded game's result no longer holds once its moves differ. */
  private withMoves(moves: string[]): GameRecord {
    const tags = Object.entries(this.record.tags).filter(([tag]) => !/^(Result|Termination|PlyCount)$/.test(tag));
    return { start: this.record.start, moves, tags: Object.fromEntries(tags) };
  }

  private replace(record: GameRecord): void {
    this.chess = replay(record);
    this.history = this.chess.history({ verbose: true });
    this.record = record;
    this.announce();
  }

  private announce(move?: Move): void {
    const revision = ++this.revision;
    this.end = describeEnd(this.chess);
    this.computer.stop();
    this.onChange(move);
    if (!this.isComputersTurn) return;
    this.computer.think(this.chess.fen(), this.players.level).then(
      (choice) => revision === this.revision && this.play(choice),
      (error: Error) => {
        if (revision !== this.revision) return;
        this.setPlayers({ ...this.players, computer: null });
        this.onError(`The computer could not move, so both sides are yours: ${error.message}`);
      },
    );
  }
}
