import { checkTriangleCount } from "../../geometry/mesh.js";
import { isCoordinate } from "./checkMeshes.js";

const COUNT_AT = 80;
const HEADER_BYTES = 84;
/** A normal and three vertices, as 32-bit floats, and two spare bytes. */
const FACET_BYTES = 50;
const NORMAL_BYTES = 12;

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The byte at which a facet starts, counting facets from 0. */
function startOf(facet: number): number {
  return HEADER_BYTES + FACET_BYTES * facet;
}

function statedCount(bytes: Uint8Array): number {
  return bytes.length < HEADER_BYTES ? 0 : viewOf(bytes).getUint32(COUNT_AT, true);
}

/** The length that the file would have if it were binary and its count of facets were right. */
export function statedLength(bytes: Uint8Array): number {
  return startOf(statedCount(bytes));
}

/** "point" has its three vertices in one place, as zeros or any other padding of one repeated byte do. */
function classify(view: DataView, facet: number): "triangle" | "point" | "garbled" {
  const start = startOf(facet) + NORMAL_BYTES;
  let isPoint = true;
  for (let i = 0; i < 9; i++) {
    const value = view.getFloat32(start + 4 * i, true);
    if (!isCoordinate(value)) return "garbled";
    isPoint &&= value === view.getFloat32(start + 4 * (i % 3), true);
  }
  return isPoint ? "point" : "triangle";
}

function isText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => (byte >= 0x20 && byte < 0x7f) || (byte >= 0x09 && byte <= 0x0d));
}

/** Writers that stream their facets may leave the count at zero, or too low. Others add padding or text after the last. */
function countFacets(bytes: Uint8Array, stated: number): number {
  const view = viewOf(bytes);
  let count = stated;
  for (let facet = stated; startOf(facet + 1) <= bytes.length; facet++) {
    const kind = classify(view, facet);
    if (kind === "garbled" || isText(bytes.subarray(startOf(facet), startOf(facet + 1)))) break;
    if (kind === "triangle") count = facet + 1;
    checkTriangleCount(count);
  }
  return count;
}

/** A copy of the file with the right count, and nothing after its last facet. Throws if it is cut short or garbled. */
export function repairBinaryStl(bytes: Uint8Array, notices: string[]): ArrayBuffer {
  const stated = statedCount(bytes);
  if (startOf(stated) > bytes.length) {
    throw new RangeError(
      `it is cut short, or is not STL: as a binary file it would have ${startOf(stated)} bytes, but has ${bytes.length}`,
    );
  }
  checkTriangleCount(stated);
  const count = countFacets(bytes, stated);
  const view = viewOf(bytes);
  let points = 0;
  for (let facet = 0; facet < count; facet++) {
    const kind = classify(view, facet);
    if (kind === "point") points++;
    if (kind === "garbled")
      throw new RangeError(
        `facet ${facet + 1}, at byte ${startOf(facet)}, has a coordinate that is not a number within ±1e12`,
      );
  }
  const rest = bytes.subarray(startOf(count));
  if (count > stated) notices.push(`Its header counts ${stated} triangles, but it has ${count}. All of them are read.`);
  if (points > 0) notices.push(`${points} of its triangles are blank, so it may have holes.`);
  if (rest.some((byte) => byte !== rest[0]))
    notices.push(`The ${rest.length} bytes after its last whole triangle are left out.`);
  const repaired = new Uint8Array(bytes.subarray(0, startOf(count)));
  viewOf(repaired).setUint32(COUNT_AT, count, true);
  return repaired.buffer;
}
