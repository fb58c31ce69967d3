import type { Cover } from "../contact/chainmail/volumeProbe.js";
import { Ray } from "../geometry/ray.js";
import { rotate, toLocal, unrotate } from "../math/pose.js";
import { vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { ToolState } from "./tool.js";
import type { Volume } from "./volumeSet.js";

/** Voxels, under the surface and over it, within which a rigid body covers it. */
const [UNDER, OVER] = [0.1, 0.5];

const ray = new Ray();
const [start, outwards] = [vec3(), vec3()];

/** Finds where the rigid bodies near a tool lie against a volume. */
export class RigidCover implements Cover {
  volume: Volume | undefined = undefined;

  constructor(private readonly tool: ToolState) {}

  isOver(point: Float64Array, normal: Float64Array): boolean {
    const volume = this.volume as Volume;
    const { near } = this.tool;
    for (let axis = 0; axis < 3; axis++) start[axis] = point[axis] - UNDER * normal[axis];
    volume.toWorld(start, start);
    rotate(outwards, 0, volume.body.pose, normal, 0);
    for (let i = 0; i < near.count; i++) {
      const { pose, shape, material } = near.bodies[i] as Body;
      toLocal(ray.origin, 0, pose, start, 0);
      unrotate(ray.direction, 0, pose, outwards, 0);
      ray.distance = (UNDER + OVER) * volume.lattice.spacing;
      ray.sides = material.sides;
      if (ray.cast(shape.triangles)) return true;
    }
    return false;
  }
}
