import type { Clock } from "../../math/clock.js";
import { UNSET } from "../../math/unset.js";
import { copy3, cross3, distance3, dot3, length3, tangentBasis, vec3 } from "../../math/vector.js";
import type { ChainMail } from "./chainMail.js";
import { LatticeSampler } from "./latticeSampler.js";
import { Palpation } from "./palpation.js";

/** Voxels between looks along a move, and the most looks in a tick. Beyond that the probe trails. */
const STRIDE = 0.4;
const MOST_LOOKS = 64;
const BISECTIONS = 8;
const MOST_SLIDES = 12;
/** Voxels. */
const DEEPEST_BURIAL = 4;
/** Even the softest tissue gives this fraction of the tool's stiffness. */
const SOFTEST = 0.01;
/** Seconds in which what is felt follows a change of stiffness, so that the hand feels no step. */
const STIFFNESS_LAG = 0.004;

/** Says where something else lies against the surface, as a table does against its base. The probe does not slide in there. */
export interface Cover {
  isOver(point: Float64Array, normal: Float64Array): boolean;
}

const next = vec3();
const rest = vec3();
const toRest = vec3();
const slip = vec3();
const wanted = vec3();
const own = vec3();
const tangents = [vec3(), vec3()];

/**
 * One tool's touch on one volume, in the lattice's coordinates. Once it touches, it holds on to a point of the material
 * and slides that over the surface. It does not look for contact afresh, so however fast it goes it cannot get through.
 */
export class VolumeProbe {
  /** Set these before `step`: where the tool wants to be, and the surface's friction. */
  readonly target = vec3();
  friction = UNSET;
  /** Where the volume lets it be. */
  readonly position = vec3();
  isTouching = false;
  readonly normal = vec3();
  /** The tool's and the body's placements when it was last put somewhere. */
  toolPlacement = 0;
  bodyPlacement = 0;
  /** A volume that appears round the tool is not felt until the tool is out. */
  private isGhost = true;
  private readonly touched = vec3();
  /** What the surface had yet to recover when it was touched. It starts from there, with no force. */
  private readonly lag = vec3();
  private stiffness = UNSET;
  private readonly sampler: LatticeSampler;
  private readonly palpation: Palpation;

  constructor(private readonly mail: ChainMail) {
    this.sampler = new LatticeSampler(mail.lattice);
    this.palpation = new Palpation(mail.lattice);
  }

  /** Puts it at the target, through anything between. */
  place(): void {
    copy3(this.position, 0, this.target, 0);
    this.isTouching = false;
    this.isGhost = this.mail.occupancy.find(this.target);
  }

  /** Goes on with a touch on the volume that this one replaces. `convert` takes a point from that lattice to this. */
  takeOver(former: VolumeProbe, convert: (out: Float64Array, point: Float64Array) => void): void {
    const { isTouching, isGhost, toolPlacement, bodyPlacement, stiffness } = former;
    Object.assign(this, { isTouching, isGhost, toolPlacement, bodyPlacement, stiffness });
    for (const name of ["target", "position", "touched"] as const) convert(this[name], former[name]);
    this.normal.set(former.normal);
    if (!isTouching) return;
    // The new surface may lie beyond the old one. If it lies short of it, the probe flies on from here.
    const { touched, normal, sampler } = this;
    for (let looks = 0; looks < MOST_LOOKS; looks++) {
      for (let axis = 0; axis < 3; axis++) next[axis] = touched[axis] + STRIDE * normal[axis];
      if (!this.mail.occupancy.find(next)) break;
      copy3(touched, 0, next, 0);
    }
    copy3(next, 0, touched, 0);
    if (sampler.project(next)) copy3(touched, 0, next, 0);
    sampler.locate(touched);
    this.isTouching = sampler.count > 0;
    if (!this.isTouching) copy3(this.position, 0, touched, 0);
  }

  step(clock: Clock, cover: Cover): void {
    if (this.isGhost) {
      this.place();
      return;
    }
    const wasTouching = this.isTouching;
    if (!wasTouching) this.fly();
    if (!this.isTouching) return;
    const kept = Math.exp(-clock.dt / this.mail.lattice.terms.recovery);
    for (let axis = 0; axis < 3; axis++) this.lag[axis] = Math.abs(this.lag[axis]) < 1e-9 ? 0 : kept * this.lag[axis];
    this.slide(cover);
    const depth = dot3(toRest, 0, this.normal, 0);
    if (depth <= 0) {
      this.isTouching = false;
      copy3(this.position, 0, rest, 0);
      this.fly(true);
      return;
    }
    this.palpation.depth = depth;
    this.palpation.measure(this.touched, this.normal);
    const following = wasTouching ? clock.dt / (clock.dt + STIFFNESS_LAG) : 1;
    this.stiffness += following * (Math.max(SOFTEST, this.palpation.stiffness) - this.stiffness);
    this.press();
  }

  /** Goes towards the target until it meets the material. If it `isLeaving`, it starts on the surface. */
  private fly(isLeaving = false): void {
    const { position, target } = this;
    const { occupancy } = this.mail;
    for (let looks = 0; looks < MOST_LOOKS; looks++) {
      const distance = distance3(position, 0, target, 0);
      const part = Math.min(1, Math.max(STRIDE, this.clearance()) / (distance + 1e-300));
      for (let axis = 0; axis < 3; axis++) next[axis] = position[axis] + part * (target[axis] - position[axis]);
      if (occupancy.find(next)) {
        // The next tick takes hold of it again, from here.
        if (!isLeaving) this.land();
        return;
      }
      copy3(position, 0, next, 0);
      if (part === 1) return;
    }
  }

