import { type Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { resolveEffect } from "../../materials/effect.js";
import type { Vec3Like } from "../../math/vector.js";
import { withArrays } from "../vectors.js";

type Vector = Vector3 | Vec3Like;

/**
 * An effect that belongs to a proxy. Vectors are on the node's own axes. A magnet or snap draws the tool to the surface.
 * The others act inside the surface or, with a `range`, within that many scene units of the node's origin.
 */
export type ProxyEffect =
  | { type: "magnet" | "snap"; range: number; stiffness?: number; maxForce?: number }
  | ({ range?: number } & (
      | { type: "constant"; force: Vector }
      | { type: "spring"; point?: Vector; stiffness?: number; maxForce?: number }
      | { type: "viscosity"; damping?: number }
      | { type: "vibration"; amplitude?: number; frequency?: number; direction?: Vector }
    ));

/** The options for `addEffect`, for a node with this world matrix. Without one, vectors are left as they are. */
export function toSceneEffect(effect: ProxyEffect, proxy: object, world?: Matrix): Record<string, unknown> {
  if (effect.type === "magnet" || effect.type === "snap") return { ...effect, surface: proxy };
  const { range, ...rest } = effect;
  const center = world?.getTranslation().asArray() ?? [0, 0, 0];
  const options: Record<string, unknown> = { ...rest, within: range === undefined ? proxy : { center, radius: range } };
  if (effect.type === "spring") options.point ??= [0, 0, 0];
  if (effect.type === "vibration") options.direction ??= [0, 1, 0];
  for (const name of ["point", "force", "direction"]) {
    if (!world || options[name] === undefined) continue;
    const own = Vector3.FromArray(options[name] as Vec3Like);
    const turned = Vector3.TransformNormal(own, world).normalize().scale(own.length());
    options[name] = (name === "point" ? Vector3.TransformCoordinates(own, world) : turned).asArray();
  }
  return options;
}

/** Returns copies with arrays for vectors, or throws an error that names the field. */
export function checkedEffects(where: string, effects: readonly ProxyEffect[]): ProxyEffect[] {
  const self = {};
  return effects.map((given, i) => {
    const effect = withArrays(given) as ProxyEffect;
    const path = `${where}: effects.${i}`;
    if (typeof effect !== "object" || effect === null) throw new TypeError(`${path} must be an object`);
    const foreign = ["within", "surface", "line"].find((name) => name in effect);
    if (foreign) throw new RangeError(`${path}: ${foreign} is not an option of a proxy's own effect`);
    resolveEffect(path, toSceneEffect(effect, self), {
      description: "",
      isBody: (value): value is object => value === self,
    });
    return effect;
  });
}
