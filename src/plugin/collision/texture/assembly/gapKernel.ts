// AssemblyScript. The same sums as `measureGaps` in ../gapField.ts, four samples at a time.

/** Reads two neighbouring floats for each of two lanes. */
function pairs(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** `tool`, `gaps` and `levels` have `rows` rows of `stride` floats; `body` is a square of side `size`. */
export function measureGaps(
  terms: usize,
  tool: usize,
  body: usize,
  gaps: usize,
  levels: usize,
  rows: i32,
  stride: i32,
  size: i32,
): f32 {
  const zero = f32x4.splat(0);
  const limit = f32x4.splat(f32(size - 1));
  const missing = f32x4.splat(f32.NaN);
  const rowBytes = usize(4 * size);
  let least = f32x4.splat(f32.POSITIVE_INFINITY);
  for (let row: i32 = 0, at: usize = 0; row < rows; row++) {
    const startX = f32x4.splat(load<f32>(terms, 0) + f32(row) * load<f32>(terms, 24));
    const startY = f32x4.splat(load<f32>(terms, 4) + f32(row) * load<f32>(terms, 28));
    const startZ = f32x4.splat(load<f32>(terms, 8) + f32(row) * load<f32>(terms, 32));
    let columns = f32x4(0, 1, 2, 3);
    for (let column: i32 = 0; column < stride; column += 4, at += 16) {
      const height = v128.load(tool + at);
      const x = place(startX, columns, height, terms);
      const y = place(startY, columns, height, terms + 4);
      const z = place(startZ, columns, height, terms + 8);
      columns = f32x4.add(columns, f32x4.splat(4));
      const isInside = v128.and(
        v128.and(f32x4.ge(x, zero), f32x4.lt(x, limit)),
        v128.and(f32x4.ge(y, zero), f32x4.lt(y, limit)),
      );
      const left = f32x4.floor(v128.and(x, isInside));
      const bottom = f32x4.floor(v128.and(y, isInside));
      const texel = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(bottom, f32x4.splat(f32(size))), left));
      const address = i32x4.add(i32x4.shl(texel, 2), i32x4.splat(i32(body)));
      const across = f32x4.sub(x, left);
      const near = blendRow(address, 0, across);
      const far = blendRow(address, rowBytes, across);
      const level = v128.bitselect(blend(near, far, f32x4.sub(y, bottom)), missing, isInside);
      const gap = f32x4.sub(z, level);
      v128.store(levels + at, level);
      v128.store(gaps + at, gap);
      least = f32x4.pmin(least, gap);
    }
  }
  return min(
    min(f32x4.extract_lane(least, 0), f32x4.extract_lane(least, 1)),
    min(f32x4.extract_lane(least, 2), f32x4.extract_lane(least, 3)),
  );
}

/** One coordinate of four samples. `terms` points at that coordinate of the origin. */
function place(start: v128, columns: v128, height: v128, terms: usize): v128 {
  const alongRow = f32x4.mul(columns, v128.load32_splat(terms, 12));
  return f32x4.add(f32x4.add(start, alongRow), f32x4.mul(height, v128.load32_splat(terms, 36)));
}

function blend(from: v128, to: v128, fraction: v128): v128 {
  return f32x4.add(from, f32x4.mul(fraction, f32x4.sub(to, from)));
}

function blendRow(address: v128, offset: usize, across: v128): v128 {
  const low = pairs(usize(i32x4.extract_lane(address, 0)) + offset, usize(i32x4.extract_lane(address, 1)) + offset);
  const high = pairs(usize(i32x4.extract_lane(address, 2)) + offset, usize(i32x4.extract_lane(address, 3)) + offset);
  return blend(f32x4.shuffle(low, high, 0, 2, 4, 6), f32x4.shuffle(low, high, 1, 3, 5, 7), across);
}
