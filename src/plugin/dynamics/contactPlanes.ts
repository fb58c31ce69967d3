import { Plane, SpringKind } from "../collision/contactRecords.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { FieldSampler } from "../materials/fieldSampler.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { materialNear } from "../materials/materialParts.js";
import type { Clock } from "../math/clock.js";
import { type Pose, rotate, toLocal, toParent, unrotate } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3, copyRange, dot3, length3, subtract3, tangentBasis, vec3 } from "../math/vector.js";
import { type ContactSolver, Row } from "./contactSolver.js";
import type { RigidBody } from "./rigidBody.js";

/** What a plane is fixed to. */
export interface PlaneOwner {
  readonly pose: Pose;
  /** Its pose one tick ago. */
  readonly lastPose: Pose;
  readonly material: SurfaceMaterial;
  readonly shape: { readonly triangles: SurfaceMesh; readonly sphere: Float64Array };
  /** If it has a mass. */
  readonly rigid: RigidBody | undefined;
}

/** How stiff contacts are, how hard they may push, and what the moving side adds to the owner's material. */
export class ContactLaw {
  /** Of one cluster, in world units. */
  stiffness = UNSET;
  /** The most normal force that friction answers to. Overlap that cannot be resolved must not lock the tool. */
  greatestLoad = UNSET;
  recoverySpeed = UNSET;
  /** A slower impact does not bounce. */
  bounceSpeed = UNSET;
  /** The lesser friction of the two sides counts, and the greater restitution. */
  staticFriction = Number.POSITIVE_INFINITY;
  dynamicFriction = Number.POSITIVE_INFINITY;
  restitution = Number.NEGATIVE_INFINITY;
  /** Of a ball, whose planes hold its centre while friction acts on its surface. Otherwise 0. */
  rollingRadius = UNSET;
  /** Of the springs at local minima of distance. */
  springLength = UNSET;
  springStiffness = UNSET;

  constructor() {
    this.rollingRadius = 0;
  }
}

/** A `Plane`, then what it carried on the last tick: its load, and its friction force on the world's axes. */
const LOAD = Plane.stride;
const FRICTION = LOAD + 1;
const STRIDE = FRICTION + 3;
/** A contact is at most this many times as stiff as its owner's inertia over a tick. Rounding would lose that inertia. */
const STIFFEST = 1e8;
/** The part of an overlap that one tick removes. */
export const RECOVERY_FRACTION = 0.3;
/** Friction's stiffness over the contact's. It sticks within some micrometres. */
const FRICTION_STIFFNESS = 0.01;

/** Planes are a wedge if their loads sum to this many times their resultant. */
const WEDGE_ADVANTAGE = 4;
/** It is solved again if that sum grows in one tick by this factor, and by this fraction of the greatest load. */
const [WEDGE_JUMP, LEAST_WEDGE_LOAD] = [1.15, 0.02];

/** The search for the friction that agrees with a wedge's loads. */
export interface WedgeSearch {
  share: number;
  /** The solved loads, less those that friction was limited by. */
  excess: number;
}

const point = vec3();
const normal = vec3();
const local = vec3();
const inPlaneFrame = vec3();
const carry = vec3();
const tangentU = vec3();
const tangentV = vec3();

/** The planes that hold a tool or a dynamic body in the servo loop, with the friction that each carries from tick to tick. */
export class ContactPlanes<Owner extends PlaneOwner> {
  count = 0;
  owners: (Owner | undefined)[];
  private values: Float64Array;
  private formerOwners: (Owner | undefined)[];
  private formerValues: Float64Array;
  private formerCount = 0;
  /** The solver's number for the first plane. */
  private first = 0;
  private isSliding = false;
  /** Whether its loads mostly cancel each other, and whether they have just jumped too. */
  private isPreloaded = false;
  private isWedged = false;
  /** For each plane: its coefficient of friction, and its load in a solve that friction came too late for. */
  private readonly coefficients: Float64Array;
  private readonly frictionlessLoads: Float64Array;
  /** For each plane: the overlap that is being eased out. */
  private readonly overlaps: Float64Array;
  private isInContact = false;
  /** Of the part of its owner that each plane is on. */
  readonly materials: (SurfaceMaterial | undefined)[];
  private readonly sampler = new FieldSampler();

