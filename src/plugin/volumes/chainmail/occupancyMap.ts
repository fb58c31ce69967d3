import { UNSET } from "../../math/unset.js";
import { copy3, vec3 } from "../../math/vector.js";
import { type Lattice, SOLID } from "./lattice.js";
import { LatticeSampler } from "./latticeSampler.js";

/** Voxels. One that is farther than this from a point does not cover it, however the links are stretched. */
const COVER = 1.8;
const REFINEMENTS = 6;
/** Voxels by which a point of the material may miss the place asked about. */
const MISFIT = 0.25;

const guess = vec3();
const shift = vec3();

/**
 * Which material is at a place, in constant time. Each cell of space names the last voxel that came into it. Entries are
 * never cleared, but are checked against where that voxel now is; and the answer is interpolated, so there are no gaps
 * between voxels to slip through. The map wraps round, so voxels may leave the grid.
 */
export class OccupancyMap {
  /** Set by `find`: where the material at that place lies at rest. */
  readonly material = vec3();
  private readonly sampler: LatticeSampler;
  private nearest = UNSET;

  constructor(
    private readonly lattice: Lattice,
    private readonly displacements: Float32Array,
    /** For each cell of space: a voxel's number plus one, or 0 for the voxel that rests there. */
    private readonly occupants: Int32Array,
  ) {
    this.sampler = new LatticeSampler(lattice);
  }

  /** Writes where a voxel is now. */
  placeOf(out: Float64Array, cell: number): void {
    const { size } = this.lattice;
    const row = (cell / size[0]) | 0;
    const layer = (row / size[1]) | 0;
    out[0] = cell - row * size[0] + this.displacements[3 * cell];
    out[1] = row - layer * size[1] + this.displacements[3 * cell + 1];
    out[2] = layer + this.displacements[3 * cell + 2];
  }

  /** Call it when a voxel has moved. */
  enter(cell: number): void {
    const { displacements } = this;
    const { size } = this.lattice;
    const x = Math.round(displacements[3 * cell]) | 0;
    const y = Math.round(displacements[3 * cell + 1]) | 0;
    const z = Math.round(displacements[3 * cell + 2]) | 0;
    this.occupants[this.wrap(cell + x + size[0] * (y + size[1] * z))] = cell + 1;
  }

  /** Whether the volume, as it is deformed, fills this place. */
  find(place: Float64Array): boolean {
    const { material, sampler, occupants } = this;
    const { size } = this.lattice;
    const first = (Math.floor(place[0]) + size[0] * (Math.floor(place[1]) + size[1] * Math.floor(place[2]))) | 0;
    this.nearest = COVER * COVER;
    for (let corner = 0; corner < 8; corner++) {
      const slot = this.wrap(first + (corner & 1) + size[0] * (((corner >> 1) & 1) + size[1] * (corner >> 2)));
      this.consider(slot, place);
      if (occupants[slot] > 0) this.consider(occupants[slot] - 1, place);
    }
    if (this.nearest === COVER * COVER) return false;
    let misfit = 0;
    for (let step = 0; step < REFINEMENTS; step++) {
      sampler.locate(material);
      if (sampler.count === 0) return false;
      sampler.interpolate(shift, this.displacements);
      misfit = 0;
      for (let axis = 0; axis < 3; axis++) {
        guess[axis] = place[axis] - shift[axis] - material[axis];
        misfit += Math.abs(guess[axis]);
      }
      if (misfit < 1e-3) break;
      // Less than the whole way, or it would swing about where the links are stretched.
      for (let axis = 0; axis < 3 && step < REFINEMENTS - 1; axis++) material[axis] += 0.8 * guess[axis];
    }
    return misfit < MISFIT && sampler.excess >= 0;
  }

  private consider(cell: number, place: Float64Array): void {
    if (this.lattice.density[cell] < SOLID) return;
    this.placeOf(guess, cell);
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (guess[axis] - place[axis]) * (guess[axis] - place[axis]);
    if (squared >= this.nearest) return;
    this.nearest = squared;
    copy3(this.material, 0, place, 0);
    for (let axis = 0; axis < 3; axis++) this.material[axis] -= this.displacements[3 * cell + axis];
  }

  private wrap(slot: number): number {
    const { length } = this.occupants;
    return slot >= 0 && slot < length ? slot : ((slot % length) + length) % length;
  }
}
