// AssemblyScript. The same steps as `ContactSolver.solve` in ../contactSolver.ts, two numbers at a time.
// Addresses and offsets are in bytes. A block is the six unknowns of one body.

/** The fields of `Row`. */
const TANGENT_U: usize = 96;
const TANGENT_V: usize = 192;
const GAP: usize = 288;
const STIFFNESS: usize = 296;
const STICK_U: usize = 304;
const STICK_V: usize = 312;
const FRICTION_STIFFNESS: usize = 320;
const FRICTION_LIMIT: usize = 328;
const LOAD: usize = 360;
const FRICTION_U: usize = 368;
const FRICTION_V: usize = 376;
const SLIPS: usize = 384;
const GREATEST_PULL: usize = 392;
const GREATEST_PUSH: usize = 400;
const ROW_BYTES: usize = 408;
const BLOCK: usize = 48;
const STATE_BYTES: usize = 48;

const NEWTON_ITERATIONS = 16;
const SEARCH_ITERATIONS = 16;
const SEARCH_ACCURACY = 1e-3;

/** The solver's arrays. */
let matrices: usize = 0;
let wrench: usize = 0;
let twist: usize = 0;
let residual: usize = 0;
let direction: usize = 0;
let hessian: usize = 0;
let rows: usize = 0;
let state: usize = 0;
let widths: usize = 0;
let columns: usize = 0;
/** The negligible energy, a row of twelve, and for each block the first column of the Hessian that is not zero. */
let scratch: usize = 0;
/** Bytes in a vector of all the unknowns, and the number of contacts. */
let size: usize = 0;
let count: usize = 0;
/** Of the current contact: its bodies' blocks. They are equal if it has one body. */
let first: usize = 0;
let second: usize = 0;
let slope: f64 = 0;
let curvature: f64 = 0;

/** `table` has the addresses of the arrays, in the order above. */
export function locate(table: usize): void {
  matrices = load<u32>(table, 0);
  wrench = load<u32>(table, 4);
  twist = load<u32>(table, 8);
  residual = load<u32>(table, 12);
  direction = load<u32>(table, 16);
  hessian = load<u32>(table, 20);
  rows = load<u32>(table, 24);
  state = load<u32>(table, 28);
  widths = load<u32>(table, 32);
  columns = load<u32>(table, 36);
  scratch = load<u32>(table, 40);
}

