import { MAX_TOOLS } from "../collision/contactRecords.js";
import type { Clock } from "../math/clock.js";
import { applyTwist, createTwist } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import type { WedgeSearch } from "./contactPlanes.js";
import { RECOVERY_FRACTION } from "./contactPlanes.js";
import type { ContactSolver } from "./contactSolver.js";
import { MAX_PLANES, type Mover } from "./mover.js";
import { createSolver } from "./simdSolver.js";

/** The most movers that are solved together. To an island that is full, its neighbours are immovable for the tick. */
export const MAX_MEMBERS = 9;
/** Under the greatest force a contact gives way by this fraction of the skin. */
const SINKING = 0.01;
/** A contact is at least this many times as stiff as the inertia behind it over one tick, so it stops it in one. */
const IMPACT_STIFFNESS = 200;
/** A body's contacts are made stiff enough for a neighbour of at most this many times its mass. */
const HEAVIEST_NEIGHBOUR = 1e4;

/** The most solves that a wedge is given. They end when the excess load is this fraction of the first. */
const [WEDGE_SOLVES, WEDGE_ACCURACY] = [4, 0.005];
/** The first share of its frictionless loads that friction answers to. The true share is about its angle in radians. */
const FIRST_WEDGE_SHARE = 0.005;
/** The most rows that one `RowSource` adds. */
const MAX_SOURCE_ROWS = 8;

const step = createTwist();
/** It keeps nothing from one step to the next, so all of a thread's worlds use one. */
let sharedSolver: ContactSolver | undefined;

/** Something without a mass of its own that pushes on movers, as a point tool does. */
export interface RowSource {
  /** The most force that it can bring, and whether any body that it pushes is in the solve in progress. */
  readonly greatestLoad: number;
  readonly isInSolve: boolean;
  assemble(solver: ContactSolver, clock: Clock): void;
  record(solver: ContactSolver): void;
}

/** Steps movers that may touch each other in one solve, so that what one loses in momentum the other gains. */
export class IslandStepper {
  readonly sources: RowSource[] = [];
  private readonly wedge: WedgeSearch = { share: UNSET, excess: UNSET };
  private readonly solver: ContactSolver;

  constructor() {
    sharedSolver ??= createSolver(MAX_MEMBERS, MAX_MEMBERS * MAX_PLANES + MAX_TOOLS * MAX_SOURCE_ROWS);
    this.solver = sharedSolver;
  }

  step(first: Mover, clock: Clock): void {
    const { solver, sources } = this;
    solver.clear();
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      mover.rigid.assemble(solver, clock);
      for (let coupling = mover.coupling; coupling; coupling = coupling.next) coupling.assemble(solver, clock);
    }
    this.setLaws(first, clock);
    for (let mover: Mover | undefined = first; mover; mover = mover.next)
      mover.planes.assemble(solver, mover.client.frame.pose, mover.rigid, mover.law, clock);
    for (let i = 0; i < sources.length; i++) sources[i].assemble(solver, clock);
    solver.solve();
    this.solveWedges(first);
    for (let i = 0; i < sources.length; i++) sources[i].record(solver);
    const isKnown = this.move(first);
    solver.rebound();
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      if (isKnown) mover.rigid.keepVelocity(solver, clock);
      mover.rigid.block = -1;
      mover.isGathered = false;
    }
  }

  /**
   * Finds the friction that is limited by the loads which it leaves. While a wedge slides, its loads fall in a straight
   * line as its friction grows, so the secant method gets there in a step or two.
   */
  private solveWedges(first: Mover): void {
    const { solver, wedge } = this;
    let isWedged = false;
    wedge.share = wedge.excess = 0;
    for (let mover: Mover | undefined = first; mover; mover = mover.next)
      if (mover.planes.findWedge(solver, mover.client.frame.pose, mover.rigid, mover.law)) isWedged = true;
    let lastShare = 0;
    let lastExcess = 0;
    let enough = 0;
    for (let i = 0; isWedged && i <= WEDGE_SOLVES; i++) {
      wedge.excess = 0;
      for (let mover: Mover | undefined = first; mover; mover = mover.next)
        mover.planes.setFrictionShare(solver, wedge);
      if (i > 0) solver.solve();
      for (let mover: Mover | undefined = first; mover; mover = mover.next) mover.planes.addWedgeLoads(solver, wedge);
      if (i === 0) enough = WEDGE_ACCURACY * wedge.excess;
      if (wedge.excess <= enough) return;
      const slope =
        i === 0 ? -wedge.excess / FIRST_WEDGE_SHARE : (wedge.excess - lastExcess) / (wedge.share - lastShare);
      lastShare = wedge.share;
      lastExcess = wedge.excess;
      wedge.share = slope < 0 ? Math.min(1, wedge.share - wedge.excess / slope) : 1;
    }
  }

  private setLaws(first: Mover, clock: Clock): void {
    const { sources } = this;
    const perSquare = 1 / (clock.dt * clock.dt);
    let load = 0;
    let heaviest = 0;
    let negligible = Number.POSITIVE_INFINITY;
    for (let i = 0; i < sources.length; i++) if (sources[i].isInSolve) load += sources[i].greatestLoad;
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
      for (let i = 0; i < 6; i++) step[i] = (i < 3 ? 1 : client.frame.turning) * solver.twist[6 * rigid.block + i];
      forecast.region.limit(step, client.frame.pose, rigid.pose);
      fraction = Math.min(fraction, forecast.region.allowed);
      isKnown &&= forecast.region.isOpen || mover.coupling !== undefined;
    }
    for (let mover: Mover | undefined = first; mover; mover = mover.next) {
      const { rigid } = mover;
      for (let i = 0; i < 6; i++) step[i] = fraction * solver.twist[6 * rigid.block + i];
      applyTwist(rigid.pose, rigid.pose, step);
      mover.client.frame.follow(rigid.pose);
    }
    return isKnown;
  }
}
