import { gzipSync } from "node:zlib";
import { createVolumeMesh } from "babylon-haptics";
import { HapticWorld } from "babylon-haptics/core";
import { readScanAsync } from "babylon-haptics/scans";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/plugin/math/random.js";
import { measure, nifti, nrrd, phantom } from "../support/scanFiles.js";
import { createScene } from "../support/scenes.js";
import { distance, turn } from "../support/simulate.js";

const cubes = (count, side) => ({
  size: [count, count, count],
  steps: [0, 1, 2].map((index) => [0, 0, 0].with(index, side)),
});
const ballVolume = (radius) => (4 / 3) * Math.PI * radius ** 3;

async function read(bytes, options = {}) {
  const notices = [];
  const grid = await readScanAsync(bytes, { voxels: 16_000, onNotice: (notice) => notices.push(notice), ...options });
  // The surface lies where the density is a half.
  const cells = grid.density.filter((value) => value >= 0.5).length;
  return { grid, notices, cells, volume: cells * (1000 * grid.spacing) ** 3, lump: measure(grid).lump };
}

describe("a CT of a ball of 88 mm radius, in a field 256 mm across", () => {
  const outsideCircle = ([right, front]) => Math.hypot(right, front) > 128;
  function scan(padding, { air = -1000, isPadded = outsideCircle } = {}) {
    const random = seededRandom(3);
    const measured = (place) => air + (Math.hypot(...place) < 88 ? 1040 : 0) + 30 * random();
    const intensity = (place) => (isPadded(place) ? (padding.call?.(null, place) ?? padding) : measured(place));
    return nifti({ ...cubes(32, 8), type: "float", intensity });
  }

  test.each([
    ...[-2000, -3024, -32768, -1024, 0, 40, 32767, Number.NaN].map((value) => [
      `${value} round its circle`,
      scan(value),
    ]),
    ["-2000 round air at 0", scan(-2000, { air: 0 })],
    ["0 round air at 2000", scan(0, { air: 2000 })],
    ["-2000 round an upright circle", scan(-2000, { air: 0, isPadded: ([x, , z]) => outsideCircle([x, z]) })],
    ["0 round a clipped circle", scan(0, { air: 2000, isPadded: ([x, y]) => Math.hypot(x, y) > 145 })],
    ["-3024 on one side", scan(-3024, { isPadded: ([right]) => right > 96 })],
    ["0 in a margin", scan(0, { isPadded: (place) => place.some((value) => Math.abs(value) > 110) })],
    ["an edge that resampling has blurred", scan(([x, y]) => Math.max(-3024, -1000 - 100 * (Math.hypot(x, y) - 128)))],
  ])("has the ball's volume when it is padded with %s", async (_, bytes) => {
    expect(Math.abs((await read(bytes)).volume / ballVolume(88) - 1)).toBeLessThan(0.03);
  });

  test("names its padding, which can also be given or denied", async () => {
    expect((await read(scan(40))).notices).toEqual([expect.stringContaining("Samples of 40 are taken for padding")]);
    const slab = scan(500, { isPadded: ([right]) => right > 96 });
    expect((await read(slab, { padding: 500 })).volume / ballVolume(88)).toBeCloseTo(1, 1);
    const corners = 256 * (256 ** 2 - Math.PI * 128 ** 2);
    expect((await read(scan(40), { padding: null })).volume / (ballVolume(88) + corners)).toBeCloseTo(1, 1);
  });
});

test.each([
  ["a ball cut out of a CT", (place) => Math.hypot(...place) < 13, -3024, ballVolume(13)],
  ["a ball in zeros", (place) => Math.hypot(...place) < 13, 0, ballVolume(13)],
  ["a slab from side to side", ([, , head]) => Math.abs(head) < 14, 0, 28 * 32 * 32],
  ["a rod through every slice", ([x, y]) => Math.hypot(x, y) < 10, 0, Math.PI * 100 * 32],
])("the plain background of %s is not taken for padding", async (_, isTissue, background, volume) => {
  const intensity = (place) => (!isTissue(place) ? background : Math.hypot(...place) < 4 ? 700 : 400);
  const scan = await read(nifti({ ...cubes(32, 1), intensity }));
  expect([scan.volume / volume, scan.notices]).toEqual([expect.closeTo(1, 1), []]);
});

