import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { PlacedImage } from "../../materials/field.js";
import { checkImageSize, type ImageLike, settle } from "../../materials/image.js";

/** Milliseconds. Not every kind of texture says when it has loaded or failed, so it is asked. */
const POLL = 20;
const LOAD_TIMEOUT = 60_000;
/** Babylon's `Texture.CLAMP_ADDRESSMODE` and `Constants.TEXTURETYPE_HALF_FLOAT`. */
const CLAMP = 0;
const HALF_FLOAT = 2;

export function isTexture(value: unknown): value is BaseTexture {
  return typeof (value as BaseTexture | undefined)?.getInternalTexture === "function";
}

/** A texture's pixels, laid out as it is drawn. Resolves to undefined if it is no longer wanted. Rejects with the cause. */
export async function readTexture(texture: BaseTexture, isWanted: () => boolean): Promise<PlacedImage | undefined> {
  if (texture.isCube || texture.is3D || texture.is2DArray) throw new RangeError("it is not a 2D texture");
  if (texture.coordinatesIndex !== 0) throw new RangeError("it uses a second set of UVs, and only the first is felt");
  const isRaw = Boolean(texture.getInternalTexture()?._bufferView);
  if (!isRaw && !hasGpu(texture)) {
    throw new Error("under NullEngine only a RawTexture with data has pixels");
  }
  for (let waited = 0; !isRaw && !texture.isReady() && !texture.loadingError; waited += POLL) {
    if (!isWanted()) return undefined;
    if (!texture.getScene()) throw new Error("it is disposed");
    if (waited > LOAD_TIMEOUT) throw new Error(`it did not load in ${LOAD_TIMEOUT / 1000} s`);
    await new Promise((resolve) => setTimeout(resolve, POLL));
  }
  if (texture.loadingError) throw new Error(`it failed to load: ${texture.errorObject?.message ?? texture.name}`);
  const { width, height } = texture.getSize();
  checkImageSize(width, height);
  const { m } = texture.getTextureMatrix();
  return settle({
    width,
    height,
    data: rawPixels(texture) ?? (await drawnPixels(texture)),
    uvTransform: [m[0], m[4], m[8], m[1], m[5], m[9]],
    clamps: (texture.wrapU === CLAMP ? 1 : 0) | (texture.wrapV === CLAMP ? 2 : 0),
  });
}

function hasGpu(texture: BaseTexture): boolean {
  const engine = texture.getScene()?.getEngine();
  return !engine || engine.isWebGPU || Boolean((engine as { _gl?: unknown })._gl);
}

/** A raw texture keeps its data, at full precision, and needs no GPU. */
function rawPixels(texture: BaseTexture): ImageLike["data"] | undefined {
  const internal = texture.getInternalTexture();
  const data = internal?._bufferView as Uint8Array | null | undefined;
  if (!internal || !data || internal.type === HALF_FLOAT || internal._compression) return undefined;
  if (!internal.invertY) return data.slice();
  const row = data.length / internal.height;
  return data.map((_, i) => data[(internal.height - 1 - Math.floor(i / row)) * row + (i % row)]);
}

async function drawnPixels(texture: BaseTexture): Promise<Uint8Array> {
  // It brings post-processes with it, which an app that feels no images should not load.
  const { GetTextureDataAsync } = await import("@babylonjs/core/Misc/textureTools.js");
  return GetTextureDataAsync(texture);
}
