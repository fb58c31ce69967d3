/**
 * Each change that makes the same readings give other forces, oldest first. A recording notes how many there had been,
 * so that `replay` can say why it differs. Add to the end only.
 */
const CHANGES = [
  "torque to a motor is now capped at the device's angular stiffness, and damped by the passivity controller",
  "torque now keeps its direction when the handle is turned by over 150° from what it holds",
  "a soft volume that is baked again with other voxels now keeps the tool on its surface",
  "at the device's greatest force, the passivity controller now keeps the damping that it has no room for until it has",

  "a point now feels the friction of a moving body as that body gives way, and its normal turns with the body",
  "friction now acts in the tick in which a wedge is loaded, and keeps that load",
  "contact, volumes, taps and effects are now summed before the force is limited",
  "a line's tip now feels the very triangles, with smooth normals, where haptic boxes gave it depths that were up to 1% of the radius off",
  "a wedge now keeps its stiffness when the number of its contacts changes",
  "a deep overlap is now left no faster than the recovery speed, however its planes are tilted",
];

export const SOLVER_REVISION = CHANGES.length;

/** Why a recording of this revision may replay with other forces. Empty if it should not. */
export function solverChangesSince(revision = 0): string[] {
  return revision > SOLVER_REVISION ? ["it was recorded by a newer release than this one"] : CHANGES.slice(revision);
}
