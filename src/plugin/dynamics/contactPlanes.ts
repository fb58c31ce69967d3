import { Plane } from "../contact/contactRecords.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { FieldSampler } from "../materials/fieldSampler.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import { type Pose, rotate, toLocal, toParent } from "../math/pose.js";
import { copy3, copyRange, cross3, dot3, tangentBasis, vec3 } from "../math/vector.js";
import { type ContactSolver, Row } from "./contactSolver.js";

/** What a plane is fixed to. */
export interface PlaneOwner {
  readonly pose: Pose;
  /** Its pose one tick ago. */
  readonly lastPose: Pose;
  readonly material: SurfaceMaterial;
  readonly shape: { readonly triangles: SurfaceMesh };
}

/** How stiff contacts are, and how hard they may push, in world units. */
export interface ContactLaw {
  /** Of one cluster. */
  stiffness: number;
  /** The most normal force that friction answers to. Overlap that cannot be resolved must not lock the tool. */
  greatestLoad: number;
  recoverySpeed: number;
}

/** A `Plane`, then what it carried on the last tick: its load, and its friction force on the world's axes. */
const LOAD = Plane.stride;
const FRICTION = LOAD + 1;
const STRIDE = FRICTION + 3;
/** The part of an overlap that one tick removes. */
export const RECOVERY_FRACTION = 0.3;
/** Friction's stiffness over the contact's. It sticks within some micrometres. */
const GRIP_STIFFNESS = 0.01;

const point = vec3();
const arm = vec3();
const normal = vec3();
const local = vec3();
const carry = vec3();
const tangentU = vec3();
const tangentV = vec3();
const moment = vec3();

/** The planes that hold a tool in the servo loop, with the friction that each carries from tick to tick. */
export class ContactPlanes<Owner extends PlaneOwner> {
  count = 0;
  owners: (Owner | undefined)[];
  private values: Float64Array;
  private formerOwners: (Owner | undefined)[];
  private formerValues: Float64Array;
  private formerCount = 0;
  private isSliding = false;
  private isInContact = false;
  private readonly sampler = new FieldSampler();

  /** `scale` is world units for each metre at the hand. */
  constructor(
    readonly capacity: number,
    scale: number,
  ) {
    this.sampler.scale = scale;
    this.values = new Float64Array(capacity * STRIDE);
    this.formerValues = new Float64Array(capacity * STRIDE);
    this.owners = new Array(capacity).fill(undefined);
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

  /** Writes a row for each plane, for twists about `grip` of a tool at `pose`. */
  assemble(solver: ContactSolver, pose: Pose, grip: Pose, law: ContactLaw, clock: Clock): void {
    const { rows } = solver;
    const { values, sampler } = this;
    solver.count = this.count;
    for (let plane = 0; plane < this.count; plane++) {
      const at = plane * Row.stride;
      this.locate(plane, pose, grip);
      writeRow(rows, at + Row.normal, normal);
      const gap = dot3(local, 0, values, plane * STRIDE + Plane.normal) - values[plane * STRIDE + Plane.offset];
      // Overlap made by the body's own motion goes at once; any other is eased out, or it would throw the tool.
      const overlap = Math.max(0, -gap - Math.max(0, dot3(carry, 0, normal, 0)));
      rows[at + Row.gap] = gap + overlap - Math.min(RECOVERY_FRACTION * overlap, law.recoverySpeed * clock.dt);
      rows[at + Row.stiffness] = law.stiffness * values[plane * STRIDE + Plane.share];
      rows[at + Row.gripLimit] = 0;
    }
    this.inheritFriction(rows);
    for (let plane = 0; plane < this.count; plane++) {
      if (!this.isTouching(plane)) continue;
      const at = plane * Row.stride;
      const { material, shape } = this.owners[plane] as Owner;
      let coefficient = this.isSliding ? material.dynamicFriction : material.staticFriction;
      const stiffness = GRIP_STIFFNESS * rows[at + Row.stiffness];
      this.locate(plane, pose, grip);
      if (material.frictionMap) {
        copy3(sampler.point, 0, local, 0);
        copy3(sampler.normal, 0, values, plane * STRIDE + Plane.normal);
        sampler.sampleNear(material.frictionMap, shape.triangles);
        coefficient *= sampler.value;
      }
      tangentBasis(tangentU, tangentV, normal);
      writeRow(rows, at + Row.tangentU, tangentU);
      writeRow(rows, at + Row.tangentV, tangentV);
      for (let axis = 0; axis < 3; axis++)
        carry[axis] = stiffness * carry[axis] + values[plane * STRIDE + FRICTION + axis];
      rows[at + Row.gripU] = dot3(carry, 0, tangentU, 0);
      rows[at + Row.gripV] = dot3(carry, 0, tangentV, 0);
      rows[at + Row.gripStiffness] = stiffness;
      rows[at + Row.gripLimit] = coefficient * Math.min(law.greatestLoad, values[plane * STRIDE + LOAD]);
    }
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
      const at = plane * Row.stride;
      const own = plane * STRIDE;
      const hasFriction = rows[at + Row.gripLimit] > 0;
      values[own + LOAD] = wasTouching || values[own + Plane.isSurface] > 0 ? rows[at + Row.load] : 0;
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

  /** Sets `point`, `arm`, `normal`, the point in the owner's frame, and how far the owner has just carried it. */
  private locate(plane: number, pose: Pose, grip: Pose): void {
    const owner = this.owners[plane] as Owner;
    toParent(point, 0, pose, this.values, plane * STRIDE + Plane.point);
    rotate(normal, 0, owner.pose, this.values, plane * STRIDE + Plane.normal);
    toLocal(local, 0, owner.pose, point, 0);
    toParent(carry, 0, owner.lastPose, local, 0);
    for (let axis = 0; axis < 3; axis++) {
      arm[axis] = point[axis] - grip[axis];
      carry[axis] = point[axis] - carry[axis];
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
        let squared = (100 * Math.max(0, rows[plane * Row.stride + Row.gap])) ** 2;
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

function writeRow(rows: Float64Array, at: number, direction: Float64Array): void {
  cross3(moment, arm, direction);
  copy3(rows, at, direction, 0);
  copy3(rows, at + 3, moment, 0);
}
