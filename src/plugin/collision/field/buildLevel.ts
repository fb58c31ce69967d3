import { type Mesh, triangleCentre } from "../../geometry/mesh.js";
import { TripleTable } from "../../geometry/tripleTable.js";
import { dot3, vec3 } from "../../math/vector.js";
import { BRICK_CELLS, ERROR_STEPS, GREATEST_ERROR, SURFEL_BITS } from "./fieldLayout.js";
import { SAME_HEADING, Sample, type SurfaceSamples } from "./surfaceSamples.js";

/** A level has the cells that are within this many cells of a surfel. Its grid has a border for them. */
const BAND = 2.3;
const BORDER = 3;
/** A surfel may be the nearest to some point of a cell if it is at most this many cells farther from its middle than the nearest. */
const RIVAL = 1.3;

const Pass = { bricks: 0, nearest: 1, second: 2, error: 3 } as const;

/** The number of bricks along each axis of a level over a box of this size. */
export function bricksAcross(size: Float64Array, cellSize: number): number[] {
  return Array.from(size, (side) => Math.ceil((side / cellSize + 2 * BORDER) / 4));
}

/** Of these samples, those that a grid of this cell size keeps: one for each way that the surface faces in a cell. */
export function thinSurfels({ values, origin }: SurfaceSamples, surfels: Int32Array, cellSize: number): Int32Array {
  const cells = new TripleTable(surfels.length);
  const kept: number[][] = [];
  const inCells = (surfel: number, axis: number): number =>
    (values[surfel * Sample.stride + Sample.centre + axis] - origin[axis]) / cellSize;
  const offsetOf = (surfel: number): number =>
    Math.hypot((inCells(surfel, 0) % 1) - 0.5, (inCells(surfel, 1) % 1) - 0.5, (inCells(surfel, 2) % 1) - 0.5);
  for (const surfel of surfels) {
    const cell = cells.intern(inCells(surfel, 0) | 0, inCells(surfel, 1) | 0, inCells(surfel, 2) | 0);
    kept[cell] ??= [];
    const normal = surfel * Sample.stride + Sample.normal;
    const like = kept[cell].findIndex(
      (other) => dot3(values, normal, values, other * Sample.stride + Sample.normal) > SAME_HEADING,
    );
    if (like < 0) kept[cell].push(surfel);
    else if (offsetOf(surfel) < offsetOf(kept[cell][like])) kept[cell][like] = surfel;
  }
  return Int32Array.from(kept.flat());
}

/** One level of a field. Each surfel tells the cells round it of itself, so the work does not depend on the triangles. */
export class LevelBuilder {
  readonly origin: Float64Array;
  readonly bricks: number[];
  readonly directory: Int32Array;
  /** Bricks are numbered from 0 within the level. */
  readonly cells: Int32Array;
  private brickCount = 0;
  /** For each cell: the squared distances of its two surfels, in cells, and the error of their planes. */
  private readonly nearest: Float32Array;
  private readonly second: Float32Array;
  private readonly errors: Float32Array;
  private readonly isConvex: Uint8Array;
  private readonly values: Float64Array;
  /** From the middle of the cell that is being visited to the surfel, in cells squared. */
  private squared = 0.5;

  /** `size` is that of the mesh's box, from the samples' origin. */
  constructor(
    private readonly mesh: Mesh,
    samples: SurfaceSamples,
    private readonly surfels: Int32Array,
    size: Float64Array,
    readonly cellSize: number,
  ) {
    this.values = samples.values;
    this.origin = samples.origin.map((low) => low - BORDER * cellSize);
    this.bricks = bricksAcross(size, cellSize);
    this.directory = new Int32Array(this.bricks[0] * this.bricks[1] * this.bricks[2]).fill(-1);
    this.spread(Pass.bricks);
    const count = BRICK_CELLS * this.brickCount;
    this.cells = new Int32Array(2 * count);
    this.nearest = new Float32Array(count).fill(Number.POSITIVE_INFINITY);
    this.second = new Float32Array(count).fill(Number.POSITIVE_INFINITY);
    this.errors = new Float32Array(count);
    this.isConvex = new Uint8Array(count);
  }

