import type { VoxelGrid } from "../volumes/chainmail/buildLattice.js";
import { gridOver } from "../volumes/chainmail/voxelise.js";
import type { Blocks, SampleBox } from "./blocks.js";
import type { ScanHeader } from "./scanHeader.js";

/** Intensities on a grid of cubes. Those outside the scan, or in its padding, are NaN. */
export interface Intensities extends Pick<VoxelGrid, "size" | "spacing" | "position"> {
  readonly values: Float32Array;
}

const AXES = [0, 1, 2];
/** Blocks along one cube of the result. With more than one, interpolating between them blurs little. */
const BLOCKS_PER_CUBE = 1.5;

/** On the axes of glTF: x to the subject's left, y to the head, z to the front. */
function sceneSteps({ steps }: ScanHeader): number[][] {
  return steps.map(([right, front, head]) => [-right, head, front]);
}

/** The grid of cubes round a box of samples. The middle of the whole scan is at the origin. */
function gridAround(header: ScanHeader, { from, size }: SampleBox, voxels: number): Omit<Intensities, "values"> {
  const steps = sceneSteps(header);
  const sumOverSteps = (term: (component: number, index: number) => number): number[] =>
    AXES.map((axis) => steps.reduce((sum, step, index) => sum + term(step[axis], index), 0));
  const half = sumOverSteps((component, index) => (Math.abs(component) * size[index]) / 2);
  const [x, y, z] = sumOverSteps(
    (component, index) => component * (from[index] + (size[index] - header.size[index]) / 2),
  );
  const low = half.map((value) => -value);
  return { ...gridOver(low, half, voxels), position: [x, y, z] };
}

/** How many blocks to gather a box of samples into, along each index. */
export function blockCounts(header: ScanHeader, box: SampleBox, voxels: number): number[] {
  const { spacing } = gridAround(header, box, voxels);
  return box.size.map((count, index) =>
    Math.max(1, Math.min(count, Math.round((BLOCKS_PER_CUBE * count * Math.hypot(...header.steps[index])) / spacing))),
  );
}

function interpolate(values: Float64Array, size: readonly number[], at: number[]): number {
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

export function resample(header: ScanHeader, gathered: Blocks, voxels: number): Intensities {
  const steps = sceneSteps(header);
  const { box, size: blocks } = gathered;
  const { size, spacing, position } = gridAround(header, box, voxels);
  const means = gathered.means();
  // The rows of the inverse of the steps, in blocks.
  const inverse = AXES.map((index) => {
    const [a, b] = [steps[(index + 1) % 3], steps[(index + 2) % 3]];
    const normal = AXES.map((axis) => a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);
    const along = normal.reduce((sum, value, axis) => sum + value * steps[index][axis], 0);
    return normal.map((value) => (value * blocks[index]) / box.size[index] / along);
  });
  const values = new Float32Array(size[0] * size[1] * size[2]).map((_, voxel) => {
    const indices = [voxel % size[0], Math.floor(voxel / size[0]) % size[1], Math.floor(voxel / size[0] / size[1])];
    const [x, y, z] = indices.map((index, axis) => spacing * (index - (size[axis] - 1) / 2));
    const at = inverse.map((row, index) => row[0] * x + row[1] * y + row[2] * z + (blocks[index] - 1) / 2);
    return interpolate(means, blocks, at);
  });
  return { size, spacing, position, values };
}
