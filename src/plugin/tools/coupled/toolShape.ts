import { skinFor } from "../../math/tolerances.js";
import { bakeStage, bakeTree } from "../../shapes/bake.js";
import { Shape } from "../../shapes/shape.js";
import type { ToolSpec } from "../toolSpec.js";

let lastShaft: { length: number; scale: number; shape: Shape } | undefined;

/** What other tools feel of a line or a rigid tool. A line is a three-sided prism, about as thick as a tool's skin. */
export function solidShapeOf({ length, scale }: ToolSpec, shape: Shape | undefined): Shape {
  if (shape) return shape;
  if (lastShaft?.length === length && lastShaft.scale === scale) return lastShaft.shape;
  const radius = skinFor(length / 2, scale);
  const positions = [0, -length].flatMap((z) =>
    [0, 1, 2].flatMap((i) => [radius * Math.cos((2 * Math.PI * i) / 3), radius * Math.sin((2 * Math.PI * i) / 3), z]),
  );
  const sides = [0, 1, 2].flatMap((i) => [i, i + 3, (i + 1) % 3, (i + 1) % 3, i + 3, ((i + 1) % 3) + 3]);
  const parts = bakeStage(bakeTree({ positions, indices: [0, 1, 2, 5, 4, 3, ...sides] }), "clods", () => {});
  lastShaft = { length, scale, shape: Shape.pack(parts, false) };
  return lastShaft.shape;
}

/** Of two tools, the one of higher rank finds their contacts, so that its tips or its springs act. No two ranks are equal. */
export function rankOf({ id, kind, contact }: ToolSpec): number {
  return id + 2 ** 31 * (kind === "line" || contact === "line" ? 2 : contact === "lmd" ? 1 : 0);
}
