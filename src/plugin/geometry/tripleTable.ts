/** Numbers distinct triples of 32-bit integers in order of first appearance. A `Map` of strings is far slower. */
export class TripleTable {
  size = 0;
  private readonly slots: Int32Array;
  private readonly keys: Int32Array;

  constructor(capacity: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2))).fill(-1);
    this.keys = new Int32Array(3 * capacity);
  }

  /** The triple's number. It equals the previous `size` when the triple is new. */
  intern(a: number, b: number, c: number): number {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    let hash = Math.imul(a, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ b, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13) ^ c, 0xc2b2ae35);
    let slot = (hash ^ (hash >>> 16)) & mask;
    for (let id = slots[slot]; id >= 0; id = slots[slot]) {
      if (keys[3 * id] === a && keys[3 * id + 1] === b && keys[3 * id + 2] === c) return id;
      slot = (slot + 1) & mask;
    }
    const id = this.size++;
    slots[slot] = id;
    keys[3 * id] = a;
    keys[3 * id + 1] = b;
    keys[3 * id + 2] = c;
    return id;
  }
}
