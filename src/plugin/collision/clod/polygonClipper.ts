import { copyRange } from "../../math/vector.js";
import { MAX_RIM_VERTICES } from "./patchTree.js";

/** Each side of the prism adds at most one corner to a convex polygon, and two to a slightly bent one. */
const MAX_CORNERS = 3 * MAX_RIM_VERTICES;

/** Cuts a polygon down to the part that lies over another (Sutherland and Hodgman 1974). */
export class PolygonClipper {
  corners = new Float64Array(3 * MAX_CORNERS);
  count = 0;
  private spare = new Float64Array(3 * MAX_CORNERS);

  /** `rim` is convex, and anticlockwise about `normal`. */
  clip(polygon: Float64Array, count: number, rim: Float64Array, rimCount: number, normal: Float64Array): void {
    copyRange(this.corners, 0, polygon, 0, 3 * count);
    this.count = count;
    for (let side = 0; side < rimCount && this.count > 0; side++) {
      this.cut(rim, 3 * side, 3 * ((side + 1) % rimCount), normal);
    }
  }

  private cut(rim: Float64Array, from: number, to: number, normal: Float64Array): void {
    const { corners, spare, count } = this;
    const ex = rim[to] - rim[from];
    const ey = rim[to + 1] - rim[from + 1];
    const ez = rim[to + 2] - rim[from + 2];
    const x = normal[1] * ez - normal[2] * ey;
    const y = normal[2] * ex - normal[0] * ez;
    const z = normal[0] * ey - normal[1] * ex;
    const offset = x * rim[from] + y * rim[from + 1] + z * rim[from + 2];
    let end = 0;
    let last = 3 * (count - 1);
    let lastInset = x * corners[last] + y * corners[last + 1] + z * corners[last + 2] - offset;
    for (let at = 0; at < 3 * count && end + 6 <= spare.length; at += 3) {
      const inset = x * corners[at] + y * corners[at + 1] + z * corners[at + 2] - offset;
      if (inset < 0 !== lastInset < 0) {
        const t = lastInset / (lastInset - inset);
        for (let axis = 0; axis < 3; axis++) {
          spare[end++] = corners[last + axis] + t * (corners[at + axis] - corners[last + axis]);
        }
      }
      if (inset >= 0) for (let axis = 0; axis < 3; axis++) spare[end++] = corners[at + axis];
      last = at;
      lastInset = inset;
    }
    this.corners = spare;
    this.spare = corners;
    this.count = end / 3;
  }
}