  /** `scale` is world units for each metre at the hand. */
  constructor(
    readonly capacity: number,
    scale: number,
  ) {
    this.sampler.scale = scale;
    this.coefficients = new Float64Array(capacity);
    this.overlaps = new Float64Array(capacity);
    this.frictionlessLoads = new Float64Array(capacity);
    this.values = new Float64Array(capacity * STRIDE);
    this.formerValues = new Float64Array(capacity * STRIDE);
    this.owners = new Array(capacity).fill(undefined);
    this.materials = new Array(capacity).fill(undefined);
    this.formerOwners = new Array(capacity).fill(undefined);
  }

  /** Starts this tick's set. Follow with `add` for each plane, then `assemble`. */
  begin(): void {
    const { values, owners } = this;
    this.values = this.formerValues;
    this.owners = this.formerOwners;
    this.formerValues = values;
    this.formerOwners = owners;
    this.formerCount = this.count;
    this.count = 0;
  }

  /** Drops the planes, and the friction that they carry. */
  clear(): void {
    this.count = 0;
    this.isInContact = this.isSliding = this.isPreloaded = false;
  }

  add(record: Float64Array, at: number, owner: Owner): void {
    if (this.count === this.capacity) return;
    const own = this.count * STRIDE;
    copyRange(this.values, own, record, at, Plane.stride);
    for (let i = LOAD; i < STRIDE; i++) this.values[own + i] = 0;
    this.owners[this.count++] = owner;
  }

  /** Whether the plane is a surface that pushed on the tool in the last step. */
  isTouching(plane: number): boolean {
    return this.values[plane * STRIDE + LOAD] > 0;
  }

  /** The way that a plane pushes. */
  readNormal(out: Float64Array, plane: number): void {
    const at = plane * STRIDE;
    if (this.values[at + Plane.isOnSphere] > 0) copy3(out, 0, this.values, at + Plane.normal);
    else rotate(out, 0, (this.owners[plane] as Owner).pose, this.values, at + Plane.normal);
  }

  /** Writes where a plane met the moving side in the last step, the way that it pushed, and its force with friction. */
  readContact(
    plane: number,
    pose: Pose,
    law: ContactLaw,
    out: Record<"point" | "normal" | "force", Float64Array>,
  ): void {
    const at = plane * STRIDE;
    this.locate(plane, pose, law);
    const gap = dot3(inPlaneFrame, 0, this.values, at + Plane.normal) - this.values[at + Plane.offset];
    for (let axis = 0; axis < 3; axis++) {
      out.point[axis] = point[axis] - gap * normal[axis];
      out.normal[axis] = normal[axis];
      out.force[axis] = this.values[at + LOAD] * normal[axis] + this.values[at + FRICTION + axis];
    }
  }

  /** If the plane is a local minimum within the cutoff, writes its point on the tool and then that on the body. */
  readMinimum(out: Float64Array, outAt: number, plane: number, pose: Pose, law: ContactLaw): boolean {
    const { values } = this;
    if (values[plane * STRIDE + Plane.spring] !== SpringKind.minimum) return false;
    this.locate(plane, pose, law);
    const gap = dot3(inPlaneFrame, 0, values, plane * STRIDE + Plane.normal) - values[plane * STRIDE + Plane.offset];
    for (let axis = 0; axis < 3; axis++) {
      out[outAt + axis] = point[axis];
      out[outAt + 3 + axis] = point[axis] - gap * normal[axis];
    }
    return gap <= law.springLength;
  }

