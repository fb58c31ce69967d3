import { copyRange } from "../../math/vector.js";

/** Where records of doubles are sent. Writing never waits. */
export interface RecordSink {
  write(record: Float64Array, length: number): void;
}

export interface RingSize {
  readonly recordLength: number;
  /** A power of two. */
  readonly capacity: number;
}

/** Counts wrap here, so that they stay small integers in every engine. */
const COUNT_MASK = 0x3fffffff;
const HEADER_BYTES = 8;

/**
 * The latest records of one writer, in memory that may be shared. There is no lock: the writer overwrites
 * the oldest, and a reader checks after copying a record that it was not overwritten meanwhile.
 *
 * Both sides use a read-modify-write of the counter, which no plain access may be moved across in either direction.
 * An atomic load would let the reader's copying finish after it, and an atomic store would let the writer's next
 * record begin before it. Processors such as ARM do reorder these.
 */
export class RecordRing implements RecordSink {
  private readonly counter: Int32Array;
  /** Each slot is a record's length, then the record. */
  private readonly slots: Float64Array;
  private readonly stride: number;
  readonly capacity: number;

  constructor(size: RingSize, buffer: ArrayBufferLike = new ArrayBuffer(RecordRing.byteLength(size))) {
    this.counter = new Int32Array(buffer, 0, 1);
    this.slots = new Float64Array(buffer, HEADER_BYTES);
    this.stride = size.recordLength + 1;
    this.capacity = size.capacity;
  }

  static byteLength({ recordLength, capacity }: RingSize): number {
    return HEADER_BYTES + 8 * (recordLength + 1) * capacity;
  }

  /** The number of the next record to be written. */
  get end(): number {
    return Atomics.load(this.counter, 0);
  }

  write(record: Float64Array, length: number): void {
    const number = this.end;
    const at = (number & (this.capacity - 1)) * this.stride;
    this.slots[at] = length;
    copyRange(this.slots, at + 1, record, 0, length);
    Atomics.exchange(this.counter, 0, (number + 1) & COUNT_MASK);
  }

  /** Copies a record, and returns false if it is gone or was being overwritten. */
  read(out: Float64Array, number: number): boolean {
    const at = (number & (this.capacity - 1)) * this.stride;
    copyRange(out, 0, this.slots, at + 1, Math.min(this.stride - 1, this.slots[at] | 0));
    return ((Atomics.add(this.counter, 0, 0) - number) & COUNT_MASK) < this.capacity;
  }

  /** Copies the newest record that agrees with `like` at one offset. Returns false if there is none. */
  readNewestLike(out: Float64Array, like: Float64Array, offset: number): boolean {
    const { end, capacity } = this;
    for (let back = 1; back < capacity; back++) {
      const number = (end - back) & COUNT_MASK;
      if (this.slots[(number & (capacity - 1)) * this.stride + 1 + offset] === like[offset])
        return this.read(out, number);
    }
    return false;
  }

  /** How many records have been written, from this one on. */
  since(number: number): number {
    return (this.end - number) & COUNT_MASK;
  }

  /** Blocks while `end` is as given, for at most this many milliseconds. For shared rings, off the page's thread. */
  waitForWrite(end: number, milliseconds: number): void {
    Atomics.wait(this.counter, 0, end, milliseconds);
  }

  wakeReader(): void {
    Atomics.notify(this.counter, 0);
  }
}

/** A place in a ring. */
export class RingReader {
  /** Records that were overwritten before they were read. */
  lost = 0;
  next = 0;

  constructor(readonly ring: RecordRing) {}

  /** Copies the oldest unread record without consuming it. */
  peek(out: Float64Array): boolean {
    const { ring } = this;
    const behind = ring.since(this.next);
    if (behind >= ring.capacity) {
      const skipped = behind - (ring.capacity >> 1);
      this.lost = (this.lost + skipped) & COUNT_MASK;
      this.skip(skipped);
    }
    return behind > 0 && ring.read(out, this.next);
  }

  skip(count: number): void {
    this.next = (this.next + count) & COUNT_MASK;
  }

  take(out: Float64Array): boolean {
    if (!this.peek(out)) return false;
    this.skip(1);
    return true;
  }
}
