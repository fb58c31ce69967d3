import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { LoadAssetContainerFromSerializedScene } from "@babylonjs/core/Loading/Plugins/babylonFileLoader.js";
import { EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { isRecord } from "../saving/unknownFields.js";
import { prepareClasses } from "./babylonClasses.js";
import { type ReadFile, readBeside } from "./siblings.js";
import { parseJson } from "./text.js";

/** The parts of a scene that are its model. Cameras, lights, sounds and the like are not. */
const PARTS = [
  "meshes",
  "transformNodes",
  "geometries",
  "materials",
  "multiMaterials",
  "skeletons",
  "morphTargetManagers",
  "animationGroups",
];

/** Puts each texture's file into the JSON, or takes the texture out, so that the loader fetches nothing. */
async function embedTextures(owner: Record<string, unknown>, readFile: ReadFile, notices: string[]): Promise<void> {
  for (const [field, value] of Object.entries(owner)) {
    if (typeof value !== "object" || value === null) continue;
    const texture = value as Record<string, unknown>;
    const address = String(texture.url ?? texture.name);
    if (!/texture$/i.test(field) && !("coordinatesMode" in texture)) await embedTextures(texture, readFile, notices);
    else if (!texture.base64String) {
      const bytes = texture.isCube || texture.customType ? undefined : await readBeside(readFile, address);
      if (bytes) texture.base64String = `data:application/octet-stream;base64,${EncodeArrayBufferToBase64(bytes)}`;
      else delete owner[field];
      if (!bytes && !texture.isCube) notices.push(`Its image "${address.slice(0, 80)}" is missing.`);
    }
  }
}

export async function loadBabylon(
  scene: Scene,
  bytes: Uint8Array,
  notices: string[],
  readFile: ReadFile,
): Promise<AssetContainer> {
  const json = parseJson(bytes);
  if (!Array.isArray(json.meshes)) throw new RangeError("it is not a .babylon file: it has no list of meshes");
  const vertexData = (isRecord(json.geometries) && json.geometries.vertexData) || [];
  if ([json.meshes, vertexData].flat().some((part) => isRecord(part) && part.delayLoadingFile)) {
    throw new RangeError("it is an incremental file, whose meshes are in other files");
  }
  const parts = Object.fromEntries(PARTS.map((name) => [name, json[name]]));
  await prepareClasses(scene, parts, notices);
  await embedTextures({ materials: parts.materials }, readFile, notices);
  return LoadAssetContainerFromSerializedScene(scene, parts, "");
}
