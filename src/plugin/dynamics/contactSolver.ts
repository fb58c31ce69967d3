import { solveSymmetric6 } from "../math/solvers.js";

/** One contact. Each of the three directions has a row: how far the contact point moves along it for each twist. */
export const Row = {
  normal: 0,
  tangentU: 6,
  tangentV: 12,
  /** The gap if the tool does not move. */
  gap: 18,
  stiffness: 19,
  /** The friction force along each tangent if the tool does not move and nothing slips. */
  gripU: 20,
  gripV: 21,
  gripStiffness: 22,
  /** The most that friction can give. */
  gripLimit: 23,
  /** Results: the force along the normal and each tangent. */
  load: 24,
  frictionU: 25,
  frictionV: 26,
  /** 1 if the contact slips. */
  slips: 27,
  stride: 28,
} as const;

const NEWTON_ITERATIONS = 16;
const SEARCH_ITERATIONS = 16;
/** A line search ends when it has cut the slope to this fraction. */
const SEARCH_ACCURACY = 1e-3;
/** For each contact: the gap, the two unlimited friction forces, then the rates of all three along the direction. */
const STATE = 6;

/**
 * One backward Euler step with contact and friction. It finds the twist x that minimises
 * `x·Ax/2 - b·x` plus the energies of one-sided contact springs and of friction springs that slip at their limit.
 * That sum is convex, so Newton's method with a line search gets there from anywhere, in a bounded number of steps.
 */
export class ContactSolver {
  /** A, row-major. */
  readonly matrix = new Float64Array(36);
  /** b. */
  readonly wrench = new Float64Array(6);
  /** A guess at x, then the result. */
  readonly twist = new Float64Array(6);
  readonly rows: Float64Array;
  count = 0;
  /** The search ends when it could gain less energy than this. */
  negligibleEnergy = 1e-18;
  /** Minus the gradient of the energy at `twist`, and its Hessian's lower triangle. Set by `linearise`. */
  readonly residual = new Float64Array(6);
  readonly hessian = new Float64Array(36);
  private readonly direction = new Float64Array(6);
  private readonly state: Float64Array;
  private readonly across = new Float64Array(6);
  private weight = 0.5;
  private step = 0.5;
  private slope = 0.5;
  private curvature = 0.5;

  constructor(capacity: number) {
    this.rows = new Float64Array(capacity * Row.stride);
    this.state = new Float64Array(capacity * STATE);
  }

  solve(): void {
    const { residual, direction, twist } = this;
    for (let iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
      this.linearise();
      for (let i = 0; i < 6; i++) direction[i] = residual[i];
      if (!solveSymmetric6(this.hessian, direction)) return;
      let gain = 0;
      for (let i = 0; i < 6; i++) gain += residual[i] * direction[i];
      if (!(gain > this.negligibleEnergy)) return;
      this.slope = -gain;
      this.step = 1;
      if (this.count > 0) this.searchLine();
      for (let i = 0; i < 6; i++) twist[i] += this.step * direction[i];
      if (this.count === 0) return;
    }
    this.linearise();
  }

