import kernelCode from "virtual:gap-kernel";
import { loadKernel, RESERVED_BYTES } from "../../math/kernel.js";
import { UNSET } from "../../math/unset.js";

/** Samples along each side of a contact's window, and floats in one of its rows: a multiple of four. */
export const WINDOW = 50;
export const WINDOW_STRIDE = 52;
/** Samples along each side of the body's tile. The window can turn and slide a while before it leaves one. */
export const TILE = 96;

/** A sample of the window at `column`, `row` and height `h` is in the tile at `origin + column·u + row·v + h·w`. */
export const Terms = { origin: 0, u: 3, v: 6, w: 9, length: 12 } as const;

const WINDOW_LENGTH = WINDOW * WINDOW_STRIDE;
interface Kernel {
  readonly memory: WebAssembly.Memory;
  measureGaps(...operands: number[]): number;
}

/**
 * The gap between two height fields, along the axis of the body's, at each sample of the tool's. Its least value is minus
 * their directional penetration depth (Otaduy 2004, section 4.3). Lengths are in samples, and NaN is no surface.
 */
export class GapField {
  readonly terms: Float32Array;
  /** Set by `measure`: for each sample of the window, the gap and the body's height under it. */
  readonly gaps: Float32Array;
  readonly levels: Float32Array;
  least = UNSET;
  private readonly kernel: Kernel | undefined;
  private readonly tool: Float32Array;
  private readonly body: Float32Array;

  constructor(useSimd: boolean) {
    this.kernel = useSimd ? loadKernel<Kernel>(kernelCode) : undefined;
    let end = RESERVED_BYTES;
    const floats = (length: number): Float32Array => {
      end += 4 * length;
      return this.kernel
        ? new Float32Array(this.kernel.memory.buffer, end - 4 * length, length)
        : new Float32Array(length);
    };
    this.terms = floats(Terms.length);
    this.gaps = floats(WINDOW_LENGTH);
    this.levels = floats(WINDOW_LENGTH);
    this.tool = floats(WINDOW_LENGTH);
    this.body = floats(TILE * TILE);
  }

  get isSimd(): boolean {
    return this.kernel !== undefined;
  }

  /** Set `terms` first. */
  measure(toolHeights: Float32Array, bodyHeights: Float32Array): void {
    const { kernel, terms, tool, body, gaps, levels } = this;
    if (!kernel) {
      this.measureGaps(toolHeights, bodyHeights);
      return;
    }
    tool.set(toolHeights);
    body.set(bodyHeights);
    this.least = kernel.measureGaps(
      terms.byteOffset,
      tool.byteOffset,
      body.byteOffset,
      gaps.byteOffset,
      levels.byteOffset,
      WINDOW,
      WINDOW_STRIDE,
      TILE,
    );
  }

  private measureGaps(tool: Float32Array, body: Float32Array): void {
    const { terms, gaps, levels } = this;
    let least = Number.POSITIVE_INFINITY;
    for (let row = 0, at = 0; row < WINDOW; row++) {
      const startX = terms[Terms.origin] + row * terms[Terms.v];
      const startY = terms[Terms.origin + 1] + row * terms[Terms.v + 1];
      const startZ = terms[Terms.origin + 2] + row * terms[Terms.v + 2];
      for (let column = 0; column < WINDOW_STRIDE; column++, at++) {
        const x = startX + column * terms[Terms.u] + tool[at] * terms[Terms.w];
        const y = startY + column * terms[Terms.u + 1] + tool[at] * terms[Terms.w + 1];
        const z = startZ + column * terms[Terms.u + 2] + tool[at] * terms[Terms.w + 2];
        let level = Number.NaN;
        if (x >= 0 && x < TILE - 1 && y >= 0 && y < TILE - 1) {
          const texel = (y | 0) * TILE + (x | 0);
          const across = x - (x | 0);
          const near = body[texel] + across * (body[texel + 1] - body[texel]);
          const far = body[texel + TILE] + across * (body[texel + TILE + 1] - body[texel + TILE]);
          level = near + (y - (y | 0)) * (far - near);
        }
        levels[at] = level;
        gaps[at] = z - level;
        if (z - level < least) least = z - level;
      }
    }
    this.least = least;
  }
}

let shared: GapField | undefined;

/** The one that this thread's contact queries use. */
export function sharedGapField(): GapField {
  shared ??= new GapField(true);
  return shared;
}
