import type { StateMemory } from "./stateMemory.js";

/** First in, first out, with each cell in it at most once. So it never overflows. */
export class VoxelQueue {
  count = 0;
  private first = 0;
  private readonly cells: Int32Array;
  private readonly isIn: Uint8Array;

  constructor(capacity: number, memory: StateMemory) {
    this.cells = memory.integers(capacity);
    this.isIn = memory.bytes(capacity);
  }

  add(cell: number): void {
    if (this.isIn[cell] === 1) return;
    const { cells } = this;
    const end = this.first + this.count++;
    cells[end < cells.length ? end : end - cells.length] = cell;
    this.isIn[cell] = 1;
  }

  take(): number {
    const cell = this.cells[this.first];
    this.first = this.first + 1 < this.cells.length ? this.first + 1 : 0;
    this.count--;
    this.isIn[cell] = 0;
    return cell;
  }
}
