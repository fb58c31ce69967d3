import type { SurfaceMaterial } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import { copyPose, type Pose, sweepBound } from "../math/pose.js";
import type { Body } from "./body.js";

/** A body posed more than this many of its radii away has been put there, and sweeps nothing on the way. */
const JUMP_RADII = 4;

const swept = new Float64Array(1);

/** The bodies of a simulation. Those at rest cost nothing in a tick. */
export class BodySet {
  readonly all: Body[] = [];
  /** Changes when a body is added, removed or put somewhere. */
  revision = 0;
  /** The sum over all ticks of the farthest that any point of any body moved. */
  odometer = 0.5;
  private readonly byId = new Map<number, Body>();
  /** As long as `all`, so that a tick never grows it. */
  private readonly moving: (Body | undefined)[] = [];
  private movingCount = 0;

  get(id: number): Body | undefined {
    return this.byId.get(id);
  }

  add(body: Body): void {
    this.byId.set(body.id, body);
    this.all.push(body);
    this.moving.push(undefined);
    this.revision++;
  }

  remove(body: Body): void {
    if (!this.byId.delete(body.id)) return;
    this.all.splice(this.all.indexOf(body), 1);
    if (body.isMoving) this.stop(this.moving.indexOf(body));
    this.moving.pop();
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

  /** Sends the body towards `pose`, to arrive in about one frame. */
  move(body: Body, pose: Pose, clock: Clock): void {
    const { sphere } = body.shape;
    sweepBound(swept, 0, body.glide.target, pose, sphere);
    if (swept[0] === 0 && !body.isMoving) return;
    if (swept[0] > JUMP_RADII * sphere[3] || clock.now === 0) {
      body.jumpTo(pose);
      this.revision++;
      return;
    }
    if (swept[0] > 0) body.glide.glideTo(pose, clock);
    if (!body.isMoving) this.moving[this.movingCount++] = body;
    body.isMoving = true;
  }

  advance(clock: Clock): void {
    let farthest = 0;
    for (let i = this.movingCount - 1; i >= 0; i--) {
      const body = this.moving[i] as Body;
      copyPose(body.lastPose, body.pose);
      if (body.glide.remaining <= 0) {
        this.stop(i);
        continue;
      }
      body.glide.advance(clock);
      sweepBound(swept, 0, body.lastPose, body.pose, body.shape.sphere);
      if (swept[0] > farthest) farthest = swept[0];
    }
    this.odometer += farthest;
  }

  private stop(index: number): void {
    const { moving } = this;
    (moving[index] as Body).isMoving = false;
    moving[index] = moving[--this.movingCount];
    moving[this.movingCount] = undefined;
  }
}
