import type { ClodShape } from "../collision/clod/clodPair.js";
import { Patch, ROOT } from "../collision/clod/patchTree.js";
import { MAX_NEAR_BODIES } from "../collision/contactRecords.js";
import type { CollisionFilter } from "../collision/filter.js";
import { collide } from "../collision/filter.js";
import { ClosestPoint } from "../geometry/closestPoint.js";
import { Sides } from "../geometry/ray.js";
import { nearestOnSegment } from "../geometry/rod.js";
import type { Pose } from "../math/pose.js";
import { toLocal, toParent } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3, distance3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { BodySet } from "./bodySet.js";

/** Bodies are listed out to this many times the range asked for, so that one scan lasts many ticks. */
const SPARE_RANGE = 2;

const local = vec3();
const closest = new ClosestPoint();

interface Outline {
  readonly geometry: ClodShape;
  readonly pose: Pose;
}

/** The broad phase for one tool or dynamic body. It looks at all the bodies only when motion could have brought a far one near. */
export class NearBodies {
  readonly bodies: (Body | undefined)[] = new Array(MAX_NEAR_BODIES).fill(undefined);
  count = 0;
  /** Set these before `update`: a sphere round the tool, and how far beyond it to look. */
  readonly centre = vec3();
  radius = UNSET;
  range = UNSET;
  /** Bodies act on it from this far away, as if the sphere were that much larger. */
  standOff = UNSET;
  /** How far soft tissue holds the tool back from the sphere. What lies there must be listed too. */
  trail = UNSET;
  /** A point, a sphere or a line feels the inside of a soft body, and so must not meet its surface. */
  probesVolumes = false;
  /** It meets the bodies of tools whose rank is lower. */
  rank = UNSET;
  /** Its client's geometry, if that is more than a sphere. When too many bodies are near, they are ranked from this. */
  outline: Outline | undefined = undefined;
  /** No unlisted body is nearer than this to the sphere. */
  clearance = UNSET;
  private readonly gaps = new Float64Array(MAX_NEAR_BODIES + 1);
  private readonly scanCentre = vec3();
  private scanClearance = UNSET;
  private scanOdometer = UNSET;
  private scanRevision = -1;
  /** A listed body may have become far, so the list is also redone after this much motion. */
  private scanLife = UNSET;

  constructor(
    private readonly set: BodySet,
    /** Metres at the hand are this many world units. */
    private readonly scale: number,
    /** The dynamic body that it is for. */
    private readonly own: Body | undefined,
    private readonly filter: CollisionFilter,
  ) {
    this.standOff = this.trail = this.rank = 0;
  }

  /** Whether its client collides with the body, and is the one of the two to find their contacts. */
  admits(body: Body): boolean {
    if (body === this.own || body.isAbsent || (body.toolRank > 0 && body.toolRank >= this.rank)) return false;
    // What the physics engine would stop a borrowed body with must stop it here, whatever tools feel.
    if (this.own && body.isScenery) return true;
    if (body.material.sides === Sides.none) return false;
    return !(body.volume !== undefined && this.probesVolumes) && collide(this.filter, body);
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
    let isCrowded = false;
    for (let i = 0; i < set.all.length; i++) {
      const body = set.all[i];
      if (!this.admits(body)) continue;
      const { boxes } = body.shape.triangles;
      toLocal(local, 0, body.pose, this.centre, 0);
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const outside = Math.max(0, boxes[axis] - local[axis], local[axis] - boxes[3 + axis]);
        squared += outside * outside;
      }
      let gap = Math.sqrt(squared) - this.radius - this.standOff;
      if (gap > range) {
        clearance = Math.min(clearance, gap);
        continue;
      }
      let slot = count;
      if (count < MAX_NEAR_BODIES) count++;
      else {
        for (let other = 0; !isCrowded && other < count; other++) this.narrowGap(bodies[other] as Body, other);
        isCrowded = true;
        gaps[count] = gap;
        this.narrowGap(body, count);
        gap = gaps[count];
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
    this.clearance = clearance;
    // Gaps from the outline hold only until it turns.
    this.scanClearance = isCrowded ? 0 : clearance;
    this.scanLife = count > 0 ? 4 * spare : 1e300;
    this.scanOdometer = set.odometer;
    this.scanRevision = set.revision;
    copy3(this.scanCentre, 0, this.centre, 0);
  }

  /** Raises a gap to that between the outline and the body's bounding sphere. The client's own sphere may hold many bodies that it is far from. */
  private narrowGap({ pose, shape }: Body, slot: number): void {
    const { outline, gaps } = this;
    if (!outline) return;
    const { triangles, patches } = outline.geometry;
    toParent(local, 0, pose, shape.sphere, 0);
    toLocal(closest.origin, 0, outline.pose, local, 0);
    closest.distance = Number.POSITIVE_INFINITY;
    if (triangles) closest.find(triangles, closest.triangle);
    else {
      nearestOnSegment(local, patches.mesh.positions, closest.origin);
      closest.distance = distance3(local, 0, closest.origin, 0) - patches.measure(ROOT, Patch.hausdorff);
    }
    gaps[slot] = Math.max(gaps[slot], closest.distance - shape.sphere[3] - this.standOff);
  }
}
