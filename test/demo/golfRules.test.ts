import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HOLES } from "../../src/demo-game/golf/course/holes.js";
import { CUP, isOnCourse, lieAt, playableSpot, roomAt, targetFrom } from "../../src/demo-game/golf/course/layout.js";
import { nameOfScore, Scorecard } from "../../src/demo-game/golf/play/scorecard.js";

describe.each(HOLES)("$name", (hole) => {
  test("has its tee and cup on the green, and a way between them", () => {
    expect([hole.tee, hole.cup].map((spot) => lieAt(hole, ...spot))).toEqual(["green", "green"]);
    const way = hole.route.reduce((spot) => targetFrom(hole, spot), targetFrom(hole, hole.tee));
    expect(way).toEqual(hole.cup);
  });

  test("gives every ball on it a spot nearby with room to swing", () => {
    const coordinate = fc.integer({ min: -350, max: 260 }).map((centimetres) => centimetres / 100);
    const onCourse = fc.tuple(coordinate, coordinate).filter((spot) => isOnCourse(hole, ...spot));
    const property = fc.property(onCourse, (spot) => {
      const [x, z] = playableSpot(hole, spot);
      expect(isOnCourse(hole, x, z)).toBe(true);
      expect(roomAt(hole, x, z)).toBeGreaterThan(0.13);
      expect(Math.hypot(x - spot[0], z - spot[1])).toBeLessThan(0.5);
      if (x !== spot[0]) expect(Math.hypot(x - hole.cup[0], z - hole.cup[1])).toBeGreaterThan(CUP.radius);
    });
    fc.assert(property, { seed: 5, numRuns: 150 });
  });
});

test("a scorecard counts against par, caps a hole, and forgets one that is played again", () => {
  const card = new Scorecard();
  const play = (hole, strokes) => {
    card.start(hole);
    card.strokes = strokes;
    card.finish();
    return [card.total, card.toPar, card.nextHole];
  };
  expect(play(0, 1)).toEqual([1, "−1", 1]);
  expect(play(3, 4)).toEqual([5, "level", 1]);
  expect(play(1, 9)).toEqual([13, "+5", 2]);
  expect(play(1, 3)).toEqual([8, "level", 2]);
  expect(play(2, 2)).toEqual([10, "−1", undefined]);
  expect([1, 2, 3, 4, 6].map((strokes) => nameOfScore(strokes, 3))).toEqual([
    "Hole in one!",
    "Birdie!",
    "Par",
    "Bogey",
    "3 over par",
  ]);
});
