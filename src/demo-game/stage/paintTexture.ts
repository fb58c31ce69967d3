import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** Numbers from 0 to 1 for seeding noise, from the golden ratio's multiples, so that they are the same at every visit. */
export function repeatableRandom(): () => number {
  let draws = 0;
  return (): number => (++draws * draws * 0.6180339887) % 1;
}

/** `colourAt` takes u and v from 0 to 1, and the texel's index, and gives red, green, blue and optionally alpha. */
export function paintTexture(
  scene: Scene,
  [width, height]: [number, number],
  colourAt: (u: number, v: number, index: number) => readonly number[],
): RawTexture {
  const texels = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let i = 0; i < width * height; i++) {
    texels.set(colourAt(((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height, i), 4 * i);
  }
  const texture = RawTexture.CreateRGBATexture(new Uint8Array(texels.buffer), width, height, scene, true);
  texture.updateSamplingMode(Texture.TRILINEAR_SAMPLINGMODE);
  return texture;
}
