import { bakeShape } from "babylon-haptics/core";
import { beforeAll, describe, expect, test } from "vitest";
import { cup } from "../../assets/shapes/cup.js";
import { MISS, Piece, sampleCount, TILE_SAMPLES, UNSURE } from "../../src/plugin/collision/haptic-box/boxLayout.js";
import { decodeTile, encodeTile } from "../../src/plugin/collision/haptic-box/haarTile.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { compareBoxes } from "../support/boxAccuracy.js";
import { ball, ring } from "../support/meshes.js";
import { percentile } from "../support/simulate.js";

describe.each([
  ["a bumpy ball", ball(0.05, 20_000, 0.02), 1],
  ["a ring", ring(0.04, 0.012, 20_000), 2],
  ["a fluted cup", cup(30_000), 2],
])("the haptic boxes of %s", { tags: "long" }, (_, mesh, leastPieces) => {
  let [shape, errors, tilts, hits, invented, overlooked] = [];
  beforeAll(async () => {
    shape = await bakeShape(mesh, { tools: ["line"] });
    ({ errors, tilts, hits, invented, overlooked } = compareBoxes(shape, mesh, 20_000));
  });

  test("give depths with a median error under 0.5% of the radius, and 95% under 2%", () => {
    expect(errors.length).toBeGreaterThan(0.05 * hits);
    expect(percentile(errors, 0.5)).toBeLessThan(0.005);
    expect(percentile(errors, 0.95)).toBeLessThan(0.02);
  });

  test("give normals within a few degrees", () => {
    expect(percentile(tilts, 0.5)).toBeLessThan(0.1);
  });

  test("never hit where the ray misses, and hardly ever miss where it hits", () => {
    expect(invented).toBe(0);
    expect(overlooked).toBeLessThan(0.002 * hits);
  });

  test("are compressed at least 4:1, against one float32 a sample", () => {
    const { tileBytes, tileOffsets } = shape.boxes;
    expect((4 * sampleCount(shape.boxes)) / (tileBytes.byteLength + tileOffsets.byteLength)).toBeGreaterThan(4);
  });

  test("are one for a nearly convex shape, and several for a concave one", () => {
    expect(Math.min(2, shape.boxes.pieces.length / Piece.stride)).toBe(leastPieces);
  });
});

test("any tile decodes alone, with its misses exact and its depths within two quanta", () => {
  const random = seededRandom(3);
  const tiles = [0, 0.1, 0.9, 1].map((gaps) =>
    new Float32Array(TILE_SAMPLES).map((_, i) =>
      random() < gaps ? (random() < 0.5 ? MISS : UNSURE) : 900 + 7 * i + 40 * random(),
    ),
  );
  const bytes = [];
  const offsets = tiles.map((tile) => {
    const start = bytes.length;
    encodeTile(bytes, tile);
    return start;
  });
  const decoded = new Float32Array(TILE_SAMPLES);
  for (const index of [2, 0, 3, 1]) {
    decodeTile(decoded, 0, Uint8Array.from(bytes), offsets[index]);
    tiles[index].forEach((depth, i) => {
      if (Number.isFinite(depth)) expect(Math.abs(decoded[i] - depth)).toBeLessThan(2);
      else expect(decoded[i]).toBe(depth);
    });
  }
});