  /** No voxel is nearer than this. */
  private clearance(): number {
    const { size } = this.mail.lattice;
    let outside = 0;
    for (let axis = 0; axis < 3; axis++)
      outside = Math.max(outside, -this.position[axis], this.position[axis] - size[axis]);
    return outside - this.mail.farthest;
  }

  /** Between `position` and `next`, which is inside. */
  private land(): void {
    const { position, touched, sampler, mail } = this;
    copy3(wanted, 0, mail.occupancy.material, 0);
    for (let step = 0; step < BISECTIONS; step++) {
      for (let axis = 0; axis < 3; axis++) own[axis] = (position[axis] + next[axis]) / 2;
      const isInside = mail.occupancy.find(own);
      copy3(isInside ? next : position, 0, own, 0);
      if (isInside) copy3(wanted, 0, mail.occupancy.material, 0);
    }
    if (this.findSurface()) this.takeNormal();
    else {
      // It is held where it is, and the way back will do for a normal.
      const distance = distance3(position, 0, this.target, 0) + 1e-300;
      copy3(touched, 0, wanted, 0);
      for (let axis = 0; axis < 3; axis++) this.normal[axis] = (position[axis] - this.target[axis]) / distance;
    }
    sampler.locate(touched);
    sampler.interpolate(this.lag, mail.displacements);
    sampler.interpolate(rest, mail.rests);
    for (let axis = 0; axis < 3; axis++) this.lag[axis] -= rest[axis];
    this.isTouching = true;
  }

  /** Sets `touched` to the surface near the material at `wanted`. That is deep only if a wave has closed over the probe. */
  private findSurface(): boolean {
    const { touched } = this;
    for (let attempt = -1; attempt < 6 * DEEPEST_BURIAL; attempt++) {
      copy3(touched, 0, wanted, 0);
      if (attempt >= 0) touched[attempt % 3] += (attempt % 6 < 3 ? 1 : -1) * (1 + ((attempt / 6) | 0));
      if (this.sampler.project(touched)) return true;
    }
    return false;
  }

  /** Of the surface that the sampler has just found at `touched`, as plastic dents have tilted it. */
  private takeNormal(): void {
    const { normal, sampler, touched } = this;
    const { rests } = this.mail;
    copy3(normal, 0, sampler.normal, 0);
    if (rests.length === 0) return;
    tangentBasis(tangents[0], tangents[1], normal);
    for (let side = 0; side < 2; side++) {
      const tangent = tangents[side];
      copy3(slip, 0, tangent, 0);
      for (let way = -1; way <= 1; way += 2) {
        for (let axis = 0; axis < 3; axis++) own[axis] = touched[axis] + 0.5 * way * slip[axis] - 0.25 * normal[axis];
        sampler.locate(own);
        if (sampler.count === 0) return;
        sampler.interpolate(own, rests);
        for (let axis = 0; axis < 3; axis++) tangent[axis] += way * own[axis];
      }
    }
    cross3(own, tangents[0], tangents[1]);
    const length = dot3(own, 0, normal, 0) > 0 ? length3(own) : -length3(own);
    for (let axis = 0; axis < 3 && length !== 0; axis++) normal[axis] = own[axis] / length;
  }

  /** Sets `rest` to where a point of the material would be without the tool, and `toRest` to the way there from the target. */
  private measure(material: Float64Array): void {
    this.sampler.locate(material);
    this.sampler.interpolate(rest, this.mail.rests);
    for (let axis = 0; axis < 3; axis++) {
      rest[axis] += material[axis] + this.lag[axis];
      toRest[axis] = rest[axis] - this.target[axis];
    }
  }

  /** Moves the touched point towards the target, as far as the friction cone lets it, and only while that brings it nearer. */
  private slide(cover: Cover): void {
    const { touched, normal, sampler } = this;
    let stride = 0.5;
    this.measure(touched);
    for (let slides = 0; slides < MOST_SLIDES; slides++) {
      const depth = dot3(toRest, 0, normal, 0);
      const before = length3(toRest);
      for (let axis = 0; axis < 3; axis++) slip[axis] = depth * normal[axis] - toRest[axis];
      const sideways = length3(slip);
      const length = Math.min(stride, sideways - this.friction * depth);
      if (depth <= 0 || length < 1e-4) return;
      for (let axis = 0; axis < 3; axis++) next[axis] = touched[axis] + (length * slip[axis]) / sideways;
      const isOnSurface = sampler.project(next);
      this.measure(next);
      if (isOnSurface && length3(toRest) < before && !cover.isOver(rest, sampler.normal)) {
        copy3(touched, 0, next, 0);
        this.takeNormal();
      } else stride = length / 2;
      this.measure(touched);
    }
  }

  /** The tissue and the coupling are springs in series. Where the links to the pins run out, the tissue gives no more. */
  private press(): void {
    const { sampler, mail, touched, position } = this;
    const { rests } = mail;
    for (let axis = 0; axis < 3; axis++) wanted[axis] = this.lag[axis] - (1 - this.stiffness) * toRest[axis];
    for (let i = 0; i < sampler.count; i++) {
      const cell = sampler.cells[i];
      for (let axis = 0; axis < 3; axis++)
        own[axis] = rests.length > 0 ? wanted[axis] + rests[3 * cell + axis] : wanted[axis];
      mail.push(cell, own);
    }
    sampler.interpolate(position, mail.displacements);
    for (let axis = 0; axis < 3; axis++) position[axis] += touched[axis];
  }
}
