import type { PlanePoint } from "./outline.js";
import { CrossSection, type Detail, type Solid } from "./solid.js";

/** How far the turned profile may stray from the drawn one, in millimetres. */
const PROFILE_TOLERANCE: Record<Detail, number> = { full: 0.03, low: 0.27 };

/** Turns a profile of radii and heights about +Y. Its ends are closed by flat discs. */
export function turn(profile: readonly PlanePoint[], detail: Detail, segments: number): Solid {
  // The outline runs past the axis, where revolving clips it, so that simplifying cannot pull it off the axis.
  const outline: PlanePoint[] = [[-5, profile[0][1]], ...profile, [-5, profile[profile.length - 1][1]]];
  return new CrossSection([outline]).simplify(PROFILE_TOLERANCE[detail]).revolve(segments).rotate(-90, 0, 0);
}
