import { DecodeBase64ToBinary, EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import * as v from "valibot";
import type { PlacedImage } from "../../materials/field.js";
import { MAX_IMAGE_SIZE, settle } from "../../materials/image.js";
import { fields, numberFrom, parse, text } from "../../math/validation.js";

const ARRAYS = { 8: Uint8Array, 16: Uint16Array, 32: Float32Array };

const count = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(numberFrom(least, most), v.integer("must be a whole number"));
const schema = fields({
  width: count(1, MAX_IMAGE_SIZE),
  height: count(1, MAX_IMAGE_SIZE),
  channels: count(1, 4),
  bits: v.picklist([8, 16, 32], "must be 8, 16 or 32"),
  data: text,
  uvTransform: v.optional(
    v.pipe(v.array(numberFrom(-1e9, 1e9), "must be a list"), v.length(6, "must have six numbers")),
  ),
  clamps: v.optional(count(0, 3)),
});

export const IMAGE_KEYS = Object.keys(schema.entries);

/** The pixels that are felt, without the channels that are not. */
export function writeImage(image: PlacedImage, kind: string): v.InferOutput<typeof schema> {
  const { width, height, data, uvTransform, clamps } = image;
  const given = data.length / (width * height);
  let isGrey = true;
  for (let at = 0; given > 2 && isGrey && at < data.length; at += given)
    isGrey = data[at] === data[at + 1] && data[at] === data[at + 2];
  const channels = kind === "normalMap" ? Math.min(2, given) : isGrey ? 1 : 3;
  const bits =
    data instanceof Uint8Array || data instanceof Uint8ClampedArray ? 8 : data instanceof Uint16Array ? 16 : 32;
  const kept = new ARRAYS[bits](width * height * channels);
  for (let at = 0; at < kept.length; at++) kept[at] = data[Math.floor(at / channels) * given + (at % channels)];
  const placement = uvTransform && { uvTransform: [...uvTransform], clamps: clamps ?? 0 };
  return { width, height, channels, bits, data: EncodeArrayBufferToBase64(kept), ...placement };
}

export function readImage(where: string, stored: unknown, path: string): PlacedImage {
  const { channels, bits, data, ...image } = parse(where, schema, stored, path);
  const bytes = (image.width * image.height * channels * bits) / 8;
  const pixels = readBase64(where, data, `${path}.data`, bytes);
  if (pixels.byteLength !== bytes)
    throw new RangeError(`${where}: ${path}.data must be ${bytes} bytes, but is ${pixels.byteLength}`);
  return settle({ ...image, data: new ARRAYS[bits](pixels) });
}

export function readBase64(where: string, data: unknown, path: string, mostBytes: number): ArrayBuffer {
  const isShort = typeof data === "string" && data.length % 4 === 0 && data.length <= 4 * Math.ceil(mostBytes / 3);
  if (!isShort || /[^A-Za-z0-9+/]/.test(data.slice(0, -2) + data.slice(-2).replace(/=+$/, ""))) {
    throw new RangeError(`${where}: ${path} must be at most ${mostBytes} bytes in base64`);
  }
  return DecodeBase64ToBinary(data) as ArrayBuffer;
}
