import { bakeShape, HapticWorld } from "babylon-haptics/core";
import CRC32 from "crc-32";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readBakedFile, readRecord, writeBakedFile, writeRecord } from "../../src/plugin/runtime/bake/bakedFile.js";
import { ball, box } from "../support/meshes.js";
import { glide, POINTING_DOWN } from "../support/simulate.js";

const shape = await bakeShape(ball(0.05, 200, 0.1));
const cube = await bakeShape(box(0.02, 0.02, 0.02));
const bytes = new Uint8Array(await writeBakedFile(new Map([["key", writeRecord("key", shape)]])).arrayBuffer());
const load = async (file) => readRecord("key", (await readBakedFile(new Blob([file]))).get("key"), false);

test("a shape comes back byte for byte, but not under another key", async () => {
  expect(Buffer.from((await load(bytes)).buffer).equals(Buffer.from(shape.buffer))).toBe(true);
  await expect(readRecord("other", writeRecord("key", shape), false)).rejects.toThrow(/checksum/);
});

test.each([false, true])("so does one that is read in several pieces (shared: %s)", async (isShared) => {
  const large = await bakeShape(ball(0.05, 150_000), { tools: ["point"] });
  const { buffer } = await readRecord("key", writeRecord("key", large), isShared);
  expect(large.byteLength).toBeGreaterThan(2 ** 23);
  expect(Buffer.from(buffer).equals(Buffer.from(large.buffer))).toBe(true);
});

test("every change of a byte, and every cut, is refused", async () => {
  const place = fc.oneof(fc.nat(60), fc.nat(bytes.length - 1));
  const property = fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, change) => {
    await expect(load(bytes.with(at, bytes[at] ^ change))).rejects.toThrow(RangeError);
    await expect(load(bytes.subarray(0, at))).rejects.toThrow(RangeError);
  });
  await fc.assert(property, { seed: 6, numRuns: 400 });
});

test("a forged shape with a right checksum is refused, or can be touched without a hang or too much force", async () => {
  const words = new Int32Array(shape.buffer);
  const value = fc.oneof(fc.integer(), fc.integer({ min: -3, max: 300 }));
  const edit = fc.tuple(fc.oneof(fc.nat(40), fc.nat(words.length - 1)), value);
  const outcomes = { refused: 0, touched: 0 };
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const forged = words.slice();
    for (const [at, word] of edits) forged[at] = word;
    const record = new Blob([Int32Array.of(CRC32.buf(new Uint8Array(forged.buffer), CRC32.str("key"))), forged]);
    const loaded = await readRecord("key", record, false).catch(
      (error) => expect(error).toBeInstanceOf(RangeError) && undefined,
    );
    outcomes[loaded ? "touched" : "refused"]++;
    if (!loaded?.patches) return;
    for (const options of [
      { kind: "point" },
      { kind: "line", rotation: POINTING_DOWN },
      { kind: "rigid", shape: cube },
    ]) {
      const world = new HapticWorld();
      world.addBody(loaded);
      const tool = world.addTool({ ...options, position: [0, 0.07, 0] });
      // The safety stage turns a force that is not a number into zero.
      expect(
        glide(world, tool, [0, 0.07, 0], [0.01, 0.04, 0], 12).filter(({ force }) => Math.hypot(...force) > 3.301),
      ).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 400 });
  expect(Math.min(outcomes.refused, outcomes.touched)).toBeGreaterThan(50);
});
