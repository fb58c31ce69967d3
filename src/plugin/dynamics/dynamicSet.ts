import type { Clock } from "../math/clock.js";
import { sweepBound, toParent } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { distance3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { BodySet } from "./bodySet.js";
import type { DynamicBody } from "./dynamicBody.js";
import type { Mover } from "./mover.js";
import type { NearBodies } from "./nearBodies.js";

/** The most borrowed bodies that are simulated at once. Any more are immovable meanwhile. */
export const MAX_BORROWED = 8;
/** Seconds after a touch until a borrowed body is offered back. A push is often a string of brief touches. */
const LINGER = 0.08;
/** A body that has moved by less than this many radii a second, for this many seconds, goes to sleep. */
const RESTING_SPEED = 1e-3;
const RESTING_TIME = 0.25;
/** A body that is moved by its pose wakes those within this many of their radii of its bounding sphere. */
const WAKING_RANGE = 0.25;

const swept = new Float64Array(1);
const centre = vec3();
const otherCentre = vec3();

/**
 * The dynamic bodies of a simulation, and which are awake. Its own bodies sleep when they come to rest.
 * Borrowed ones belong to a physics engine: they follow its poses, and are awake only from a touch until it takes them back.
 */
export class DynamicSet {
  /** As long as `all`, so that a tick never grows it. */
  readonly awake: (DynamicBody | undefined)[] = [];
  awakeCount = 0;
  /** World units for each metre at the hand, for bodies that no hand has touched. */
  scale = UNSET;
  private readonly all: DynamicBody[] = [];
  private revision = -1;

  constructor(
    private readonly bodies: BodySet,
    private readonly areBorrowed: boolean,
  ) {
    this.scale = 1;
  }

  add(dynamic: DynamicBody): void {
    const { body } = dynamic;
    this.remove(body);
    body.dynamic = dynamic;
    body.mover = dynamic.mover;
    body.rigid = dynamic.mover.rigid;
    this.all.push(dynamic);
    this.awake.push(undefined);
  }

  /** The body stays, without its mass. */
  remove(body: Body): void {
    if (!body.dynamic) return;
    this.sleep(body.dynamic);
    this.all.splice(this.all.indexOf(body.dynamic), 1);
    this.awake.pop();
    body.dynamic = body.mover = body.rigid = undefined;
  }

  /** Whether a borrowed body is no longer in use, and waits for `giveBack`. */
  isSpare({ mover }: DynamicBody): boolean {
    return mover.idle > LINGER;
  }

  /** It stays awake if it has been touched again since it was offered. */
  giveBack(dynamic: DynamicBody): void {
    if (this.isSpare(dynamic)) this.sleep(dynamic);
  }

  /** Returns false if too many are awake. */
  wake(dynamic: DynamicBody): boolean {
    if (dynamic.isAwake) return true;
    if (this.areBorrowed && this.awakeCount === MAX_BORROWED) return false;
    this.bodies.free(dynamic.body);
    dynamic.mover.forecast.resume();
    // It takes on the idle time of whatever woke it, so that neighbours cannot keep each other awake for ever.
    dynamic.mover.idle = Number.POSITIVE_INFINITY;
    dynamic.isAwake = true;
    this.awake[this.awakeCount++] = dynamic;
    return true;
  }

  /** Wakes a body, and keeps it awake for a while. */
  disturb(dynamic: DynamicBody): void {
    if (this.wake(dynamic)) dynamic.mover.idle = 0;
  }

  /** For when a tool has gone, and its scale with it. */
  forgetHands(): void {
    for (const { mover } of this.all) mover.handScale = 0;
  }

  /** For a change that may unsettle any of its own bodies. */
  wakeAll(): void {
    this.revision = -1;
  }

  /** Wakes the dynamic bodies that a mover has planes on. */
  wakeNeighbours({ planes }: Mover): void {
    for (let plane = 0; plane < planes.count; plane++) {
      const { dynamic } = planes.owners[plane] as Body;
      if (dynamic) this.wake(dynamic);
    }
  }

  /** Has the contacts of one sleeping body near a tool found beforehand, so that a touch need not wait for them. */
  anticipate(near: NearBodies, clock: Clock): void {
    for (let i = 0; this.areBorrowed && i < near.count; i++) {
      const { dynamic, isMoving } = near.bodies[i] as Body;
      if (!dynamic || isMoving || dynamic.mover.forecast.hasReport) continue;
      dynamic.mover.forecast.update(clock);
      return;
    }
  }

  /** Finds the planes of every body that is awake, or is woken on the way. */
  gather(clock: Clock): void {
    if (!this.areBorrowed && this.awakeCount < this.all.length) this.wakeDisturbed();
    this.revision = this.bodies.revision;
    for (let i = 0; i < this.awakeCount; i++) {
      const dynamic = this.awake[i] as DynamicBody;

      dynamic.mover.gather(clock);
      this.wakeNeighbours(dynamic.mover);
    }
  }

  /** Moves the bodies to where they have been stepped, and lets those at rest sleep. */
  finish(clock: Clock): void {
    let farthest = 0;
    for (let i = 0; i < this.awakeCount; i++) {
      const dynamic = this.awake[i] as DynamicBody;
      const { body, mover } = dynamic;
      dynamic.moveBody();
      sweepBound(swept, 0, body.lastPose, body.pose, body.shape.sphere);
      farthest = Math.max(farthest, swept[0]);
      // Only contact can bring a body to rest.
      const slowest = mover.planes.count > 0 ? RESTING_SPEED * body.shape.sphere[3] * clock.dt : 0;
      if (!this.areBorrowed && swept[0] > slowest) mover.idle = 0;
      for (let other: Mover | undefined = mover.first; other; other = other.next)
        mover.idle = Math.min(mover.idle, other.idle);
    }
    this.bodies.odometer += farthest;
    for (let i = this.awakeCount - 1; i >= 0; i--) {
      const dynamic = this.awake[i] as DynamicBody;
      dynamic.mover.idle += clock.dt;
      if (this.areBorrowed || dynamic.mover.idle <= RESTING_TIME) continue;
      dynamic.mover.rigid.halt();
      this.sleep(dynamic);
    }
  }

  sleep(dynamic: DynamicBody): void {
    if (!dynamic.isAwake) return;
    const { awake } = this;
    awake[awake.indexOf(dynamic)] = awake[--this.awakeCount];
    awake[this.awakeCount] = undefined;
    dynamic.isAwake = false;
    this.bodies.settle(dynamic.body);
  }

  /** A sleeper may have lost its support, or be about to be struck by a body that is moved by its pose. */
  private wakeDisturbed(): void {
    const { all, bodies } = this;
    const hasChanged = this.revision !== bodies.revision;
    for (let i = 0; i < all.length && (hasChanged || bodies.glidingCount > 0); i++) {
      const { body } = all[i];
      let isDisturbed = hasChanged;
      toParent(centre, 0, body.pose, body.shape.sphere, 0);
      for (let k = 0; !isDisturbed && k < bodies.glidingCount; k++) {
        const { pose, shape } = bodies.gliding[k] as Body;
        toParent(otherCentre, 0, pose, shape.sphere, 0);
        isDisturbed =
          distance3(centre, 0, otherCentre, 0) < shape.sphere[3] + (1 + WAKING_RANGE) * body.shape.sphere[3];
      }
      if (isDisturbed) this.disturb(all[i]);
    }
  }
}
