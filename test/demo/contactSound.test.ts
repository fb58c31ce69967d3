import { expect, test } from "vitest";
import { ForceExcitation } from "../../src/demo-game/hud/forceExcitation.js";

function loudnessOf(newtonsAt) {
  const excitation = new ForceExcitation();
  return Array.from({ length: 200 }, (_, tick) => excitation.next({ x: 0, y: newtonsAt(tick), z: 0 }));
}

test("a tap clicks, a texture rasps, and a smooth press is silent", () => {
  const tap = loudnessOf((tick) => (tick < 100 ? 0 : 1));
  expect([tap[99], tap[100] > 0.5, tap[130]]).toEqual([0, true, 0]);
  expect(Math.min(...loudnessOf((tick) => 0.1 * Math.sin(2 * tick)).slice(100, 102))).toBeGreaterThan(0.05);
  expect(Math.max(...loudnessOf((tick) => 0.005 * tick))).toBe(0);
});
