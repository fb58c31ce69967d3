import { DEFAULT_POSITION } from "chess.js";
import { decodeText } from "./decodeText.js";
import { splitGames, type WrittenGame } from "./pgnGames.js";
import { type GameRecord, nextMoveNumber, quote, replay } from "./record.js";

/** Bytes of a file, or characters of pasted text. */
export const MAX_PGN_SIZE = 2_000_000;
/** Moves by either side. The longest tournament game had 538. */
const MAX_PLIES = 2000;

export interface ReadGame {
  readonly record: GameRecord;
  /** Says which game was taken. */
  readonly summary: string;
}

const LOOKS_LIKE_MOVE = /^([KQRBN]?[a-h]?[1-8]?[x-]?[a-h][1-8]|O-O)/;

function checkSize(size: number): void {
  if (size > MAX_PGN_SIZE) throw new Error(`The PGN is over the limit of ${MAX_PGN_SIZE / 1e6} MB.`);
}

/** Titles and remarks between games are not games. */
function isGame({ tags, moves }: WrittenGame, _: number, all: WrittenGame[]): boolean {
  return tags.size > 0 || all.length === 1 || LOOKS_LIKE_MOVE.test(moves[0] ?? "");
}

function toRecord({ tags, moves, flaw }: WrittenGame): GameRecord {
  const valueOfTag = (name: string): string | undefined => [...tags].find(([tag]) => tag.toLowerCase() === name)?.[1];
  const variant = valueOfTag("variant");
  if (variant && !/^(standard|chess|normal|from position)$/i.test(variant)) {
    throw new Error(`The game is of the variant ${quote(variant)}, and only standard chess is played here.`);
  }
  if (moves.length > MAX_PLIES) throw new Error(`The game is over the limit of ${MAX_PLIES / 2} moves by each side.`);
  const written = { start: valueOfTag("fen")?.trim() || DEFAULT_POSITION, moves, tags: {} };
  const chess = replay(written);
  if (flaw) throw new Error(`Before move ${nextMoveNumber(chess)} ${flaw}.`);
  return {
    start: replay({ ...written, moves: [] }).fen(),
    moves: chess.history(),
    tags: Object.fromEntries([...tags].filter(([tag]) => !/^(fen|setup)$/i.test(tag))),
  };
}

/** Reads the first game. Throws an error that says what is wrong, and at which move. */
export function readPgn(text: string): ReadGame {
  checkSize(text.length);
  const games = splitGames(text).filter(isGame);
  if (games.length === 0) throw new Error("There is no game in the PGN.");
  const record = toRecord(games[0]);
  const { White = "?", Black = "?" } = record.tags;
  const players = White === "?" && Black === "?" ? "" : `: ${quote(White)} against ${quote(Black)}`;
  const which = games.length > 1 ? `the first of ${games.length} games` : "the game";
  return { record, summary: `Loaded ${which}${players}.` };
}

export async function readPgnFile(file: Blob): Promise<ReadGame> {
  checkSize(file.size);
  return readPgn(decodeText(new Uint8Array(await file.arrayBuffer())));
}

export function writePgn(record: GameRecord): string {
  const chess = replay(record);
  // chess.js writes values as they are.
  for (const [tag, value] of Object.entries(record.tags)) chess.setHeader(tag, value.replace(/["\\]/g, "\\$&"));
  if (chess.isCheckmate()) chess.setHeader("Result", chess.turn() === "w" ? "0-1" : "1-0");
  else if (!/^(1-0|0-1|1\/2-1\/2)$/.test(record.tags.Result ?? "")) {
    chess.setHeader("Result", chess.isDraw() ? "1/2-1/2" : "*");
  }
  return `${chess.pgn({ maxWidth: 79 })}\n`;
}
