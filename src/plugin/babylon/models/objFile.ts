/** Reads the text of an OBJ file into lists. */
import { checkTriangleCount } from "../../geometry/mesh.js";
import type { LineNotices } from "./lineNotices.js";
import { parseNumber, readLines, readNumber } from "./text.js";

export interface ObjFace {
  readonly line: number;
  /** For each corner, its vertex, texture coordinate and normal, counted from 1. One that is not given is 0. */
  readonly indices: number[];
}

/** The faces that Babylon makes one mesh of. */
export interface ObjMesh {
  /** The `o`, `g` and `usemtl` lines that start it. */
  readonly statements: string[];
  readonly faces: ObjFace[];
}

export interface ObjFile {
  readonly vertices: number[][];
  /** These two may hold NaN. */
  readonly uvs: number[][];
  readonly normals: number[][];
  readonly meshes: ObjMesh[];
}

/** Statements of the format that have no bearing on a polygon's shape. */
const IGNORED = /^(s|mg|mtllib|maplib|usemap|lod|bevel|[cd]_interp|(shadow|trace)_obj|vc)$/;
const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con|[cs]tech)$/;
const CORNER = /^([-+]?\d+)(?:\/([-+]?\d*)(?:\/([-+]?\d*)\/?)?)?$/;

/** A negative index counts back from the end of its list as that is so far. `counts` are the three lists' lengths. */
function readIndices(words: string[], counts: number[]): number[] {
  const indices = new Array<number>(3 * words.length);
  for (const [corner, word] of words.entries()) {
    const parts = CORNER.exec(word);
    for (let list = 0; list < 3; list++) {
      const given = Number(parts?.[list + 1]) || 0;
      indices[3 * corner + list] = given < 0 ? Math.max(0, counts[list] + 1 + given) : given;
    }
    if (indices[3 * corner] === 0) throw new RangeError(`${JSON.stringify(word.slice(0, 40))} names no vertex`);
  }
  return indices;
}

/** For a face on a last line that has no line end. There, one that stops early shows that the file was cut. */
function checkLastFace(words: string[]): void {
  if (words.length < 3) throw new RangeError(`it is cut short: a face needs three corners, but has ${words.length}`);
  const [before, last] = words.slice(-2).map((word) => word.split("/").filter(Boolean).length);
  if (last < before) throw new RangeError("it is cut short, in a face's last corner");
}

/** Exporters write NaN for the normals and texture coordinates of degenerate faces, so only a missing number throws. */
function readAttribute(words: (string | undefined)[]): number[] {
  return words.map((word) => (word === undefined ? readNumber(word) : parseNumber(word)));
}

/** Throws an error that names the line. Indices are not yet checked against the lists' lengths. */
export function readObj(text: string, notices: LineNotices): ObjFile {
  const file: ObjFile = { vertices: [], uvs: [], normals: [], meshes: [{ statements: [], faces: [] }] };
  const { vertices, uvs, normals, meshes } = file;
  let [mesh] = meshes;
  let hasMaterial = false;
  let triangles = 0;
  let lastLine = 0;
  readLines(text, ([word, ...rest], line, isUnended) => {
    const keyword = word.toLowerCase();
    lastLine = line;
    if (keyword === "v") vertices.push([rest[0], rest[1], rest[2]].map(readNumber));
    else if (keyword === "vt") uvs.push(readAttribute([rest[0], rest[1] ?? "0"]));
    else if (keyword === "vn") normals.push(readAttribute([rest[0], rest[1], rest[2]]));
    else if (keyword === "f") {
      if (isUnended) checkLastFace(rest);
      if (rest.length < 3) return notices.add("Faces of fewer than three corners are left out", line);
      triangles += rest.length - 2;
      checkTriangleCount(triangles);
      mesh.faces.push({ line, indices: readIndices(rest, [vertices.length, uvs.length, normals.length]) });
    } else if (keyword === "o" || keyword === "g" || keyword === "usemtl") {
      // As Babylon divides a file: an object's first material starts no mesh, and nor does the file's first statement.
      if (mesh.statements.length > 0 && (keyword !== "usemtl" || hasMaterial)) {
        mesh = { statements: [], faces: [] };
        meshes.push(mesh);
      }
      hasMaterial = keyword === "usemtl";
      mesh.statements.push([keyword, ...rest].join(" "));
    } else if (keyword === "l" || keyword === "p") notices.add("Its lines and points are left out", line);
    else if (FREE_FORM.test(keyword)) notices.add("Its free-form curves and surfaces are left out", line);
    else if (!IGNORED.test(keyword)) notices.add("Text that is not OBJ is left out", line);
  });
  if (triangles === 0) throw new RangeError(`it has no faces, and ends at line ${lastLine}`);
  return file;
}
