import { readScanAsync } from "babylon-haptics/scans";
import { expect, test } from "vitest";
import { measure, nifti, nrrd, PHANTOM_OPTIONS } from "../support/scanFiles.js";
import { distance } from "../support/simulate.js";

/** The phantom, in 32 by 24 by 16 samples that are 1, 2 and 4 mm apart, with no space directions. */
const bare = (fields) => nrrd({ fields: { space: undefined, "space directions": undefined, ...fields } });
const inSpace = (space, directions, fields) => nrrd({ fields: { space, "space directions": directions, ...fields } });
/** Adds a qform of this code that is half a turn about the vertical, so that using it shows. */
const turnedQform = (code) => (put) => {
  put("Int16", 252, code);
  put("Float32", 256, [0, 0, 1]);
};

async function read(bytes) {
  const notices = [];
  const grid = await readScanAsync(bytes, { ...PHANTOM_OPTIONS, onNotice: (notice) => notices.push(notice) });
  return { ...measure(grid), notices };
}

test.each([
  ["the extents of its cells", bare({ "axis mins": "-16 0 10", "axis maxs": "16 48 74", centers: "cell cell cell" })],
  ["extents and no centring", bare({ axismins: "0 0 0", axismaxs: "32 48 64" })],
  ["the extents of its nodes", bare({ "axis mins": "0 0 0", "axis maxs": "31 46 60", centerings: "node node node" })],
  [
    "a spacing of nan beside extents",
    bare({ spacings: "1 NaN 4", "axis mins": "nan 0 nan", "axis maxs": "nan 48 nan" }),
  ],
  ["a unit for each axis", bare({ spacings: "1000 0.2 0.004", units: '"µm" "cm" "m"' })],
  [
    "a unit for each axis of its space",
    inSpace("RAS", "(0.1,0,0) (0,2,0) (0,0,4000)", { "space units": '"cm" "millimeters" "microns"' }),
  ],
  ["a left-handed space", inSpace("3D-left-handed", "(-1,0,0) (0,2,0) (0,0,4)")],
  ["a right-handed space", inSpace("3D-right-handed", "(1,0,0) (0,2,0) (0,0,4)")],
  ["the space LAS", inSpace("left-anterior-superior", "(-1,0,0) (0,2,0) (0,0,4)")],
  ["the scanner's space", inSpace("scanner-xyz", "(-1,0,0) (0,-2,0) (0,0,4)")],
  ["a qform of a higher code than its sform", nifti({ edit: turnedQform(2) })],
  ["a qform of the same code as its sform", nifti({ edit: turnedQform(1) })],
  [
    "a qform of a higher code, in NIfTI 2",
    nifti({ isSecond: true, edit: (put) => [put("Int32", 344, 2), put("Float64", 352, [0, 0, 1])] }),
  ],
])("a scan with %s has its true size and side, and no notice", async (_, bytes) => {
  const { volume, lump, notices } = await read(bytes);
  expect(volume / (24 * 40 * 56)).toBeCloseTo(1, 1);
  expect(distance(lump, [-4, 16, 10])).toBeLessThan(1);
  expect(notices).toEqual([]);
});

test.each([
  ["a spacing of nan", bare({ spacings: "nan 2 4" }), /no spacing for axis 0, so 1 is assumed/],
  ["an unknown space", inSpace("sideways", "(1,0,0) (0,2,0) (0,0,4)"), /space, "sideways"/],
  ["a spacing of zero", nifti({ edit: (put) => [put("Int16", 254, 0), put("Float32", 80, 0)] }), /1 is assumed/],
  ["a flat sform", nifti({ edit: (put) => [put("Int16", 252, 1), put("Float32", 280, 0)] }), /qform is used/],
])("a scan with %s loads, and says what was assumed", async (_, bytes, notice) => {
  const { volume, lump, notices } = await read(bytes);
  expect(volume / (24 * 40 * 56)).toBeCloseTo(1, 1);
  expect(distance(lump, [-4, 16, 10])).toBeLessThan(1);
  expect(notices).toEqual([expect.stringMatching(notice)]);
});

test("extents that run backwards mirror their axis", async () => {
  const { lump } = await read(bare({ "axis mins": "32 0 0", "axis maxs": "0 48 64" }));
  expect(distance(lump, [4, 16, 10])).toBeLessThan(1);
});
