import { expect, test } from "vitest";
import { soak } from "./soak.js";

test("half a minute of an erratic hand, a changing scene, stalls and drop-outs does no harm", async () => {
  const { faults, counts, errors } = await soak({ seconds: 30, seed: 1 });
  expect([errors, Object.entries(faults).filter(([, count]) => count > 0)]).toEqual([[], []]);
  expect(counts["with force"]).toBeGreaterThan(1000);
  expect(counts["frames judged"]).toBeGreaterThan(100);
  expect(Object.keys(counts)).toEqual(
    expect.arrayContaining(["added", "removed", "moved", "grasped", "stalls", "drop-outs"]),
  );
});
