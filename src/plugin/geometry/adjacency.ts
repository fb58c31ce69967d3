/** The corner that follows this one in its triangle. */
export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

export function previousCorner(corner: number): number {
  return corner % 3 === 0 ? corner + 2 : corner - 1;
}

/** The corners at each vertex: those of vertex `v` are from `starts[v]` up to `starts[v + 1]`. */
function cornersByVertex(indices: Uint32Array): { starts: Uint32Array; corners: Uint32Array } {
  let vertexCount = 0;
  for (let corner = 0; corner < indices.length; corner++) vertexCount = Math.max(vertexCount, indices[corner] + 1);
  const starts = new Uint32Array(vertexCount + 1);
  for (let corner = 0; corner < indices.length; corner++) starts[indices[corner]]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const corners = new Uint32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) corners[--starts[indices[corner]]] = corner;
  return { starts, corners };
}

/**
 * For the edge that starts at each corner, the corner where the same edge starts in the triangle across it,
 * whichever way that triangle is wound. It is -1 where the edge is open or has more than two triangles.
 */
export function twinCorners(indices: Uint32Array): Int32Array {
  const { starts, corners } = cornersByVertex(indices);
  const twins = new Int32Array(indices.length).fill(-1);
  for (let corner = 0; corner < indices.length; corner++) {
    if (twins[corner] >= 0) continue;
    const from = indices[corner];
    const to = indices[nextCorner(corner)];
    // Searching the end with fewer triangles keeps a large fan from taking quadratic time.
    const end = starts[from + 1] - starts[from] <= starts[to + 1] - starts[to] ? from : to;
    const otherEnd = from + to - end;
    let twin = -1;
    let found = 0;
    for (let i = starts[end]; i < starts[end + 1] && found < 2; i++) {
      let edge = corners[i];
      if (indices[nextCorner(edge)] !== otherEnd) {
        edge = previousCorner(edge);
        if (indices[edge] !== otherEnd) continue;
      }
      if (edge === corner) continue;
      twin = edge;
      found++;
    }
    if (found !== 1) continue;
    twins[corner] = twin;
    twins[twin] = corner;
  }
  return twins;
}
