import type { Clock } from "../math/clock.js";
import { composePoses, copyPose, createPose, createTwist, type Pose, twistBetween } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { subtract3, vec3 } from "../math/vector.js";
import type { ContactSolver } from "./contactSolver.js";
import type { RigidBody } from "./rigidBody.js";
import type { Spring } from "./spring.js";
import { Winding } from "./winding.js";

/** While two hands hold a body, each wrist keeps this fraction of its stiffness, so that they do not fight over its turn. */
const SHARED_WRIST = 0.005;
/** Seconds in which a wrist goes from one stiffness to the other. */
const WRIST_CHANGE = 0.3;

const deviceStep = createTwist();
const arm = vec3();
const offsetMatrix = new Float64Array(36);
const wrench = createTwist();

/**
 * Springs and dampers that hold a rigid body to a device (virtual coupling; Colgate, Stanley and Brown 1995).
 * The body's pose is that of its first grip. The dampers act on the body only: sent to the hand, they would turn
 * each encoder step into a kick.
 */
export class Coupling {
  /** The damping that something which the body pushes needs, where that is more than its own. */
  cushion = UNSET;
  /** That of another hand on the same body. */
  next: Coupling | undefined = undefined;
  /** Set it while any other hand holds the body. */
  isShared = false;
  /** Where its grip is, as of `stretch`. */
  readonly grip: Pose;
  private readonly wristStiffness: number;
  private readonly lastDevice = createPose();
  private readonly winding = new Winding();
  /** No axis through the grip has a larger moment of inertia. */
  private readonly largestMoment: number;

  constructor(
    readonly body: RigidBody,
    readonly linear: Spring,
    readonly angular: Spring,
    private readonly device: Pose,
    /** Its grip in the body's frame, if it is not the first. */
    private readonly offset?: Pose,
  ) {
    this.grip = offset ? createPose() : body.pose;
    this.wristStiffness = angular.stiffness;
    copyPose(this.lastDevice, device);
    const { mass, centreOfMass: centre, tensor } = body.inertia;
    this.cushion = 0;
    this.largestMoment =
      (tensor[0] + tensor[4] + tensor[8]) / 2 + mass * (centre[0] ** 2 + centre[1] ** 2 + centre[2] ** 2);
  }

  /** Puts the body at rest, with its grip at the device. */
  place(): void {
    copyPose(this.body.pose, this.device);
    copyPose(this.lastDevice, this.device);
    this.winding.reset();
    this.body.halt();
  }

  /** Sets the stretch of both springs, from the grip to the device. */
  stretch(): void {
    const { device, offset, grip: pose } = this;
    if (offset) composePoses(pose, this.body.pose, offset);
    for (let axis = 0; axis < 3; axis++) this.linear.stretch[axis] = device[axis] - pose[axis];
    this.winding.measure(this.angular.stretch, pose, device);
  }

  /** Adds its terms to those that the body has written to the solver. */
  assemble(solver: ContactSolver, clock: Clock): void {
    const { linear, angular, device } = this;
    const { mass, block } = this.body;
    const { dt } = clock;
    const matrix = this.offset ? offsetMatrix.fill(0) : solver.matrices[block];
    const change = (this.isShared ? -dt : dt) * (this.wristStiffness / WRIST_CHANGE);
    angular.stiffness = Math.max(
      SHARED_WRIST * this.wristStiffness,
      Math.min(this.wristStiffness, angular.stiffness + change),
    );
    this.stretch();
    linear.evaluate();
    angular.evaluate();
    // A saturated spring has no slope to stop a light body at the device, so it is lent enough.
    linear.tangent = Math.max(linear.tangent, linear.secant - mass / (dt * dt));
    angular.tangent = Math.max(angular.tangent, angular.secant - this.largestMoment / (dt * dt));
    linear.addStiffness(matrix, 0, false);
    angular.addStiffness(matrix, 3, true);

    twistBetween(deviceStep, this.lastDevice, device);
    copyPose(this.lastDevice, device);
    const linearDamping = Math.max(this.cushion, 2 * Math.sqrt(linear.stiffness * mass)) / dt;
    const angularDamping = (2 * Math.sqrt(angular.stiffness * this.largestMoment)) / dt;
    for (let axis = 0; axis < 3; axis++) {
      matrix[7 * axis] += linearDamping;
      matrix[7 * (3 + axis)] += angularDamping;
      wrench[axis] = linear.force[axis] + linearDamping * deviceStep[axis];
      wrench[3 + axis] = angular.force[axis] + angularDamping * deviceStep[3 + axis];
    }
    if (this.offset) this.shiftToBody(solver.matrices[block]);
    for (let i = 0; i < 6; i++) solver.wrench[6 * block + i] += wrench[i];
  }

  /** Takes the terms about the grip to the body's origin: `Jᵀ·K·J` and `Jᵀ·w`, where J gives the grip's twist from the body's. */
  private shiftToBody(out: Float64Array): void {
    subtract3(arm, this.grip, this.body.pose);
    addMoment(wrench, 0, 1);
    for (let row = 0; row < 6; row++) addMoment(offsetMatrix, 6 * row, 1);
    for (let column = 0; column < 6; column++) addMoment(offsetMatrix, column, 6);
    for (let i = 0; i < 36; i++) out[i] += offsetMatrix[i];
  }
}

/** Of six numbers, `stride` apart: adds to the last three the moment of the first three on `arm`. */
function addMoment(values: Float64Array, at: number, stride: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    values[at + (3 + axis) * stride] += arm[next] * values[at + last * stride] - arm[last] * values[at + next * stride];
  }
}
