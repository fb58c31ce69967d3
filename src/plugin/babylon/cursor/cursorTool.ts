import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import * as v from "valibot";
import { fields, oneOf, parse, vector } from "../../math/validation.js";
import type { Vec3Like } from "../../math/vector.js";
import { checkOpening, DEFAULT_OPENING, DEFAULT_RADIUS, lengthSchema } from "../../world/options.js";
import { HapticProxy } from "../proxy/hapticProxy.js";
import { withArrays } from "../vectors.js";

/** A proxy as the cursor. Its node's axes go to the handle's, and it is never dropped. */
export interface Instrument {
  readonly proxy: HapticProxy;
  /** The point that goes to the handle, on the node's own axes. Default: its origin. */
  readonly grip?: Vector3 | Vec3Like;
}

export const CURSOR_KINDS = ["point", "line", "sphere", "gripper"] as const;
export type CursorKind = (typeof CURSOR_KINDS)[number];

/**
 * What a cursor is while it holds nothing. Sizes are in scene units. A radius is by default 5 mm at the hand, and a
 * gripper's widest `opening`, from centre to centre, 12 radii.
 */
export type CursorTool =
  | CursorKind
  | { readonly kind: "point" | "line" }
  | { readonly kind: "sphere"; readonly radius?: number }
  | { readonly kind: "gripper"; readonly radius?: number; readonly opening?: number }
  | Instrument;

/** A checked `CursorTool`. An instrument is a point until its proxy can be taken up. */
export interface ToolChoice {
  readonly given: CursorTool;
  readonly kind: CursorKind;
  readonly radius?: number;
  readonly opening?: number;
  readonly proxy?: HapticProxy;
  readonly grip?: Vec3Like;
}

const kind = oneOf(CURSOR_KINDS);
const schemas = {
  point: fields({ kind }),
  line: fields({ kind }),
  sphere: fields({ kind, radius: lengthSchema }),
  gripper: fields({ kind, radius: lengthSchema, opening: lengthSchema }),
};
const instrumentSchema = fields({
  proxy: v.custom<HapticProxy>((value) => value instanceof HapticProxy, "must be a HapticProxy"),
  grip: v.optional(v.pipe(v.unknown(), v.transform(withArrays), vector), [0, 0, 0]),
});

/** Throws an error that starts with `where` and names the field. */
export function chooseTool(where: string, tool: unknown, scene: Scene): ToolChoice {
  if (typeof tool !== "object" || tool === null) {
    const name = parse(where, kind, tool, "tool");
    return { given: name, kind: name };
  }
  const given = { ...tool } as CursorTool;
  if (!("proxy" in tool || "grip" in tool)) {
    const chosen: Omit<ToolChoice, "given"> = parse(
      where,
      schemas[parse(where, kind, (tool as ToolChoice).kind, "tool.kind")],
      tool,
      "tool",
    );
    if (chosen.radius && chosen.opening) checkOpening(`${where}: tool.`, chosen.radius, chosen.opening);
    return { given, ...chosen };
  }
  const { proxy, grip } = parse(where, instrumentSchema, tool, "tool");
  const { attachedNode: node } = proxy;
  if (node?.getScene() !== scene) throw new RangeError(`${where}: tool.proxy is disposed, or is in another scene`);
  if (!("rotationQuaternion" in node))
    throw new TypeError(`${where}: tool.proxy must be on a mesh or a transform node`);
  return { given, kind: "point", proxy, grip };
}

/** The radius and the widest opening at a workspace's scale. Either is 0 for a kind that has none. */
export function sizesOf(
  { kind, radius: given, opening }: ToolChoice,
  scale: number,
): { radius: number; opening: number } {
  if (kind !== "sphere" && kind !== "gripper") return { radius: 0, opening: 0 };
  const radius = given ?? Math.min(DEFAULT_RADIUS * scale, (opening ?? Number.POSITIVE_INFINITY) / 4);
  return { radius, opening: kind === "gripper" ? (opening ?? DEFAULT_OPENING * radius) : 0 };
}
