import type { Clock } from "../../math/clock.js";
import { UNSET } from "../../math/unset.js";
import { vec3 } from "../../math/vector.js";
import { BOUND_FIELDS, type Lattice, linkLimits, neighbourSteps, PLAY, SOLID } from "./lattice.js";
import { OccupancyMap } from "./occupancyMap.js";
import { StateMemory, stateBytes } from "./stateMemory.js";
import { VoxelQueue } from "./voxelQueue.js";

/** Voxels. A link may be over its limit by this much, which float32 rounding never comes to. */
const OVERRUN = 1e-4;
/** A voxel that relaxes by less than this, for each time constant, is at rest. */
const AT_REST = 2e-3;
/** A voxel is drawn towards its neighbours this many times as hard as towards its place of rest, which rounds a dent. */
const SMOOTHING = 6;
/** A voxel that has been pushed sits out this many of its turns to relax. */
const HOLD_VISITS = 2;

const least = vec3();
const most = vec3();
const sum = vec3();

/**
 * The moving state of a lattice. A pushed voxel drags its neighbours only as far as its links' limits demand, and they
 * theirs (ChainMail). Relaxation then eases voxels back within those limits. Both do a set amount of work in a tick.
 */
export class ChainMail {
  readonly displacements: Float32Array;
  /** Where each voxel would come to rest. Empty unless it is plastic. */
  readonly rests: Float32Array;
  readonly occupancy: OccupancyMap;
  /** Counts the ticks in which something moved. */
  revision = 0;
  /** No voxel has ever been displaced by more than this along any axis. */
  farthest = UNSET;
  private readonly sponsors: VoxelQueue;
  private readonly restless: VoxelQueue;
  /** For each voxel, the visits of relaxation that it has yet to sit out. */
  private readonly holds: Uint8Array;
  private isPushed = false;
  private readonly steps: Int32Array;
  private readonly limits: Float64Array;
  /** Of one visit: the parts of the way to rest and to the neighbours that a voxel goes, and that its rest comes to it. */
  private recovering = UNSET;
  private smoothing = UNSET;
  private creeping = UNSET;

  constructor(
    readonly lattice: Lattice,
    buffer = new ArrayBuffer(stateBytes(lattice)),
  ) {
    const memory = new StateMemory(buffer);
    const cells = lattice.density.length;
    this.displacements = memory.floats(3 * cells);
    this.rests = memory.floats(lattice.terms.plasticity > 0 ? 3 * cells : 0);
    this.occupancy = new OccupancyMap(lattice, this.displacements, memory.integers(cells));
    this.sponsors = new VoxelQueue(cells, memory);
    this.restless = new VoxelQueue(cells, memory);
    this.holds = memory.bytes(cells);
    this.steps = neighbourSteps(lattice.size);
    this.limits = linkLimits(lattice.terms);
  }

  get isPropagating(): boolean {
    return this.sponsors.count > 0;
  }

  get isAtRest(): boolean {
    return this.sponsors.count + this.restless.count === 0;
  }

  /** Gives a voxel this displacement, or the nearest that the pins allow, and keeps it from relaxing for a moment. */
  push(cell: number, displacement: Float64Array): void {
    const { displacements } = this;
    const { bounds } = this.lattice;
    let hasMoved = false;
    for (let axis = 0, at = BOUND_FIELDS * cell; axis < 3; axis++, at++) {
      const value = Math.fround(Math.max(bounds[at], Math.min(bounds[at + 3], displacement[axis])));
      if (!(Math.abs(value - displacements[3 * cell + axis]) > OVERRUN / 10)) continue;
      displacements[3 * cell + axis] = value;
      this.farthest = Math.max(this.farthest, Math.abs(value));
      hasMoved = true;
    }
    this.holds[cell] = HOLD_VISITS;
    this.isPushed = true;
    this.restless.add(cell);
    if (hasMoved) this.sponsors.add(cell);
  }

  /** At most this many voxels sponsor their neighbours, and at most that many relax. */
  step(sponsorships: number, relaxations: number, clock: Clock): void {
    const { sponsors, restless } = this;
    const { recovery, plasticity } = this.lattice.terms;
    if (this.isAtRest) return;
    this.revision = (this.revision + 1) & 0x3fffffff;
    for (let left = sponsorships; left > 0 && sponsors.count > 0; left--) this.sponsor(sponsors.take());
    // Each visit stands for the time until that voxel's next.
    const share = 1 - Math.exp((-clock.dt * Math.max(1, restless.count / relaxations)) / recovery);
    this.recovering = share * (1 - plasticity);
    this.creeping = share * plasticity;
    this.smoothing = Math.min(1 - share, SMOOTHING * this.recovering);
    for (let left = Math.min(relaxations, restless.count); left > 0; left--) this.relax(restless.take());
    this.isPushed = false;
  }

