import { hub, shaft } from "../../assets/shapes/coupling.js";
import { toSurface } from "../../assets/shapes/solid.js";
import { ease, turn } from "./simulate.js";

/** The assembly lab's shaft goes home in its hub, and is then pressed round it, slid and twisted. Without a count, the lab's own triangles. */
export function seatedSpline(triangles = 0) {
  const [tool, body] = [shaft(), hub()].map((solid) =>
    toSurface(
      triangles > solid.numTri() ? solid.refineToLength(Math.sqrt((2.6 * solid.surfaceArea()) / triangles)) : solid,
      "full",
    ),
  );
  const pressed = (t) => ease(t - 0.7);
  const path = (t) => [
    0.034 * ease(t / 0.7) - 0.002 + 0.004 * pressed(t) * Math.sin(4 * t),
    0.002 * pressed(t) * Math.cos(2 * t),
    0.002 * pressed(t) * Math.sin(2 * t),
  ];
  return {
    name: "seated spline",
    body,
    tool,
    rotation: [0, 0, 0, 1],
    path,
    turning: (t) => turn([1, 0, 0], 0.1 * pressed(t) * Math.sin(3 * t)),
  };
}
