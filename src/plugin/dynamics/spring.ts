import { UNSET } from "../math/unset.js";
import { vec3 } from "../math/vector.js";

/** The force is linear up to this fraction of its limit, then bends over to meet the limit with no kink. */
const KNEE = 0.8;

/** A saturating spring in three dimensions, for a displacement or a rotation vector (Otaduy 2004, section 5.3). */
export class Spring {
  /** Set this before `evaluate`: the way from the tool to the device. */
  readonly stretch = vec3();
  /** On the tool. */
  readonly force = vec3();
  /** The length of `stretch`. */
  extension = UNSET;
  /** Force over extension: the stiffness across the stretch. */
  secant = UNSET;
  /** The slope of force against extension: the stiffness along the stretch. */
  tangent = UNSET;

  constructor(
    public stiffness: number,
    public limit: number,
  ) {}

  evaluate(): void {
    const { stretch, stiffness, limit } = this;
    const extension = Math.sqrt(stretch[0] * stretch[0] + stretch[1] * stretch[1] + stretch[2] * stretch[2]);
    const bend = Math.min(1, (stiffness * extension - KNEE * limit) / (2 * (1 - KNEE) * limit));
    this.extension = extension;
    this.tangent = bend > 0 ? stiffness * (1 - bend) : stiffness;
    this.secant = bend > 0 ? (limit * (1 - (1 - KNEE) * (1 - bend) * (1 - bend))) / extension : stiffness;
    for (let axis = 0; axis < 3; axis++) this.force[axis] = this.secant * stretch[axis];
  }

  /**
   * Adds the spring's stiffness to the 3x3 block of a 6x6 matrix that starts at row and column `at`: how the force
   * falls as the tool moves. For a rotation it is the symmetric part, which is all that stores energy.
   */
  addStiffness(matrix: Float64Array, at: number, isRotation: boolean): void {
    const { stretch, extension } = this;
    const isSlack = extension < 1e-12;
    const across = isRotation && !isSlack ? (this.secant * extension) / (2 * Math.tan(extension / 2)) : this.secant;
    const along = isSlack ? 0 : (this.tangent - across) / (extension * extension);
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 3; column++) {
        matrix[6 * (at + row) + at + column] += along * stretch[row] * stretch[column] + (row === column ? across : 0);
      }
    }
  }
}
