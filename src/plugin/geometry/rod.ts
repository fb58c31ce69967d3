import { vec3 } from "../math/vector.js";
import type { Mesh } from "./mesh.js";
import { PrincipalFrame } from "./principalFrame.js";
import { surfaceMoments } from "./surfaceMoments.js";

/** Numbers in a rod: its two ends, then its radius. */
export const ROD_FIELDS = 7;
export const ROD_RADIUS = 6;

/** The cylinder along the mesh's longest principal axis that holds it. */
export function fitRod(mesh: Mesh): Float64Array {
  const frame = new PrincipalFrame();
  frame.fit(surfaceMoments(mesh, new Uint32Array(mesh.indices.length / 3).keys()), 0);
  const rod = new Float64Array(ROD_FIELDS);
  const point = vec3();
  let low = 0;
  let high = 0;
  for (let at = 0; at < mesh.positions.length; at += 3) {
    frame.project(point, 0, mesh.positions, at);
    low = Math.min(low, point[0]);
    high = Math.max(high, point[0]);
    rod[ROD_RADIUS] = Math.max(rod[ROD_RADIUS], Math.sqrt(point[1] * point[1] + point[2] * point[2]));
  }
  frame.unproject(rod, 0, Float64Array.of(low, 0, 0), 0);
  frame.unproject(rod, 3, Float64Array.of(high, 0, 0), 0);
  return rod;
}

/** Writes the point of a segment, given by its two ends, that is nearest to `point`. `out` may be `point`. */
export function nearestOnSegment(out: Float64Array, ends: Float64Array, point: Float64Array): void {
  let along = 0;
  let squared = 1e-300;
  for (let axis = 0; axis < 3; axis++) {
    along += (point[axis] - ends[axis]) * (ends[3 + axis] - ends[axis]);
    squared += (ends[3 + axis] - ends[axis]) * (ends[3 + axis] - ends[axis]);
  }
  const part = Math.min(1, Math.max(0, along / squared));
  for (let axis = 0; axis < 3; axis++) out[axis] = ends[axis] + part * (ends[3 + axis] - ends[axis]);
}
