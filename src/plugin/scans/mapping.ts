import type { VoxelGrid } from "../volumes/chainmail/buildLattice.js";
import type { Intensities } from "./resample.js";
import { findThreshold, sortIntensities } from "./threshold.js";

export interface Scan extends VoxelGrid {
  /** The middle of the voxels, from that of the whole scan. It is zero unless they have been cropped. */
  readonly offset: VoxelGrid["position"];
}

export type StiffnessCurve = readonly (readonly [intensity: number, stiffness: number])[];

/** Without a curve, the median tissue has the first stiffness, and its brightest fiftieth the second. */
const USUAL = { soft: 0.15, hard: 1, brightest: 0.98 };

function along(curve: StiffnessCurve, intensity: number): number {
  const next = curve.findIndex(([own]) => own > intensity);
  if (next <= 0) return curve.at(next)?.[1] ?? 0;
  const [[from, low], [to, high]] = [curve[next - 1], curve[next]];
  return low + ((high - low) * (intensity - from)) / (to - from);
}

/** Throws if no tissue is left. */
export function mapIntensities(
  { size, spacing, position, values }: Intensities,
  given: number | undefined,
  curve: StiffnessCurve | undefined,
): Scan {
  const sorted = sortIntensities(values);
  const threshold = given ?? findThreshold(sorted);
  const tissue = sorted.filter((value) => value > threshold);
  if (tissue.length === 0)
    throw new RangeError(
      `nothing in it is over the threshold of ${threshold}: its intensities run from ${sorted[0]} to ${sorted.at(-1)}`,
    );
  const [median, bright] = [0.5, USUAL.brightest].map((fraction) => tissue[Math.floor(fraction * (tissue.length - 1))]);
  // Tissue that is all alike has no hard part to find.
  const points = curve ?? [
    [median, USUAL.soft],
    [Math.max(bright, 1.5 * median - 0.5 * threshold), USUAL.hard],
  ];
  // Density rises as steeply as the edge of the tissue does, so that the surface lies between voxels where it should.
  const rise = 2 * (tissue[Math.floor(0.25 * tissue.length)] - threshold);
  const density = values.map((value) =>
    Number.isNaN(value) ? 0 : Math.max(0, Math.min(1, 0.498 + (value - threshold) / rise)),
  );
  const stiffness = values.map((value) => along(points, Number.isNaN(value) ? threshold : value));
  return { size, spacing, position: [0, 0, 0], offset: position, density, stiffness };
}
