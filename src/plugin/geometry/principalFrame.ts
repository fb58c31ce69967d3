import { principalAxes } from "../math/solvers.js";
import { copy3, vec3 } from "../math/vector.js";
import { CENTROID, covarianceMatrix } from "./surfaceMoments.js";

const covariance = new Float64Array(9);

/** A surface's principal frame: `u` and `v` along it, and height along its least extent. */
export class PrincipalFrame {
  readonly origin = vec3();
  /** The three axes, as rows. */
  readonly axes = new Float64Array(9);

  fit(moments: Float64Array, at: number): void {
    copy3(this.origin, 0, moments, at + CENTROID);
    covarianceMatrix(covariance, moments, at);
    principalAxes(this.axes, covariance);
  }

  project(out: Float64Array, outAt: number, positions: Float64Array, at: number): void {
    const { axes, origin } = this;
    const x = positions[at] - origin[0];
    const y = positions[at + 1] - origin[1];
    const z = positions[at + 2] - origin[2];
    out[outAt] = axes[0] * x + axes[1] * y + axes[2] * z;
    out[outAt + 1] = axes[3] * x + axes[4] * y + axes[5] * z;
    out[outAt + 2] = axes[6] * x + axes[7] * y + axes[8] * z;
  }

  unproject(out: Float64Array, outAt: number, points: Float64Array, at: number): void {
    const { axes, origin } = this;
    for (let axis = 0; axis < 3; axis++) {
      out[outAt + axis] =
        origin[axis] + axes[axis] * points[at] + axes[3 + axis] * points[at + 1] + axes[6 + axis] * points[at + 2];
    }
  }
}
