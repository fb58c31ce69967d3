/**
 * What a shape needs for close fits: a shell of points on its surface, and a field that tells how far any point is from
 * it (Barbič and James 2008). A cell of the field holds no distance, but names the pieces of surface that are nearest
 * to it. So it needs no inside, keeps edges sharp, and says on which triangle to finish a measurement.
 */

/** Words for each node of the shell, which is a tree. Its children follow each other, and come after it. */
export const ShellNode = {
  point: 0,
  /** All of the node's surface is within this of its point. */
  radius: 3,
  normal: 4,
  /** No normal of its surface is farther than this from `normal`, which need not have unit length. At most 1. */
  spread: 7,
  /** The triangle that its point is on. */
  triangle: 8,
  firstChild: 9,
  childCount: 10,
  stride: 11,
} as const;

/** Words for each surfel: a small piece of surface that is nearly flat. */
export const Surfel = { centre: 0, triangle: 3, normal: 4, spread: 7, stride: 8 } as const;

/** Numbers for each level of the field. The cells of each are twice as wide as those of the last. */
export const Level = { origin: 0, cellSize: 3, bricks: 4, directory: 7, stride: 8 } as const;

/** A brick has four cells a side, and is kept only if the surface comes near it. */
export const BRICK_CELLS = 64;

/**
 * A cell is two words. The low bits of each are a surfel's number plus 1, or 0: the nearest surfel, and the nearest that
 * faces another way. The first word's high bits are the error of their planes, and the second's tell if they meet in a convex edge.
 */
export const SURFEL_BITS = 20;
export const SURFEL_MASK = 2 ** SURFEL_BITS - 1;
/** An error is a whole number of these parts of a cell. */
export const ERROR_STEPS = 512;
export const GREATEST_ERROR = 2 * ERROR_STEPS - 1;

/** The words that a baked shape stores. A mesh with few triangles has a shell alone, since its tree is as quick as a field. */
export interface FieldWords {
  readonly shell: Int32Array;
  readonly surfels: Int32Array;
  readonly levels: Float64Array;
  /** For each place of each level's grid of bricks: the number of the brick there, or -1. */
  readonly directory: Int32Array;
  readonly cells: Int32Array;
}

export function floatsOf({ buffer, byteOffset, length }: Int32Array): Float32Array {
  return new Float32Array(buffer, byteOffset, length);
}

export class ContactField implements FieldWords {
  readonly shellValues: Float32Array;
  readonly surfelValues: Float32Array;

  constructor(
    readonly shell: Int32Array,
    readonly surfels: Int32Array,
    readonly levels: Float64Array,
    readonly directory: Int32Array,
    readonly cells: Int32Array,
    /** Whether the mesh is closed, with its fronts outwards. Then a point that has got inside it can be told. */
    readonly isSolid: boolean,
  ) {
    this.shellValues = floatsOf(shell);
    this.surfelValues = floatsOf(surfels);
  }

  get byteLength(): number {
    return [this.shell, this.surfels, this.levels, this.directory, this.cells].reduce(
      (sum, view) => sum + view.byteLength,
      0,
    );
  }
}
