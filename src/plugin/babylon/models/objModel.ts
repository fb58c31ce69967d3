import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { OBJFileLoader } from "@babylonjs/loaders/OBJ/objFileLoader.js";
import { LineNotices } from "./lineNotices.js";
import { type ObjFace, type ObjFile, type ObjMesh, readObj } from "./objFile.js";
import { type Point, polygonNormal, triangulate } from "./polygon.js";
import { decodeText, errorAtLine } from "./text.js";

/** The places of a corner's indices. */
const VERTEX = 0;
const UV = 1;
const NORMAL = 2;

function indicesOf({ indices }: ObjFace, kind: number): number[] {
  return indices.filter((_, at) => at % 3 === kind);
}

function pointsOf(face: ObjFace, { vertices }: ObjFile): Point[] {
  return indicesOf(face, VERTEX).map((index) => {
    if (index <= vertices.length) return vertices[index - 1];
    throw new RangeError(`"${index}" names no vertex: the file has ${vertices.length}`);
  });
}

function flatNormal(points: Point[]): number[] {
  const normal = polygonNormal(points);
  const length = Math.hypot(...normal);
  return length > 0 ? normal.map((value) => value / length) : [0, 1, 0];
}

/** A face keeps its texture coordinates, or its normals, only if every corner has one that can be used. */
function dropUnusable(face: ObjFace, kind: number, list: number[][], notices: LineNotices): void {
  const indices = indicesOf(face, kind);
  if (indices.every((index) => list[index - 1]?.every(Number.isFinite))) return;
  if (indices.some((index) => index > 0))
    notices.add(
      `${kind === UV ? "Texture coordinates" : "Normals"} that are missing or not numbers are left out`,
      face.line,
    );
  for (let at = kind; at < face.indices.length; at += 3) face.indices[at] = 0;
}

/**
 * Adds the mesh's lines to `lines`, as triangles. Babylon needs all of a mesh's faces to have the same attributes, so a
 * face that lacks what another has is given the texture's origin or its own flat normal, which are added to the file's lists.
 */
function writeMesh(lines: string[], { statements, faces }: ObjMesh, file: ObjFile, notices: LineNotices): void {
  const [hasUvs, hasNormals] = [UV, NORMAL].map((kind) => faces.some(({ indices }) => indices[kind] > 0));
  const originUv = hasUvs ? file.uvs.push([0, 0]) : 0;
  lines.push(...statements);
  for (const face of faces) {
    try {
      const { indices } = face;
      const points = pointsOf(face, file);
      const ownNormal = hasNormals && indices[NORMAL] === 0 ? file.normals.push(flatNormal(points)) : 0;
      const writeCorner = (corner: number): string => {
        const uv = hasUvs ? `/${indices[3 * corner + UV] || originUv}` : hasNormals ? "/" : "";
        return `${indices[3 * corner]}${uv}${hasNormals ? `/${indices[3 * corner + NORMAL] || ownNormal}` : ""}`;
      };
      const { triangles, isSelfCrossing } = triangulate(points);
      if (isSelfCrossing) notices.add("Faces that cross themselves may be filled wrongly", face.line);
      for (const triangle of triangles) lines.push(`f ${triangle.map(writeCorner).join(" ")}`);
    } catch (error) {
      throw errorAtLine(face.line, error);
    }
  }
}

/** Babylon's loader passes over what it cannot read, so it is given the file checked, and in the one form that it reads. */
function rewrite(file: ObjFile, notices: LineNotices): string {
  for (const face of file.meshes.flatMap(({ faces }) => faces)) {
    dropUnusable(face, UV, file.uvs, notices);
    dropUnusable(face, NORMAL, file.normals, notices);
  }
  const faceLines: string[] = [];
  for (const mesh of file.meshes) writeMesh(faceLines, mesh, file, notices);
  // No face refers to a NaN by now, but each entry must keep its place in its list.
  const listLines = Object.entries({ v: file.vertices, vt: file.uvs, vn: file.normals }).flatMap(([keyword, list]) =>
    list.map((entry) => `${keyword} ${entry.map((value) => (Number.isFinite(value) ? value : 0)).join(" ")}`),
  );
  return listLines.concat(faceLines).join("\n");
}

export function loadObj(scene: Scene, bytes: Uint8Array, notices: string[]): Promise<AssetContainer> {
  const flaws = new LineNotices();
  const text = rewrite(readObj(decodeText(bytes), flaws), flaws);
  notices.push(...flaws.list());
  return new OBJFileLoader({ skipMaterials: true }).loadAssetContainerAsync(scene, text, "");
}
