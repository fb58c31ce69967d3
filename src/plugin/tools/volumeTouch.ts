import { collide } from "../collision/filter.js";
import { Spring } from "../dynamics/spring.js";
import { ClosestPoint } from "../geometry/closestPoint.js";
import { unitNormal } from "../geometry/mesh.js";
import { Sides } from "../geometry/ray.js";
import { materialNear } from "../materials/materialParts.js";
import type { Clock } from "../math/clock.js";
import { rotate, toLocal } from "../math/pose.js";
import { copy3, dot3, length3, subtract3, vec3 } from "../math/vector.js";
import { MAX_VOLUMES } from "../volumes/volumeOptions.js";
import type { VolumeSet } from "../volumes/volumeSet.js";
import { Contact, ContactList } from "./contactList.js";
import { RigidCover } from "./rigidCover.js";
import type { ToolState } from "./toolState.js";

/** Seconds in which the side of a sphere that presses a volume follows that volume's normal. Faster, it would rock on a sharp bump. */
const LEANING = 0.02;

const held = vec3();
const normal = vec3();
const closest = new ClosestPoint();

/**
 * Adds the soft volumes to what a point, a sphere or a line's tip feels. They are pressed from where rigid bodies hold
 * the tool, so a bone inside tissue stops it, and a wall in front of the tissue shields that.
 */
export class VolumeTouch {
  /** How far the volumes hold the tool back from where rigid bodies do. */
  private readonly shift = vec3();
  /** Where the tool was at the end of the last tick. */
  private readonly shown = vec3();
  /** For each volume, from the tool's centre to the point of it that presses. It is zero but for a sphere. */
  private readonly reaches = new Float64Array(3 * MAX_VOLUMES);
  private readonly contacts = new ContactList();
  private readonly spring: Spring;
  private readonly cover: RigidCover;

  constructor(
    private readonly tool: ToolState,
    private readonly volumes: VolumeSet,
  ) {
    const { stiffness, scale, maxForce } = tool.spec;
    this.spring = new Spring(stiffness / scale, maxForce);
    this.cover = new RigidCover(tool);
    this.contacts.spacing = 0;
  }

  /** Call it before the tool's own step. */
  begin(): void {
    const { shift, tool } = this;
    const { all } = this.volumes;
    if (all.length === 0 && this.contacts.count === 0 && tool.near.trail === 0) return;
    copy3(this.shown, 0, tool.pose, 0);
    tool.near.trail = length3(shift);
    for (let axis = 0; axis < 3; axis++) {
      if (!tool.isJustPlaced) tool.pose[axis] -= shift[axis];
      shift[axis] = 0;
    }
    this.contacts.count = 0;
    for (let i = 0; i < all.length; i++) {
      const { body, probes } = all[i];
      const probe = probes[tool.slot];
      if (probe.toolPlacement === tool.placement && probe.bodyPlacement === body.placement) continue;
      probe.toolPlacement = tool.placement;
      probe.bodyPlacement = body.placement;
      probe.isTouching = false;
      this.lean(i);
      this.setTarget(i);
      probe.place();
    }
  }

  apply(clock: Clock): void {
    const { tool, shift, spring, contacts } = this;
    const { all } = this.volumes;
    const { force, pose } = tool;
    spring.stretch[0] = spring.stretch[1] = spring.stretch[2] = 0;
    for (let i = 0; i < all.length; i++) {
      if (!this.probe(i, clock)) continue;
      const { id, material, shape, pose: frame } = all[i].body;
      toLocal(closest.origin, 0, frame, held, 0);
      const own = materialNear(material, shape.triangles, closest.origin);
      all[i].probes[tool.slot].friction = own.dynamicFriction;
      for (let axis = 0; axis < 3; axis++) {
        const stretch = held[axis] - this.reaches[3 * i + axis] - pose[axis];
        shift[axis] += stretch;
        this.reaches[3 * i + axis] -=
          (tool.spec.radius * normal[axis] + this.reaches[3 * i + axis]) * Math.min(1, clock.dt / LEANING);
        spring.stretch[axis] += own.hardness * tool.stiffnessShare * stretch;
        contacts.force[axis] = own.hardness * spring.stiffness * stretch;
      }
      copy3(contacts.point, 0, held, 0);
      copy3(contacts.normal, 0, normal, 0);
      contacts.add(id);
      tool.touch(id, own, normal);
    }
    if (contacts.count === 0) return;
    spring.evaluate();
    for (let axis = 0; axis < 3; axis++) held[axis] = pose[axis] + shift[axis];
    if (!tool.isJustPlaced) this.cover.deflect(this.shown, held);
    for (let axis = 0; axis < 3; axis++) {
      shift[axis] = held[axis] - pose[axis];
      pose[axis] = held[axis];
      if (!tool.isBlind) force[axis] += spring.force[axis];
    }
  }

  listContacts(list: ContactList): void {
    const { contacts } = this;
    for (let i = 0; i < contacts.count; i++) list.addFrom(contacts, i, contacts.values[i * Contact.stride] | 0, 1);
  }

  /** Returns whether the tool touches a volume, and then sets `held` to where it does and `normal` to the surface's. */
  private probe(index: number, clock: Clock): boolean {
    const { tool } = this;
    const volume = this.volumes.all[index];
    const { body } = volume;
    const probe = volume.probes[tool.slot];
    if (body.material.sides === Sides.none || !collide(tool, body)) {
      probe.toolPlacement = 0;
      return false;
    }
    if (!probe.isTouching) this.lean(index);
    if (!probe.isTouching || body.material.parts.length === 0) probe.friction = body.material.dynamicFriction;
    this.setTarget(index);
    this.cover.volume = volume;
    probe.step(clock, this.cover);
    if (!probe.isTouching) return false;
    volume.toWorld(held, probe.position);
    volume.lastTouched = clock.now;
    rotate(normal, 0, body.pose, probe.normal, 0);
    return true;
  }

  private setTarget(index: number): void {
    const volume = this.volumes.all[index];
    for (let axis = 0; axis < 3; axis++) held[axis] = this.tool.pose[axis] + this.reaches[3 * index + axis];
    volume.toLattice(volume.probes[this.tool.slot].target, held);
  }

  /** Turns a sphere's reach towards the nearest point of a volume's surface at rest, while its centre is outside that. */
  private lean(index: number): void {
    const { radius } = this.tool.spec;
    const { pose, shape } = this.volumes.all[index].body;
    if (radius === 0) return;
    toLocal(closest.origin, 0, pose, this.shown, 0);
    closest.distance = 2 * radius;
    if (!closest.find(shape.triangles, -1) || closest.distance === 0) return;
    subtract3(held, closest.point, closest.origin);
    unitNormal(normal, shape.triangles, closest.triangle);
    const stretch = (dot3(held, 0, normal, 0) < 0 ? radius : -radius) / closest.distance;
    for (let axis = 0; axis < 3; axis++) held[axis] *= stretch;
    rotate(this.reaches, 3 * index, pose, held, 0);
  }
}
