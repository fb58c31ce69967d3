import type { Clock } from "../math/clock.js";
import { applyTwist, createTwist } from "../math/pose.js";
import { MAX_PRESSES, type PointPresses } from "../tools/point/pointPresses.js";
import { MAX_TOOLS } from "./body.js";
import { RECOVERY_FRACTION } from "./contactPlanes.js";
import { ContactSolver } from "./contactSolver.js";
import { MAX_PLANES, type Mover } from "./mover.js";

/** The most movers that are solved together. To an island that is full, its neighbours are immovable for the tick. */
const MAX_MEMBERS = 9;
/** Under the greatest force a contact gives way by this fraction of the skin. */
const SINKING = 0.01;
/** A contact is at least this many times as stiff as the inertia behind it over one tick, so it stops it in one. */
const IMPACT_STIFFNESS = 200;
/** A body's contacts are made stiff enough for a neighbour of at most this many times its mass. */
const HEAVIEST_NEIGHBOUR = 1e4;

const step = createTwist();

/** Puts two movers, and all that they are already with, in one island if there is room. */
export function join(a: Mover, b: Mover): void {
  const { first } = a;
  const other = b.first;
  if (first === other || first.members + other.members > MAX_MEMBERS) return;
  first.members += other.members;
  let last = other;
  for (let mover: Mover | undefined = other; mover; mover = mover.next) {
    mover.first = first;
    last = mover;
  }
  last.next = first.next;
  first.next = other;
}

/** Steps movers that may touch each other in one solve, so that what one loses in momentum the other gains. */
export class IslandStepper {
  /** Those of the point tools. */
  readonly presses: PointPresses[] = [];
  private readonly solver = new ContactSolver(MAX_MEMBERS, MAX_MEMBERS * MAX_PLANES + MAX_TOOLS * MAX_PRESSES);

  step(first: Mover, clock: Clock): void {
    const { solver, presses } = this;
    solver.clear();
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      mover.rigid.assemble(solver, clock);
      mover.coupling?.assemble(solver, clock);
    }
    this.setLaws(first, clock);
    for (let mover: Mover | undefined = first; mover; mover = mover.next)
      mover.planes.assemble(solver, mover.client.pose, mover.rigid, mover.law, clock);
    for (let i = 0; i < presses.length; i++) presses[i].assemble(solver, clock);
    solver.solve();
    for (let i = 0; i < presses.length; i++) presses[i].record(solver);
    const isKnown = this.move(first);
    solver.rebound();
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      if (isKnown) mover.rigid.keepVelocity(solver, clock);
      mover.rigid.block = -1;
    }
  }

  private setLaws(first: Mover, clock: Clock): void {
    const { presses } = this;
    const perSquare = 1 / (clock.dt * clock.dt);
    let load = 0;
    let heaviest = 0;
    let negligible = Number.POSITIVE_INFINITY;
    for (let i = 0; i < presses.length; i++) if (presses[i].isInSolve) load += presses[i].greatestLoad;
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      const { skin } = mover.client;
      const softest = mover.coupling ? mover.coupling.linear.stiffness : mover.rigid.mass * perSquare;
      load += mover.load;
      heaviest = Math.max(heaviest, mover.rigid.mass);
      negligible = Math.min(negligible, 1e-12 * softest * skin * skin);
    }
    this.solver.negligibleEnergy = negligible;
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      const { mass } = mover.rigid;
      const behind = mover.coupling ? mass : Math.min(heaviest, HEAVIEST_NEIGHBOUR * mass);
      // A tool's contacts carry no more than its coupling gives, however heavy its neighbours are.
      const greatestLoad = mover.coupling ? mover.load : load;
      const steady = greatestLoad / (2 * RECOVERY_FRACTION * SINKING * mover.client.skin);
      mover.law.greatestLoad = greatestLoad;
      mover.law.stiffness = Math.max(steady, IMPACT_STIFFNESS * behind * perSquare);
    }
  }

  /**
   * Moves each by the same part of its solved step: the most that keeps every one where its contacts are known.
   * Returns false if a dynamic body has no report that it can trust, which makes the solution worthless.
   */
  private move(first: Mover): boolean {
    const { solver } = this;
    let fraction = 1;
    let isKnown = true;
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      const { rigid, client, forecast } = mover;
      mover.planes.record(solver);
      for (let i = 0; i < 6; i++) step[i] = i >= 3 && client.isBall ? 0 : solver.twist[6 * rigid.block + i];
      forecast.region.limit(step, client.pose, rigid.pose);
      fraction = Math.min(fraction, forecast.region.allowed);
      isKnown &&= forecast.region.isOpen || mover.coupling !== undefined;
    }
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      const { rigid } = mover;
      for (let i = 0; i < 6; i++) step[i] = fraction * solver.twist[6 * rigid.block + i];
      applyTwist(rigid.pose, rigid.pose, step);
      mover.placeFrame();
    }
    return isKnown;
  }
}
