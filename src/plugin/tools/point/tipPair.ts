import { collide } from "../../collision/filter.js";
import { DEFAULT_MATERIAL } from "../../materials/material.js";
import { copy3, distance3, dot3, length3, normalize3, subtract3, vec3 } from "../../math/vector.js";
import type { ContactList } from "../contactList.js";
import type { PointTool } from "./pointTool.js";

/** Two that are put somewhere overlapping by more than this fraction of their reach pass through each other until they part. */
const DEEP_OVERLAP = 0.1;

const [apart, next] = [vec3(), vec3()];

/**
 * The contact between two spheres, or a sphere and a point. Neither has a mass, so it is the force that parts the
 * ends of their two springs just enough. Each is given it as a pull, and goes where surfaces then let it.
 */
export class TipPair {
  /** On the first; and the way from the second to the first. */
  private readonly force = vec3();
  private readonly normal = vec3();
  private isTouching = false;
  private isGhost = true;
  private readonly placements = new Int32Array(2);
  /** The distance between their centres when they touch. */
  private readonly reach: number;

  constructor(
    readonly first: PointTool,
    readonly second: PointTool,
  ) {
    this.reach = first.state.spec.radius + second.state.spec.radius;
  }

  /** Call it between the tools' `aim` and their `begin`. */
  solve(): void {
    const { first, second, force, normal, reach, placements } = this;
    const a = first.state;
    const b = second.state;
    subtract3(apart, a.pose, b.pose);
    const isSameTool = a.spec.id === b.spec.id;
    if (placements[0] !== a.placement || placements[1] !== b.placement || !(isSameTool || collide(a, b)))
      this.isGhost = true;
    placements[0] = a.placement;
    placements[1] = b.placement;
    if (this.isGhost) {
      this.isGhost =
        a.isJustPlaced ||
        b.isJustPlaced ||
        !(isSameTool || collide(a, b)) ||
        length3(apart) < (1 - DEEP_OVERLAP) * reach;
      this.isTouching = false;
      if (this.isGhost) return;
    }
    for (let axis = 0; axis < 3; axis++)
      next[axis] = apart[axis] + first.presses.deviceStep[axis] - second.presses.deviceStep[axis];
    if (!this.isTouching && !this.meet()) return;
    copy3(normal, 0, apart, 0);
    normalize3(normal);
    const compliance = a.spec.scale / a.spec.stiffness + b.spec.scale / b.spec.stiffness;
    for (let axis = 0; axis < 3; axis++) force[axis] += (reach * normal[axis] - next[axis]) / compliance;
    const load = dot3(force, 0, normal, 0);
    this.isTouching = load > 0;
    if (!this.isTouching) return;
    // Where surfaces leave them no room to part, the force must not grow for ever.
    const kept = Math.min(load, (distance3(a.device, 0, b.device, 0) + reach) / compliance + a.spec.maxForce);
    const sideways = Math.sqrt(Math.max(0, dot3(force, 0, force, 0) - load * load));
    const held = Math.min(1, (DEFAULT_MATERIAL.staticFriction * kept) / (sideways + 1e-300));
    for (let axis = 0; axis < 3; axis++) {
      force[axis] = kept * normal[axis] + held * (force[axis] - load * normal[axis]);
      first.pull[axis] += force[axis];
      second.pull[axis] -= force[axis];
    }
  }

  /** Call it after the tools' `begin`. A gripper's own fingers are no contact of the gripper's. */
  settle(): void {
    const a = this.first.state;
    const b = this.second.state;
    if (!this.isTouching || a.spec.id === b.spec.id) return;
    for (let axis = 0; axis < 3; axis++) next[axis] = -this.normal[axis];
    a.touch(-b.spec.id, DEFAULT_MATERIAL, this.normal);
    b.touch(-a.spec.id, DEFAULT_MATERIAL, next);
  }

  /** Adds their contact, if one of the two is part of the tool with this id. */
  listContact(list: ContactList, tool: number): void {
    const { pose, spec } = this.first.state;
    const other = this.second.state.spec.id;
    if (!this.isTouching || (spec.id === tool) === (other === tool)) return;
    const sign = spec.id === tool ? 1 : -1;
    for (let axis = 0; axis < 3; axis++) {
      list.point[axis] = pose[axis] - spec.radius * this.normal[axis];
      list.normal[axis] = sign * this.normal[axis];
      list.force[axis] = sign * this.force[axis];
    }
    list.add(sign > 0 ? -other : -spec.id);
  }

  /** Returns whether they meet on the way from `apart` to `next`, and then moves `apart` to where they do. */
  private meet(): boolean {
    const { force, reach } = this;
    subtract3(force, next, apart);
    const squared = dot3(force, 0, force, 0);
    const closing = -dot3(force, 0, apart, 0);
    const outside = dot3(apart, 0, apart, 0) - reach * reach;
    const discriminant = closing * closing - squared * outside;
    const part =
      outside <= 0 ? 0 : closing > 0 && discriminant >= 0 ? (closing - Math.sqrt(discriminant)) / squared : 2;
    for (let axis = 0; axis < 3; axis++) {
      apart[axis] += part * force[axis];
      force[axis] = 0;
    }
    return part <= 1;
  }
}
