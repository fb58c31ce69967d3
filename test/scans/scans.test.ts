import { gzipSync } from "node:zlib";
import { readScanAsync } from "babylon-haptics/scans";
import fc from "fast-check";
import { expect, test } from "vitest";
import { measure, nifti, nrrd, PHANTOM_OPTIONS } from "../support/scanFiles.js";
import { distance } from "../support/simulate.js";

const read = (bytes, options = PHANTOM_OPTIONS) => readScanAsync(bytes, options);
const clean = await read(nifti());

test.each([
  ...["uint8", "int8", "uint16", "int32", "int64", "uint64", "float", "double"].flatMap((type) =>
    [true, false].flatMap((isLittle) =>
      [nifti, nrrd].map((write) => [`${write.name} of ${type}, little-endian: ${isLittle}`, write({ type, isLittle })]),
    ),
  ),
  ["gzipped NIfTI", gzipSync(nifti())],
  ["NIfTI-2", nifti({ isSecond: true })],
  ["big-endian NIfTI-2", nifti({ isSecond: true, isLittle: false })],
  ["NIfTI with a slope", nifti({ scale: 2, edit: (put) => put("Float32", 112, 0.5) })],
  ["NIfTI with a slope that is not a number", nifti({ edit: (put) => put("Float32", 112, [Number.NaN, Number.NaN]) })],
  ["NIfTI with one time point", nifti({ edit: (put) => put("Int16", 40, 4) })],
  ["NRRD of long long", nrrd({ type: "int64", fields: { type: "signed long long int" } })],
  ["NRRD of ulonglong", nrrd({ type: "uint64", fields: { type: "ulonglong" } })],
  ["gzipped NRRD", nrrd({ fields: { encoding: "gzip" } })],
  ["NRRD with CRLF", nrrd({ newline: "\r\n" })],
  ["NRRD with C's names", nrrd({ type: "uint16", fields: { type: "unsigned short int" } })],
  [
    "NRRD with only spacings, in centimetres",
    nrrd({
      fields: { space: undefined, "space directions": undefined, spacings: "0.1 0.2 0.4", units: '"cm" "cm" "cm"' },
    }),
  ],
])("%s gives the clean file's voxels", async (_, bytes) => {
  const grid = await read(bytes);
  expect([grid.size, grid.spacing]).toEqual([clean.size, expect.closeTo(clean.spacing, 8)]);
  for (const name of ["density", "stiffness"])
    expect(grid[name].reduce((most, value, i) => Math.max(most, Math.abs(value - clean[name][i])), 0)).toBeLessThan(
      1e-4,
    );
});

const [cos, sin] = [2 * Math.cos(0.5), 2 * Math.sin(0.5)];
test.each([
  ["plain", nifti()],
  [
    "with its axes swapped and reversed",
    nifti({
      size: [32, 32, 24],
      steps: [
        [0, 0, -2],
        [-1, 0, 0],
        [0, 2, 0],
      ],
    }),
  ],
  [
    "turned half round by a quaternion",
    nifti({
      steps: [
        [-1, 0, 0],
        [0, -2, 0],
        [0, 0, 4],
      ],
      quaternion: [0, 0, 1.0000001],
    }),
  ],
  [
    "oblique",
    nrrd({
      size: [36, 36, 32],
      steps: [
        [cos, sin, 0],
        [-sin, cos, 0],
        [0, 0, 2],
      ],
    }),
  ],
])("a scan that is %s has its true size, and its lump to the subject's right, head and front", async (_, bytes) => {
  const grid = await read(bytes, { ...PHANTOM_OPTIONS, voxels: 40_000 });
  const { volume, lump } = measure(grid);
  expect(grid.density.length).toBeLessThanOrEqual(40_000);
  expect(volume / (24 * 40 * 56)).toBeCloseTo(1, 1);
  expect(distance(lump, [-4, 16, 10])).toBeLessThan(1);
});

test("without a mapping, the tissue and its bright part are found", async () => {
  const { volume, lump } = measure(await read(nifti(), { voxels: 20_000 }));
  expect([volume / (24 * 40 * 56), distance(lump, [-4, 16, 10]) < 1.5]).toEqual([expect.closeTo(1, 1), true]);
});

const damaged = gzipSync(nifti(), { level: 0 });
damaged[9000] ^= 1;
test.each([
  [nifti().subarray(0, 200), /cut short, in its header/],
  [nifti().subarray(0, 9000), /cut short: it has 8648 bytes of samples, not 24576/],
  [gzipSync(nifti().subarray(0, 9000)), /cut short, in slice/],
  [gzipSync(nifti()).subarray(0, -20), /gzip data is cut short or damaged/],
  [damaged, /gzip data is cut short or damaged/],
  [
    gzipSync(nifti({ edit: (put) => put("Int16", 42, [513, 512, 512]) })),
    /declares 513 × 512 × 512 samples, and the limit is 512³/,
  ],
  [nifti({ edit: (put) => put("Int16", 42, -4) }), /not three positive whole numbers/],
  [nifti({ edit: (put) => put("Int16", 40, [4, 32, 24, 8, 2]) }), /dimensions 32 × 24 × 8 × 2/],
  [nifti({ edit: (put) => put("Int16", 70, 128) }), /sample type, 128/],
  [nifti({ edit: (put) => put("Uint8", 345, 105) }), /separate .img file/],
  [nifti({ edit: (put) => put("Float32", 280, 0) }), /spacing or orientation is zero/],
  [nifti({ scale: 0 }), /nothing in it is over the threshold of 25/],
  [nrrd().subarray(0, 60), /cut short, in its header/],
  [nrrd().subarray(0, 5000), /cut short: it has/],
  [nrrd({ fields: { sizes: "100000 100000 100000" } }), /the limit is 512³/],
  [nrrd({ fields: { encoding: "bzip2" } }), /encoding is "bzip2"/],
  [nrrd({ fields: { type: "block" } }), /sample type, "block"/],
  [nrrd({ fields: { endian: undefined } }), /header has no endian/],
  [nrrd({ fields: { "data file": "a.raw" } }), /separate file/],
  [Buffer.concat([Buffer.alloc(128), Buffer.from("DICM")]), /it is DICOM/],
  [Buffer.from("hello"), /neither NIfTI nor NRRD/],
  [Buffer.alloc(0), /it is empty/],
])("a bad scan is refused with its cause (%#)", async (bytes, message) => {
  await expect(read(bytes)).rejects.toThrow(message);
});

test("a fuzzed header gives voxels within the budget, or a refusal", async () => {
  const files = [nifti(), nifti({ isSecond: true }), nrrd()];
  const property = fc.asyncProperty(
    fc.constantFrom(...files),
    fc.array(fc.tuple(fc.nat(440), fc.nat(255)), { minLength: 1, maxLength: 6 }),
    async (file, edits) => {
      const bytes = Buffer.from(file);
      for (const [at, value] of edits) bytes[at] = value;
      const outcome = await read(bytes, { voxels: 500, onNotice: () => {} }).then(
        ({ density, stiffness }) =>
          density.length <= 500 && [...density, ...stiffness].every((value) => value >= 0 && value <= 1),
        ({ message }) => message.startsWith("The scan cannot be read: "),
      );
      expect(outcome).toBe(true);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 400, endOnFailure: true });
});