  /** Adds a contact to the solver for each plane. Their points are in the frame `pose`, which `body` carries. */
  assemble(solver: ContactSolver, pose: Pose, body: RigidBody, law: ContactLaw, clock: Clock): void {
    const { rows } = solver;
    const { values } = this;
    this.first = solver.count;
    let isDeep = false;
    if (this.isPreloaded) this.keepStiffness();
    for (let plane = 0; plane < this.count; plane++) {
      const other = this.locate(plane, pose, law);
      const at = solver.addContact(body, other) * Row.stride;
      const owner = this.owners[plane] as Owner;
      const material = materialNear(owner.material, owner.shape.triangles, local);
      this.materials[plane] = material;
      solver.writeRow(at + Row.normal, point, normal, body, other);
      const gap = dot3(inPlaneFrame, 0, values, plane * STRIDE + Plane.normal) - values[plane * STRIDE + Plane.offset];
      if (values[plane * STRIDE + Plane.spring] !== SpringKind.none) {
        rows[at + Row.gap] = gap - law.springLength;
        this.overlaps[plane] = 0;
        rows[at + Row.stiffness] = law.springStiffness * values[plane * STRIDE + Plane.share];

        continue;
      }
      // Overlap made by the body's own motion goes at once; any other is eased out, or it would throw the tool.
      const carried = dot3(carry, 0, normal, 0);
      const overlap = Math.max(0, -gap - Math.max(0, carried));
      this.overlaps[plane] = overlap;
      isDeep ||= RECOVERY_FRACTION * overlap > law.recoverySpeed * clock.dt;
      rows[at + Row.gap] = gap + overlap - Math.min(RECOVERY_FRACTION * overlap, law.recoverySpeed * clock.dt);
      rows[at + Row.carried] = carried;
      const stiffest = other ? (STIFFEST * other.mass) / (clock.dt * clock.dt) : Number.POSITIVE_INFINITY;
      rows[at + Row.stiffness] = Math.min(law.stiffness, stiffest) * values[plane * STRIDE + Plane.share];
      rows[at + Row.restitution] = Math.max(law.restitution, material.restitution);
      rows[at + Row.leastImpact] = law.bounceSpeed * clock.dt;
    }
    if (isDeep) this.alignRecovery(rows, law, clock);
    this.inheritFriction(rows);
    for (let plane = 0; plane < this.count; plane++) {
      if (!this.isTouching(plane) || values[plane * STRIDE + Plane.spring] !== SpringKind.none) continue;
      this.assembleFriction(solver, plane, pose, body, law);
      rows[(this.first + plane) * Row.stride + Row.frictionLimit] =
        this.coefficients[plane] * Math.min(law.greatestLoad, values[plane * STRIDE + LOAD]);
    }
  }

  /**
   * Friction is limited by the last tick's loads. In a wedge that is too late: without friction, one tick's push gives
   * loads many times the true ones, and their friction then locks it. Call this after a solve. If that has happened
   * it returns true, and has given every loaded plane friction, for `setFrictionShare`.
   */
  findWedge(solver: ContactSolver, pose: Pose, body: RigidBody, law: ContactLaw): boolean {
    const { rows } = solver;
    const { values, frictionlessLoads } = this;
    let total = 0;
    let former = 0;
    carry[0] = carry[1] = carry[2] = 0;
    for (let plane = 0; plane < this.count; plane++) {
      const at = (this.first + plane) * Row.stride;
      const isSolid = values[plane * STRIDE + Plane.spring] === SpringKind.none;
      frictionlessLoads[plane] = isSolid ? rows[at + Row.load] : 0;
      total += frictionlessLoads[plane];
      former += isSolid ? values[plane * STRIDE + LOAD] : 0;
      for (let axis = 0; axis < 3; axis++) carry[axis] += frictionlessLoads[plane] * rows[at + Row.normal + axis];
    }
    this.isPreloaded = total > WEDGE_ADVANTAGE * length3(carry);
    this.isWedged = this.isPreloaded && total > WEDGE_JUMP * former + LEAST_WEDGE_LOAD * law.greatestLoad;
    let hasFriction = false;
    for (let plane = 0; this.isWedged && plane < this.count; plane++) {
      if (frictionlessLoads[plane] === 0) continue;
      this.assembleFriction(solver, plane, pose, body, law);
      hasFriction ||= this.coefficients[plane] > 0;
    }
    this.isWedged &&= hasFriction;
    return this.isWedged;
  }

  /** In a wedge, limits friction by loads that are `search.share` of the way from the last tick's to those of the first solve. */
  setFrictionShare({ rows }: ContactSolver, search: WedgeSearch): void {
    for (let plane = 0; this.isWedged && plane < this.count; plane++) {
      if (this.frictionlessLoads[plane] === 0) continue;
      const former = this.values[plane * STRIDE + LOAD];
      const load = former + search.share * (this.frictionlessLoads[plane] - former);
      rows[(this.first + plane) * Row.stride + Row.frictionLimit] = this.coefficients[plane] * load;
      search.excess -= load;
    }
  }

