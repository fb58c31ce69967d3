/** `[x, y, z]`, as any indexable list of numbers. */
export type Vec3Like = ArrayLike<number>;

/** `[x, y, z, w]`, as any indexable list of numbers. */
export type QuatLike = ArrayLike<number>;

/** A scratch or state vector. */
export function vec3(): Float64Array {
  return new Float64Array(3);
}

/** Copies three numbers. Much faster than `set` or `subarray` at this size, and allocates nothing. */
export function copy3(out: Float64Array, outAt: number, from: Vec3Like, fromAt: number): void {
  out[outAt] = from[fromAt];
  out[outAt + 1] = from[fromAt + 1];
  out[outAt + 2] = from[fromAt + 2];
}

/** Copies `count` numbers without allocating a view. */
export function copyRange(out: Float64Array, outAt: number, from: Float64Array, fromAt: number, count: number): void {
  for (let i = 0; i < count; i++) out[outAt + i] = from[fromAt + i];
}

export function subtract3(out: Float64Array, a: Float64Array, b: Float64Array): void {
  out[0] = a[0] - b[0];
  out[1] = a[1] - b[1];
  out[2] = a[2] - b[2];
}

/** The build expands calls of this, `length3` and `distance3` in place: see scripts/inlining.mjs. */
export function dot3(a: Float64Array, aAt: number, b: Float64Array, bAt: number): number {
  return a[aAt] * b[bAt] + a[aAt + 1] * b[bAt + 1] + a[aAt + 2] * b[bAt + 2];
}

/** `out` may be `a` or `b`. */
export function cross3(out: Float64Array, a: Float64Array, b: Float64Array): void {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  out[0] = x;
  out[1] = y;
  out[2] = z;
}

export function length3(a: Float64Array): number {
  return Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
}

export function distance3(a: Float64Array, aAt: number, b: Float64Array, bAt: number): number {
  const x = a[aAt] - b[bAt];
  const y = a[aAt + 1] - b[bAt + 1];
  const z = a[aAt + 2] - b[bAt + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** Scales to unit length in place. A zero vector stays zero. */
export function normalize3(a: Float64Array): void {
  const length = Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
  if (length === 0) return;
  a[0] /= length;
  a[1] /= length;
  a[2] /= length;
}

/** Completes the unit vector `normal` to a right-handed basis `(u, v, normal)`. */
export function tangentBasis(u: Float64Array, v: Float64Array, normal: Float64Array): void {
  const nearX = Math.abs(normal[0]) > 0.7;
  u[0] = nearX ? -normal[1] : 0;
  u[1] = nearX ? normal[0] : -normal[2];
  u[2] = nearX ? 0 : normal[1];
  normalize3(u);
  cross3(v, normal, u);
}
