import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { STLFileLoader } from "@babylonjs/loaders/STL/stlFileLoader.js";
import { checkTriangleCount } from "../../geometry/mesh.js";
import { repairBinaryStl, statedLength } from "./binaryStl.js";
import { decodeText, readLines, readNumber } from "./text.js";

/** In the one form that Babylon's loader reads. It passes over what it cannot, and would leave holes. */
function rewriteText(text: string): string {
  const lines: string[] = [];
  let corners: string[] | undefined;
  let isOpen = false;
  let facets = 0;
  readLines(text, ([word, ...rest]) => {
    const keyword = word.toLowerCase();
    if (keyword === "solid" || keyword === "endsolid") {
      if (corners || isOpen === (keyword === "solid")) throw new RangeError(`${keyword} is out of place`);
      isOpen = !isOpen;
      lines.push(isOpen ? `solid ${(rest[0] ?? "").replace(/facet|endsolid/g, "part")}` : "endsolid");
    } else if (keyword === "facet") {
      if (corners || !isOpen) throw new RangeError("facet is out of place");
      corners = [];
      checkTriangleCount(++facets);
    } else if (keyword === "vertex") {
      if (!corners) throw new RangeError("vertex is outside a facet");
      corners.push(`vertex ${[rest[0], rest[1], rest[2]].map(readNumber).join(" ")}`);
    } else if (keyword === "endfacet") {
      if (corners?.length !== 3) throw new RangeError(`a facet needs three vertices, but has ${corners?.length ?? 0}`);
      lines.push(`facet normal 0 0 0 ${corners.join(" ")} endfacet`);
      corners = undefined;
    } else if (!["outer", "endloop", "color"].includes(keyword)) {
      throw new RangeError(`${JSON.stringify(word.slice(0, 40))} is not a word of STL`);
    }
  });
  if (isOpen) throw new RangeError("it is cut short: there is no endsolid");
  return lines.join("\n");
}

/** Binary files may start with "solid" too. */
function readStl(bytes: Uint8Array, notices: string[]): string | ArrayBuffer {
  const start = decodeText(bytes.subarray(0, 2000));
  const isText = statedLength(bytes) !== bytes.length && /^\W*(ï»¿)?\s*solid/i.test(start) && !start.includes("\0");
  return isText ? rewriteText(decodeText(bytes)) : repairBinaryStl(bytes, notices);
}

export async function loadStl(scene: Scene, bytes: Uint8Array, notices: string[]): Promise<AssetContainer> {
  const container = new STLFileLoader().loadAssetContainer(scene, readStl(bytes, notices) as string, "");
  // Many programs write zeros for normals.
  for (const mesh of container.meshes) if (mesh.getTotalVertices() > 0) mesh.createNormals(false);
  return container;
}
