import { MAX_HID_BYTES, type Report, ReportBuilder, type ReportKind, usageOf, usageRange } from "./reports.js";

/** An item's first byte, without its size. */
const Tag = {
  usagePage: 0x04,
  logicalMin: 0x14,
  logicalMax: 0x24,
  unitExponent: 0x54,
  reportSize: 0x74,
  reportId: 0x84,
  reportCount: 0x94,
  push: 0xa4,
  pop: 0xb4,
  usage: 0x08,
  usageMin: 0x18,
  usageMax: 0x28,
} as const;
const DATA_ITEMS: Record<number, ReportKind | undefined> = { 128: "input", 144: "output", 176: "feature" };
const LONG_ITEM = 0xfe;
const [MAIN, GLOBAL] = [0, 1];
const MAX_USAGES = 4096;

interface Value {
  readonly unsigned: number;
  readonly signed: number;
}

/** The reports that a HID report descriptor lays out. Throws a `RangeError` if it is cut short or absurd. */
export function parseDescriptor(bytes: ArrayLike<number>): Report[] {
  if (bytes.length > MAX_HID_BYTES) throw new RangeError(`the descriptor is over ${MAX_HID_BYTES} bytes`);
  const builder = new ReportBuilder();
  const saved: Map<number, Value>[] = [];
  let globals = new Map<number, Value>();
  let usages: number[] = [];
  let firstUsage = 0;
  const global = (tag: number): Value => globals.get(tag) ?? { unsigned: 0, signed: 0 };
  for (let at = 0; at < bytes.length; ) {
    const prefix = bytes[at++];
    const size = prefix === LONG_ITEM ? 2 + (bytes[at] ?? 0) : [0, 1, 2, 4][prefix & 3];
    if (at + size > bytes.length) throw new RangeError(`the descriptor ends inside the item at byte ${at - 1}`);
    at += size;
    if (prefix === LONG_ITEM) continue;
    let unsigned = 0;
    for (let i = 1; i <= size; i++) unsigned = 256 * unsigned + bytes[at - i];
    const signed = (unsigned << (32 - 8 * size)) >> (32 - 8 * size);
    const [tag, type] = [prefix & 0xfc, (prefix >> 2) & 3];
    const usage = size === 4 ? unsigned : usageOf(global(Tag.usagePage).unsigned & 0xffff, unsigned);
    if (tag === Tag.push) saved.push(new Map(globals));
    else if (tag === Tag.pop) globals = saved.pop() ?? globals;
    else if (type === GLOBAL) globals.set(tag, { unsigned, signed });
    else if (tag === Tag.usage) usages.push(usage);
    else if (tag === Tag.usageMin) firstUsage = usage;
    else if (tag === Tag.usageMax && usages.length < MAX_USAGES) usages.push(...usageRange(firstUsage, usage));
    if (type !== MAIN) continue;
    const kind = DATA_ITEMS[tag];
    const min = global(Tag.logicalMin).signed;
    if (kind) {
      builder.add(kind, global(Tag.reportId).unsigned & 0xff, {
        bitSize: global(Tag.reportSize).unsigned,
        count: global(Tag.reportCount).unsigned,
        usages,
        isConstant: (unsigned & 1) === 1,
        isArray: (unsigned & 2) === 0,
        min,
        // Many devices write 255 as one byte, which is strictly -1.
        max: global(Tag.logicalMax)[min < 0 ? "signed" : "unsigned"],
        unitExponent: exponentOf(global(Tag.unitExponent).signed),
      });
    }
    usages = [];
  }
  return builder.reports;
}

/** It is meant to be a signed nibble, but is also found as a signed byte or word. */
export function exponentOf(value: number): number {
  return (value << 28) >> 28;
}
