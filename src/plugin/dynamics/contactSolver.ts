import { solveSymmetric } from "../math/solvers.js";
import { UNSET } from "../math/unset.js";
import type { RigidBody } from "./rigidBody.js";

/**
 * One contact. Each of the three directions has a row: how far the contact opens along it for each twist of the
 * first body, and then of the second if there is one.
 */
export const Row = {
  normal: 0,
  tangentU: 12,
  tangentV: 24,
  /** The gap if the bodies do not move. */
  gap: 36,
  stiffness: 37,
  /** The friction force along each tangent if the bodies do not move and nothing slips. */
  stickU: 38,
  stickV: 39,
  frictionStiffness: 40,
  /** The most that friction can give. */
  frictionLimit: 41,
  /** How far a surface that is not solved for has come along the normal in this tick. */
  carried: 42,
  /** It bounces if it was closing by more than `leastImpact` a tick. */
  restitution: 43,
  leastImpact: 44,
  /** Results: the force along the normal and each tangent. */
  load: 45,
  frictionU: 46,
  frictionV: 47,
  /** 1 if the contact slips. */
  slips: 48,
  /** The most force with which the normal row pulls, and pushes. A contact never pulls, and pushes without limit. */
  greatestPull: 49,
  greatestPush: 50,
  stride: 51,
} as const;

const ROW = Row.tangentU;
const NEWTON_ITERATIONS = 16;
const SEARCH_ITERATIONS = 16;
/** A line search ends when it has cut the slope to this fraction. */
const SEARCH_ACCURACY = 1e-3;
/** For each contact: the gap, the two unlimited friction forces, then the rates of all three along the direction. */
const STATE = 6;

/**
 * One backward Euler step of a few bodies, with contact and friction. It finds the twists x that minimise
 * `x·Ax/2 - b·x` plus the energies of springs whose force is limited each way, such as contacts, and of friction
 * springs that slip at their limit.
 * That sum is convex, so Newton's method with a line search gets there from anywhere, in a bounded number of steps.
 * `solve` here is the reference for assembly/solverKernel.ts, and runs where WebAssembly cannot. Change the two together.
 */
export class ContactSolver {
  /** The diagonal blocks of A, one for each body, row-major. */
  readonly matrices: Float64Array[];
  /** b. */
  readonly wrench: Float64Array;
  /** A guess at x, then the result; and the twists that the bodies' velocities alone would give. */
  readonly twist: Float64Array;
  readonly coasting: Float64Array;
  readonly rows: Float64Array;
  /** Unknowns and contacts. */
  size = 0;
  count = 0;
  /** The search ends when it could gain less energy than this. */
  negligibleEnergy = 1e-18;
  /** Minus the gradient of the energy at `twist`, and its Hessian's lower triangle. Set by `linearise`. */
  readonly residual: Float64Array;
  readonly hessian: Float64Array;
  /** For each contact: how long its rows are, and the unknown that each entry is for. */
  protected readonly widths: Int32Array;
  protected readonly columns: Int32Array;
  protected readonly direction: Float64Array;
  protected readonly state: Float64Array;
  private readonly across = new Float64Array(ROW);
  private weight = UNSET;
  private step = UNSET;
  private slope = UNSET;
  private curvature = UNSET;

  /** A subclass can put the arrays in memory of its own. */
  constructor(bodies: number, contacts: number, allocate = (length: number): Float64Array => new Float64Array(length)) {
    const integers = (length: number): Int32Array => {
      const { buffer, byteOffset } = allocate(Math.ceil(length / 2));
      return new Int32Array(buffer, byteOffset, length);
    };
    this.matrices = Array.from({ length: bodies }, () => allocate(36));
    this.wrench = allocate(6 * bodies);
    this.twist = allocate(6 * bodies);
    this.coasting = allocate(6 * bodies);
    this.residual = allocate(6 * bodies);
    this.direction = allocate(6 * bodies);
    this.hessian = allocate(36 * bodies * bodies);
    this.rows = allocate(contacts * Row.stride);
    this.state = allocate(contacts * STATE);
    this.widths = integers(contacts);
    this.columns = integers(contacts * ROW);
  }

  /** No more than this is allocated. */
  static doublesFor(bodies: number, contacts: number): number {
    return 36 * bodies * (bodies + 2) + contacts * (Row.stride + STATE + ROW);
  }

  clear(): void {
    this.size = this.count = 0;
  }

  /** Returns the number of its block. */
  addBody(): number {
    this.size += 6;
    return ((this.size / 6) | 0) - 1;
  }

