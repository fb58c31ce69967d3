import { gridFor, type Point, type Surface, smoothStep, tube } from "./surface.js";

const RADIUS = 0.08;
const HEIGHT = 0.085;
const WALL = 0.005;
const FLUTES = 28;
const FLUTE_DEPTH = 0.0012;
/** The parts of the profile spent on each of the two walls; the rest rounds the lip. */
const WALL_SHARE = 0.48;

/** A fluted cup, 8 cm in radius, standing on the origin with its mouth towards +Y. */
export function cup(triangles: number): Surface {
  return tube(...gridFor(triangles, 0.5), (along, around): Point => {
    const angle = 2 * Math.PI * around;
    const fromEnd = Math.min(along, 1 - along);
    const rise = Math.min(1, fromEnd / WALL_SHARE);
    // 0 on the outer wall, half a turn on the inner one.
    const lip = Math.PI * Math.min(1, Math.max(0, (along - WALL_SHARE) / (1 - 2 * WALL_SHARE)));
    const inset = (WALL / 2) * (1 - Math.cos(lip));
    const slope = (rise * Math.PI) / 2;
    const flute =
      FLUTE_DEPTH * smoothStep(0.25, 0.45, rise) * smoothStep(1, 0.88, rise) * Math.cos(FLUTES * angle + 9 * rise);
    const radius = (RADIUS - inset) * Math.sin(slope) + flute;
    const height = inset + (HEIGHT - inset) * (1 - Math.cos(slope)) ** 1.5 + (WALL / 2) * Math.sin(lip);
    return [radius * Math.cos(angle), height, -radius * Math.sin(angle)];
  });
}
