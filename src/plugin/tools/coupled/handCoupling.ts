import { Coupling } from "../../dynamics/coupling.js";
import type { RigidBody } from "../../dynamics/rigidBody.js";
import { Spring } from "../../dynamics/spring.js";
import type { Pose } from "../../math/pose.js";
import { distance3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";

/** A device's coupling to a rigid body, and the force that the hand feels from it. */
export class HandCoupling {
  readonly coupling: Coupling;

  /** `sphere` bounds the tool. `offset` is the grip in the rigid body's frame, for a second hand. */
  constructor(
    private readonly state: ToolState,
    rigid: RigidBody,
    sphere: Float64Array,
    offset?: Pose,
  ) {
    const { grip, scale, maxForce } = state.spec;
    // Turning the tool is as hard as pushing its farthest point.
    const lever = distance3(sphere, 0, grip, 0) + sphere[3];
    const stiffness = state.spec.stiffness / scale;
    const angular = new Spring(stiffness * lever * lever, maxForce * lever);
    this.coupling = new Coupling(rigid, new Spring(stiffness, maxForce), angular, state.device, offset);
  }

  /** Turns the coupling's stretches into the hand's: reversed, softened by the tool's hardness, and zero unless `isFelt`. */
  reverse(isFelt: boolean): void {
    const { state } = this;
    const { linear, angular } = this.coupling;
    const gain = isFelt ? -state.hardness : 0;
    const angularGain = Math.max(gain, (-state.maxAngularStiffness * state.spec.scale) / angular.stiffness);
    for (let axis = 0; axis < 3; axis++) {
      linear.stretch[axis] *= gain;
      angular.stretch[axis] *= angularGain;
    }
  }

  /** Sets the tool's force and torque from the reversed stretches. */
  output(): void {
    const { state } = this;
    const { linear, angular } = this.coupling;
    linear.evaluate();
    angular.evaluate();
    for (let axis = 0; axis < 3; axis++) {
      // Adding zero turns -0 into 0.
      state.force[axis] = linear.force[axis] + 0;
      state.torque[axis] = angular.force[axis] / state.spec.scale + 0;
    }
  }
}