  /** Adds the loads that the wedge's planes were last solved for to `search.excess`. */
  addWedgeLoads({ rows }: ContactSolver, search: WedgeSearch): void {
    for (let plane = 0; this.isWedged && plane < this.count; plane++)
      if (this.frictionlessLoads[plane] > 0) search.excess += rows[(this.first + plane) * Row.stride + Row.load];
  }

  /** Writes all of a plane's friction but its limit, and notes its coefficient. */
  private assembleFriction(solver: ContactSolver, plane: number, pose: Pose, body: RigidBody, law: ContactLaw): void {
    const { rows } = solver;
    const { values, sampler, coefficients } = this;
    const at = (this.first + plane) * Row.stride;
    const owner = this.owners[plane] as Owner;
    const material = this.materials[plane] as SurfaceMaterial;
    coefficients[plane] = this.isSliding
      ? Math.min(law.dynamicFriction, material.dynamicFriction)
      : Math.min(law.staticFriction, material.staticFriction);
    // Softer friction would let a wedge creep back out of its preload, which is a fraction of a micrometre deep.
    const stiffness = (this.isPreloaded ? 1 : FRICTION_STIFFNESS) * rows[at + Row.stiffness];
    const other = this.locate(plane, pose, law);
    if (material.frictionMap) {
      copy3(sampler.point, 0, local, 0);
      unrotate(sampler.normal, 0, owner.pose, normal, 0);
      sampler.sampleNear(material.frictionMap, owner.shape.triangles);
      coefficients[plane] *= sampler.value;
    }
    tangentBasis(tangentU, tangentV, normal);
    solver.writeRow(at + Row.tangentU, point, tangentU, body, other);
    solver.writeRow(at + Row.tangentV, point, tangentV, body, other);
    for (let axis = 0; axis < 3; axis++)
      carry[axis] = stiffness * carry[axis] + values[plane * STRIDE + FRICTION + axis];
    rows[at + Row.stickU] = dot3(carry, 0, tangentU, 0);
    rows[at + Row.stickV] = dot3(carry, 0, tangentV, 0);
    rows[at + Row.frictionStiffness] = stiffness;
  }

  /** Keeps the solved forces for the next tick. */
  record({ rows }: ContactSolver): void {
    const { values } = this;
    // A coarse bound that takes over from a surface, as the tool slides, is part of the same touch.
    const wasTouching = this.isInContact;
    this.isInContact = false;
    let sticks = false;
    let slips = false;
    for (let plane = 0; plane < this.count; plane++) {
      const at = (this.first + plane) * Row.stride;
      const own = plane * STRIDE;
      const hasFriction = rows[at + Row.frictionLimit] > 0;
      // Whatever moves a body, or bounces off one, has touched it, even if only by a coarse bound.
      const isBlow = (this.owners[plane] as Owner).rigid !== undefined || rows[at + Row.restitution] > 0;
      values[own + LOAD] = wasTouching || isBlow || values[own + Plane.isSurface] > 0 ? rows[at + Row.load] : 0;
      if (values[own + LOAD] > 0) this.isInContact = true;
      for (let axis = 0; axis < 3; axis++) {
        const u = rows[at + Row.frictionU] * rows[at + Row.tangentU + axis];
        values[own + FRICTION + axis] = hasFriction ? u + rows[at + Row.frictionV] * rows[at + Row.tangentV + axis] : 0;
      }
      if (hasFriction && rows[at + Row.slips] > 0) slips = true;
      else if (hasFriction) sticks = true;
    }
    this.isSliding = slips && !sticks;
  }

