import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { RecordRing } from "../../src/plugin/runtime/transport/recordRing.js";

const SIZE = { recordLength: 256, capacity: 4 };
/** Each record is its own number throughout, and its length varies with that. */
const WRITER = `
  const { parentPort, workerData: { buffer, module, size } } = require("node:worker_threads");
  import(module).then(({ RecordRing }) => {
    const [ring, record] = [new RecordRing(size, buffer), new Float64Array(size.recordLength)];
    parentPort.postMessage("writing");
    for (let number = 0; number < 2 ** 29; number++) ring.write(record.fill(number), size.recordLength - (number % 7));
  });`;

test("a reader that another thread is about to lap gets whole records or none", async () => {
  const buffer = new SharedArrayBuffer(RecordRing.byteLength(SIZE));
  const module = new URL("../../.cache/compiled-plugin/runtime/transport/recordRing.js", import.meta.url).href;
  const writer = new Worker(WRITER, { eval: true, execArgv: [], workerData: { buffer, module, size: SIZE } });
  onTestFinished(() => writer.terminate());
  await once(writer, "message");
  const [ring, record] = [new RecordRing(SIZE, buffer), new Float64Array(SIZE.recordLength)];
  const counts = { whole: 0, refused: 0, torn: 0 };
  for (const end = Date.now() + 60_000; Math.min(counts.whole, counts.refused) < 100_000 && Date.now() < end; ) {
    // The oldest records that may be read. The writer is about to overwrite the first of them.
    const number = ring.end - SIZE.capacity + 1 + ((counts.whole + counts.refused) % 3);
    if (number < 0) continue;
    if (!ring.read(record, number)) counts.refused++;
    else
      counts[
        record.subarray(0, SIZE.recordLength - (number % 7)).every((value) => value === number) ? "whole" : "torn"
      ]++;
  }
  expect(counts.torn).toBe(0);
  expect(Math.min(counts.whole, counts.refused)).toBeGreaterThan(0);
});