  /** Finds the contact forces at `twist`, and the energy's derivatives there. */
  linearise(): void {
    const { matrix, hessian, residual, twist, rows, state, across } = this;
    for (let i = 0; i < 6; i++) {
      let sum = this.wrench[i];
      for (let j = 0; j < 6; j++) {
        sum -= matrix[6 * i + j] * twist[j];
        hessian[6 * i + j] = matrix[6 * i + j];
      }
      residual[i] = sum;
    }
    for (let contact = 0; contact < this.count; contact++) {
      const at = contact * Row.stride;
      let gap = rows[at + Row.gap];
      for (let i = 0; i < 6; i++) gap += rows[at + i] * twist[i];
      state[contact * STATE] = gap;
      const load = gap < 0 ? -gap * rows[at + Row.stiffness] : 0;
      rows[at + Row.load] = load;
      if (gap < 0) {
        for (let i = 0; i < 6; i++) residual[i] += load * rows[at + i];
        this.weight = rows[at + Row.stiffness];
        this.addOuterProduct(rows, at);
      }

      const limit = rows[at + Row.gripLimit];
      if (limit === 0) continue;
      const stiffness = rows[at + Row.gripStiffness];
      let u = rows[at + Row.gripU];
      let v = rows[at + Row.gripV];
      for (let i = 0; i < 6; i++) {
        u -= stiffness * rows[at + Row.tangentU + i] * twist[i];
        v -= stiffness * rows[at + Row.tangentV + i] * twist[i];
      }
      state[contact * STATE + 1] = u;
      state[contact * STATE + 2] = v;
      const size = Math.sqrt(u * u + v * v);
      const held = size > limit ? limit / size : 1;
      rows[at + Row.frictionU] = held * u;
      rows[at + Row.frictionV] = held * v;
      rows[at + Row.slips] = held < 1 ? 1 : 0;
      for (let i = 0; i < 6; i++)
        residual[i] += held * (u * rows[at + Row.tangentU + i] + v * rows[at + Row.tangentV + i]);
      if (held < 1) {
        for (let i = 0; i < 6; i++)
          across[i] = (u * rows[at + Row.tangentV + i] - v * rows[at + Row.tangentU + i]) / size;
        this.weight = stiffness * held;
        this.addOuterProduct(across, 0);
      } else {
        this.weight = stiffness;
        this.addOuterProduct(rows, at + Row.tangentU);
        this.addOuterProduct(rows, at + Row.tangentV);
      }
    }
  }

  private addOuterProduct(vector: Float64Array, at: number): void {
    const { hessian } = this;
    for (let i = 0; i < 6; i++) {
      const scaled = this.weight * vector[at + i];
      for (let j = 0; j <= i; j++) hessian[6 * i + j] += scaled * vector[at + j];
    }
  }

  /** Sets `step` to where the energy is least along `direction`, by Newton's method kept within a bracket. */
  private searchLine(): void {
    const { matrix, direction, rows, state } = this;
    const enough = -SEARCH_ACCURACY * this.slope;
    let freeSlope = 0;
    let freeCurvature = 0;
    for (let i = 0; i < 6; i++) {
      let sum = 0;
      for (let j = 0; j < 6; j++) sum += matrix[6 * i + j] * direction[j];
      freeSlope += sum * this.twist[i] - this.wrench[i] * direction[i];
      freeCurvature += sum * direction[i];
    }
    for (let contact = 0; contact < this.count; contact++) {
      const at = contact * Row.stride;
      for (let row = 0, end = rows[at + Row.gripLimit] === 0 ? 1 : 3; row < end; row++) {
        let rate = 0;
        for (let i = 0; i < 6; i++) rate += rows[at + 6 * row + i] * direction[i];
        state[contact * STATE + 3 + row] = rate;
      }
    }
    let low = 0;
    let high = Number.POSITIVE_INFINITY;
    for (let iteration = 0; iteration < SEARCH_ITERATIONS; iteration++) {
      this.slope = freeSlope + this.step * freeCurvature;
      this.curvature = freeCurvature;
      this.addContactSlopes();
      if (Math.abs(this.slope) <= enough) return;
      if (this.slope > 0) high = this.step;
      else low = this.step;
      const next = this.step - this.slope / this.curvature;
      this.step = next > low && next < high ? next : (low + Math.min(high, 4 * this.step)) / 2;
    }
  }

  private addContactSlopes(): void {
    const { rows, state, step } = this;
    for (let contact = 0; contact < this.count; contact++) {
      const at = contact * Row.stride;
      const own = contact * STATE;
      const gap = state[own] + step * state[own + 3];
      if (gap < 0) {
        this.slope += rows[at + Row.stiffness] * gap * state[own + 3];
        this.curvature += rows[at + Row.stiffness] * state[own + 3] * state[own + 3];
      }
      const limit = rows[at + Row.gripLimit];
      if (limit === 0) continue;
      const stiffness = rows[at + Row.gripStiffness];
      const rateU = state[own + 4];
      const rateV = state[own + 5];
      const u = state[own + 1] - stiffness * step * rateU;
      const v = state[own + 2] - stiffness * step * rateV;
      const size = Math.sqrt(u * u + v * v);
      const held = size > limit ? limit / size : 1;
      const along = u * rateU + v * rateV;
      this.slope -= held * along;
      this.curvature += stiffness * held * (rateU * rateU + rateV * rateV - (held < 1 ? (along / size) ** 2 : 0));
    }
  }
}
