import { MAX_NEAR_BODIES } from "../collision/contactRecords.js";
import { Sides } from "../geometry/ray.js";
import { toLocal } from "../math/pose.js";
import { copy3, distance3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { BodySet } from "./bodySet.js";

/** Bodies are listed out to this many times the range asked for, so that one scan lasts many ticks. */
const SPARE_RANGE = 2;

const local = vec3();

/** The broad phase for one tool or dynamic body. It looks at all the bodies only when motion could have brought a far one near. */
export class NearBodies {
  readonly bodies: (Body | undefined)[] = new Array(MAX_NEAR_BODIES).fill(undefined);
  count = 0;
  /** Set these before `update`: a sphere round the tool, and how far beyond it to look. */
  readonly centre = vec3();
  radius = 0.5;
  range = 0.5;
  /** Bodies act on it from this far away, as if the sphere were that much larger. */
  standOff = 0.5;
  /** How far soft tissue holds the tool back from the sphere. What lies there must be listed too. */
  trail = 0.5;
  /** A point or a line feels the inside of a soft body, and so must not meet its surface. */
  probesVolumes = false;
  /** No unlisted body is nearer than this to the sphere. */
  clearance = 0.5;
  private readonly gaps = new Float64Array(MAX_NEAR_BODIES);
  private readonly scanCentre = vec3();
  private scanClearance = 0.5;
  private scanOdometer = 0.5;
  private scanRevision = -1;
  /** A listed body may have become far, so the list is also redone after this much motion. */
  private scanLife = 0.5;

  constructor(
    private readonly set: BodySet,
    /** Metres at the hand are this many world units. */
    private readonly scale: number,
    /** The dynamic body that it is for. */
    private readonly own?: Body,
  ) {
    this.standOff = this.trail = 0;
  }

  update(): void {
    const moved = distance3(this.centre, 0, this.scanCentre, 0) + this.set.odometer - this.scanOdometer;
    this.clearance = this.scanClearance - moved;
    if (this.scanRevision !== this.set.revision || this.clearance < this.range + this.trail || moved > this.scanLife)
      this.scan();
  }

  private scan(): void {
    const { bodies, gaps, set } = this;
    const spare = 0.01 * this.scale;
    const range = SPARE_RANGE * (this.range + this.trail) + spare;
    let clearance = 1e300;
    let count = 0;
    for (let i = 0; i < set.all.length; i++) {
      const body = set.all[i];
      if (body === this.own || (body.material.sides === Sides.none && !(this.own && body.isScenery))) continue;
      if (body.volume !== undefined && this.probesVolumes) continue;
      const { boxes } = body.shape.triangles;
      toLocal(local, 0, body.pose, this.centre, 0);
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const outside = Math.max(0, boxes[axis] - local[axis], local[axis] - boxes[3 + axis]);
        squared += outside * outside;
      }
      const gap = Math.sqrt(squared) - this.radius - this.standOff;
      if (gap > range) {
        clearance = Math.min(clearance, gap);
        continue;
      }
      let slot = count;
      if (count < MAX_NEAR_BODIES) count++;
      else {
        slot = 0;
        for (let other = 1; other < count; other++) if (gaps[other] > gaps[slot]) slot = other;
        clearance = Math.min(clearance, Math.max(0, gap, gaps[slot]));
        if (gaps[slot] <= gap) continue;
      }
      bodies[slot] = body;
      gaps[slot] = gap;
    }
    for (let i = count; i < this.count; i++) bodies[i] = undefined;
    this.count = count;
    this.clearance = this.scanClearance = clearance;
    this.scanLife = count > 0 ? 4 * spare : 1e300;
    this.scanOdometer = set.odometer;
    this.scanRevision = set.revision;
    copy3(this.scanCentre, 0, this.centre, 0);
  }
}