  /**
   * Sets `point`, `normal`, the point in the owner's frame and in the plane's, and how far the owner has just carried it.
   * Returns the owner's rigid body if that is in the same solve, and so has yet to move.
   */
  private locate(plane: number, pose: Pose, law: ContactLaw): RigidBody | undefined {
    const owner = this.owners[plane] as Owner;
    const other = owner.rigid !== undefined && owner.rigid.block >= 0 ? owner.rigid : undefined;
    toParent(point, 0, pose, this.values, plane * STRIDE + Plane.point);
    this.readNormal(normal, plane);
    toLocal(local, 0, owner.pose, point, 0);
    if (this.values[plane * STRIDE + Plane.isOnSphere] > 0) {
      toParent(inPlaneFrame, 0, owner.pose, owner.shape.sphere, 0);
      subtract3(inPlaneFrame, point, inPlaneFrame);
    } else copy3(inPlaneFrame, 0, local, 0);
    toParent(carry, 0, owner.lastPose, local, 0);
    for (let axis = 0; axis < 3; axis++) {
      carry[axis] = other ? 0 : point[axis] - carry[axis];
      point[axis] -= law.rollingRadius * normal[axis];
    }
    return other;
  }

  /**
   * A deep overlap is left at the recovery speed, along the normal of its deepest plane. If a tilted plane of the same
   * owner insisted on that speed along its own normal, it would drive the tool out faster.
   */
  private alignRecovery(rows: Float64Array, law: ContactLaw, clock: Clock): void {
    const { values, owners, overlaps } = this;
    const most = law.recoverySpeed * clock.dt;
    for (let plane = 0; plane < this.count; plane++) {
      let deepest = plane;
      for (let other = 0; other < this.count; other++)
        if (owners[other] === owners[plane] && overlaps[other] > overlaps[deepest]) deepest = other;
      if (RECOVERY_FRACTION * overlaps[deepest] <= most) continue;
      const alignment = dot3(values, plane * STRIDE + Plane.normal, values, deepest * STRIDE + Plane.normal);
      const asked = Math.min(RECOVERY_FRACTION * overlaps[plane], most);
      rows[(this.first + plane) * Row.stride + Row.gap] += Math.max(0, asked - most * Math.max(0, alignment));
    }
  }

  /**
   * A wedge's preload is its depth times its stiffness, and the stiffness is that of however many clusters a report has.
   * So while it is loaded, each owner's planes keep the sum of shares that they had.
   */
  private keepStiffness(): void {
    const { values, formerValues, owners } = this;
    for (let plane = 0; plane < this.count; plane++) {
      const owner = owners[plane];
      if (owners.indexOf(owner) < plane) continue;
      let sum = 0;
      let former = 0;
      for (let i = plane; i < this.count; i++)
        if (owners[i] === owner && values[i * STRIDE + Plane.spring] === SpringKind.none)
          sum += values[i * STRIDE + Plane.share];
      for (let i = 0; i < this.formerCount; i++)
        if (this.formerOwners[i] === owner && formerValues[i * STRIDE + Plane.spring] === SpringKind.none)
          former += formerValues[i * STRIDE + Plane.share];
      for (let i = plane; former > 0 && i < this.count; i++)
        if (owners[i] === owner && values[i * STRIDE + Plane.spring] === SpringKind.none)
          values[i * STRIDE + Plane.share] *= former / sum;
    }
  }

  /** Planes have no identity from one report to the next, so each hands its forces to the most alike. */
  private inheritFriction(rows: Float64Array): void {
    const { values, formerValues } = this;
    for (let former = 0; former < this.formerCount; former++) {
      const from = former * STRIDE;
      if (formerValues[from + LOAD] === 0) continue;
      let heir = -1;
      let least = Number.POSITIVE_INFINITY;
      for (let plane = 0; plane < this.count; plane++) {
        const own = plane * STRIDE;
        if (this.owners[plane] !== this.formerOwners[former]) continue;
        const alignment = dot3(values, own + Plane.normal, formerValues, from + Plane.normal);
        if (alignment < 0.5) continue;
        // A plane that does not touch is a poor heir, however near it is.
        let squared = (100 * Math.max(0, rows[(this.first + plane) * Row.stride + Row.gap])) ** 2;
        for (let axis = 0; axis < 3; axis++) {
          const difference = values[own + Plane.point + axis] - formerValues[from + Plane.point + axis];
          squared += difference * difference;
        }
        const unlikeness = (squared + 1e-30) * (1.01 - alignment);
        if (unlikeness >= least) continue;
        least = unlikeness;
        heir = plane;
      }
      for (let i = LOAD; heir >= 0 && i < STRIDE; i++) values[heir * STRIDE + i] += formerValues[from + i];
    }
  }
}
