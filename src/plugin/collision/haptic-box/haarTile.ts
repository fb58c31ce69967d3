/**
 * One tile of depths, compressed on its own so that any tile can be read without the others.
 *
 * Its first byte is the state of all its samples, or `MIXED` followed by two bits for each. If any is a hit,
 * there follow a bit for each Haar coefficient that is not zero, and those coefficients as zigzag varints.
 */
import { MISS, TILE_SAMPLES, TILE_SIDE, UNSURE } from "./boxLayout.js";

const IS_MISS = 0;
const IS_HIT = 1;
const IS_UNSURE = 2;
const MIXED = 3;
/** Coefficients under this many quanta are dropped. More than a half saves many bytes for little error. */
const DEAD_ZONE = 0.7;

const values = new Float64Array(TILE_SAMPLES);
const matters = new Uint8Array(TILE_SAMPLES);

function stateOf(depth: number): number {
  return Number.isNaN(depth) ? IS_UNSURE : depth === MISS ? IS_MISS : IS_HIT;
}

/** Appends the tile to `bytes`. Its depths are in quanta. */
export function encodeTile(bytes: number[], depths: Float32Array): void {
  let shared = stateOf(depths[0]);
  let hits = 0;
  for (let i = 0; i < TILE_SAMPLES; i++) {
    const state = stateOf(depths[i]);
    if (state !== shared) shared = MIXED;
    matters[i] = state === IS_HIT ? 1 : 0;
    values[i] = state === IS_HIT ? depths[i] : 0;
    hits += matters[i];
  }
  bytes.push(shared);
  for (let i = 0; shared === MIXED && i < TILE_SAMPLES; i += 4) {
    bytes.push(
      stateOf(depths[i]) |
        (stateOf(depths[i + 1]) << 2) |
        (stateOf(depths[i + 2]) << 4) |
        (stateOf(depths[i + 3]) << 6),
    );
  }
  if (hits === 0) return;
  for (let stride = 1; stride < TILE_SAMPLES; stride *= TILE_SIDE) {
    for (let at = 0; at < TILE_SAMPLES; at++) {
      if ((at & (3 * stride)) !== 0) continue;
      analyse(at, at + stride);
      analyse(at + 2 * stride, at + 3 * stride);
      analyse(at, at + 2 * stride);
    }
  }
  const mask = bytes.length;
  for (let i = 0; i < TILE_SAMPLES / 8; i++) bytes.push(0);
  for (let i = 0; i < TILE_SAMPLES; i++) {
    if (Math.abs(values[i]) < DEAD_ZONE) continue;
    bytes[mask + (i >> 3)] |= 1 << (i & 7);
    const whole = Math.round(values[i]);
    let zigzag = (whole << 1) ^ (whole >> 31);
    for (; zigzag > 127; zigzag >>>= 7) bytes.push((zigzag & 127) | 128);
    bytes.push(zigzag);
  }
}

/** One orthonormal Haar step. A value that does not matter copies its partner, so their difference costs nothing. */
function analyse(i: number, j: number): void {
  const a = matters[i] ? values[i] : values[j];
  const b = matters[j] ? values[j] : a;
  values[i] = (a + b) * Math.SQRT1_2;
  values[j] = (a - b) * Math.SQRT1_2;
  matters[i] = matters[j] = matters[i] | matters[j];
}

/** Writes the depths, in quanta, of the tile that starts at `start`. */
export function decodeTile(out: Float32Array, outAt: number, bytes: Uint8Array, start: number): void {
  const shared = bytes[start];
  let hasHits = shared === IS_HIT;
  const mask = start + 1 + (shared === MIXED ? TILE_SAMPLES / 4 : 0);
  for (let at = start + 1; at < mask && !hasHits; at++) hasHits = (bytes[at] & 0x55) !== 0;
  if (hasHits) synthesise(bytes, mask);
  for (let i = 0; i < TILE_SAMPLES; i++) {
    const state = shared === MIXED ? (bytes[start + 1 + (i >> 2)] >> (2 * (i & 3))) & 3 : shared;
    if (state === IS_HIT) out[outAt + i] = values[i];
    else if (state === IS_MISS) out[outAt + i] = MISS;
    else out[outAt + i] = UNSURE;
  }
}

function synthesise(bytes: Uint8Array, mask: number): void {
  let next = mask + TILE_SAMPLES / 8;
  for (let i = 0; i < TILE_SAMPLES; i++) {
    let zigzag = 0;
    for (let shift = 0, more = (bytes[mask + (i >> 3)] >> (i & 7)) & 1; more !== 0 && shift < 32; shift += 7) {
      more = bytes[next] & 128;
      zigzag |= (bytes[next++] & 127) << shift;
    }
    values[i] = (zigzag >>> 1) ^ -(zigzag & 1);
  }
  for (let stride = TILE_SAMPLES / TILE_SIDE; stride > 0; stride >>= 2) {
    for (let block = 0; block < TILE_SAMPLES; block += TILE_SIDE * stride) {
      for (let at = block; at < block + stride; at++) {
        const first = (values[at] + values[at + 2 * stride]) / 2;
        const second = (values[at] - values[at + 2 * stride]) / 2;
        const firstDetail = values[at + stride] * Math.SQRT1_2;
        const secondDetail = values[at + 3 * stride] * Math.SQRT1_2;
        values[at] = first + firstDetail;
        values[at + stride] = first - firstDetail;
        values[at + 2 * stride] = second + secondDetail;
        values[at + 3 * stride] = second - secondDetail;
      }
    }
  }
}
