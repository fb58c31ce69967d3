import type { Body } from "../dynamics/body.js";
import { Ray, Sides } from "../geometry/ray.js";
import { rotate, toLocal, unrotate } from "../math/pose.js";
import { POINT_SKIN } from "../math/tolerances.js";
import { distance3, dot3, vec3 } from "../math/vector.js";
import type { Cover } from "../volumes/chainmail/volumeProbe.js";
import type { Volume } from "../volumes/volumeSet.js";
import type { ToolState } from "./toolState.js";

/** Voxels, under the surface and over it, within which a rigid body covers it. */
const [UNDER, OVER] = [0.1, 0.5];
/** Metres at the hand. A move that ends deeper behind a surface has gone round it, as when a snagged tool comes free. */
const DEEPEST_DIP = 0.002;

const ray = new Ray();
const [start, heading] = [vec3(), vec3()];

/** Finds where the rigid bodies near a tool lie against a volume. */
export class RigidCover implements Cover {
  volume: Volume | undefined = undefined;

  constructor(private readonly tool: ToolState) {}

  isOver(point: Float64Array, normal: Float64Array): boolean {
    const volume = this.volume as Volume;
    const { near } = this.tool;
    for (let axis = 0; axis < 3; axis++) start[axis] = point[axis] - UNDER * normal[axis];
    volume.toWorld(start, start);
    rotate(heading, 0, volume.body.pose, normal, 0);
    for (let i = 0; i < near.count; i++) {
      ray.distance = (UNDER + OVER) * volume.lattice.spacing;
      if (cast(near.bodies[i] as Body, start, Sides.both)) return true;
    }
    return false;
  }

  /** Lifts the end of a move out of the rigid surface that it dips into. Tissue may lie in one; the tool may not. */
  deflect(from: Float64Array, to: Float64Array): void {
    const { tool } = this;
    const skin = POINT_SKIN * tool.spec.scale + tool.spec.radius;
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      const length = distance3(from, 0, to, 0);
      if (length === 0 || !tool.hasMet(body)) continue;
      for (let axis = 0; axis < 3; axis++) heading[axis] = (to[axis] - from[axis]) / length;
      ray.distance = length + skin;
      if (!cast(body, from, Sides.front)) continue;
      ray.orientNormal(body.shape.triangles);
      const depth = (ray.distance - length) * dot3(ray.direction, 0, ray.normal, 0) + skin;
      if (depth > DEEPEST_DIP * tool.spec.scale + tool.spec.radius) continue;
      rotate(heading, 0, body.pose, ray.normal, 0);
      for (let axis = 0; axis < 3; axis++) to[axis] += depth * heading[axis];
    }
  }
}

/** Along `heading`. */
function cast({ pose, shape, material }: Body, from: Float64Array, sides: number): boolean {
  toLocal(ray.origin, 0, pose, from, 0);
  unrotate(ray.direction, 0, pose, heading, 0);
  ray.sides = sides & material.sides;
  return ray.cast(shape.triangles);
}