  fill(): this {
    const { cells, nearest } = this;
    this.spread(Pass.nearest);
    // From here on it is how far a rival can be.
    for (let cell = 0; cell < nearest.length; cell++) nearest[cell] = (Math.sqrt(nearest[cell]) + RIVAL) ** 2;
    this.spread(Pass.second);
    this.findConvexEdges();
    this.spread(Pass.error);
    for (let cell = 0; cell < nearest.length; cell++) {
      const steps = Math.min(GREATEST_ERROR, Math.ceil((ERROR_STEPS * this.errors[cell]) / this.cellSize));
      cells[2 * cell] |= steps << SURFEL_BITS;
      cells[2 * cell + 1] |= this.isConvex[cell] << SURFEL_BITS;
    }
    return this;
  }

  private spread(pass: number): void {
    const { values, origin, cellSize, directory } = this;
    const [across, up] = this.bricks;
    for (const surfel of this.surfels) {
      const at = surfel * Sample.stride + Sample.centre;
      const cx = (values[at] - origin[0]) / cellSize - 0.5;
      const cy = (values[at + 1] - origin[1]) / cellSize - 0.5;
      const cz = (values[at + 2] - origin[2]) / cellSize - 0.5;
      for (let z = Math.ceil(cz - BAND); z <= cz + BAND; z++) {
        for (let y = Math.ceil(cy - BAND); y <= cy + BAND; y++) {
          const off = (y - cy) * (y - cy) + (z - cz) * (z - cz);
          if (off > BAND * BAND) continue;
          const half = Math.sqrt(BAND * BAND - off);
          const row = across * ((y >> 2) + up * (z >> 2));
          for (let x = Math.ceil(cx - half); x <= cx + half; x++) {
            const place = row + (x >> 2);
            if (directory[place] < 0) directory[place] = this.brickCount++;
            if (pass === Pass.bricks) continue;
            this.squared = off + (x - cx) * (x - cx);
            this.tell(pass, BRICK_CELLS * directory[place] + (x & 3) + 4 * (y & 3) + 16 * (z & 3), surfel);
          }
        }
      }
    }
  }

  private tell(pass: number, cell: number, surfel: number): void {
    const { cells, values, squared } = this;
    if (squared >= this.nearest[cell]) return;
    if (pass === Pass.nearest) {
      this.nearest[cell] = squared;
      cells[2 * cell] = surfel + 1;
      return;
    }
    const own = surfel * Sample.stride;
    const first = (cells[2 * cell] - 1) * Sample.stride;
    if (pass === Pass.second) {
      if (
        squared >= this.second[cell] ||
        dot3(values, own + Sample.normal, values, first + Sample.normal) > SAME_HEADING
      )
        return;
      this.second[cell] = squared;
      cells[2 * cell + 1] = surfel + 1;
      return;
    }
    let height = this.heightOver(first, values, own + Sample.centre);
    if (cells[2 * cell + 1] > 0) {
      const other = this.heightOver((cells[2 * cell + 1] - 1) * Sample.stride, values, own + Sample.centre);
      height = this.isConvex[cell] ? Math.max(height, other) : Math.min(height, other);
    }
    this.errors[cell] = Math.max(this.errors[cell], Math.abs(height));
  }

  /** Two surfels meet in a convex edge if each one's triangle lies behind the other's plane. */
  private findConvexEdges(): void {
    const { cells, values } = this;
    const centre = vec3();
    for (let cell = 0; cell < this.isConvex.length; cell++) {
      let height = 0;
      for (let side = 0; side < 2 && cells[2 * cell + 1] > 0; side++) {
        triangleCentre(centre, this.mesh, values[(cells[2 * cell + side] - 1) * Sample.stride + Sample.triangle]);
        height += this.heightOver((cells[2 * cell + 1 - side] - 1) * Sample.stride, centre, 0);
      }
      this.isConvex[cell] = height < 0 ? 1 : 0;
    }
  }

  private heightOver(sample: number, point: Float64Array, at: number): number {
    const { values } = this;
    return (
      dot3(point, at, values, sample + Sample.normal) -
      dot3(values, sample + Sample.centre, values, sample + Sample.normal)
    );
  }
}
