/** The holes, in metres, as plans seen from above. The asset script builds the meshes from these, and the game plays by them. */

export type Spot = readonly [x: number, z: number];

/** Everything within `radius` of the line between two spots. */
export type Patch = readonly [from: Spot, to: Spot, radius: number];

export interface Obstacle {
  readonly kind: "windmill" | "spinner";
  readonly at: Spot;
  /** Radians a second. */
  readonly speed: number;
}

export interface Hole {
  readonly name: string;
  readonly par: number;
  readonly advice: string;
  readonly tee: Spot;
  readonly cup: Spot;
  /** Spots to aim at while the cup is out of sight, the nearest to the cup first. */
  readonly route: readonly Spot[];
  /** Together they are the ground. A wall runs round it, except where `water` cuts in. */
  readonly lanes: readonly Patch[];
  readonly water: readonly Patch[];
  readonly rough: readonly Patch[];
  readonly sand: readonly Patch[];
  readonly obstacle?: Obstacle;
  /** Before bunkers are dug. */
  slope(x: number, z: number): number;
}

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function rise(from: number, to: number, value: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

const line = (x0: number, z0: number, x1: number, z1: number, radius: number): Patch => [[x0, z0], [x1, z1], radius];
const disc = (x: number, z: number, radius: number): Patch => line(x, z, x, z, radius);

export const HOLES: readonly Hole[] = [
  {
    name: "The Rise",
    par: 2,
    advice: "Straight up the slope.",
    tee: [0, 0],
    cup: [0, -2],
    route: [],
    lanes: [line(0, 0, 0, -1.9, 0.4), disc(0, -2, 0.62)],
    water: [],
    rough: [line(-0.48, -0.5, -0.42, -1.3, 0.22), line(-0.62, -1.9, -0.4, -2.5, 0.2)],
    sand: [line(0.42, -1.75, 0.46, -2.1, 0.19)],
    slope: (_, z): number => 0.05 * rise(-0.6, -1.35, z),
  },
  {
    name: "Dog-leg",
    par: 3,
    advice: "Bank it round the bend, and mind the pond.",
    tee: [0, 0],
    cup: [1.95, -1.85],
    route: [
      [0.9, -1.85],
      [0.05, -1.75],
    ],
    lanes: [line(0, 0, 0, -1.6, 0.38), disc(0.2, -1.6, 0.62), line(0.2, -1.8, 1.8, -1.8, 0.42), disc(1.95, -1.8, 0.58)],
    water: [line(1.1, -1.36, 1.3, -1.36, 0.26)],
    rough: [line(0.42, -0.5, 0.45, -1.15, 0.26), line(2.4, -2.15, 2.5, -1.6, 0.22)],
    sand: [line(0.45, -1.42, 0.6, -1.4, 0.19), line(1.75, -1.4, 2.05, -1.36, 0.15)],
    slope: (x, z): number => 0.06 * rise(-0.4, -1.1, z) - 0.06 * rise(0.7, 1.5, x),
  },
  {
    name: "The Windmill",
    par: 3,
    advice: "Time it through the sails, or go round through the rough.",
    tee: [0, 0],
    cup: [0.12, -2.85],
    route: [[0, -2.1]],
    lanes: [line(0, 0, 0, -2.7, 0.38), disc(0, -1.5, 0.66), disc(0, -2.85, 0.6)],
    water: [line(-0.25, -3.55, 0.25, -3.55, 0.24)],
    rough: [line(-0.5, -1.2, -0.5, -1.8, 0.3), line(0.5, -1.2, 0.5, -1.8, 0.3)],
    sand: [line(-0.4, -2.65, -0.36, -2.98, 0.17)],
    obstacle: { kind: "windmill", at: [0, -1.5], speed: 1.1 },
    slope: (_, z): number => 0.05 * rise(-1, -0.3, z) + 0.03 * rise(-1.9, -2.45, z),
  },
  {
    name: "The Moat",
    par: 3,
    advice: "Carry the water with the wedge, or putt past the spinner.",
    tee: [0, 0],
    cup: [0, -1.95],
    route: [
      [-0.95, -1.75],
      [-0.95, -0.25],
    ],
    lanes: [
      disc(0, -0.05, 0.5),
      line(0, -0.1, -0.95, -0.25, 0.34),
      line(-0.95, -0.25, -0.95, -1.75, 0.36),
      line(-0.95, -1.75, 0, -1.9, 0.34),
      disc(0, -1.9, 0.75),
    ],
    water: [line(0.02, -0.72, 0.02, -0.98, 0.36)],
    rough: [line(-0.4, -2.52, 0.4, -2.52, 0.25)],
    sand: [line(0.5, -1.6, 0.56, -2, 0.2)],
    obstacle: { kind: "spinner", at: [-0.95, -1], speed: 1.6 },
    slope: (x, z): number => 0.04 * rise(0.25, 0.9, Math.hypot(x, z + 1.95)),
  },
];
