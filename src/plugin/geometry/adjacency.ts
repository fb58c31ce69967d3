import { TripleTable } from "./tripleTable.js";

/** The corner that follows this one in its triangle. */
export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

/**
 * For the edge that starts at each corner, the corner where the same edge starts in the triangle across it,
 * whichever way that triangle is wound. It is -1 where the edge is open or has more than two triangles.
 */
export function twinCorners(indices: Uint32Array): Int32Array {
  const edges = new TripleTable(indices.length);
  const firstCorner = new Int32Array(indices.length);
  const uses = new Uint8Array(indices.length);
  const twins = new Int32Array(indices.length).fill(-1);
  for (let corner = 0; corner < indices.length; corner++) {
    const from = indices[corner];
    const to = indices[nextCorner(corner)];
    const edge = edges.intern(Math.min(from, to), Math.max(from, to), 0);
    const first = firstCorner[edge];
    if (uses[edge] === 0) {
      firstCorner[edge] = corner;
    } else if (uses[edge] === 1) {
      twins[first] = corner;
      twins[corner] = first;
    } else if (uses[edge] === 2) {
      twins[twins[first]] = -1;
      twins[first] = -1;
    }
    uses[edge] = Math.min(3, uses[edge] + 1);
  }
  return twins;
}
