import { Header } from "../collision/contactRecords.js";
import type { HandOver } from "../collision/field/handOver.js";
import { SHORTEST_LOOKAHEAD, STRAYING, WIDEST_UNFORESEEN } from "../math/tolerances.js";

/** A query with more tests than this takes about a millisecond. */
const CROWDED = 1000;
/** Metres at the hand. At 1 kHz that is about 1 m/s in the workers, and twice that without them. */
const LONGEST_FIELD_MOTION = 0.0025;
/** Factors on the widest margin, after a crowded query and after any other. */
const [NARROWER, WIDER] = [0.7, 1.1];

/**
 * The servo loop asks for a wider margin when its reports come late. In a close fit that brings every patch near, and makes
 * them later still. So a crowded query answers for less than was asked, and the tool is held to that.
 */
export class MarginNarrowing {
  /** Metres at the hand. */
  private widest = WIDEST_UNFORESEEN;

  constructor(
    private readonly scale: number,
    private readonly radius: number,
  ) {}

  /** `tests` are those of the query before. */
  apply(report: Float64Array, tests: number): void {
    const changed = this.widest * (tests > CROWDED ? NARROWER : WIDER);
    this.widest = Math.max(SHORTEST_LOOKAHEAD, Math.min(WIDEST_UNFORESEEN, changed));
    if (this.widest < WIDEST_UNFORESEEN) this.narrow(report, this.widest, STRAYING);
  }

  /**
   * The field gives a few planes, which hold only near where they were found. So it answers for only a part of the expected
   * motion, and for little straying. A tool that is pinched has no room to stray anyway.
   */
  confine(report: Float64Array, { pair, isPinched }: HandOver): void {
    const fraction = pair.freeFraction;
    for (let at = Header.motion; at < Header.motion + 6; at++) report[at] *= fraction;
    if (isPinched) this.narrow(report, (2 * pair.restingGap) / this.scale, 0);
    else this.narrow(report, SHORTEST_LOOKAHEAD, STRAYING);
  }

  /** For a request that the field is likely to answer. Looking farther ahead, it would find too little of what is there. */
  shorten(request: Float64Array): void {
    const kept = Math.min(1, (LONGEST_FIELD_MOTION * this.scale) / (this.sweepOf(request) + 1e-300));
    for (let at = Header.motion; at < Header.motion + 6; at++) request[at] *= kept;
    this.narrow(request, SHORTEST_LOOKAHEAD, STRAYING);
  }

  /** To `widest` metres at the hand, or to this fraction of the expected motion if that is more. */
  private narrow(report: Float64Array, widest: number, straying: number): void {
    report[Header.margin] = Math.min(
      report[Header.margin],
      Math.max(widest * this.scale, straying * this.sweepOf(report)),
    );
  }

  /** The most that the expected motion moves any point of the tool. */
  private sweepOf(report: Float64Array): number {
    let shift = 0;
    let turn = 0;
    for (let at = Header.motion; at < Header.motion + 3; at++) {
      shift += report[at] * report[at];
      turn += report[at + 3] * report[at + 3];
    }
    return Math.sqrt(shift) + Math.sqrt(turn) * this.radius;
  }
}
