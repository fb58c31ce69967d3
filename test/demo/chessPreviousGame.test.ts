import { expect, test } from "vitest";
import { Match } from "../../src/demo-game/chess/rules/match.js";
import { NEW_GAME } from "../../src/demo-game/chess/rules/record.js";
import { SAVED_GAME } from "../../src/demo-game/chess/rules/savedGame.js";

const SILENT = { think: () => new Promise(() => {}), stop: () => {} };
const recordOf = (moves) => ({ ...NEW_GAME, moves: moves.split(" ") });
const OWN = { record: { ...recordOf("e4 e5"), tags: { White: "Ada" } }, players: { computer: "b", level: 2 } };

const reloaded = (match) =>
  new Match(SILENT, SAVED_GAME.read(JSON.parse(JSON.stringify({ version: 1, ...SAVED_GAME.write(match) }))));

test.each([
  ["a loaded game", (match) => match.load(recordOf("d4 d5 c4"))],
  ["two loaded games", (match) => [match.load(recordOf("d4 d5 c4")), match.load(recordOf("c4 c5"))]],
  ["a loaded game and then a new one", (match) => [match.load(recordOf("d4 d5 c4")), match.newGame()]],
  ["a new game and then a loaded one", (match) => [match.newGame(), match.load(recordOf("d4"))]],
])("a game that was replaced by %s comes back with its sides, after a reload too", (_, replace) => {
  const match = new Match(SILENT, OWN);
  replace(match);
  expect(match.record).not.toEqual(OWN.record);
  for (const own of [reloaded(match), match]) {
    own.bringBack();
    expect({ record: own.record, players: own.players }).toEqual(OWN);
  }
});

test("bringing a game back keeps the one that it replaces", () => {
  const match = new Match(SILENT, OWN);
  match.load(recordOf("d4 d5 c4"));
  match.play({ from: "e7", to: "e6" });
  match.bringBack();
  match.bringBack();
  expect([match.record.moves, match.ownSide, match.previous]).toEqual([["d4", "d5", "c4", "e6"], "b", OWN]);
});

test("a game that cannot be loaded sets nothing aside", () => {
  const match = new Match(SILENT, OWN);
  expect(() => match.load(recordOf("e5"))).toThrow(/not a legal move/);
  expect([match.record, match.previous]).toEqual([OWN.record, undefined]);
});