function sum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function products(a: usize, b: usize): v128 {
  const low = f64x2.add(f64x2.mul(v128.load(a), v128.load(b)), f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  return f64x2.add(low, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
}

function addScaled(out: usize, from: usize, factor: v128): void {
  v128.store(out, f64x2.add(v128.load(out), f64x2.mul(factor, v128.load(from))));
  v128.store(out, f64x2.add(v128.load(out, 16), f64x2.mul(factor, v128.load(from, 16))), 16);
  v128.store(out, f64x2.add(v128.load(out, 32), f64x2.mul(factor, v128.load(from, 32))), 32);
}

function selectContact(contact: usize): void {
  first = usize(8 * load<i32>(columns + 48 * contact));
  second = load<i32>(widths + 4 * contact) > 6 ? usize(8 * load<i32>(columns + 48 * contact, 24)) : first;
}

/** A row of the current contact, times a vector of all the unknowns. */
function rowTimes(row: usize, vector: usize): f64 {
  const own = products(row, vector + first);
  return sum(second === first ? own : f64x2.add(own, products(row + BLOCK, vector + second)));
}

function addForce(row: usize, force: f64): void {
  addScaled(residual + first, row, f64x2.splat(force));
  if (second !== first) addScaled(residual + second, row + BLOCK, f64x2.splat(force));
}

/** Adds `weight · left · rightᵀ` to the block of the Hessian at this row and column. */
function addBlock(row: usize, column: usize, left: usize, right: usize, weight: f64): void {
  let at = hessian + (row >> 3) * size + column;
  for (let i: usize = 0; i < BLOCK; i += 8, at += size) addScaled(at, right, f64x2.splat(weight * load<f64>(left + i)));
}

function addOuterProduct(row: usize, weight: f64): void {
  addBlock(first, first, row, row, weight);
  if (second === first) return;
  addBlock(second, second, row + BLOCK, row + BLOCK, weight);
  if (first < second) addBlock(second, first, row + BLOCK, row, weight);
  else addBlock(first, second, row, row + BLOCK, weight);
  const start = startOf(max(first, second));
  store<u32>(start, min(load<u32>(start), u32(min(first, second))));
}

/** Where the first column is kept, for the block that this unknown is in. */
function startOf(unknown: usize): usize {
  return scratch + 104 + 4 * (unknown / BLOCK);
}

function addPush(at: usize, own: usize): void {
  const gap = load<f64>(at, GAP) + rowTimes(at, twist);
  store<f64>(own, gap);
  const unlimited = -gap * load<f64>(at, STIFFNESS);
  const pull = load<f64>(at, GREATEST_PULL);
  const push = load<f64>(at, GREATEST_PUSH);
  const force = unlimited > -pull ? min(unlimited, push) : 0 - pull;
  store<f64>(at, force, LOAD);
  if (force === 0 && pull === 0) return;
  addForce(at, force);
  if (force === unlimited) addOuterProduct(at, load<f64>(at, STIFFNESS));
}

function addFriction(at: usize, own: usize): void {
  const limit = load<f64>(at, FRICTION_LIMIT);
  const stiffness = load<f64>(at, FRICTION_STIFFNESS);
  const u = load<f64>(at, STICK_U) - stiffness * rowTimes(at + TANGENT_U, twist);
  const v = load<f64>(at, STICK_V) - stiffness * rowTimes(at + TANGENT_V, twist);
  store<f64>(own, u, 8);
  store<f64>(own, v, 16);
  const length = sqrt(u * u + v * v);
  const held = length > limit ? limit / length : 1;
  store<f64>(at, held * u, FRICTION_U);
  store<f64>(at, held * v, FRICTION_V);
  store<f64>(at, held < 1 ? 1 : 0, SLIPS);
  addForce(at + TANGENT_U, held * u);
  addForce(at + TANGENT_V, held * v);
  if (held < 1) {
    const alongU = f64x2.splat(u / length);
    const alongV = f64x2.splat(v / length);
    for (let i: usize = 0, end = second === first ? BLOCK : 2 * BLOCK; i < end; i += 16) {
      const across = f64x2.sub(
        f64x2.mul(alongU, v128.load(at + i, TANGENT_V)),
        f64x2.mul(alongV, v128.load(at + i, TANGENT_U)),
      );
      v128.store(scratch + i, across, 8);
    }
    addOuterProduct(scratch + 8, stiffness * held);
  } else {
    addOuterProduct(at + TANGENT_U, stiffness);
    addOuterProduct(at + TANGENT_V, stiffness);
  }
}

function linearise(): void {
  for (let block: usize = 0, row = hessian, matrix = matrices; block < size; block += BLOCK) {
    store<u32>(startOf(block), u32(block));
    for (let i: usize = 0; i < BLOCK; i += 8, row += size, matrix += BLOCK) {
      for (let j: usize = 0; j < block; j += 16) v128.store(row + j, f64x2.splat(0));
      for (let j: usize = 0; j < BLOCK; j += 16) v128.store(row + block + j, v128.load(matrix + j));
      store<f64>(residual + block + i, load<f64>(wrench + block + i) - sum(products(matrix, twist + block)));
    }
  }
  for (
    let contact: usize = 0, at = rows, own = state;
    contact < count;
    contact++, at += ROW_BYTES, own += STATE_BYTES
  ) {
    selectContact(contact);
    addPush(at, own);
    if (load<f64>(at, FRICTION_LIMIT) !== 0) addFriction(at, own);
  }
}

/** The sum of the products of two vectors' entries, from byte `from` up to `to`. */
function dot(a: usize, b: usize, from: usize, to: usize): f64 {
  let pair = f64x2.splat(0);
  let at = from;
  for (; at + 8 < to; at += 16) pair = f64x2.add(pair, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return at < to ? sum(pair) + load<f64>(a + at) * load<f64>(b + at) : sum(pair);
}

/** Cholesky's method, for `direction` in place. Each row is begun at its first entry that is not zero. */
function solveSymmetric(): bool {
  for (let i: usize = 0, row = hessian; i < size; i += 8, row += size) {
    const start = usize(load<u32>(startOf(i)));
    for (let j = start, other = hessian + (start >> 3) * size; j < i; j += 8, other += size)
      store<f64>(row + j, (load<f64>(row + j) - dot(row, other, start, j)) * load<f64>(other + j));
    const pivot = load<f64>(row + i) - dot(row, row, start, i);
    if (!(pivot > 0)) return false;
    const reciprocal = 1 / sqrt(pivot);
    store<f64>(row + i, reciprocal);
    store<f64>(direction + i, (load<f64>(direction + i) - dot(row, direction, start, i)) * reciprocal);
  }
  for (let i = size, row = hessian + (size >> 3) * size; i > 0; ) {
    i -= 8;
    row -= size;
    const value = load<f64>(direction + i) * load<f64>(row + i);
    store<f64>(direction + i, value);
    for (let j = usize(load<u32>(startOf(i))); j < i; j += 8)
      store<f64>(direction + j, load<f64>(direction + j) - value * load<f64>(row + j));
  }
  return true;
}

function addContactSlopes(step: f64): void {
  for (let at = rows, own = state, end = rows + count * ROW_BYTES; at < end; at += ROW_BYTES, own += STATE_BYTES) {
    const rate = load<f64>(own, 24);
    const force = -(load<f64>(own) + step * rate) * load<f64>(at, STIFFNESS);
    if (force <= -load<f64>(at, GREATEST_PULL)) slope += load<f64>(at, GREATEST_PULL) * rate;
    else if (force >= load<f64>(at, GREATEST_PUSH)) slope -= load<f64>(at, GREATEST_PUSH) * rate;
    else {
      slope -= force * rate;
      curvature += load<f64>(at, STIFFNESS) * rate * rate;
    }
    const limit = load<f64>(at, FRICTION_LIMIT);
    if (limit === 0) continue;
    const stiffness = load<f64>(at, FRICTION_STIFFNESS);
    const rates = v128.load(own, 32);
    const forces = f64x2.sub(v128.load(own, 8), f64x2.mul(f64x2.splat(stiffness * step), rates));
    const length = sqrt(sum(f64x2.mul(forces, forces)));
    const held = length > limit ? limit / length : 1;
    const along = sum(f64x2.mul(forces, rates));
    slope -= held * along;
    curvature +=
      stiffness * held * (sum(f64x2.mul(rates, rates)) - (held < 1 ? (along * along) / (length * length) : 0));
  }
}

/** Returns the step at which the energy is least along `direction`. */
function searchLine(gain: f64): f64 {
  let freeSlope: f64 = 0;
  let freeCurvature: f64 = 0;
  for (let block: usize = 0, matrix = matrices; block < size; block += BLOCK) {
    for (let i = block; i < block + BLOCK; i += 8, matrix += BLOCK) {
      const change = sum(products(matrix, direction + block));
      freeSlope += change * load<f64>(twist + i) - load<f64>(wrench + i) * load<f64>(direction + i);
      freeCurvature += change * load<f64>(direction + i);
    }
  }
  for (
    let contact: usize = 0, at = rows, own = state;
    contact < count;
    contact++, at += ROW_BYTES, own += STATE_BYTES
  ) {
    selectContact(contact);
    store<f64>(own, rowTimes(at, direction), 24);
    if (load<f64>(at, FRICTION_LIMIT) === 0) continue;
    store<f64>(own, rowTimes(at + TANGENT_U, direction), 32);
    store<f64>(own, rowTimes(at + TANGENT_V, direction), 40);
  }
  let step: f64 = 1;
  let low: f64 = 0;
  let high = f64.POSITIVE_INFINITY;
  for (let iteration = 0; iteration < SEARCH_ITERATIONS; iteration++) {
    slope = freeSlope + step * freeCurvature;
    curvature = freeCurvature;
    addContactSlopes(step);
    if (abs(slope) <= SEARCH_ACCURACY * gain) break;
    if (slope > 0) high = step;
    else low = step;
    const next = step - slope / curvature;
    step = next > low && next < high ? next : (low + min(high, 4 * step)) / 2;
  }
  return step;
}

export function solve(unknowns: usize, contacts: usize): void {
  size = 8 * unknowns;
  count = contacts;
  for (let iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
    linearise();
    for (let i: usize = 0; i < size; i += 16) v128.store(direction + i, v128.load(residual + i));
    if (!solveSymmetric()) return;
    const gain = dot(residual, direction, 0, size);
    if (!(gain > load<f64>(scratch))) return;
    const step = f64x2.splat(count > 0 ? searchLine(gain) : 1);
    for (let block: usize = 0; block < size; block += BLOCK) addScaled(twist + block, direction + block, step);
    if (count === 0) return;
  }
  linearise();
}
