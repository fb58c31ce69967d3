import { DEFAULT_POSITION } from "chess.js";
import { describe, expect, test } from "vitest";
import { NEW_GAME } from "../../src/demo-game/chess/rules/record.js";
import { SAVED_GAME } from "../../src/demo-game/chess/rules/savedGame.js";
import { SAVED_ROUND } from "../../src/demo-game/golf/play/savedRound.js";
import { GameStore } from "../../src/demo-game/stage/gameStore.js";

const GAMES = [
  {
    key: "babylon-haptics.chess",
    format: SAVED_GAME,
    game: { record: { ...NEW_GAME, moves: ["e4"], tags: { White: "A" } }, players: { computer: null, level: 2 } },
    version1: `{"version":1,"start":"${DEFAULT_POSITION}","moves":["e4"],"tags":{"White":"A"},"computer":null,"level":2}`,
    faults: [{ moves: ["e5"] }],
  },
  {
    key: "babylon-haptics.golf",
    format: SAVED_ROUND,
    game: { hole: 0, strokes: 2, scores: [null, 3, null, null], lie: [0.1, -1.4] },
    version1: '{"version":1,"hole":0,"strokes":2,"scores":[null,3,null,null],"lie":[0.1,-1.4]}',
    faults: [{ hole: 4 }, { strokes: 1.5 }, { scores: [1] }, { lie: [9, 9] }],
  },
];

const refuse = () => {
  throw new Error("refused");
};

describe.each(GAMES)("$key", ({ key, format, game, version1, faults }) => {
  function openStore(items, overrides = {}) {
    const messages = [];
    const storage = { getItem: (own) => items[own] ?? null, setItem: (own, text) => (items[own] = text), ...overrides };
    const store = new GameStore(
      format,
      (message) => messages.push(message),
      () => storage,
    );
    return { store, messages };
  }

  test("version 1 is read and written", () => {
    const items = {};
    openStore(items).store.save(game);
    expect(items).toEqual({ [key]: version1 });
    expect(openStore(items).store.load()).toEqual(game);
  });

  test.each([
    ['{"version":1,"sta', /damaged/],
    ...faults.map((fault) => [JSON.stringify({ ...JSON.parse(version1), ...fault }), /damaged/]),
    ['{"version":2}', /newer version/],
  ])("%s is reported and kept", (text, message) => {
    const items = { [key]: text, [`${key}.unread1`]: "earlier" };
    const { store, messages } = openStore(items);
    expect(store.load()).toBeUndefined();
    store.save(game);
    expect(messages).toEqual([expect.stringMatching(message)]);
    expect([items[`${key}.unread1`], items[`${key}.unread2`]]).toEqual(["earlier", text]);
  });

  test("one that cannot be copied is not overwritten", () => {
    const items = { [key]: "?" };
    const setItem = (own, text) => (own === key ? Object.assign(items, { [own]: text }) : refuse());
    const { store } = openStore(items, { setItem });
    store.load();
    store.save(game);
    expect(items[key]).toBe("?");
  });

  test("storage that throws is reported once", () => {
    const { store, messages } = openStore({}, { getItem: refuse, setItem: refuse });
    expect(store.load()).toBeUndefined();
    store.save(game);
    expect(messages).toEqual([expect.stringContaining("will not store")]);
  });
});