  /** Returns its number. It only pushes, has no friction and does not bounce, until its fields say so. */
  addContact(first: RigidBody, second: RigidBody | undefined): number {
    const contact = this.count++;
    const at = contact * Row.stride;
    this.widths[contact] = second ? ROW : 6;
    for (let i = 0; i < 6; i++) {
      this.columns[contact * ROW + i] = 6 * first.block + i;
      if (second) this.columns[contact * ROW + 6 + i] = 6 * second.block + i;
    }
    this.rows[at + Row.frictionLimit] =
      this.rows[at + Row.restitution] =
      this.rows[at + Row.carried] =
      this.rows[at + Row.greatestPull] =
        0;
    this.rows[at + Row.greatestPush] = this.rows[at + Row.leastImpact] = Number.POSITIVE_INFINITY;
    return contact;
  }

  /** Writes the row for one body's turn about an axis. */
  writeTurnRow(at: number, axis: Float64Array): void {
    for (let i = 0; i < 3; i++) {
      this.rows[at + i] = 0;
      this.rows[at + 3 + i] = axis[i];
    }
  }

  /** Writes the row for the first body's motion at `point`, along `direction`, less the second's. */
  writeRow(at: number, point: Float64Array, direction: Float64Array, first: RigidBody, second?: RigidBody): void {
    const { rows } = this;
    for (let side = 0; side < (second ? 2 : 1); side++) {
      const { pose } = side === 0 ? first : (second as RigidBody);
      const sign = 1 - 2 * side;
      for (let axis = 0; axis < 3; axis++) {
        const next = (axis + 1) % 3;
        const last = (axis + 2) % 3;
        const moment = (point[next] - pose[next]) * direction[last] - (point[last] - pose[last]) * direction[next];
        rows[at + 6 * side + axis] = sign * direction[axis];
        rows[at + 6 * side + 3 + axis] = sign * moment;
      }
    }
  }

  solve(): void {
    const { residual, direction, twist, size } = this;
    for (let iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
      this.linearise();
      for (let i = 0; i < size; i++) direction[i] = residual[i];
      if (!solveSymmetric(this.hessian, direction, size)) return;
      let gain = 0;
      for (let i = 0; i < size; i++) gain += residual[i] * direction[i];
      if (!(gain > this.negligibleEnergy)) return;
      this.slope = -gain;
      this.step = 1;
      if (this.count > 0) this.searchLine();
      for (let i = 0; i < size; i++) twist[i] += this.step * direction[i];
      if (this.count === 0) return;
    }
    this.linearise();
  }

  /**
   * If the solved step has an impact that bounces, solves again for the velocities that follow it (Newton's law of
   * restitution). The bodies should move by the first solution, and go on at the second.
   */
  rebound(): void {
    const { rows, coasting, columns } = this;
    let bounces = false;
    for (let contact = 0; contact < this.count; contact++) {
      const at = contact * Row.stride;
      // A soft spring, which no impact is fast enough for, stays as compressed as it is.
      if (rows[at + Row.load] === 0 || rows[at + Row.leastImpact] === Number.POSITIVE_INFINITY) continue;
      let closing = rows[at + Row.carried];
      for (let i = 0; i < this.widths[contact]; i++) closing -= rows[at + i] * coasting[columns[contact * ROW + i]];
      const opening = closing > rows[at + Row.leastImpact] ? rows[at + Row.restitution] * closing : 0;
      rows[at + Row.gap] = -rows[at + Row.carried] - opening;
      if (opening > 0) bounces = true;
    }
    if (bounces) this.solve();
  }

  /** Finds the contact forces at `twist`, and the energy's derivatives there. */
  linearise(): void {
    const { hessian, residual, twist, size } = this;
    for (let first = 0, block = 0; first < size; first += 6, block++) {
      const matrix = this.matrices[block];
      for (let i = 0; i < 6; i++) {
        const row = (first + i) * size;
        let sum = this.wrench[first + i];
        for (let j = 0; j < first; j++) hessian[row + j] = 0;
        for (let j = 0; j < 6; j++) {
          sum -= matrix[6 * i + j] * twist[first + j];
          hessian[row + first + j] = matrix[6 * i + j];
        }
        residual[first + i] = sum;
      }
    }
    for (let contact = 0; contact < this.count; contact++) {
      this.addPush(contact);
      if (this.rows[contact * Row.stride + Row.frictionLimit] !== 0) this.addFriction(contact);
    }
  }

  private addPush(contact: number): void {
    const { rows, columns, twist, residual } = this;
    const at = contact * Row.stride;
    const own = contact * ROW;
    const width = this.widths[contact];
    let gap = rows[at + Row.gap];
    for (let i = 0; i < width; i++) gap += rows[at + i] * twist[columns[own + i]];
    this.state[contact * STATE] = gap;
    const unlimited = -gap * rows[at + Row.stiffness];
    const pull = rows[at + Row.greatestPull];
    const push = rows[at + Row.greatestPush];
    const load = unlimited > -pull ? Math.min(unlimited, push) : 0 - pull;
    rows[at + Row.load] = load;
    if (load === 0 && pull === 0) return;
    for (let i = 0; i < width; i++) residual[columns[own + i]] += load * rows[at + i];
    if (load !== unlimited) return;
    this.weight = rows[at + Row.stiffness];
    this.addOuterProduct(rows, at, contact);
  }

