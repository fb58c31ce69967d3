import type { ClodShape, Escape } from "../collision/clod/clodPair.js";
import { ClosestPoint } from "../geometry/closestPoint.js";
import { nearestOnSegment } from "../geometry/rod.js";
import { SurfaceShift } from "../geometry/surfaceShift.js";
import { type Pose, toLocal, toParent } from "../math/pose.js";
import { SHALLOW_OVERLAP } from "../math/tolerances.js";
import { copy3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

/** Rounds of alternating projection between the two surfaces, which come near a closest pair of points. */
const ROUNDS = 6;
const FAR = 1e150;

const closest = new ClosestPoint();
const shift = new SurfaceShift();
const point = vec3();

/** A tool and a body, before or after one of them was given other triangles. */
export interface ShapePair {
  readonly tool: ClodShape;
  readonly body: Shape;
}

/** Moves `point` to the nearest point of the tool. A line has no triangles, but two ends. */
function projectOnTool({ triangles, patches }: ClodShape): void {
  if (triangles) {
    copy3(closest.origin, 0, point, 0);
    closest.distance = FAR;
    if (closest.find(triangles, -1)) copy3(point, 0, closest.point, 0);
    return;
  }
  nearestOnSegment(point, patches.mesh.positions, point);
}

/** The way for a tool to get back to the side of a body that it was on at `pose`, in the body's frame. */
export function findEscape(former: ShapePair, next: ShapePair, pose: Pose): Escape {
  toParent(point, 0, pose, former.tool.sphere, 0);
  for (let round = 0; round < ROUNDS; round++) {
    copy3(closest.origin, 0, point, 0);
    closest.distance = FAR;
    closest.find(former.body.triangles, -1);
    toLocal(point, 0, pose, closest.point, 0);
    projectOnTool(former.tool);
    toParent(point, 0, pose, point, 0);
  }
  shift.measure(former.body.triangles, next.body.triangles, point);
  const radius = next.tool.sphere[3];
  // Elsewhere under the tool the surface may have risen farther, and a new tool may have grown by its whole size.
  const most = 3 * shift.rise + (next.tool === former.tool ? SHALLOW_OVERLAP : 2) * radius;
  return { direction: shift.direction.slice(), least: Math.max(0, shift.rise - shift.gap), most };
}
