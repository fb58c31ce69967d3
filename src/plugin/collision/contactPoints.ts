import { copyRange } from "../math/vector.js";
import { Plane } from "./contactRecords.js";

/** A `Plane`, followed by what clustering needs. */
export const Point = {
  /** The normal again, in the tool's frame. */
  toolNormal: Plane.stride,
  /** The gap that the expected motion would leave. The least is the most pressing. */
  gap: Plane.stride + 3,
  stride: Plane.stride + 4,
} as const;

/** Every contact that one query found, before clustering. */
export class ContactPoints {
  values = new Float64Array(64 * Point.stride);
  count = 0;

  /** Makes room for one more and returns its offset. Read `values` after this call. */
  append(): number {
    if ((this.count + 1) * Point.stride > this.values.length) {
      const larger = new Float64Array(2 * this.values.length);
      larger.set(this.values);
      this.values = larger;
    }
    return this.count++ * Point.stride;
  }

  /** Removes those from `first` on whose gap is over `greatestGap`. */
  dropFarther(first: number, greatestGap: number): void {
    const { values } = this;
    let end = first * Point.stride;
    for (let at = end; at < this.count * Point.stride; at += Point.stride) {
      if (values[at + Point.gap] > greatestGap) continue;
      copyRange(values, end, values, at, Point.stride);
      end += Point.stride;
    }
    this.count = end / Point.stride;
  }
}
