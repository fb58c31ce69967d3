import type { Clock } from "../math/clock.js";
import { copyPose, createPose, createTwist, type Pose, twistBetween } from "../math/pose.js";
import type { ContactSolver } from "./contactSolver.js";
import type { RigidBody } from "./rigidBody.js";
import type { Spring } from "./spring.js";
import { Winding } from "./winding.js";

const deviceStep = createTwist();

/**
 * Springs and dampers that hold a rigid body to a device (virtual coupling; Colgate, Stanley and Brown 1995).
 * The body's pose is that of its grip. The dampers act on the body only: sent to the hand, they would turn
 * each encoder step into a kick.
 */
export class Coupling {
  /** The damping that something which the body pushes needs, where that is more than its own. */
  cushion = 0.5;
  private readonly lastDevice = createPose();
  private readonly winding = new Winding();
  /** No axis through the grip has a larger moment of inertia. */
  private readonly largestMoment: number;

  constructor(
    readonly body: RigidBody,
    readonly linear: Spring,
    readonly angular: Spring,
    private readonly device: Pose,
  ) {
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
    const { device } = this;
    const { pose } = this.body;
    for (let axis = 0; axis < 3; axis++) this.linear.stretch[axis] = device[axis] - pose[axis];
    this.winding.measure(this.angular.stretch, pose, device);
  }

  /** Adds its terms to those that the body has written to the solver. */
  assemble(solver: ContactSolver, clock: Clock): void {
    const { linear, angular, device } = this;
    const { mass, block } = this.body;
    const { dt } = clock;
    const matrix = solver.matrices[block];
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
      solver.wrench[6 * block + axis] += linear.force[axis] + linearDamping * deviceStep[axis];
      solver.wrench[6 * block + 3 + axis] += angular.force[axis] + angularDamping * deviceStep[3 + axis];
    }
  }
}
