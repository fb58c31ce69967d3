import { Spring } from "../dynamics/spring.js";
import { Sides } from "../geometry/ray.js";
import type { Clock } from "../math/clock.js";
import { rotate } from "../math/pose.js";
import { copy3, length3, vec3 } from "../math/vector.js";
import type { Volume } from "../volumes/volumeSet.js";
import { RigidCover } from "./rigidCover.js";
import type { ToolState } from "./tool.js";

const held = vec3();

/**
 * Adds the soft volumes to what a point or a line's tip feels. They are pressed from where rigid bodies hold the tool,
 * so a bone inside tissue stops it, and a wall in front of the tissue shields that.
 */
export class VolumeTouch {
  /** How far the volumes hold the tool back from where rigid bodies do. */
  private readonly shift = vec3();
  /** Where the tool was at the end of the last tick. */
  private readonly shown = vec3();
  private readonly spring: Spring;
  private readonly cover: RigidCover;

  constructor(private readonly tool: ToolState) {
    const { stiffness, scale, maxForce } = tool.spec;
    this.spring = new Spring(stiffness / scale, maxForce);
    this.cover = new RigidCover(tool);
  }

  /** Call it before the tool's own step. */
  begin(volumes: readonly Volume[]): void {
    const { shift, tool } = this;
    copy3(this.shown, 0, tool.pose, 0);
    tool.near.trail = length3(shift);
    for (let axis = 0; axis < 3; axis++) {
      if (!tool.isJustPlaced) tool.pose[axis] -= shift[axis];
      shift[axis] = 0;
    }
    for (let i = 0; i < volumes.length; i++) {
      const { body, probes } = volumes[i];
      const probe = probes[tool.slot];
      if (probe.toolPlacement === tool.placement && probe.bodyPlacement === body.placement) continue;
      probe.toolPlacement = tool.placement;
      probe.bodyPlacement = body.placement;
      volumes[i].toLattice(probe.target, tool.pose);
      probe.place();
    }
  }

  apply(volumes: readonly Volume[], clock: Clock): void {
    const { tool, shift, spring } = this;
    const { force, pose, spec } = tool;
    let isTouching = false;
    spring.stretch[0] = spring.stretch[1] = spring.stretch[2] = 0;
    for (let i = 0; i < volumes.length && spec.kind !== "rigid"; i++) {
      if (!this.probe(volumes[i], clock)) continue;
      const { hardness } = volumes[i].body.material;
      for (let axis = 0; axis < 3; axis++) {
        shift[axis] += held[axis] - pose[axis];
        spring.stretch[axis] += hardness * tool.stiffnessShare * (held[axis] - pose[axis]);
      }
      isTouching = true;
    }
    if (!isTouching) return;
    spring.evaluate();
    for (let axis = 0; axis < 3; axis++) held[axis] = pose[axis] + shift[axis];
    if (!tool.isJustPlaced) this.cover.deflect(this.shown, held);
    for (let axis = 0; axis < 3; axis++) {
      shift[axis] = held[axis] - pose[axis];
      pose[axis] = held[axis];
      if (!tool.isBlind) force[axis] += spring.force[axis];
    }
    const size = length3(force);
    if (size > spec.maxForce) for (let axis = 0; axis < 3; axis++) force[axis] *= spec.maxForce / size;
  }

  /** Returns whether the tool touches it, and then sets `held` to where it holds the tool. */
  private probe(volume: Volume, clock: Clock): boolean {
    const { tool } = this;
    const { body } = volume;
    const probe = volume.probes[tool.slot];
    volume.toLattice(probe.target, tool.pose);
    if (body.material.sides === Sides.none) return false;
    probe.friction = body.material.dynamicFriction;
    this.cover.volume = volume;
    probe.step(clock, this.cover);
    if (!probe.isTouching) return false;
    volume.toWorld(held, probe.position);
    volume.lastTouched = clock.now;
    if (tool.touchedCount === 0) rotate(tool.normal, 0, body.pose, probe.normal, 0);
    tool.touch(body);
    return true;
  }
}
