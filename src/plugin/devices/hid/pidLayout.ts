/** The USB Physical Interface Device page. Reports are recognised by their fields, since Windows hides their collections. */
import { type Field, fieldWith, type Report, type ReportKind, usageOf, writeField } from "./reports.js";

const pid = (id: number): number => usageOf(0x0f, id);

export const Usage = {
  x: usageOf(1, 0x30),
  y: usageOf(1, 0x31),
  direction: usageOf(0x0a, 1),
  block: pid(0x22),
  constantForce: pid(0x26),
  duration: pid(0x50),
  gain: pid(0x52),
  directionEnable: pid(0x56),
  magnitude: pid(0x70),
  period: pid(0x72),
  start: pid(0x79),
  stop: pid(0x7b),
  loopCount: pid(0x7c),
  deviceGain: pid(0x7e),
  poolSize: pid(0x80),
  simultaneous: pid(0x83),
  loaded: pid(0x8c),
  full: pid(0x8d),
  loadError: pid(0x8e),
  enableActuators: pid(0x97),
  stopAll: pid(0x99),
  reset: pid(0x9a),
  managedPool: pid(0xa9),
} as const;

const BUTTON_PAGE = 9;

export interface PidLayout {
  readonly position: Report;
  /** X, and Y unless it is a wheel. */
  readonly axes: readonly Field[];
  readonly buttons: readonly Field[];
  readonly setEffect: Report;
  readonly setConstant: Report;
  readonly operation: Report;
  readonly control: Report;
  readonly create: Report;
  readonly blockLoad: Report;
  readonly pool: Report;
  readonly blockFree: Report | undefined;
  readonly gain: Report | undefined;
}

export const ARRAY_ORDERS = ["auto", "asListed", "reversed"] as const;

export function hasConstantForce(reports: Report[]): boolean {
  return reports.some((report) => report.kind === "output" && fieldWith(report, Usage.magnitude));
}

/**
 * Windows may list an array's usages backwards, or in no order. Every known device lists the ones that are used here
 * in rising order, and so Start before Stop.
 */
function inTrueOrder(reports: Report[], order: (typeof ARRAY_ORDERS)[number]): Report[] {
  const operations = reports.map((report) => fieldWith(report, Usage.start)).find(Boolean)?.usages ?? [];
  const looksReversed =
    operations.includes(Usage.stop) && operations.indexOf(Usage.stop) < operations.indexOf(Usage.start);
  const reorder = ({ usages, isUnordered }: Field): readonly number[] => {
    if (order === "auto" && isUnordered) return usages.toSorted((a, b) => a - b);
    return order === "reversed" || (order === "auto" && looksReversed) ? usages.toReversed() : usages;
  };
  return reports.map((report) => ({
    ...report,
    fields: report.fields.map((field) => ({ ...field, usages: reorder(field) })),
  }));
}

/** Throws an error that lists what the device lacks. With `mostAxes` of 1, Y is left out even if an effect can enable it. */
export function findPidLayout(
  listed: Report[],
  order: (typeof ARRAY_ORDERS)[number] = "auto",
  mostAxes = 2,
): PidLayout {
  const reports = inTrueOrder(listed, order);
  const missing: string[] = [];
  const find = (kind: ReportKind, usages: number[], without = 0): Report | undefined =>
    reports.find(
      (report) =>
        report.kind === kind && usages.every((usage) => fieldWith(report, usage)) && !fieldWith(report, without),
    );
  const need = (name: string, ...terms: Parameters<typeof find>): Report => {
    const report = find(...terms);
    if (!report) missing.push(name);
    return report as Report;
  };
  const found = {
    position: need("X axis", "input", [Usage.x]),
    setEffect: need("Set Effect with a direction", "output", [Usage.block, Usage.duration, Usage.direction]),
    setConstant: need("Set Constant Force", "output", [Usage.block, Usage.magnitude], Usage.period),
    operation: need("Effect Operation", "output", [Usage.block, Usage.start, Usage.stop]),
    control: need("Device Control", "output", [Usage.enableActuators, Usage.stopAll, Usage.reset]),
    create: need("Create New Effect", "feature", [Usage.constantForce]),
    blockLoad: need("Block Load", "feature", [Usage.block, Usage.loaded]),
    pool: need("Pool", "feature", [Usage.poolSize]),
  };
  if (missing.length > 0) throw new RangeError(`its force feedback is incomplete: it has no ${missing.join(", no ")}`);
  // A wheel's pedal is often called Y, so the force axes are those that an effect can enable.
  const isWheel = mostAxes === 1 || !fieldWith(found.setEffect, Usage.y);
  const axes = (isWheel ? [Usage.x] : [Usage.x, Usage.y]).flatMap((usage) => fieldWith(found.position, usage) ?? []);
  const magnitude = fieldWith(found.setConstant, Usage.magnitude) as Field;
  if (axes.some(({ min, max }) => max <= min) || !(magnitude.min < 0 && magnitude.max > 0)) {
    throw new RangeError("its descriptor gives an axis no range, or the force no sign");
  }
  return {
    ...found,
    axes,
    buttons: found.position.fields
      .filter(({ usages, isArray }) => !isArray && usages[0] >>> 16 === BUTTON_PAGE)
      .slice(0, 30),
    blockFree: reports.find(
      ({ kind, fields }) => kind !== "input" && fields.length === 1 && fields[0].usages[0] === Usage.block,
    ),
    gain: find("output", [Usage.deviceGain]),
  };
}

/** Selects a usage, whether the device takes its place in a list or a bit for each. */
export function choose(data: Uint8Array, report: Report, usage: number): void {
  const field = fieldWith(report, usage);
  if (field) writeField(data, field, field.isArray ? field.min + field.usages.indexOf(usage) : 1);
}
