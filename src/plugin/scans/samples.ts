import { product, SAMPLE_TYPES, type ScanHeader } from "./scanHeader.js";

/** Samples read at a time, so that the page's frames go on. */
const BATCH = 2 ** 18;

/** Gets the intensities along the first index, at the second and third indices `y` and `z`. The row is used again. */
export type RowVisitor = (row: Float64Array, y: number, z: number) => void;

function decode(bytes: Uint8Array<ArrayBuffer>, { type, isLittleEndian }: ScanHeader): ArrayLike<number | bigint> {
  const Type = SAMPLE_TYPES[type];
  // Reversing all the bytes swaps each sample's, and reversing the samples then puts them back in order.
  return isLittleEndian ? new Type(bytes.buffer) : new Type(bytes.reverse().buffer).reverse();
}

/** Reads the file through, and shows `visit` each row of one frame. The scan is never all in memory. */
export async function readRows(header: ScanHeader, frame: number, visit: RowVisitor): Promise<void> {
  const { size, frameCount, frameStride, slope, intercept } = header;
  const width = SAMPLE_TYPES[header.type].BYTES_PER_ELEMENT;
  const total = product(size) * frameCount;
  const row = new Float64Array(size[0]);
  let [rowsDone, x] = [0, 0];
  /** The place in the file of the frame's next sample, and how many of its samples lie together from there. */
  let [next, runLeft] = [frame * frameStride, frameStride];
  const stream = await header.openSamples();
  try {
    for (let first = 0; first < total; first += BATCH) {
      const count = Math.min(BATCH, total - first);
      const bytes = await stream.take(count * width);
      if (bytes.length < count * width) {
        const slices = total / (size[0] * size[1]);
        throw new RangeError(
          `it is cut short, in slice ${Math.floor((slices * first) / total) + 1} or later of ${slices}`,
        );
      }
      if (next >= first + count) continue;
      const samples = decode(new Uint8Array(bytes), header);
      while (next < first + count) {
        const length = Math.min(first + count - next, runLeft, row.length - x);
        for (let i = 0, from = next - first; i < length; i++)
          row[x + i] = slope * Number(samples[from + i]) + intercept;
        next += length;
        runLeft -= length;
        x += length;
        if (runLeft === 0) [next, runLeft] = [next + (frameCount - 1) * frameStride, frameStride];
        if (x < row.length) continue;
        visit(row, rowsDone % size[1], Math.floor(rowsDone / size[1]));
        rowsDone++;
        x = 0;
      }
    }
    // Reading on to the end is what checks a gzip file's checksum.
    await stream.peek(1);
  } finally {
    await stream.close();
  }
}
