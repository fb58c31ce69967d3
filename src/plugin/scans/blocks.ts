import { product } from "./scanHeader.js";

/** A box of a scan's samples: the first on each index, and how many there are. */
export interface SampleBox {
  readonly from: readonly number[];
  readonly size: readonly number[];
}

/**
 * Gathers a box of samples into a coarser grid of blocks, row by row. Samples that are not finite are passed over.
 * Whether a value is padding is known only after the last row, so samples of the `suspect` value are counted apart.
 */
export class Blocks {
  private readonly sums: Float64Array;
  private readonly counts: Uint32Array;
  private readonly suspectCounts: Uint32Array;
  private readonly peaks: Float32Array;
  /** For each index, the block of each of the box's samples. */
  private readonly blockOf: Int32Array[];

  constructor(
    readonly box: SampleBox,
    readonly size: readonly number[],
  ) {
    const length = product(size);
    this.sums = new Float64Array(length);
    this.counts = new Uint32Array(length);
    this.suspectCounts = new Uint32Array(length);
    this.peaks = new Float32Array(length).fill(Number.NEGATIVE_INFINITY);
    this.blockOf = box.size.map((count, index) =>
      Int32Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * size[index]) / count)),
    );
  }

  addRow(row: Float64Array, y: number, z: number, suspect: number): void {
    const { sums, counts, suspectCounts, peaks, size } = this;
    const [fromX, fromY, fromZ] = this.box.from;
    const [blockOfX, blockOfY, blockOfZ] = this.blockOf;
    if (y < fromY || y >= fromY + blockOfY.length || z < fromZ || z >= fromZ + blockOfZ.length) return;
    const first = size[0] * (blockOfY[y - fromY] + size[1] * blockOfZ[z - fromZ]);
    for (let x = 0; x < blockOfX.length; x++) {
      const value = row[fromX + x];
      const block = first + blockOfX[x];
      if (value === suspect) suspectCounts[block]++;
      else if (Number.isFinite(value)) {
        sums[block] += value;
        counts[block]++;
        if (value > peaks[block]) peaks[block] = value;
      }
    }
  }

  /** Counts the samples of the suspect value after all. */
  admit(suspect: number): void {
    for (let block = 0; block < this.sums.length; block++) {
      const count = this.suspectCounts[block];
      if (count === 0) continue;
      this.sums[block] += count * suspect;
      this.counts[block] += count;
      this.peaks[block] = Math.max(this.peaks[block], suspect);
    }
  }

  /** NaN for a block that has no samples. */
  means(): Float64Array {
    return this.sums.map((sum, block) => sum / this.counts[block]);
  }

  /** The box that holds every sample over the threshold, with a block to spare on each side. Undefined if none is. */
  boxAbove(threshold: number): SampleBox | undefined {
    const { size, peaks, blockOf, box } = this;
    const [low, high] = [[...size], [-1, -1, -1]];
    for (let block = 0; block < peaks.length; block++) {
      if (!(peaks[block] > threshold)) continue;
      for (let index = 0, rest = block; index < 3; rest = Math.floor(rest / size[index++])) {
        low[index] = Math.min(low[index], rest % size[index]);
        high[index] = Math.max(high[index], rest % size[index]);
      }
    }
    if (high[0] < 0) return undefined;
    const first = low.map((block, index) => blockOf[index].indexOf(Math.max(0, block - 1)));
    const last = high.map((block, index) => blockOf[index].lastIndexOf(Math.min(size[index] - 1, block + 1)));
    return {
      from: first.map((sample, index) => box.from[index] + sample),
      size: last.map((sample, index) => sample - first[index] + 1),
    };
  }
}
