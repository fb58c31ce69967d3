import type { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { createNoise2D } from "simplex-noise";
import { paintTexture, repeatableRandom } from "../../stage/paintTexture.js";

type Rgb = readonly [number, number, number];

const MAPLE: Rgb = [216, 180, 128];
const WALNUT: Rgb = [130, 82, 48];
const MAHOGANY: Rgb = [84, 46, 30];
const BAIZE: Rgb = [28, 76, 60];
/** What the table fades to at its rim, and the scene's background. */
export const DARKNESS = "#10151a";
const FIELD_PIXELS = 1024;

const noise = createNoise2D(repeatableRandom());

/** From 0 in the soft dark lines to 1 between them. Lengths are in squares. */
function grainAt(along: number, across: number): number {
  const rings = 9 * across + 1.5 * noise(0.45 * along, 1.3 * across);
  const line = (rings - Math.floor(rings)) ** 3;
  return 0.82 - 0.6 * line + 0.18 * noise(3 * along, 55 * across);
}

function shade([red, green, blue]: Rgb, light: number): Rgb {
  // Darker wood is redder too.
  return [red * light, green * light * (0.7 + 0.3 * light), blue * light * light];
}

/** The 64 veneers, with the grain of light and dark ones crossed: as a picture, and as heights to feel. */
export function paintField(scene: Scene): {
  texture: RawTexture;
  heights: { width: number; height: number; data: Uint8ClampedArray };
} {
  const data = new Uint8ClampedArray(FIELD_PIXELS ** 2);
  const texture = paintTexture(scene, [FIELD_PIXELS, FIELD_PIXELS], (u, v, index) => {
    const [x, y] = [8 * u, 8 * v];
    const [file, row] = [Math.floor(x), Math.floor(y)];
    // v starts at the eighth rank, and a8 is light.
    const isLight = (file + row) % 2 === 0;
    // Each veneer is cut from another part of the log.
    const cut = 7.3 * (file + 8 * row);
    const isJoint = Math.min(x - file, y - row) < 8 / FIELD_PIXELS;
    const grain = isJoint ? 0 : isLight ? grainAt(x + cut, y) : grainAt(y + cut, x);
    data[index] = 255 * grain;
    return isLight ? shade(MAPLE, 0.9 + 0.11 * grain) : shade(WALNUT, 0.8 + 0.22 * grain);
  });
  return { texture, heights: { width: FIELD_PIXELS, height: FIELD_PIXELS, data } };
}

/** The grain runs along u. A pale inlay lies from v = 0 to `inlay`. */
export function paintFrame(scene: Scene, inlay: number): RawTexture {
  return paintTexture(scene, [512, 128], (u, v) =>
    v < inlay ? shade(MAPLE, 0.92) : shade(MAHOGANY, 0.74 + 0.32 * grainAt(9 * u, v)),
  );
}

/** A round cloth under a lamp. */
export function paintCloth(scene: Scene): RawTexture {
  const dark = [1, 3, 5].map((at) => Number.parseInt(DARKNESS.slice(at, at + 2), 16));
  return paintTexture(scene, [384, 384], (u, v) => {
    const out = Math.min(1, Math.max(0, (2 * Math.hypot(u - 0.5, v - 0.5) - 0.3) / 0.68));
    const light = (1 - out * out * (3 - 2 * out)) * (1 + 0.04 * noise(300 * u, 300 * v));
    return BAIZE.map((value, channel) => dark[channel] + light * (value - dark[channel]));
  });
}
