import { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { HapticProxy } from "babylon-haptics";
import type { Exhibit } from "./station.js";

function literal(value: unknown): string {
  if (value instanceof Vector3)
    return `new Vector3(${value
      .asArray()
      .map((part) => Number(part.toFixed(3)))
      .join(", ")})`;
  if (value instanceof BaseTexture) return value.name;
  if (value instanceof HapticProxy) return value.node.name;
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if ("data" in value) return "imageData";
  return `{ ${Object.entries(value)
    .map(([key, entry]) => `${key}: ${literal(entry)}`)
    .join(", ")} }`;
}

/** The line of code that makes an exhibit feel as it does. */
export function describe({ material, effect }: Exhibit): string {
  return effect ? `haptics.addEffect(${literal(effect)});` : `proxy.material = ${literal(material)};`;
}
