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
};

/** In millimetres to the right, front and head: a block of 24 by 40 by 56, with a bright ball in its upper right front. */
export function phantom([right, front, head]) {
  if (Math.abs(right) > 12 || Math.abs(front) > 20 || Math.abs(head) > 28) return 0;
  return Math.hypot(right - 4, front - 10, head - 16) < 6 ? 120 : 50;
}

const PLAIN = {
  size: [32, 24, 16],
  steps: [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 4],
  ],
};

function samples({ size, steps, type = "int16", isLittle = true, scale = 1 }) {
  const [, name, width] = TYPES[type];
  const view = new DataView(new ArrayBuffer(size[0] * size[1] * size[2] * width));
  for (let i = 0; i < view.byteLength / width; i++) {
    const indices = [i % size[0], Math.floor(i / size[0]) % size[1], Math.floor(i / size[0] / size[1])];
    const place = [0, 1, 2].map((axis) =>
      indices.reduce((sum, index, own) => sum + (index - (size[own] - 1) / 2) * steps[own][axis], 0),
    );
    view[`set${name}`](i * width, scale * phantom(place), isLittle);
  }
  return Buffer.from(view.buffer);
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
    [3, ...scan.size, 1, 1, 1, 1],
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
