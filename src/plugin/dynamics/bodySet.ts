import type { CollisionFilter } from "../collision/filter.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import { copyPose, type Pose, sweepBound } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import type { Body } from "./body.js";

/** A body posed more than this many of its radii away has been put there, and sweeps nothing on the way. */
export const JUMP_RADII = 4;

const swept = new Float64Array(1);

/** The bodies of a simulation. Those at rest cost nothing in a tick. */
export class BodySet {
  readonly all: Body[] = [];
  /** Changes when a body is added, removed or put somewhere. */
  revision = 0;
  /** The sum over all ticks of the farthest that any point of any body moved. */
  odometer = UNSET;
  private readonly byId = new Map<number, Body>();
  /** Those on their way to a pose. As long as `all`, so that a tick never grows it. */
  readonly gliding: (Body | undefined)[] = [];
  glidingCount = 0;

  get(id: number): Body | undefined {
    return this.byId.get(id);
  }

  add(body: Body): void {
    this.byId.set(body.id, body);
    this.all.push(body);
    this.gliding.push(undefined);
    this.revision++;
  }

  remove(body: Body): void {
    if (!this.byId.delete(body.id)) return;
    this.all.splice(this.all.indexOf(body), 1);
    if (this.gliding.includes(body)) this.stop(this.gliding.indexOf(body));
    this.gliding.pop();
    this.revision++;
  }

  setMaterial(body: Body, material: SurfaceMaterial): void {
    // A side that becomes solid may already have the tool behind it, as after a jump.
    if (material.sides !== body.material.sides) {
      body.forgetContacts();
      this.revision++;
    }
    body.material = material;
  }

  setFilter(body: Body, { group, mask }: CollisionFilter): void {
    if (group === body.group && mask === body.mask) return;
    body.group = group;
    body.mask = mask;
    body.forgetContacts();
    this.revision++;
  }

  /** Sends the body towards `pose`, to arrive in about one frame. */
  move(body: Body, pose: Pose, clock: Clock): void {
    const { sphere } = body.shape;
    sweepBound(swept, 0, body.glide.target, pose, sphere);
    if (swept[0] === 0 && !body.isMoving) return;
    if (swept[0] > JUMP_RADII * sphere[3] || clock.now === 0) {
      this.jump(body, pose);
      return;
    }
    if (swept[0] > 0) body.glide.glideTo(pose, clock);
    if (!body.isMoving) this.gliding[this.glidingCount++] = body;
    body.isMoving = true;
  }

  jump(body: Body, pose: Pose): void {
    body.jumpTo(pose);
    body.dynamic?.followBody();
    this.revision++;
  }

  /** Lets a dynamic body move itself, until `settle`. */
  free(body: Body): void {
    if (body.isMoving) this.stop(this.gliding.indexOf(body));
    body.isMoving = true;
  }

  settle(body: Body): void {
    body.isMoving = false;
    body.glide.jumpTo(body.pose);
    copyPose(body.lastPose, body.pose);
  }

  advance(clock: Clock): void {
    let farthest = 0;
    for (let i = this.glidingCount - 1; i >= 0; i--) {
      const body = this.gliding[i] as Body;
      copyPose(body.lastPose, body.pose);
      if (body.glide.remaining <= 0) {
        this.stop(i);
        continue;
      }
      body.glide.advance(clock);
      sweepBound(swept, 0, body.lastPose, body.pose, body.shape.sphere);
      if (swept[0] > farthest) farthest = swept[0];
      body.dynamic?.followBody();
    }
    this.odometer += farthest;
  }

  private stop(index: number): void {
    const { gliding } = this;
    (gliding[index] as Body).isMoving = false;
    gliding[index] = gliding[--this.glidingCount];
    gliding[this.glidingCount] = undefined;
  }
}
