import { messageOf } from "../math/validation.js";
import { MAX_BAKED_BYTES, readBakedFile } from "../runtime/bake/bakedFile.js";

export type BakedSource = string | URL | Blob | ArrayBuffer | ArrayBufferView;

async function fetchBlob(url: string | URL): Promise<Blob> {
  const response = await fetch(url);
  const isTooLarge = Number(response.headers.get("Content-Length")) > MAX_BAKED_BYTES;
  if (response.ok && !isTooLarge) return response.blob();
  await response.body?.cancel();
  throw new Error(isTooLarge ? "it is over the limit of 2 GB" : `the server answered with status ${response.status}`);
}

export async function readBakedSource(source: BakedSource): Promise<Map<string, Blob>> {
  const isUrl = typeof source === "string" || source instanceof URL;
  try {
    return await readBakedFile(isUrl ? await fetchBlob(source) : new Blob([source as BlobPart]));
  } catch (error) {
    throw new Error(
      `The baked file ${isUrl ? `${source} ` : ""}cannot be used, so the meshes are baked: ${messageOf(error)}`,
    );
  }
}