describe("a ball of 5 mm radius, off the middle of a field 96 mm across", () => {
  const isInBall = ([right, front, head]) => (right - 30) ** 2 + (front + 20) ** 2 + (head - 10) ** 2 < 25;
  const mask = nrrd({ ...cubes(96, 1), type: "uint8", intensity: (place) => Number(isInBall(place)) });
  const random = seededRandom(5);
  const noisy = nifti({ ...cubes(96, 1), intensity: (place) => (isInBall(place) ? 1000 : 0) + 60 * random() });
  /** In cubic millimetres: so small a ball is 5% larger as samples than as a sphere. */
  const sampledVolume = mask.subarray(-(96 ** 3)).reduce((sum, value) => sum + value, 0);
  const stiffness = [
    [0, 0],
    [1, 1],
  ];

  test.each([
    ["a mask", mask, { stiffness }],
    ["a mask with a threshold", mask, { stiffness, threshold: 0.5 }],
    ["a noisy scan", noisy, { stiffness: stiffness.with(1, [1000, 1]) }],
  ])("in %s gets the cells, and keeps its size and place", async (_, bytes, options) => {
    const { cells, volume, lump } = await read(bytes, options);
    expect(cells).toBeGreaterThan(1000);
    expect(volume / sampledVolume).toBeCloseTo(1, 1);
    expect(distance(lump, [-30, 10, -20])).toBeLessThan(0.3);
  });

  test.each([true, false])(
    "is drawn and felt where it lies in the whole scan (right-handed: %s)",
    async (isRightHanded) => {
      const options = { ...(await read(mask)).grid, position: [1, 0, 0], rotation: turn([0, 1, 0], Math.PI) };
      const mesh = createVolumeMesh("ball", options, createScene(isRightHanded));
      mesh.computeWorldMatrix(true);
      const { boundingBox } = mesh.getBoundingInfo();
      expect(distance(boundingBox.centerWorld.asArray(), [isRightHanded ? 1.03 : 0.97, 0.01, 0.02])).toBeLessThan(5e-4);
      const middle = new HapticWorld().addVolume(options).positionOf(options.size.map((count) => count >> 1));
      expect(distance(middle, [1.03, 0.01, 0.02])).toBeLessThan(1e-3);
    },
  );

  test("keeps its whole field if cropping is off", async () => {
    const { grid } = await read(mask, { crop: false });
    expect([grid.size[0] * grid.spacing, grid.offset]).toEqual([expect.closeTo(0.096, 2), [0, 0, 0]]);
  });
});

describe("a scan of three frames", () => {
  /** Each frame's phantom is moved by its own amount. */
  const intensity = ([right, front, head], frame) => phantom([right - 2 * frame, front, head]);
  const series = { frames: 3, intensity };
  const directions = ["(-1,0,0)", "(0,-2,0)", "(0,0,4)"];
  const framesOnAxis = (axis, stride) => {
    const sizes = [32, 24, 16].toSpliced(axis, 0, 3).join(" ");
    return nrrd({
      ...series,
      stride,
      fields: { sizes, "space directions": directions.toSpliced(axis, 0, "none").join(" ") },
    });
  };
  const byKind = { sizes: "3 32 24 16", kinds: "list domain domain domain", spacings: "nan 1 2 4" };

  test.each([
    ["NIfTI", nifti(series)],
    ["gzipped NIfTI", gzipSync(nifti(series))],
    ["NRRD with frames last", framesOnAxis(3)],
    ["NRRD with frames first", framesOnAxis(0, 1)],
    ["NRRD with frames between rows and slices", framesOnAxis(2, 32 * 24)],
    [
      "NRRD with kinds",
      nrrd({ ...series, stride: 1, fields: { ...byKind, space: undefined, "space directions": undefined } }),
    ],
  ])("as %s gives the frame that is chosen, and guesses none", async (_, bytes) => {
    for (const frame of [0, 1, 2]) {
      const alone = nifti({ intensity: (place) => intensity(place, frame) });
      const [chosen, expected] = [await read(bytes, { frame, voxels: 1500 }), await read(alone, { voxels: 1500 })];
      expect(chosen.grid.density).toEqual(expected.grid.density);
    }
    for (const frame of [undefined, 3]) {
      const message = expect.stringContaining("the option frame must be from 0 to 2");
      await expect(read(bytes, { frame })).rejects.toMatchObject({ message, frameCount: 3 });
    }
  });

  test("is refused if a later frame is cut short, or if all together are too large", async () => {
    await expect(read(gzipSync(nifti(series).subarray(0, -10)), { frame: 0 })).rejects.toThrow(/cut short/);
    const huge = nifti({ edit: (put) => put("Int16", 40, [4, 256, 256, 256, 33]) });
    await expect(read(huge, { frame: 0 })).rejects.toThrow(/1 GB in all/);
  });
});
