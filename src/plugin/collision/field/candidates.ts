import { UNSET } from "../../math/unset.js";
import { copyRange } from "../../math/vector.js";

/** Numbers for a place where two shapes may touch. Side 0 is a point of the tool against the body; side 1 is the reverse. */
export const Candidate = {
  /** In the body's frame, in the tool's radii; and the way from the body to the tool. Likeness is measured by these six. */
  place: 0,
  normal: 3,
  /** The gap, less the resting gap, that the expected motion would leave. See `setRoom`. */
  room: 6,
  side: 7,
  /** In the frame of its own shape, with the triangle that it is on, and one of the other shape's to start from. */
  point: 8,
  triangle: 11,
  seed: 12,
  /** 1 if the seed may be on the wrong surface. */
  isDoubtful: 13,
  stride: 14,
} as const;

/** Set these for `setRoom`: a candidate's gap less the resting gap, how far the expected motion closes it, and the resting gap. */
export const roomTerms = new Float64Array(3);

/** The motion will end at the first contact. So of those that it closes, the soonest has the least room, not the deepest. */
export function setRoom(values: Float64Array, at: number): void {
  const gap = roomTerms[0];
  const approach = Math.max(0, roomTerms[1]);
  const overrun = approach - Math.max(0, gap);
  values[at + Candidate.room] =
    overrun <= 0 ? gap - approach : Math.min(0, gap) - (roomTerms[2] * overrun) / (approach + roomTerms[2]);
}

const SLOT_BITS = 7;
const SLOTS = 1 << SLOT_BITS;
/** Cells for each radius of the tool: at most, at first and at least. */
const [FINEST, FIRST, COARSEST] = [256, 4, 0.5];
/** The cells grow if more slots than this are used, and shrink if fewer than the second number are. */
const [CROWDED, SPARSE] = [60, 26];

/** Keeps the most pressing of the candidates in each cell of place and normal, in a table of fixed size. */
export class CandidateTable {
  readonly values = new Float64Array(SLOTS * Candidate.stride);
  /** Where the candidates start in `values`. */
  readonly used = new Int32Array(SLOTS);
  count = 0;
  /** Fill in its place, normal and room before `offer`. */
  readonly offered = new Float64Array(Candidate.side);
  private readonly rooms = new Float64Array(SLOTS);
  private cellsPerRadius = UNSET;

  constructor() {
    this.cellsPerRadius = FIRST;
  }

  clear(): void {
    const change = this.count > CROWDED ? 0.8 : this.count < SPARSE && this.count > 0 ? 1.25 : 1;
    this.cellsPerRadius = Math.max(COARSEST, Math.min(FINEST, this.cellsPerRadius * change));
    this.count = 0;
    this.rooms.fill(Number.POSITIVE_INFINITY);
  }

  /** Returns where to write the rest of the offered candidate, or -1 if a like one is more pressing. */
  offer(): number {
    const { offered, rooms, cellsPerRadius } = this;
    let hash = 0;
    for (let axis = 0; axis < 3; axis++) {
      // The shifts keep the axes, where flat faces point, off the cells' borders.
      const cell = (offered[axis] * cellsPerRadius + 1e6 + 0.37) | 0;
      hash = Math.imul(hash ^ (hash >>> 15) ^ (4 * cell + ((offered[Candidate.normal + axis] + 1.6) | 0)), 0x9e3779b1);
    }
    const slot = hash >>> (32 - SLOT_BITS);
    const at = slot * Candidate.stride;
    if (offered[Candidate.room] >= rooms[slot]) return -1;
    if (rooms[slot] === Number.POSITIVE_INFINITY) this.used[this.count++] = at;
    rooms[slot] = offered[Candidate.room];
    copyRange(this.values, at, offered, 0, Candidate.side);
    return at;
  }
}

/** A candidate that scores less than this adds nothing. */
const SAME_CANDIDATE = 1e-7;

const urgencies = new Float64Array(SLOTS);
const separations = new Float64Array(SLOTS);

/** Picks a few candidates that are pressing and unlike each other (farthest-point sampling; Gonzalez 1985). */
export class CandidatePicker {
  /** A candidate with this much room counts a quarter as much as one that touches. */
  roomScale = UNSET;
  private values: Float64Array = new Float64Array(0);
  private list: Int32Array = new Int32Array(0);
  private count = 0;
  private picked = 0;
  /** Where in the list the next to be picked is, or -1. */
  private best = -1;

  /** The first `count` of the list say where the candidates start in `values`. The most pressing is picked first. */
  begin(values: Float64Array, list: Int32Array, count: number): void {
    this.values = values;
    this.list = list;
    this.count = count;
    this.picked = 0;
    let best = count > 0 ? 0 : -1;
    for (let i = 0; i < count; i++) {
      const room = values[list[i] + Candidate.room];
      const scales = 1 + Math.abs(room) / this.roomScale;
      urgencies[i] = room > 0 ? 1 / (scales * scales) : scales;
      separations[i] = Number.POSITIVE_INFINITY;
      if (urgencies[i] > urgencies[best]) best = i;
    }
    this.best = best;
  }

  /** Returns where the next candidate starts, or -1 if the rest are all like those that it has. */
  pick(): number {
    const { list, best, picked } = this;
    if (best < 0) return -1;
    const chosen = list[best];
    list[best] = list[picked];
    urgencies[best] = urgencies[picked];
    separations[best] = separations[picked];
    list[this.picked++] = chosen;
    this.avoid(this.values, chosen);
    return chosen;
  }

  /** Makes candidates that are like this one count for less. */
  avoid(from: Float64Array, other: number): void {
    const { values, list } = this;
    const x = from[other];
    const y = from[other + 1];
    const z = from[other + 2];
    const u = from[other + 3];
    const v = from[other + 4];
    const w = from[other + 5];
    let most = SAME_CANDIDATE;
    let best = -1;
    for (let i = this.picked, end = this.count; i < end; i++) {
      const at = list[i];
      const dx = values[at] - x;
      const dy = values[at + 1] - y;
      const dz = values[at + 2] - z;
      const du = values[at + 3] - u;
      const dv = values[at + 4] - v;
      const dw = values[at + 5] - w;
      const squared = dx * dx + dy * dy + dz * dz + du * du + dv * dv + dw * dw;
      if (squared < separations[i]) separations[i] = squared;
      const score = separations[i] * urgencies[i];
      if (score <= most) continue;
      most = score;
      best = i;
    }
    this.best = best;
  }
}
