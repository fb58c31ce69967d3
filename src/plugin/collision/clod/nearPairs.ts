import { UNSET } from "../../math/unset.js";
import { copyRange } from "../../math/vector.js";

/** Numbers for each pair. Its place is in the tool's radii. */
export const Near = { node: 0, isSurface: 1, gap: 2, room: 3, place: 4, normal: 7, stride: 10 } as const;

/** So many pairs are all kept. Of more, at most the second number that touch, and the third that do not. */
const [FEW, MOST_TOUCHING, MOST_APART] = [32, 32, 16];
/** The side of a cell, in radii and in radians. At the coarsest there is one cell. */
const [FINEST, COARSEST] = [1 / 128, 8];
const SLOTS = 128;

const cellOfSlot = new Int32Array(SLOTS);
const pairOfSlot = new Int32Array(SLOTS);

/**
 * The pairs of patches that may give contacts. Making a pair's planes is costly, and a report holds few, so of pairs that
 * are alike in place and normal only the most pressing is kept. Those that touch are thinned apart from those that do not.
 */
export class NearPairs {
  values = new Float64Array(2 * FEW * Near.stride);
  count = 0;
  /** After `choose`: where the kept pairs start in `values`. The nearest is first. */
  chosen = new Int32Array(2 * FEW);
  chosenCount = 0;
  /** A pair with a smaller gap touches. */
  touching = UNSET;
  /** For those that touch and those that do not, as the last query left them. */
  private readonly cellSizes = Float64Array.of(FINEST, FINEST);

  /** Returns where the new pair starts. It may replace `values`. */
  append(): number {
    if (this.count === this.chosen.length) {
      const { values } = this;
      this.values = new Float64Array(2 * values.length);
      this.chosen = new Int32Array(2 * this.count);
      copyRange(this.values, 0, values, 0, values.length);
    }
    return this.count++ * Near.stride;
  }

  /** A fast tool meets a patch elsewhere than where they are nearest, so pairs that look alike are not: it `keepsAll`. */
  choose(keepsAll: boolean): void {
    const { values, chosen, count } = this;
    this.chosenCount = 0;
    if (keepsAll || count <= FEW) for (let i = 0; i < count; i++) chosen[this.chosenCount++] = i * Near.stride;
    else for (let kind = 0; kind < 2; kind++) this.thin(kind);
    let nearest = 0;
    for (let i = 1; i < this.chosenCount; i++)
      if (values[chosen[i] + Near.gap] < values[chosen[nearest] + Near.gap]) nearest = i;
    const first = chosen[0];
    chosen[0] = chosen[nearest];
    chosen[nearest] = first;
  }

  private thin(kind: number): void {
    const { cellSizes } = this;
    const most = kind === 0 ? MOST_TOUCHING : MOST_APART;
    while (!this.fillCells(kind, most) && cellSizes[kind] < COARSEST) cellSizes[kind] *= 2;
    const before = this.chosenCount;
    for (let slot = 0; slot < SLOTS; slot++)
      if (pairOfSlot[slot] >= 0) this.chosen[this.chosenCount++] = pairOfSlot[slot];
    if (this.chosenCount - before < most / 3) cellSizes[kind] = Math.max(FINEST, cellSizes[kind] / 2);
  }

  /** Returns false if the pairs of this kind fill more than `most` cells. */
  private fillCells(kind: number, most: number): boolean {
    const { values, touching } = this;
    const perSide = 1 / this.cellSizes[kind];
    const rank = kind === 0 ? Near.gap : Near.room;
    let cells = 0;
    pairOfSlot.fill(-1);
    for (let at = 0, end = this.count * Near.stride; at < end; at += Near.stride) {
      if (values[at + Near.gap] < touching !== (kind === 0)) continue;
      let cell = 0;
      // The shift keeps the axes, where flat faces point, off the cells' borders.
      for (let i = Near.place; i < Near.stride; i++)
        cell = Math.imul(cell ^ ((values[at + i] * perSide + 1e6 + 0.37) | 0), 0x9e3779b1) ^ (cell >>> 15);
      let slot = cell >>> 25;
      while (pairOfSlot[slot] >= 0 && cellOfSlot[slot] !== cell) slot = (slot + 1) % SLOTS;
      const held = pairOfSlot[slot];
      if (held < 0 && ++cells > most) return false;
      if (held >= 0 && values[held + rank] <= values[at + rank]) continue;
      cellOfSlot[slot] = cell;
      pairOfSlot[slot] = at;
    }
    return true;
  }
}
