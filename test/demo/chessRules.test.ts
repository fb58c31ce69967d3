import { Chess, DEFAULT_POSITION } from "chess.js";
import { describe, expect, test } from "vitest";
import { chooseMove } from "../../src/demo-game/chess/rules/engine.js";
import { describeEnd, whyIllegal } from "../../src/demo-game/chess/rules/explain.js";
import { layOut } from "../../src/demo-game/chess/rules/layout.js";
import { Match } from "../../src/demo-game/chess/rules/match.js";
import { NEW_GAME, replay } from "../../src/demo-game/chess/rules/record.js";

const after = (moves) => replay({ ...NEW_GAME, moves: moves.split(" ") });
const choice = (squares) => ({ from: squares.slice(0, 2), to: squares.slice(2) });

describe("a match", () => {
  function startMatch() {
    const questions = [];
    const think = () => new Promise((resolve, reject) => questions.push({ resolve, reject }));
    const answer = async (index, squares) => {
      await questions[index].resolve(choice(squares));
    };
    return { match: new Match({ think, stop: () => {} }), questions, answer };
  }

  test("undo takes back the computer's reply too, and brings back a cleared game", async () => {
    const { match, answer } = startMatch();
    match.play(choice("e2e4"));
    await answer(0, "e7e5");
    match.newGame();
    match.undo();
    expect(match.record.moves).toEqual(["e4", "e5"]);
    match.undo();
    expect([match.record.moves, match.canUndo]).toEqual([[], false]);
  });

  test.each(["undo", "newGame"])("an answer from before %s is dropped", async (action) => {
    const { match, answer } = startMatch();
    match.play(choice("e2e4"));
    match[action]();
    match.play(choice("d2d4"));
    await answer(0, "e7e5");
    await answer(1, "d7d5");
    expect(match.record.moves).toEqual(["d4", "d5"]);
  });

  test("a computer that fails hands its side over", async () => {
    const { match, questions } = startMatch();
    const errors = [];
    match.onError = (message) => errors.push(message);
    match.play(choice("e2e4"));
    await questions[0].reject(new Error("no worker"));
    expect([match.players.computer, errors]).toEqual([null, [expect.stringContaining("no worker")]]);
  });

  test("a loaded game waits for the person, and loses its result when played on", () => {
    const { match, questions } = startMatch();
    match.load({ ...NEW_GAME, moves: ["e4"], tags: { White: "A", Result: "1-0" } });
    expect([match.ownSide, questions.length]).toEqual(["b", 0]);
    match.play(choice("c7c5"));
    expect(match.record.tags).toEqual({ White: "A" });
  });

  test("a loaded game that is over leaves the sides as they are", () => {
    const { match } = startMatch();
    match.load({ ...NEW_GAME, moves: "e4 e5 Bc4 Nc6 Qh5 Nf6 Qxf7#".split(" ") });
    expect([match.chess.turn(), match.ownSide]).toEqual(["b", "w"]);
  });
});

test.each([
  ["promotes", "8/P7/8/8/8/8/5k1P/7K w - - 0 1", /^a8=Q/],
  ["takes en passant out of check, its only move", "8/8/5Q2/7k/6Pp/7P/8/K7 b - g3 0 1", /^hxg3/],
  ["does not take en passant when pinned", "8/8/8/KPp4r/8/8/8/7k w - c6 0 1", /^(K|b6)/],
  ["castles, to mate", "8/8/8/8/8/1BB5/3PPP2/1k2K2R w K - 0 1", /^O-O#/],
  ["does not castle across a pawn's attack", "8/8/8/8/8/1BB5/2PPp3/1k2K2R w K - 0 1", /^K/],
])("the engine %s", (_, fen, san) => {
  expect(new Chess(fen).move(chooseMove(fen, 1)).san).toMatch(san);
});

test("each piece is followed through en passant, promotion and castling on both wings", () => {
  const chess = after("e4 Nf6 e5 d5 exd6 e6 dxc7 Be7 cxb8=N O-O d4 Rxb8 Nc3 a6 Be3 a5 Qd2 a4 O-O-O");
  const layout = layOut(DEFAULT_POSITION, chess.history({ verbose: true }));
  const standing = layout.filter(({ place }) => typeof place === "string");
  const expected = chess.board().flat().filter(Boolean);
  expect(standing.map(({ color, type, place }) => color + type + place).sort()).toEqual(
    expected.map(({ color, type, square }) => color + type + square).sort(),
  );
  const places = Object.fromEntries(layout.map(({ id, place }) => [id, place]));
  expect(places).toMatchObject({ bp4: 0, bp3: 1, bn1: 2, wp5: 0, wn3: 1, wr1: "d1", br2: "f8" });
});

test.each([
  ["e4 e5", "g1g3", /knight goes/],
  ["e4 e5", "e4e5", /way to e5 is blocked/],
  ["e4 e5", "a1a4", /way to a4 is blocked/],
  ["e4 e5", "d1d2", /own pawn/],
  ["e4 e5", "e1g1", /own knight/],
  ["e4 e5 Nf3 a6", "e1g1", /Castling needs/],
  ["d4 e6 Nc3 Bb4", "c3d5", /pinned/],
  ["d4 e6 a4 Bb4+", "h2h3", /leaves your king in check/],
  ["d4 e6 a4 Bb4+", "e1d2", /would be in check/],
])("after %s, %s is explained", (moves, squares, reason) => {
  expect(whyIllegal(after(moves), ...Object.values(choice(squares)))).toMatch(reason);
});

test("every ending is named", () => {
  const fens = ["7k/5Q2/6K1/8/8/8/8/8 b - - 0 1", "7k/8/8/8/8/8/8/KN6 w - - 0 1", "7k/8/8/8/8/8/8/KR6 w - - 100 90"];
  const games = [
    after("f3 e5 g4 Qh4#"),
    after("Nf3 Nf6 Ng1 Ng8 Nf3 Nf6 Ng1 Ng8"),
    ...fens.map((fen) => new Chess(fen)),
  ];
  expect(games.map(describeEnd)).toEqual(
    ["Black wins", "repetition", "stalemate", "enough", "fifty"].map((word) => expect.stringContaining(word)),
  );
});
