export type Point = [x: number, y: number, z: number];

/** Triangles, anticlockwise seen from outside, in metres. */
export interface Surface {
  positions: Float32Array;
  indices: Uint32Array;
  /** Without these, each vertex takes the average of its triangles' normals. */
  normals?: Float32Array;
  /** Linear red, green and blue at each vertex, which multiply the finish's colour. */
  colours?: Uint8Array;
}

/**
 * Samples a surface that closes on itself as `around` goes from 0 to 1. Its outside is where
 * the direction of `around` crossed with the direction of `along` points. Rings that shrink to a point close the ends.
 */
export function tube(rings: number, segments: number, place: (along: number, around: number) => Point): Surface {
  const positions = new Float32Array(3 * (rings + 1) * segments);
  const indices = new Uint32Array(6 * rings * segments);
  for (let ring = 0; ring <= rings; ring++) {
    for (let segment = 0; segment < segments; segment++) {
      const here = ring * segments + segment;
      const next = ring * segments + ((segment + 1) % segments);
      positions.set(place(ring / rings, segment / segments), 3 * here);
      if (ring < rings) indices.set([here, next, next + segments, here, next + segments, here + segments], 6 * here);
    }
  }
  return { positions, indices };
}

/** Rings and segments for about this many triangles, with `ratio` rings to each segment. */
export function gridFor(triangles: number, ratio: number): [rings: number, segments: number] {
  const segments = Math.round(Math.sqrt(triangles / 2 / ratio));
  return [Math.round(triangles / 2 / segments), segments];
}

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function smoothStep(from: number, to: number, value: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}
