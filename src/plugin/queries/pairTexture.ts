import type { ContactPoints } from "../collision/contactPoints.js";
import { WINDOW } from "../collision/texture/gapField.js";
import { TexturedPair } from "../collision/texture/texturedPair.js";
import { FineDetail } from "../materials/fineDetail.js";
import { FINEST_TEXTURE_SPACING, LEAST_HELD_RELIEF } from "../math/tolerances.js";
import type { Shape } from "../shapes/shape.js";
import type { ToolSpec } from "../tools/toolSpec.js";
import type { Touchable } from "./collider.js";

/** Two meshes are taken to interlock by at most this fraction of the size of their detail, or of the smaller radius. */
const INTERLOCK_OF_DETAIL = 0.75;
const INTERLOCK_OF_RADIUS = 0.2;

/** Undefined if the held shape would feel no fine detail against this body. A rod feels it with its tips. */
export function texturedPair(
  spec: ToolSpec,
  shape: Shape | undefined,
  body: Touchable,
  points: ContactPoints,
): TexturedPair | undefined {
  const { scale, material } = spec;
  if (!shape || spec.contact === "line") return undefined;
  const meshDetail = Math.max(body.material.meshDetail, material?.meshDetail ?? 0) * scale;
  const relief = (body.material.relief + (material?.relief ?? 0)) * scale;
  if (meshDetail === 0 && relief < LEAST_HELD_RELIEF * scale) return undefined;
  const own = new FineDetail(shape.triangles, material, scale);
  const other = new FineDetail(body.shape.triangles, body.material, scale);
  const radius = Math.min(shape.radius, body.shape.radius);
  const wanted = Math.max(FINEST_TEXTURE_SPACING * scale, Math.min(own.spacing, other.spacing));
  // A window wider than either object would spend its samples on nothing.
  const spacing = Math.min(wanted, (2 * radius) / WINDOW);
  const interlock = Math.min(INTERLOCK_OF_DETAIL * meshDetail, INTERLOCK_OF_RADIUS * radius);
  return new TexturedPair(own, other, { spacing, relief, interlock }, points);
}