  private addFriction(contact: number): void {
    const { rows, columns, twist, residual, across } = this;
    const at = contact * Row.stride;
    const own = contact * ROW;
    const width = this.widths[contact];
    const limit = rows[at + Row.frictionLimit];
    const stiffness = rows[at + Row.frictionStiffness];
    let u = rows[at + Row.stickU];
    let v = rows[at + Row.stickV];
    for (let i = 0; i < width; i++) {
      u -= stiffness * rows[at + Row.tangentU + i] * twist[columns[own + i]];
      v -= stiffness * rows[at + Row.tangentV + i] * twist[columns[own + i]];
    }
    this.state[contact * STATE + 1] = u;
    this.state[contact * STATE + 2] = v;
    const size = Math.sqrt(u * u + v * v);
    const held = size > limit ? limit / size : 1;
    rows[at + Row.frictionU] = held * u;
    rows[at + Row.frictionV] = held * v;
    rows[at + Row.slips] = held < 1 ? 1 : 0;
    for (let i = 0; i < width; i++)
      residual[columns[own + i]] += held * (u * rows[at + Row.tangentU + i] + v * rows[at + Row.tangentV + i]);
    this.weight = stiffness * held;
    if (held < 1) {
      for (let i = 0; i < width; i++)
        across[i] = (u * rows[at + Row.tangentV + i] - v * rows[at + Row.tangentU + i]) / size;
      this.addOuterProduct(across, 0, contact);
    } else {
      this.addOuterProduct(rows, at + Row.tangentU, contact);
      this.addOuterProduct(rows, at + Row.tangentV, contact);
    }
  }

  private addOuterProduct(vector: Float64Array, at: number, contact: number): void {
    const { hessian, columns, size } = this;
    const first = columns[contact * ROW];
    this.addSquare(vector, at, first * (size + 1));
    if (this.widths[contact] < ROW) return;
    const second = columns[contact * ROW + 6];
    this.addSquare(vector, at + 6, second * (size + 1));
    for (let i = 0; i < 6; i++) {
      for (let j = 0; j < 6; j++) {
        const entry = first < second ? (second + j) * size + first + i : (first + i) * size + second + j;
        hessian[entry] += this.weight * vector[at + i] * vector[at + 6 + j];
      }
    }
  }

  /** One body's block, whose first entry is at `row`. It is the inner loop of the tick, so it is written out. */
  private addSquare(vector: Float64Array, at: number, row: number): void {
    const { hessian, size, weight } = this;
    const a = vector[at];
    const b = vector[at + 1];
    const c = vector[at + 2];
    const d = vector[at + 3];
    const e = vector[at + 4];
    const f = vector[at + 5];
    for (let i = 0; i < 6; i++, row += size) {
      const scaled = weight * vector[at + i];
      hessian[row] += scaled * a;
      if (i >= 1) hessian[row + 1] += scaled * b;
      if (i >= 2) hessian[row + 2] += scaled * c;
      if (i >= 3) hessian[row + 3] += scaled * d;
      if (i >= 4) hessian[row + 4] += scaled * e;
      if (i >= 5) hessian[row + 5] += scaled * f;
    }
  }

  /** Sets `step` to where the energy is least along `direction`, by Newton's method kept within a bracket. */
  private searchLine(): void {
    const { direction, rows, state, columns } = this;
    const enough = -SEARCH_ACCURACY * this.slope;
    let freeSlope = 0;
    let freeCurvature = 0;
    for (let first = 0, block = 0; first < this.size; first += 6, block++) {
      const matrix = this.matrices[block];
      for (let i = 0; i < 6; i++) {
        let sum = 0;
        for (let j = 0; j < 6; j++) sum += matrix[6 * i + j] * direction[first + j];
        freeSlope += sum * this.twist[first + i] - this.wrench[first + i] * direction[first + i];
        freeCurvature += sum * direction[first + i];
      }
    }
    for (let contact = 0; contact < this.count; contact++) {
      const at = contact * Row.stride;
      for (let row = 0, end = rows[at + Row.frictionLimit] === 0 ? 1 : 3; row < end; row++) {
        let rate = 0;
        for (let i = 0; i < this.widths[contact]; i++)
          rate += rows[at + ROW * row + i] * direction[columns[contact * ROW + i]];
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
      const load = -(state[own] + step * state[own + 3]) * rows[at + Row.stiffness];
      if (load <= -rows[at + Row.greatestPull]) this.slope += rows[at + Row.greatestPull] * state[own + 3];
      else if (load >= rows[at + Row.greatestPush]) this.slope -= rows[at + Row.greatestPush] * state[own + 3];
      else {
        this.slope -= load * state[own + 3];
        this.curvature += rows[at + Row.stiffness] * state[own + 3] * state[own + 3];
      }
      const limit = rows[at + Row.frictionLimit];
      if (limit === 0) continue;
      const stiffness = rows[at + Row.frictionStiffness];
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
