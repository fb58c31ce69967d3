import { type Hole, type Obstacle, type Patch, rise, type Spot } from "./holes.js";

export type Lie = "green" | "rough" | "sand";

/** Metres. The cup is of regulation size. */
export const CUP = { radius: 0.054, depth: 0.09 };
export const WALL = { height: 0.055, thickness: 0.05 };
export const WATER_LEVEL = -0.11;
/** A bunker is this deep, from this far inside its edge. */
const BUNKER = { depth: 0.01, shelf: 0.12 };
/** Where an obstacle turns about, from its spot on the ground; its axis; and the ground that it keeps a club out of. */
export const OBSTACLES = {
  windmill: { pivot: [0, 0.325, 0.19], axis: [0, 0, 1], reach: 0.27 },
  spinner: { pivot: [0, 0.027, 0], axis: [0, 1, 0], reach: 0.27 },
} as const satisfies Record<Obstacle["kind"], unknown>;

/** Metres that a club's head needs round the ball. */
const CLUB_ROOM = 0.135;
/** Metres between the spots that are tried, along a line or in search of room. */
const STEP = 0.01;

/** How far inside the nearest patch's edge a spot is. Outside them all it is negative. */
export function depthIn(patches: readonly Patch[], x: number, z: number): number {
  let deepest = Number.NEGATIVE_INFINITY;
  for (const [[x0, z0], [x1, z1], radius] of patches) {
    const [dx, dz] = [x1 - x0, z1 - z0];
    const along = Math.min(1, Math.max(0, ((x - x0) * dx + (z - z0) * dz) / (dx * dx + dz * dz || 1)));
    deepest = Math.max(deepest, radius - Math.hypot(x - x0 - along * dx, z - z0 - along * dz));
  }
  return deepest;
}

export function heightAt(hole: Hole, x: number, z: number): number {
  return hole.slope(x, z) - BUNKER.depth * rise(0, BUNKER.shelf, depthIn(hole.sand, x, z));
}

export function isOnCourse(hole: Hole, x: number, z: number): boolean {
  return depthIn(hole.lanes, x, z) > 0 && depthIn(hole.water, x, z) < 0;
}

export function lieAt(hole: Hole, x: number, z: number): Lie {
  if (depthIn(hole.sand, x, z) > 0) return "sand";
  return depthIn(hole.rough, x, z) > 0 ? "rough" : "green";
}

/** The distance to the nearest wall or obstacle. */
export function roomAt({ lanes, obstacle }: Hole, x: number, z: number): number {
  const room = depthIn(lanes, x, z);
  if (!obstacle) return room;
  return Math.min(room, Math.hypot(x - obstacle.at[0], z - obstacle.at[1]) - OBSTACLES[obstacle.kind].reach);
}

/** The nearest spot with room to swing, as the rules of miniature golf allow. It is never in the water or the cup. */
export function playableSpot(hole: Hole, [x, z]: Spot): Spot {
  if (roomAt(hole, x, z) >= CLUB_ROOM) return [x, z];
  for (let distance = STEP; distance < 1; distance += STEP) {
    const ring = Array.from({ length: 48 }, (_, i): Spot => {
      const angle = (2 * Math.PI * i) / 48;
      return [x + distance * Math.cos(angle), z + distance * Math.sin(angle)];
    });
    const spot = ring.find(
      (at) =>
        roomAt(hole, ...at) >= CLUB_ROOM &&
        depthIn(hole.water, ...at) < -CUP.radius &&
        Math.hypot(at[0] - hole.cup[0], at[1] - hole.cup[1]) > 2 * CUP.radius,
    );
    if (spot) return spot;
  }
  return hole.tee;
}

/** The cup if a putt could reach it, or else the spot nearest to it on the way there. */
export function targetFrom(hole: Hole, [x, z]: Spot): Spot {
  const isInSight = ([toX, toZ]: Spot): boolean => {
    const steps = Math.ceil(Math.hypot(toX - x, toZ - z) / STEP);
    for (let i = 1; i <= steps; i++) {
      if (!isOnCourse(hole, x + ((toX - x) * i) / steps, z + ((toZ - z) * i) / steps)) return false;
    }
    return true;
  };
  return [hole.cup, ...hole.route].find(isInSight) ?? hole.cup;
}
