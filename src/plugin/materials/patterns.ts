/** Procedural height fields. Each is drawn once, on a square tile that repeats without a seam. */
import { createNoise4D } from "simplex-noise";
import { seededRandom } from "../math/random.js";
import { fillRange, type Grid, sharedGrid } from "./grid.js";

type Random = () => number;

interface Pattern {
  /** Pixels along the tile. */
  readonly width: number;
  /** About how many bumps lie along it, as counted by crossings of the mean height. */
  readonly features: number;
  draw(random: Random): Float32Array;
}

const WIDTH = 192;
const FEATURES = 12;
/** A bump of simplex noise is about this many of its units from the next. */
const NOISE_WAVELENGTH = 1.5;
const OCTAVES = 3;
const SPOTS = 3000;
/** A spot is this many times as long as it is wide, which gives a grain. */
const SPOT_ELONGATION = 4;
/** The Gray-Scott system, with rates that grow a maze of stripes about 16 pixels apart. */
const REACTION = { width: 64, features: 4, steps: 1500, feed: 0.037, kill: 0.06, spreadU: 0.16, spreadV: 0.08 };

/** `value` is given each pixel's place on the tile, from 0 to 1. */
function drawTile(value: (u: number, v: number) => number): Float32Array {
  return new Float32Array(WIDTH * WIDTH).map((_, i) => value((i % WIDTH) / WIDTH, Math.floor(i / WIDTH) / WIDTH));
}

/** Gradient noise (Perlin 1985), read along a torus so that it tiles. Each octave is twice as fine and half as high. */
function drawNoise(random: Random, octaves: number): Float32Array {
  const noise = createNoise4D(random);
  return drawTile((u, v) => {
    const [a, b] = [2 * Math.PI * u, 2 * Math.PI * v];
    let sum = 0;
    for (let gain = 1; gain < 2 ** octaves; gain *= 2) {
      const radius = (gain * FEATURES * NOISE_WAVELENGTH) / (2 * Math.PI);
      sum += noise(radius * Math.cos(a), radius * Math.sin(a), radius * Math.cos(b), radius * Math.sin(b)) / gain;
    }
    return sum;
  });
}

/** Cobbles with grooves between them, from the distances to the two nearest of some scattered points (Worley 1996). */
function drawCells(random: Random): Float32Array {
  const offsets = Float64Array.from({ length: 2 * FEATURES * FEATURES }, () => 0.15 + 0.7 * random());
  return drawTile((u, v) => {
    const [x, y] = [u * FEATURES, v * FEATURES];
    let nearest = Number.POSITIVE_INFINITY;
    let second = nearest;
    for (let i = Math.floor(x) - 1; i <= x + 1; i++) {
      for (let j = Math.floor(y) - 1; j <= y + 1; j++) {
        const at = 2 * (((i + FEATURES) % FEATURES) * FEATURES + ((j + FEATURES) % FEATURES));
        const distance = Math.sqrt((i + offsets[at] - x) ** 2 + (j + offsets[at + 1] - y) ** 2);
        second = Math.min(second, Math.max(nearest, distance));
        nearest = Math.min(nearest, distance);
      }
    }
    return Math.tanh(3 * (second - nearest)) ** 2;
  });
}

/** Spot noise (van Wijk 1991): the sum of many copies of one spot, at random places and strengths. */
function drawSpots(random: Random): Float32Array {
  const values = new Float32Array(WIDTH * WIDTH);
  const across = Math.round((0.45 * WIDTH) / FEATURES);
  const along = SPOT_ELONGATION * across;
  for (let spot = 0; spot < SPOTS; spot++) {
    const [x, y] = [WIDTH + Math.floor(random() * WIDTH), WIDTH + Math.floor(random() * WIDTH)];
    const strength = random() - 0.5;
    for (let j = -across; j <= across; j++) {
      for (let i = -along; i <= along; i++) {
        const inside = 1 - (i * i) / (along * along) - (j * j) / (across * across);
        if (inside > 0) values[((y + j) % WIDTH) * WIDTH + ((x + i) % WIDTH)] += strength * inside * inside;
      }
    }
  }
  return values;
}

/** Reaction-diffusion (Turk 1991; Witkin and Kass 1991). */
function drawReaction(random: Random): Float32Array {
  const { width, steps, feed, kill, spreadU, spreadV } = REACTION;
  const last = width - 1;
  const seeds = Array.from({ length: (width / 4) ** 2 }, () => random() < 0.3);
  let v = new Float32Array(width * width).map((_, i) =>
    seeds[(Math.floor(i / width) >> 2) * (width / 4) + ((i % width) >> 2)] ? 0.3 : 0,
  );
  let u = v.map((value) => 1 - 2 * value);
  let [nextU, nextV] = [u.slice(), v.slice()];
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < u.length; i++) {
      const left = (i & ~last) | ((i - 1) & last);
      const right = (i & ~last) | ((i + 1) & last);
      const up = (i + width) & (u.length - 1);
      const down = (i - width) & (u.length - 1);
      const reaction = u[i] * v[i] * v[i];
      nextU[i] = u[i] + spreadU * (u[left] + u[right] + u[up] + u[down] - 4 * u[i]) - reaction + feed * (1 - u[i]);
      nextV[i] = v[i] + spreadV * (v[left] + v[right] + v[up] + v[down] - 4 * v[i]) + reaction - (feed + kill) * v[i];
    }
    [u, v, nextU, nextV] = [nextU, nextV, u, v];
  }
  return v;
}

/** One row, with a crest at its start. A pixel's value holds at its middle. */
function drawWave(): Float32Array {
  return new Float32Array(WIDTH).map((_, i) => Math.cos((2 * Math.PI * (i + 0.5)) / WIDTH));
}

const tile = { width: WIDTH, features: FEATURES };

export const PATTERNS = {
  waves: { width: WIDTH, features: 1, draw: drawWave },
  noise: { ...tile, draw: (random): Float32Array => drawNoise(random, 1) },
  fractal: { width: WIDTH, features: 16, draw: (random): Float32Array => drawNoise(random, OCTAVES) },
  cellular: { ...tile, draw: drawCells },
  spotNoise: { width: WIDTH, features: 8, draw: drawSpots },
  reactionDiffusion: { width: REACTION.width, features: REACTION.features, draw: drawReaction },
} as const satisfies Record<string, Pattern>;

export type PatternName = keyof typeof PATTERNS;

export function patternGrid(name: PatternName, seed: number): Grid {
  const { width, draw } = PATTERNS[name];
  return sharedGrid(`${name},${seed}`, width, () => fillRange(draw(seededRandom(seed))));
}
