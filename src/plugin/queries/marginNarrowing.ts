import { Header } from "../collision/contactRecords.js";
import type { HandOver } from "../collision/field/handOver.js";
import { SHORTEST_LOOKAHEAD, STRAYING, WIDEST_UNFORESEEN } from "../math/tolerances.js";

/** A query with more tests than this takes about a millisecond. */
const CROWDED = 1000;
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

  /** To `widest` metres at the hand, or to this fraction of the expected motion if that is more. */
  private narrow(report: Float64Array, widest: number, straying: number): void {
    let shift = 0;
    let turn = 0;
    for (let at = Header.motion; at < Header.motion + 3; at++) {
      shift += report[at] * report[at];
      turn += report[at + 3] * report[at + 3];
    }
    const motion = Math.sqrt(shift) + Math.sqrt(turn) * this.radius;
    report[Header.margin] = Math.min(report[Header.margin], Math.max(widest * this.scale, straying * motion));
  }
}
