import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { registerBuiltInGLTFExtensions } from "@babylonjs/loaders/glTF/2.0/Extensions/dynamic.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import type { IGLTF } from "@babylonjs/loaders/glTF/2.0/glTFLoaderInterfaces.js";
import { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { MAX_TRIANGLES } from "../../geometry/mesh.js";
import "../gltf/loader.js";
import { type ReadFile, readBeside } from "./siblings.js";
import { parseJson } from "./text.js";

/** "glTF", and "BIN". */
const MAGIC = 0x46546c67;
const BINARY_CHUNK = 0x004e4942;
const WHITE_PIXEL =
  "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";
/** Its transcoder would be fetched from another host. */
const KTX2 = "KHR_texture_basisu";

let hasExtensions = false;

function unpack(bytes: Uint8Array): { json: IGLTF; binary?: Uint8Array } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, true) : Number.NaN);
  if (word(0) !== MAGIC) return { json: parseJson(bytes) as unknown as IGLTF };
  const jsonEnd = 20 + word(12);
  if (!(Math.max(word(8), jsonEnd) <= bytes.length)) throw new RangeError(`it is cut short, at ${bytes.length} bytes`);
  if (word(4) !== 2) throw new RangeError(`it is glTF ${word(4)}, and only glTF 2 is read`);
  const binary =
    word(jsonEnd + 4) === BINARY_CHUNK ? bytes.subarray(jsonEnd + 8, jsonEnd + 8 + word(jsonEnd)) : undefined;
  return { json: parseJson(bytes.subarray(20, jsonEnd)) as unknown as IGLTF, binary };
}

function check({ asset, accessors = [], buffers = [] }: IGLTF, binary: Uint8Array | undefined): void {
  if (!/^2\./.test(asset?.version)) throw new RangeError("it is not glTF 2: asset.version must be 2.0");
  for (const [i, { count }] of accessors.entries()) {
    if (count >= 0 && count <= 3 * MAX_TRIANGLES) continue;
    throw new RangeError(`accessor ${i} has ${count} elements, and the limit is ${3 * MAX_TRIANGLES}`);
  }
  if (binary && !buffers[0]?.uri && buffers[0]?.byteLength > binary.length)
    throw new RangeError("its binary chunk is cut short");
}

/** Puts every other file that it needs into the JSON, so that the loader fetches nothing. */
async function embed(json: IGLTF, readFile: ReadFile, notices: string[]): Promise<void> {
  const isApart = ({ uri }: { uri?: string }): boolean => uri !== undefined && !/^data:[^,]*;base64,/.test(uri);
  const asUri = (bytes: Uint8Array): string =>
    `data:application/octet-stream;base64,${EncodeArrayBufferToBase64(bytes)}`;
  for (const buffer of json.buffers?.filter(isApart) ?? []) {
    const bytes = await readBeside(readFile, buffer.uri as string);
    if (!bytes || bytes.length < buffer.byteLength)
      throw new RangeError(`its file "${buffer.uri}" is ${bytes ? "cut short" : "missing"}`);
    buffer.uri = asUri(bytes);
  }
  for (const image of json.images?.filter(isApart) ?? []) {
    const bytes = await readBeside(readFile, image.uri as string);
    if (!bytes) notices.push(`Its image "${image.uri}" is missing.`);
    image.uri = bytes ? asUri(bytes) : WHITE_PIXEL;
  }
  if (!json.images || !json.extensionsUsed?.includes(KTX2)) return;
  notices.push("Its KTX2 textures are left out.");
  const blank = json.images.push({ uri: WHITE_PIXEL, index: json.images.length }) - 1;
  for (const texture of json.textures ?? []) texture.source ??= blank;
  json.extensionsUsed = json.extensionsUsed.filter((name) => name !== KTX2);
  json.extensionsRequired = json.extensionsRequired?.filter((name) => name !== KTX2);
}

export async function loadGltf(
  scene: Scene,
  bytes: Uint8Array,
  notices: string[],
  readFile: ReadFile,
): Promise<AssetContainer> {
  const { json, binary } = unpack(bytes);
  check(json, binary);
  if (!scene.getEngine().getRenderingCanvas()) {
    // Not by `skipMaterials`: a strip or fan is drawn as one only because of its material.
    for (const { primitives } of json.meshes ?? []) for (const primitive of primitives ?? []) delete primitive.material;
    delete json.images;
  }
  await embed(json, readFile, notices);
  if (!hasExtensions) registerBuiltInGLTFExtensions();
  hasExtensions = true;
  const bin = binary && {
    byteLength: binary.length,
    readAsync: async (start: number, length: number): Promise<Uint8Array> => {
      if (start + length > binary.length) throw new RangeError("a buffer view runs past the end of the binary chunk");
      return new Uint8Array(binary.subarray(start, start + length));
    },
  };
  return new GLTFFileLoader({ animationStartMode: 0 }).loadAssetContainerAsync(scene, { json, bin: bin ?? null }, "");
}
