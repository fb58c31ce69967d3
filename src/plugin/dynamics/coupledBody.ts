import type { Clock } from "../math/clock.js";
import {
  applyTwist,
  copyPose,
  createPose,
  createTwist,
  MATRIX,
  type Pose,
  rotate,
  rotationBetween,
  type Twist,
  twistBetween,
} from "../math/pose.js";
import { cross3, vec3 } from "../math/vector.js";
import type { ContactSolver } from "./contactSolver.js";
import type { Spring } from "./spring.js";

/** A rigid body's inertia, in the frame of its grip. */
export interface Inertia {
  readonly mass: number;
  readonly centreOfMass: Float64Array;
  /** Row-major 3x3, about the centre of mass. */
  readonly tensor: Float64Array;
}

const deviceStep = createTwist();
const swing = vec3();

/**
 * A rigid body held to a device by springs and dampers (virtual coupling; Colgate, Stanley and Brown 1995).
 * It is stepped implicitly, with the motion of its grip as the six unknowns. The dampers act on the body only:
 * sent to the hand, they would turn each encoder step into a kick.
 */
export class CoupledBody {
  /** Of the grip. */
  readonly pose = createPose();
  /** The grip's velocity and the angular velocity. */
  readonly velocity = createTwist();
  /** A steady force at the centre of mass. */
  readonly weight = vec3();
  private readonly centreVelocity = vec3();
  /** From the grip to the centre of mass. */
  private readonly arm = vec3();
  private readonly lastDevice = createPose();
  /** No axis through the grip has a larger moment of inertia. */
  private readonly largestMoment: number;

  constructor(
    readonly inertia: Inertia,
    readonly linear: Spring,
    readonly angular: Spring,
  ) {
    const { mass, centreOfMass: centre, tensor } = inertia;
    this.largestMoment =
      (tensor[0] + tensor[4] + tensor[8]) / 2 + mass * (centre[0] ** 2 + centre[1] ** 2 + centre[2] ** 2);
  }

  /** Puts the body at rest, with its grip and the device at `pose`. */
  place(pose: Pose): void {
    copyPose(this.pose, pose);
    copyPose(this.lastDevice, pose);
    this.halt();
  }

  halt(): void {
    for (let axis = 0; axis < 3; axis++) this.velocity[axis] = this.velocity[3 + axis] = this.centreVelocity[axis] = 0;
  }

  /** Sets the stretch of both springs, from the grip to the device. */
  stretchTo(device: Pose): void {
    const { linear, angular, pose } = this;
    for (let axis = 0; axis < 3; axis++) linear.stretch[axis] = device[axis] - pose[axis];
    rotationBetween(angular.stretch, 0, pose, device);
  }

  /** Writes the contact-free equations of this tick, and a guess at their solution, to the solver. */
  assemble(solver: ContactSolver, device: Pose, clock: Clock): void {
    const { matrix, wrench } = solver;
    const { linear, angular, arm, velocity } = this;
    const { mass } = this.inertia;
    const { dt } = clock;
    rotate(arm, 0, this.pose, this.inertia.centreOfMass, 0);
    this.assembleInertia(solver, clock);

    this.stretchTo(device);
    linear.evaluate();
    angular.evaluate();
    // A saturated spring has no slope to stop a light body at the device, so it is lent enough.
    linear.tangent = Math.max(linear.tangent, linear.secant - mass / (dt * dt));
    angular.tangent = Math.max(angular.tangent, angular.secant - this.largestMoment / (dt * dt));
    linear.addStiffness(matrix, 0, false);
    angular.addStiffness(matrix, 3, true);

    twistBetween(deviceStep, this.lastDevice, device);
    copyPose(this.lastDevice, device);
    const linearDamping = (2 * Math.sqrt(linear.stiffness * mass)) / dt;
    const angularDamping = (2 * Math.sqrt(angular.stiffness * this.largestMoment)) / dt;
    for (let axis = 0; axis < 3; axis++) {
      matrix[7 * axis] += linearDamping;
      matrix[7 * (3 + axis)] += angularDamping;
      wrench[axis] += linear.force[axis] + linearDamping * deviceStep[axis];
      wrench[3 + axis] += angular.force[axis] + angularDamping * deviceStep[3 + axis];
    }
    for (let i = 0; i < 6; i++) solver.twist[i] = velocity[i] * dt;
  }

  /** Takes on the velocity of the solved step, but moves only by `allowed`, which may be a part of it. */
  advance(solved: Twist, allowed: Twist, clock: Clock): void {
    const { velocity } = this;
    for (let i = 0; i < 6; i++) velocity[i] = solved[i] / clock.dt;
    for (let axis = 0; axis < 3; axis++) swing[axis] = velocity[3 + axis];
    cross3(swing, swing, this.arm);
    for (let axis = 0; axis < 3; axis++) this.centreVelocity[axis] = velocity[axis] + swing[axis];
    applyTwist(this.pose, this.pose, allowed);
  }

  /** The gyroscopic torque is left out: it is too small to feel, and can only add energy to the step. */
  private assembleInertia({ matrix, wrench }: ContactSolver, clock: Clock): void {
    const { arm, pose, velocity } = this;
    const { tensor } = this.inertia;
    const perSquare = 1 / (clock.dt * clock.dt);
    const mass = this.inertia.mass * perSquare;
    const armSquared = arm[0] * arm[0] + arm[1] * arm[1] + arm[2] * arm[2];
    matrix.fill(0);
    for (let axis = 0; axis < 3; axis++)
      wrench[axis] = swing[axis] = mass * this.centreVelocity[axis] * clock.dt + this.weight[axis];
    cross3(swing, arm, swing);
    for (let row = 0; row < 3; row++) {
      const at = MATRIX + 3 * row;
      const x = pose[at] * tensor[0] + pose[at + 1] * tensor[3] + pose[at + 2] * tensor[6];
      const y = pose[at] * tensor[1] + pose[at + 1] * tensor[4] + pose[at + 2] * tensor[7];
      const z = pose[at] * tensor[2] + pose[at + 1] * tensor[5] + pose[at + 2] * tensor[8];
      let torque = swing[row];
      for (let column = 0; column < 3; column++) {
        const other = MATRIX + 3 * column;
        const moment = (x * pose[other] + y * pose[other + 1] + z * pose[other + 2]) * perSquare;
        torque += moment * velocity[3 + column] * clock.dt;
        matrix[6 * (3 + row) + 3 + column] =
          moment + mass * ((row === column ? armSquared : 0) - arm[row] * arm[column]);
      }
      wrench[3 + row] = torque;
      matrix[7 * row] = mass;
      const next = (row + 1) % 3;
      const lever = mass * arm[(row + 2) % 3];
      matrix[6 * row + 3 + next] = matrix[6 * (3 + next) + row] = lever;
      matrix[6 * next + 3 + row] = matrix[6 * (3 + row) + next] = -lever;
    }
  }
}
