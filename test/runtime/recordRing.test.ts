import { expect, test } from "vitest";
import { RecordRing, RingReader } from "../../src/plugin/runtime/transport/recordRing.js";

function filled(first, count) {
  const buffer = new SharedArrayBuffer(RecordRing.byteLength({ recordLength: 1, capacity: 8 }));
  new Int32Array(buffer)[0] = first;
  const [writer, reader] = [0, 1].map(() => new RecordRing({ recordLength: 1, capacity: 8 }, buffer));
  for (let i = 0; i < count; i++) writer.write(Float64Array.of(i), 1);
  return Object.assign(new RingReader(reader), { next: first });
}

function readAll(reader) {
  const [record, values] = [new Float64Array(1), []];
  while (reader.take(record)) values.push(record[0]);
  return values;
}

test.each([0, 0x3fffffff - 2])("records come out in order, with the count starting at %i", (first) => {
  expect(readAll(filled(first, 6))).toEqual([0, 1, 2, 3, 4, 5]);
});

test("a reader that has fallen behind gets the newest, and knows what it lost", () => {
  const reader = filled(0, 100);
  expect([readAll(reader), reader.lost]).toEqual([[96, 97, 98, 99], 96]);
});

test("the newest record of a kind is found until it is overwritten", () => {
  const [{ ring }, record] = [filled(0, 20), new Float64Array(1)];
  expect([ring.readNewestLike(record, Float64Array.of(18), 0), record[0]]).toEqual([true, 18]);
  expect(ring.readNewestLike(record, Float64Array.of(1), 0)).toBe(false);
});
