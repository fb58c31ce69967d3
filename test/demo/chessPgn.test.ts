import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_PGN_SIZE, readPgn, readPgnFile, writePgn } from "../../src/demo-game/chess/rules/pgn.js";

const MOVES = ["e4", "e5", "Nf3", "Nc6", "Bc4", "Bc5", "O-O", "Nf6"];
const LINE = "1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5 4. O-O Nf6";
const GAME = `[Event "Café"]\n[White "Müller"]\n[Black "Šahovic"]\n\n${LINE} 1-0\n`;
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(GAME)],
  ["UTF-8 with a mark and CRLF", Buffer.from(`\ufeff${GAME.replaceAll("\n", "\r\n")}`)],
  ["old Mac line ends", Buffer.from(GAME.replaceAll("\n", "\r"))],
  ["UTF-16 with a mark", utf16(`\ufeff${GAME}`)],
  ["UTF-16 without one", utf16(GAME)],
  ["big-endian UTF-16", utf16(`\ufeff${GAME}`).swap16()],
  ["Windows-1252 with DOS's end mark", Buffer.from(`${GAME.replace("Š", "\x8a")}\x1a`, "latin1")],
])("a file in %s loads", async (_, bytes) => {
  const { record, summary } = await readPgnFile(new Blob([bytes]));
  expect(record.moves).toEqual(MOVES);
  expect(summary).toBe("Loaded the game: “Müller” against “Šahovic”.");
});

test.each([
  "1.e4 e5 2.Nf3 Nc6 3.Bc4 Bc5 4.0-0 Nf6",
  "e4 e5 Nf3 Nc6 Bc4 Bc5 O-O Nf6 *",
  "{a} {b (} 1. e4! {[%clk 0:03:00]} {1-0} 1... e5?! $2 2. Nf3$1 Nc6 ; d4 {\n3. Bc4 += Bc5 4. O-O Nf6 +- 1/2-1/2",
  "1. e4 (1. d4 d5 (1... Nf6 {)} 2. c4) 2. c4 1-0) 1... e5 2. Nf3 Nc6 3. Bc4(3. Bb5)Bc5 4. O-O Nf6",
  "%escaped\n1. e2-e4 e7e5 2. ♘f3 2… ♞c6 3.\u00a0Bc4 Bc5 4. O–O Nf6 ½–½",
  `My best game\n\n[White "A"]\n${LINE} *\n\nSent from my phone`,
])("the main line is read from %j", (text) => {
  expect(readPgn(text).record.moves).toEqual(MOVES);
});

test("of several games the first is taken, and that is said", () => {
  const { record, summary } = readPgn(`${GAME}\n[White "B"]\n1. d4 Qh9\n\n[White "C"]\n1. c4 *`);
  expect(record.moves).toEqual(MOVES);
  expect(summary).toMatch(/first of 3 games: “Müller”/);
});

test.each([
  ["1. e4 e5 2. Nf3 Ke6", /Move 2\.\.\. “Ke6” is not a legal move/],
  ["1. e4 <b>e5</b>", /Move 1\.\.\. “<b>e5/],
  ["1. e4 -- 2. d4", /Move 1\.\.\. “--”/],
  ["1. e4 e5 2. Nf3 {unfinished", /move 2\.\..* comment is never closed/],
  ["1. e4 e5 (1... c5 2. Nf3", /move 2.* variation is never closed/],
  ["1. e4 e5 ) 2. Nf3", /move 2.* closes no variation/],
  ['[FEN "8/8 w"]\n*', /start position/],
  ['[FEN "4k3/4R3/8/8/8/8/8/4K3 w - - 0 1"]\n*', /Black is in check, but is not to move/],
  ['[FEN "4k3/8/8/8/8/8/8/4K3 w K - 0 9"]\n9. O-O', /Move 9\. “O-O”/],
  ['[Variant "Chess960"]\n1. e4', /variant “Chess960”/],
  [" \n", /no game/],
  ["Nf3 Nf6 Ng1 Ng8 ".repeat(501), /limit of 1000 moves/],
])("a broken game is refused with its cause (%#)", (text, message) => {
  expect(() => readPgn(text)).toThrow(message);
});

test("a file over the limit is refused unread", async () => {
  await expect(readPgnFile({ size: MAX_PGN_SIZE + 1 })).rejects.toThrow("limit of 2 MB");
  expect(() => readPgn(" ".repeat(MAX_PGN_SIZE + 1))).toThrow("limit of 2 MB");
});

test("what is written is read back, with its start position, quotes and result", () => {
  const start = "7k/P7/6K1/8/8/8/8/8 b - - 0 40";
  const record = { start, moves: ["Kg8", "a8=R#"], tags: { White: 'The "Rook" \\ [1]' } };
  const read = readPgn(writePgn(record)).record;
  expect(read).toMatchObject(record);
  expect(read.tags.Result).toBe("1-0");
});

test("any scraps of PGN give a game that can be written and read again, or a message", () => {
  const scraps = fc.constantFrom(...'e4 e5 Nf3 1. ( ) { } [ ] " [A "b"] ; $1 * 1-0 \\ -- \n'.split(" "), " ");
  const check = (parts) => {
    let record;
    try {
      ({ record } = readPgn(parts.join(" ")));
    } catch (error) {
      expect(error.message).toMatch(/^(Move|Before move|There is no game)/);
      return;
    }
    expect(readPgn(writePgn(record)).record.moves).toEqual(record.moves);
  };
  fc.assert(fc.property(fc.array(scraps), check), { seed: 1, numRuns: 500 });
});
