import { ball } from "../support/meshes.js";

export const RADIUS = 0.05;
/** Metres a second along the surface. */
const SPEED = 0.1;

export const STROKED_SIZES = [2000, 100_000, 1_000_000];
export const strokedBall = (triangles) => ball(RADIUS, triangles, 0.02);

/** Directions from the ball's middle, one for each tick. The path never repeats, so the triangles ahead are not in the cache. */
export function stroke(round, ticks) {
  let angle = 100 * round;
  return Array.from({ length: ticks }, () => {
    angle += SPEED / 1000 / RADIUS;
    const tilt = 0.9 * Math.sin(0.37 * angle);
    return [Math.cos(angle) * Math.cos(tilt), Math.sin(tilt), Math.sin(angle) * Math.cos(tilt)];
  });
}

/** Microseconds of something too short to time well: the mean of each whole round, and each call of the last one alone. */
export class ShortTimes {
  means = [];
  singles = [];

  run(items, work, isSingly) {
    const start = performance.now();
    let last = start;
    for (const item of items) {
      work(item);
      if (!isSingly) continue;
      const now = performance.now();
      this.singles.push(1000 * (now - last));
      last = now;
    }
    if (!isSingly) this.means.push((1000 * (performance.now() - start)) / items.length);
  }

  /** The median round's. */
  get mean() {
    return this.means.toSorted((a, b) => a - b)[this.means.length >> 1];
  }
}
