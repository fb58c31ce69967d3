import type { VoxelGrid } from "../contact/chainmail/buildLattice.js";
import { gridOver } from "../contact/chainmail/voxelise.js";
import { SAMPLE_TYPES, type ScanHeader } from "./scanHeader.js";

/** Intensities on a grid of cubes. Those outside the scan are NaN. */
export interface Intensities extends Pick<VoxelGrid, "size" | "spacing"> {
  readonly values: Float32Array;
}

const AXES = [0, 1, 2];
/** Samples read at a time, so that the page's frames go on. */
const BATCH = 2 ** 18;

/** The means over blocks of samples, in a grid of this size. The scan itself is never all in memory. */
async function shrink({ size, type, isLittleEndian, samples }: ScanHeader, to: number[]): Promise<Float64Array> {
  const Type = SAMPLE_TYPES[type];
  const width = Type.BYTES_PER_ELEMENT;
  const [sums, counts] = [new Float64Array(to[0] * to[1] * to[2]), new Uint32Array(to[0] * to[1] * to[2])];
  const blockOf = AXES.map((axis) =>
    Int32Array.from({ length: size[axis] }, (_, i) => Math.floor(((i + 0.5) * to[axis]) / size[axis])),
  );
  const [allRows, batch] = [size[1] * size[2], Math.ceil(BATCH / size[0])];
  for (let first = 0; first < allRows; first += batch) {
    const rows = Math.min(batch, allRows - first);
    const bytes = new Uint8Array(await samples.take(rows * size[0] * width));
    if (bytes.length < rows * size[0] * width)
      throw new RangeError(`it is cut short, in slice ${Math.floor(first / size[1]) + 1} or later of ${size[2]}`);
    // Reversing all the bytes swaps each sample's, and reversing the samples then puts them back in order.
    const values = isLittleEndian ? new Type(bytes.buffer) : new Type(bytes.reverse().buffer).reverse();
    for (let row = 0; row < rows; row++) {
      const line =
        to[0] * (blockOf[1][(first + row) % size[1]] + to[1] * blockOf[2][Math.floor((first + row) / size[1])]);
      for (let x = 0; x < size[0]; x++) {
        const value = values[row * size[0] + x];
        if (!Number.isFinite(value)) continue;
        sums[line + blockOf[0][x]] += value;
        counts[line + blockOf[0][x]]++;
      }
    }
  }
  // Reading on to the end is what checks a gzip file's checksum.
  await samples.peek(1);
  return sums.map((sum, i) => sum / counts[i]);
}

function interpolate(values: Float64Array, size: number[], at: number[]): number {
  if (at.some((value, axis) => value < -0.5 || value > size[axis] - 0.5)) return Number.NaN;
  let [sum, total] = [0, 0];
  for (let corner = 0; corner < 8; corner++) {
    let [index, weight] = [0, 1];
    for (let axis = 2; axis >= 0; axis--) {
      const own = Math.floor(at[axis]) + ((corner >> axis) & 1);
      weight *= 1 - Math.abs(own - at[axis]);
      index = index * size[axis] + Math.max(0, Math.min(size[axis] - 1, own));
    }
    if (Number.isNaN(values[index])) continue;
    sum += weight * values[index];
    total += weight;
  }
  return sum / total;
}

/** On the axes of glTF: x to the subject's left, y to the head, z to the front. */
export async function resample(header: ScanHeader, voxels: number): Promise<Intensities> {
  const steps = header.steps.map(([right, front, head]) => [-right, head, front]);
  const half = AXES.map(
    (axis) => steps.reduce((sum, step, index) => sum + Math.abs(step[axis]) * header.size[index], 0) / 2,
  );
  const { size, spacing } = gridOver(
    half.map((value) => -value),
    half,
    voxels,
  );
  const blocks = header.size.map((count, index) =>
    Math.max(1, Math.min(count, Math.round((1.5 * count * Math.hypot(...steps[index])) / spacing))),
  );
  const shrunk = await shrink(header, blocks);
  // The rows of the inverse of the steps, in blocks.
  const inverse = AXES.map((index) => {
    const [a, b] = [steps[(index + 1) % 3], steps[(index + 2) % 3]];
    const normal = AXES.map((axis) => a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);
    const along = normal.reduce((sum, value, axis) => sum + value * steps[index][axis], 0);
    return normal.map((value) => (value * blocks[index]) / header.size[index] / along);
  });
  const values = new Float32Array(size[0] * size[1] * size[2]).map((_, voxel) => {
    const indices = [voxel % size[0], Math.floor(voxel / size[0]) % size[1], Math.floor(voxel / size[0] / size[1])];
    const [x, y, z] = indices.map((index, axis) => spacing * (index - (size[axis] - 1) / 2));
    const at = inverse.map((row, index) => row[0] * x + row[1] * y + row[2] * z + (blocks[index] - 1) / 2);
    return header.slope * interpolate(shrunk, blocks, at) + header.intercept;
  });
  return { size, spacing, values };
}
