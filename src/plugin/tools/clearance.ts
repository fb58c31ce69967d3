import { MAX_SPRINGS } from "../collision/contactRecords.js";
import type { Tool } from "./tool.js";

/** A local minimum of the distance between a held object and a body. */
export interface LocalMinimum<Vector = Float64Array> {
  readonly distance: number;
  readonly onTool: Vector;
  readonly onBody: Vector;
}

/** Numbers for each: the point on the tool, then the one on the body. */
export const MINIMUM_FIELDS = 6;

/** Writes those that are within the cutoff, in the world's frame, and returns how many there are. */
export function writeMinima(out: Float64Array, at: number, { mover }: Tool): number {
  if (!mover) return 0;
  const { planes, law, client } = mover;
  let count = 0;
  for (let plane = 0; plane < planes.count && count < MAX_SPRINGS; plane++) {
    if (planes.readMinimum(out, at + count * MINIMUM_FIELDS, plane, client.frame.pose, law)) count++;
  }
  return count;
}

/** The nearest is first. */
export function readMinima<Vector>(
  values: Float64Array,
  at: number,
  count: number,
  toVector: (point: Float64Array) => Vector,
): LocalMinimum<Vector>[] {
  const minima = Array.from({ length: count }, (_, i) => {
    const [onTool, onBody] = [0, 3].map((side) => values.subarray(at + i * MINIMUM_FIELDS + side).slice(0, 3));
    const distance = Math.hypot(...onTool.map((value, axis) => value - onBody[axis]));
    return { distance, onTool: toVector(onTool), onBody: toVector(onBody) };
  });
  return minima.sort((one, other) => one.distance - other.distance);
}
