export type ReportKind = "input" | "output" | "feature";

/** One value in a report. A usage has its page in the top 16 bits. */
export interface Field {
  /** From the first byte after the report's id. */
  readonly bitOffset: number;
  readonly bitSize: number;
  /** What it measures; or for an array, the things that it chooses among, counted from `min`. */
  readonly usages: readonly number[];
  readonly isArray: boolean;
  readonly min: number;
  readonly max: number;
  readonly unitExponent: number;
  /** Set if the system has lost the order of an array's usages. */
  readonly isUnordered?: boolean;
}

export interface Report {
  readonly kind: ReportKind;
  /** 0 if the device has no ids. */
  readonly id: number;
  bitLength: number;
  readonly fields: Field[];
}

/** A run of equal fields, as a descriptor or WebHID gives it. */
export interface Item extends Omit<Field, "bitOffset"> {
  readonly count: number;
  readonly isConstant: boolean;
}

/** The most bytes in a descriptor, and in a report. */
export const MAX_HID_BYTES = 4096;
const MAX_FIELDS = 16_384;

export const usageOf = (page: number, id: number): number => page * 0x10000 + id;

/** Gathers items into reports, in the order that they are laid out. */
export class ReportBuilder {
  readonly reports: Report[] = [];
  private fieldCount = 0;

  add(kind: ReportKind, id: number, { count, isConstant, usages, ...shape }: Item): void {
    const known = this.reports.find((other) => other.kind === kind && other.id === id);
    const report = known ?? { kind, id, bitLength: 0, fields: [] };
    if (!known) this.reports.push(report);
    const start = report.bitLength;
    report.bitLength += count * shape.bitSize;
    if (!(report.bitLength <= 8 * MAX_HID_BYTES))
      throw new RangeError(`${kind} report ${id} is over ${MAX_HID_BYTES} bytes`);
    if (isConstant || usages.length === 0 || shape.bitSize === 0 || shape.bitSize > 32) return;
    this.fieldCount += count;
    if (this.fieldCount > MAX_FIELDS) throw new RangeError(`it has over ${MAX_FIELDS} fields`);
    for (let i = 0; i < count; i++) {
      const own = shape.isArray ? usages : [usages[Math.min(i, usages.length - 1)]];
      report.fields.push({ ...shape, bitOffset: start + i * shape.bitSize, usages: own });
    }
  }
}

export function usageRange(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, Math.min(1024, last - first + 1)) }, (_, i) => first + i);
}

export function fieldWith(report: Report | undefined, usage: number): Field | undefined {
  return report?.fields.find((field) => field.usages.includes(usage));
}

export function createData(report: Report): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Math.ceil(report.bitLength / 8));
}

/** The bytes up to the end of its last field. Windows pads every report to the longest of its kind. */
export function usedBytes({ fields }: Report): number {
  return Math.ceil(Math.max(0, ...fields.map(({ bitOffset, bitSize }) => bitOffset + bitSize)) / 8);
}

export function readField(data: Uint8Array, { bitOffset, bitSize, min }: Field): number {
  let value = 0;
  for (let bit = 0; bit < bitSize; bit++)
    value |= ((data[(bitOffset + bit) >> 3] >> ((bitOffset + bit) & 7)) & 1) << bit;
  return min < 0 ? (value << (32 - bitSize)) >> (32 - bitSize) : value >>> 0;
}

/** The value is not clamped: some fields need ones outside their declared range. */
export function writeField(data: Uint8Array, field: Field | undefined, value: number): void {
  for (let bit = 0; field && bit < field.bitSize; bit++) {
    const at = field.bitOffset + bit;
    data[at >> 3] = (data[at >> 3] & ~(1 << (at & 7))) | (((value >> bit) & 1) << (at & 7));
  }
}
