import type { Clock } from "../math/clock.js";
import { createPose, createTwist, MATRIX, rotate } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { cross3, vec3 } from "../math/vector.js";
import type { ContactSolver } from "./contactSolver.js";

/** A rigid body's inertia, in the frame of its pose. */
export interface Inertia {
  readonly mass: number;
  readonly centreOfMass: Float64Array;
  /** Row-major 3x3, about the centre of mass. */
  readonly tensor: Float64Array;
}

const swing = vec3();

/** A rigid body that is stepped implicitly, with the motion of its pose as the six unknowns. */
export class RigidBody {
  readonly pose = createPose();
  /** That of the pose's origin, and the angular velocity. */
  readonly velocity = createTwist();
  /** A steady force at the centre of mass. */
  readonly weight = vec3();
  /** The inertia's at first. The tensor grows and shrinks with it. */
  mass = UNSET;
  /** Its place among the bodies of the solve in progress, or -1. */
  block = -1;
  private readonly centreVelocity = vec3();
  /** From the pose's origin to the centre of mass. */
  private readonly arm = vec3();

  constructor(readonly inertia: Inertia) {
    this.mass = inertia.mass;
  }

  halt(): void {
    for (let axis = 0; axis < 3; axis++) this.velocity[axis] = this.velocity[3 + axis] = this.centreVelocity[axis] = 0;
  }

  /** Takes on the velocity that was solved for. */
  keepVelocity({ twist }: ContactSolver, clock: Clock): void {
    for (let i = 0; i < 6; i++) this.velocity[i] = twist[6 * this.block + i] / clock.dt;
    this.followVelocity();
  }

  /** Call it after writing to `velocity`. */
  followVelocity(): void {
    const { velocity } = this;
    for (let axis = 0; axis < 3; axis++) swing[axis] = velocity[3 + axis];
    cross3(swing, swing, this.arm);
    for (let axis = 0; axis < 3; axis++) this.centreVelocity[axis] = velocity[axis] + swing[axis];
  }

  /**
   * Joins the solver, and writes the equations of its free flight and their solution. The gyroscopic torque is
   * left out: it is too small to feel, and can only add energy to the step.
   */
  assemble(solver: ContactSolver, clock: Clock): void {
    const { arm, pose, velocity } = this;
    const { tensor } = this.inertia;
    const { wrench, twist } = solver;
    this.block = solver.addBody();
    const matrix = solver.matrices[this.block];
    const first = 6 * this.block;
    const mass = this.mass / (clock.dt * clock.dt);
    const tensorScale = mass / this.inertia.mass;
    rotate(arm, 0, pose, this.inertia.centreOfMass, 0);
    const armSquared = arm[0] * arm[0] + arm[1] * arm[1] + arm[2] * arm[2];
    matrix.fill(0);
    for (let axis = 0; axis < 3; axis++)
      wrench[first + axis] = swing[axis] = mass * this.centreVelocity[axis] * clock.dt + this.weight[axis];
    cross3(swing, arm, swing);
    for (let row = 0; row < 3; row++) {
      const at = MATRIX + 3 * row;
      const x = pose[at] * tensor[0] + pose[at + 1] * tensor[3] + pose[at + 2] * tensor[6];
      const y = pose[at] * tensor[1] + pose[at + 1] * tensor[4] + pose[at + 2] * tensor[7];
      const z = pose[at] * tensor[2] + pose[at + 1] * tensor[5] + pose[at + 2] * tensor[8];
      let torque = swing[row];
      for (let column = 0; column < 3; column++) {
        const other = MATRIX + 3 * column;
        const moment = (x * pose[other] + y * pose[other + 1] + z * pose[other + 2]) * tensorScale;
        torque += moment * velocity[3 + column] * clock.dt;
        matrix[6 * (3 + row) + 3 + column] =
          moment + mass * ((row === column ? armSquared : 0) - arm[row] * arm[column]);
      }
      wrench[first + 3 + row] = torque;
      matrix[7 * row] = mass;
      const next = (row + 1) % 3;
      const lever = mass * arm[(row + 2) % 3];
      matrix[6 * row + 3 + next] = matrix[6 * (3 + next) + row] = lever;
      matrix[6 * next + 3 + row] = matrix[6 * (3 + row) + next] = -lever;
    }
    for (let i = 0; i < 6; i++) twist[first + i] = solver.coasting[first + i] = velocity[i] * clock.dt;
  }
}

/** The tensor `R · tensor · Rᵀ` times a factor, for the rotation R of a pose. */
export function turnedTensor(pose: Float64Array, tensor: ArrayLike<number>, factor: number): Float64Array {
  return new Float64Array(9).map((_, entry) => {
    let sum = 0;
    for (let term = 0; term < 9; term++) {
      const left = pose[MATRIX + 3 * Math.floor(entry / 3) + Math.floor(term / 3)];
      sum += left * tensor[term] * pose[MATRIX + 3 * (entry % 3) + (term % 3)];
    }
    return factor * sum;
  });
}
