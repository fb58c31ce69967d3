/** Scans made up here, from the formats' definitions. */
import { gzipSync } from "node:zlib";

const TYPES = {
  uint8: [2, "Uint8", 1],
  int16: [4, "Int16", 2],
  int32: [8, "Int32", 4],
  float: [16, "Float32", 4],
  double: [64, "Float64", 8],
  int8: [256, "Int8", 1],
  uint16: [512, "Uint16", 2],
  int64: [1024, "BigInt64", 8],
  uint64: [1280, "BigUint64", 8],
};

/** In millimetres to the right, front and head: a block of 24 by 40 by 56, with a bright ball in its upper right front. */
export function phantom([right, front, head]) {
  if (Math.abs(right) > 12 || Math.abs(front) > 20 || Math.abs(head) > 28) return 0;
  return Math.hypot(right - 4, front - 10, head - 16) < 6 ? 120 : 50;
}

/** For reading the phantom, with its ball as the only stiff part. */
export const PHANTOM_OPTIONS = {
  voxels: 12_288,
  threshold: 25,
  stiffness: [
    [50, 0.1],
    [120, 1],
  ],
};

const PLAIN = {
  size: [32, 24, 16],
  steps: [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 4],
  ],
};

/** `intensity` takes a place from the scan's middle, and a frame. Frames take turns of `stride` samples. */
function samples({ size, steps, type, isLittle, scale = 1, intensity = phantom, frames = 1, stride }) {
  const [, name, width] = TYPES[type];
  const count = size[0] * size[1] * size[2];
  const view = new DataView(new ArrayBuffer(frames * count * width));
  const [set, run] = [view[`set${name}`].bind(view), stride ?? count];
  const [a, b, c] = steps;
  for (let i = 0; i < count; i++) {
    const x = (i % size[0]) - (size[0] - 1) / 2;
    const y = (Math.floor(i / size[0]) % size[1]) - (size[1] - 1) / 2;
    const z = Math.floor(i / size[0] / size[1]) - (size[2] - 1) / 2;
    const place = [x * a[0] + y * b[0] + z * c[0], x * a[1] + y * b[1] + z * c[1], x * a[2] + y * b[2] + z * c[2]];
    for (let frame = 0; frame < frames; frame++) {
      const value = scale * intensity(place, frame);
      const at = (Math.floor(i / run) * frames + frame) * run + (i % run);
      set(at * width, name.startsWith("Big") ? BigInt(value) : value, isLittle);
    }
  }
  return Buffer.from(view.buffer);
}

/** The tissue's cubic millimetres, and the middle of its stiff part in millimetres from the scan's middle. */
export function measure({ size, spacing, offset, density, stiffness }) {
  const stiff = [...stiffness.keys()].filter((voxel) => stiffness[voxel] > 0.6);
  const indexOf = (voxel, axis) => Math.floor(voxel / [1, size[0], size[0] * size[1]][axis]) % size[axis];
  const meanIndex = (axis) => stiff.reduce((sum, voxel) => sum + indexOf(voxel, axis), 0) / stiff.length;
  const lump = size.map((count, axis) => 1000 * (offset[axis] + spacing * (meanIndex(axis) - (count - 1) / 2)));
  return { volume: density.reduce((sum, value) => sum + value) * (1000 * spacing) ** 3, lump };
}

/** `edit` may change the header. With a `quaternion`, the orientation is given by that and not by the matrix. */
export function nifti({ edit = () => {}, quaternion, isSecond, ...given } = {}) {
  const scan = { ...PLAIN, type: "int16", isLittle: true, ...given };
  const header = new DataView(new ArrayBuffer(isSecond ? 544 : 352));
  const put = (name, at, values) => {
    for (const [i, value] of [values].flat().entries())
      header[`set${name}`](
        at + (i * Number(name.match(/\d+/))) / 8,
        name === "BigInt64" ? BigInt(value) : value,
        scan.isLittle,
      );
  };
  const matrix = [0, 1, 2].flatMap((axis) => [...scan.steps.map((step) => step[axis]), 0]);
  const [dims, spacings] = [
    [scan.frames ? 4 : 3, ...scan.size, scan.frames ?? 1, 1, 1, 1],
    [1, ...scan.steps.map((step) => Math.hypot(...step))],
  ];
  const fields = isSecond
    ? [
        ["Int32", 0, 540],
        ["Uint8", 4, [...Buffer.from("n+2\0\r\n\x1a\n")]],
        ["Int16", 12, TYPES[scan.type][0]],
        ["BigInt64", 16, dims],
        ["Float64", 104, spacings],
        ["BigInt64", 168, 544],
        ["Int32", 348, 1],
        ["Float64", 400, matrix],
      ]
    : [
        ["Int32", 0, 348],
        ["Int16", 40, dims],
        ["Int16", 70, TYPES[scan.type][0]],
        ["Float32", 76, spacings],
        ["Float32", 108, 352],
        ["Int16", quaternion ? 252 : 254, 1],
        ["Float32", quaternion ? 256 : 280, quaternion ?? matrix],
        ["Uint8", 344, [...Buffer.from("n+1")]],
      ];
  for (const field of fields) put(...field);
  edit(put);
  return Buffer.concat([Buffer.from(header.buffer), samples(scan)]);
}

export function nrrd({ fields = {}, newline = "\n", ...given } = {}) {
  const scan = { ...PLAIN, type: "int16", isLittle: true, ...given };
  const all = {
    type: scan.type,
    dimension: 3,
    space: "left-posterior-superior",
    sizes: scan.size.join(" "),
    "space directions": scan.steps.map(([right, front, head]) => `(${-right}, ${-front},${head})`).join(" "),
    endian: scan.isLittle ? "little" : "big",
    encoding: "raw",
    ...fields,
  };
  const lines = Object.entries(all).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
  const data = all.encoding === "gzip" ? gzipSync(samples(scan)) : samples(scan);
  return Buffer.concat([Buffer.from(["NRRD0004", "# a comment: é", ...lines, "note:=x", "", ""].join(newline)), data]);
}
