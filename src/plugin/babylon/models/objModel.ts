import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { OBJFileLoader } from "@babylonjs/loaders/OBJ/objFileLoader.js";
import { checkTriangleCount } from "../../geometry/mesh.js";
import { decodeText, readLines, readNumber } from "./text.js";

/** What a face's corner refers to, in order. */
const LISTS = ["v", "vt", "vn"];
const NAMES = ["vertex", "texture coordinate", "normal"];

/** As whole numbers from 1, with 0 for what it does not have. */
function readCorner(word: string, counts: number[]): number[] {
  const parts = word.split("/");
  return counts.map((count, list) => {
    const part = parts[list] ?? "";
    if (part === "" && list > 0) return 0;
    const index = /^[-+]?\d+$/.test(part) ? Number(part) + (Number(part) < 0 ? count + 1 : 0) : 0;
    if (index >= 1 && index <= count) return index;
    throw new RangeError(
      `${JSON.stringify(word.slice(0, 40))} names no ${NAMES[list]}: ${count} have been given so far`,
    );
  });
}

function writeFace(corners: number[][]): string {
  const [hasUv, hasNormal] = [1, 2].map((list) => corners.every((corner) => corner[list] > 0));
  const write = ([vertex, uv, normal]: number[]): string =>
    [vertex, hasUv ? uv : "", hasNormal ? normal : ""].join("/").replace(/\/+$/, "");
  return `f ${corners.map(write).join(" ")}`;
}

/** Babylon's loader passes over what it cannot read, so it is given the file checked, and in the one form that it reads. */
export function loadObj(scene: Scene, bytes: Uint8Array, notices: string[]): Promise<AssetContainer> {
  const lines: string[] = [];
  const counts = [0, 0, 0];
  let triangles = 0;
  let hasLines = false;
  readLines(decodeText(bytes), ([word, ...rest]) => {
    const keyword = word.toLowerCase();
    if (LISTS.includes(keyword)) {
      counts[LISTS.indexOf(keyword)]++;
      const given = keyword === "vt" ? [rest[0], rest[1] ?? "0"] : [rest[0], rest[1], rest[2]];
      lines.push(`${keyword} ${given.map(readNumber).join(" ")}`);
    } else if (keyword === "f") {
      if (rest.length < 3) throw new RangeError(`a face needs three corners, but has ${rest.length}`);
      triangles += rest.length - 2;
      checkTriangleCount(triangles);
      lines.push(writeFace(rest.map((corner) => readCorner(corner, counts))));
    } else if (["o", "g", "usemtl"].includes(keyword)) lines.push([keyword, ...rest].join(" "));
    else hasLines ||= keyword === "l" || keyword === "p";
  });
  if (triangles === 0) throw new RangeError("it has no faces");
  if (hasLines) notices.push("Its lines and points are left out.");
  return new OBJFileLoader({ skipMaterials: true }).loadAssetContainerAsync(scene, lines.join("\n"), "");
}
