import { toParent } from "../../math/pose.js";
import { cross3, normalize3, vec3 } from "../../math/vector.js";
import type { ContactWriter } from "../clod/contactWriter.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { type GapField, Terms, WINDOW, WINDOW_STRIDE } from "./gapField.js";
import type { TextureWindow } from "./textureWindow.js";

/** The deepest sample is kept for each quarter of the window, and each of nine ways that the body may slope there. */
const BUCKETS = 4 * 9;
/** A slope under this is level. */
const LEVEL = 0.1;
/** In samples. A gap that bends less than this has no minimum to refine. */
const STRAIGHT = 1e-3;

const deepest = new Int32Array(BUCKETS);
const tangents = [vec3(), vec3()];
const normal = vec3();
/** How much lower the gap is between samples than at one. */
const dip = new Float64Array(1);

/**
 * Writes a contact plane for each local minimum of a measured window's gaps. The penetration depth is the greatest of
 * many smooth functions of the pose, and each plane is one of them made linear: its gradient, as a force at a point.
 */
export function writeFineContacts(
  field: GapField,
  window: TextureWindow,
  query: PairQuery,
  writer: ContactWriter,
): void {
  const { gaps, levels } = field;
  const reach = (query.reach - query.relief) / window.tool.spacing;
  if (field.least > reach) return;
  deepest.fill(-1);
  for (let row = 0; row < WINDOW; row++) {
    for (let column = 0, at = row * WINDOW_STRIDE; column < WINDOW; column++, at++) {
      const gap = gaps[at];
      if (!(gap <= reach) || gaps[at + 1] < gap || (column > 0 && gaps[at - 1] < gap)) continue;
      const below = row > 0 ? at - WINDOW_STRIDE : at;
      const above = row < WINDOW - 1 ? at + WINDOW_STRIDE : at;
      if (gaps[below] < gap || gaps[above] < gap) continue;
      const slopeU = (levels[at + 1] - levels[column > 0 ? at - 1 : at]) / 2;
      const slopeV = (levels[above] - levels[below]) / 2;
      const way = (slopeU > LEVEL ? 1 : slopeU < -LEVEL ? 2 : 0) + (slopeV > LEVEL ? 3 : slopeV < -LEVEL ? 6 : 0);
      const bucket = 4 * way + (2 * column < WINDOW ? 0 : 1) + (2 * row < WINDOW ? 0 : 2);
      if (deepest[bucket] < 0 || gap < gaps[deepest[bucket]]) deepest[bucket] = at;
    }
  }
  writer.isSurface = true;
  writer.recess = writer.lift[0] = writer.lift[1] = writer.lift[2] = 0;
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    const at = deepest[bucket];
    dip[0] = 0;
    if (at < 0 || !findTangent(0, field, window, at) || !findTangent(1, field, window, at)) continue;
    cross3(normal, tangents[1], tangents[0]);
    normalize3(normal);
    if (!(normal[2] > 0)) continue;
    window.body.unturn(writer.normal, normal);
    window.tool.locate(writer.point, at);
    toParent(writer.point, 0, query.pose, writer.point, 0);
    writer.gap = (gaps[at] - dip[0]) * window.tool.spacing * normal[2];
    writer.write();
  }
}

/**
 * The tangent that both surfaces share at the contact, along a row (0) or a column (1). A sample is beside the true
 * contact, where the sharper surface slopes the wrong way, so the slope is taken at the foot of a parabola through the gaps.
 */
function findTangent(axis: 0 | 1, { gaps, levels, terms }: GapField, { tool }: TextureWindow, at: number): boolean {
  const { heights } = tool;
  const step = axis === 0 ? 1 : WINDOW_STRIDE;
  const place = axis === 0 ? at % WINDOW_STRIDE : (at / WINDOW_STRIDE) | 0;
  const last = place > 0 && !Number.isNaN(gaps[at - step]) ? at - step : at;
  const next = place < WINDOW - 1 && !Number.isNaN(gaps[at + step]) ? at + step : at;
  if (last === next) return false;
  const span = (next - last) / step;
  let ownRise = (heights[next] - heights[last]) / span;
  let rise = (levels[next] - levels[last]) / span;
  const gapRise = (gaps[next] - gaps[last]) / span;
  const bend = gaps[next] + gaps[last] - 2 * gaps[at];
  if (span === 2 && bend > STRAIGHT) {
    const shift = -gapRise / bend;
    ownRise += shift * (heights[next] + heights[last] - 2 * heights[at]);
    rise += shift * (levels[next] + levels[last] - 2 * levels[at]);
    dip[0] = Math.max(dip[0], (-gapRise * shift) / 2);
  } else if (
    span === 1 &&
    place > 0 &&
    place < WINDOW - 1 &&
    !Number.isNaN(heights[last === at ? at - step : at + step])
  ) {
    // The body ends here and the tool goes on, so the body's rim meets the tool's slope.
    rise += gapRise;
  }
  const tangent = tangents[axis];
  for (let i = 0; i < 2; i++) tangent[i] = terms[Terms.u + 3 * axis + i] + ownRise * terms[Terms.w + i];
  tangent[2] = rise;
  return true;
}
