import type { Finish, Model } from "./glb.js";
import { type Detail, type Solid, toSurface } from "./shapes/solid.js";

/** Each shape in full under its own name, and in low detail as `name-low`. */
export function inBothDetails(shapes: Record<string, (detail: Detail) => Solid>, finish: Finish): Model[] {
  return Object.entries(shapes).flatMap(([name, shape]) => [
    { name, surface: toSurface(shape("full"), "full"), finish },
    { name: `${name}-low`, surface: toSurface(shape("low"), "low"), finish },
  ]);
}
