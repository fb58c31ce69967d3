import { gridFor, type Point, type Surface, smoothStep, tube } from "./surface.js";

const LENGTH = 0.2;
/** The bowl is this fraction of the length. */
const BOWL = 0.32;
const BOWL_HALF_WIDTH = 0.021;
const BOWL_DEPTH = 0.009;
const BEADS = 22;

/** A spoon 20 cm long with a beaded handle, centred on the origin. Its bowl is towards +Z and opens towards +Y. */
export function spoon(triangles: number): Surface {
  return tube(...gridFor(triangles, 4), (along, around): Point => {
    // Rings crowd towards the ends, where the outline turns fastest.
    const t = (1 - Math.cos(Math.PI * along)) / 2;
    const angle = 2 * Math.PI * around;
    const inBowl = Math.sqrt(Math.max(0, 1 - ((t - 1 + BOWL / 2) / (BOWL / 2)) ** 2));
    const ends = Math.sqrt(Math.max(0, 1 - Math.max(0, 1 - t / 0.04) ** 2) * Math.min(1, (1 - t) / 0.02));
    const handle = (0.0035 + 0.005 * smoothStep(0.6, 0.05, t)) * ends * smoothStep(0.85, 0.75, t);
    const halfWidth = (handle ** 4 + (BOWL_HALF_WIDTH * inBowl) ** 4) ** 0.25;
    const beads =
      0.0007 * smoothStep(0.03, 0.08, t) * smoothStep(0.62, 0.55, t) * Math.cos((2 * Math.PI * BEADS * t) / 0.6);
    const halfThickness = (0.0012 + 0.0012 * smoothStep(0.75, 0.6, t) + beads) * ends;
    const hollow = BOWL_DEPTH * inBowl ** 2 * smoothStep(1 - BOWL, 1 - 0.7 * BOWL, t) * Math.sin(angle) ** 2;
    const arch = 0.008 * smoothStep(0.72, 0.45, t);
    return [halfWidth * Math.cos(angle), arch - hollow + halfThickness * Math.sin(angle), LENGTH * (t - 0.5)];
  });
}