  private sponsor(cell: number): void {
    const { displacements, steps, limits } = this;
    const { density, stiffness, bounds } = this.lattice;
    const own = stiffness[cell];
    this.occupancy.enter(cell);
    this.restless.add(cell);
    for (let link = 0; link < 6; link++) {
      const other = cell + steps[link];
      if (density[other] < SOLID) continue;
      const play = PLAY[Math.max(own, stiffness[other])];
      let hasMoved = false;
      for (let axis = 0, limit = BOUND_FIELDS * link; axis < 3; axis++, limit++) {
        const base = displacements[3 * cell + axis];
        const gap = displacements[3 * other + axis] - base;
        const low = -play * limits[limit];
        const high = play * limits[limit + 3];
        if (gap >= low - OVERRUN && gap <= high + OVERRUN) continue;
        // Only rounding could take it past its bounds.
        const at = BOUND_FIELDS * other + axis;
        const value = Math.fround(Math.max(bounds[at], Math.min(bounds[at + 3], base + (gap < low ? low : high))));
        hasMoved ||= value !== displacements[3 * other + axis];
        displacements[3 * other + axis] = value;
      }
      if (hasMoved) this.sponsors.add(other);
    }
  }

  /** The new place lies between places that no voxel exceeds, so nothing overshoots. */
  private relax(cell: number): void {
    const { displacements, rests, steps, restless } = this;
    const { density } = this.lattice;
    const isHeld = this.holds[cell] > 0;
    if (isHeld) this.holds[cell]--;
    const links = this.survey(cell);
    let change = 0;
    for (let axis = 0, at = 3 * cell; axis < 3; axis++, at++) {
      const before = displacements[at];
      const strain = rests.length > 0 ? before - rests[at] : before;
      if (rests.length > 0) rests[at] += this.creeping * strain;
      const drawn = links > 0 ? this.smoothing * (sum[axis] / links - strain) : 0;
      // Left alone, a voxel only ever goes towards its rest.
      const eased = before - this.recovering * strain + (this.isPushed || drawn * strain < 0 ? drawn : 0);
      // A wave has yet to come through here.
      const isFree = !isHeld && least[axis] <= most[axis];
      if (isFree && eased > before && most[axis] > before) displacements[at] = Math.min(eased, most[axis]);
      if (isFree && eased < before && least[axis] < before) displacements[at] = Math.max(eased, least[axis]);
      change += Math.abs(displacements[at] - before) + Math.abs(this.creeping * strain);
    }
    if (isHeld) restless.add(cell);
    if (change <= AT_REST * (this.recovering + this.creeping)) return;
    this.occupancy.enter(cell);
    restless.add(cell);
    for (let link = 0; link < 6; link++) if (density[cell + steps[link]] >= SOLID) restless.add(cell + steps[link]);
  }

  /** Sets the displacements that its links and bounds allow, and the sum of its neighbours' strains. Returns how many they are. */
  private survey(cell: number): number {
    const { displacements, rests, steps, limits } = this;
    const { density, stiffness, bounds } = this.lattice;
    const own = stiffness[cell];
    const isPlastic = rests.length > 0;
    // Written out in locals, which is faster than a loop over the axes.
    let lowX = bounds[BOUND_FIELDS * cell];
    let lowY = bounds[BOUND_FIELDS * cell + 1];
    let lowZ = bounds[BOUND_FIELDS * cell + 2];
    let highX = bounds[BOUND_FIELDS * cell + 3];
    let highY = bounds[BOUND_FIELDS * cell + 4];
    let highZ = bounds[BOUND_FIELDS * cell + 5];
    let sumX = 0;
    let sumY = 0;
    let sumZ = 0;
    let links = 0;
    for (let link = 0, limit = 0; link < 6; link++, limit += BOUND_FIELDS) {
      const other = cell + steps[link];
      if (density[other] < SOLID) continue;
      const play = PLAY[Math.max(own, stiffness[other])];
      const x = displacements[3 * other];
      const y = displacements[3 * other + 1];
      const z = displacements[3 * other + 2];
      links++;
      if (x - play * limits[limit + 3] > lowX) lowX = x - play * limits[limit + 3];
      if (y - play * limits[limit + 4] > lowY) lowY = y - play * limits[limit + 4];
      if (z - play * limits[limit + 5] > lowZ) lowZ = z - play * limits[limit + 5];
      if (x + play * limits[limit] < highX) highX = x + play * limits[limit];
      if (y + play * limits[limit + 1] < highY) highY = y + play * limits[limit + 1];
      if (z + play * limits[limit + 2] < highZ) highZ = z + play * limits[limit + 2];
      sumX += isPlastic ? x - rests[3 * other] : x;
      sumY += isPlastic ? y - rests[3 * other + 1] : y;
      sumZ += isPlastic ? z - rests[3 * other + 2] : z;
    }
    least[0] = lowX;
    least[1] = lowY;
    least[2] = lowZ;
    most[0] = highX;
    most[1] = highY;
    most[2] = highZ;
    sum[0] = sumX;
    sum[1] = sumY;
    sum[2] = sumZ;
    return links;
  }
}
