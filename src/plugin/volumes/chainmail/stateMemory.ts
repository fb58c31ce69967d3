import type { Lattice } from "./lattice.js";

/** For each cell: a displacement, an occupant and two places in queues, of four bytes each; and three flags. */
const CELL_BYTES = 4 * (3 + 1 + 2) + 3;
/** A plastic cell also has a place of rest. */
const REST_BYTES = 4 * 3;
/** Room for starting each array at a multiple of four bytes. */
const ALIGNMENT_BYTES = 16;

export function stateBytes({ density, terms }: Lattice): number {
  return density.length * (CELL_BYTES + (terms.plasticity > 0 ? REST_BYTES : 0)) + ALIGNMENT_BYTES;
}

/** Cuts a lattice's moving state from one buffer of zeros, so that another thread can allocate it. */
export class StateMemory {
  private end = 0;

  constructor(private readonly buffer: ArrayBuffer) {}

  floats(length: number): Float32Array {
    return new Float32Array(this.buffer, this.take(4 * length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(this.buffer, this.take(4 * length), length);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.buffer, this.take(length), length);
  }

  private take(bytes: number): number {
    const start = this.end;
    this.end += 4 * Math.ceil(bytes / 4);
    return start;
  }
}
