import { ByteStream } from "./byteStream.js";
import { SAMPLE_TYPES, type SampleType, type ScanHeader } from "./scanHeader.js";

const MAX_HEADER_BYTES = 2 ** 20;
const C_NAMES: Record<string, SampleType> = { char: "int8", short: "int16", int: "int32" };
const UNITS: Record<string, number> = { m: 1, cm: 0.01, mm: 1e-3, um: 1e-6, µm: 1e-6, micron: 1e-6, microns: 1e-6 };

function typeOf(name: string): SampleType {
  const [, sign, base] = /^(unsigned |signed |u)?(.*?)(?:_t| int)?$/.exec(name) ?? [];
  const type = (sign?.startsWith("u") ? "u" : "") + (Object.hasOwn(C_NAMES, base) ? C_NAMES[base] : base);
  if (Object.hasOwn(SAMPLE_TYPES, type)) return type as SampleType;
  throw new RangeError(`its sample type, "${name}", is not an integer of up to 32 bits or a float`);
}

function stepsOf(fields: Map<string, string>): number[][] {
  const named = /"([^"]*)"/.exec(fields.get("spaceunits") ?? fields.get("units") ?? "")?.[1] || "mm";
  if (!Object.hasOwn(UNITS, named))
    throw new RangeError(`its unit, "${named}", is not one of ${Object.keys(UNITS).join(", ")}`);
  const vectors = fields
    .get("spacedirections")
    ?.match(/\([^)]*\)/g)
    ?.map((vector) => vector.slice(1, -1).split(",").map(Number));
  const spacings = (fields.get("spacings") ?? "1 1 1").split(/\s+/).map((word) => Number(word.replace(",", ".")));
  const steps = vectors ?? [0, 1, 2].map((index) => [0, 1, 2].map((axis) => (axis === index ? spacings[index] : 0)));
  if (steps.length !== 3 || steps.some((step) => step.length !== 3))
    throw new RangeError("its space directions are not three vectors of three numbers");
  const space = fields.get("space") ?? "";
  const signs = [/^(left|l[ap]s)/.test(space), /posterior|^lps/.test(space), false].map((isReversed) =>
    isReversed ? -1 : 1,
  );
  return steps.map((step) => step.map((value, axis) => UNITS[named] * signs[axis] * value));
}

/** Fields by their names in lower case without spaces, and the byte at which the samples start. */
async function readFields(file: Blob): Promise<{ fields: Map<string, string>; start: number }> {
  const bytes = new Uint8Array(await file.slice(0, MAX_HEADER_BYTES).arrayBuffer());
  const end = /\r?\n\r?\n/.exec(new TextDecoder("windows-1252").decode(bytes));
  const fields = new Map<string, string>();
  for (const line of new TextDecoder().decode(bytes.subarray(0, end?.index)).toLowerCase().split("\n")) {
    const [, name, value] = /^([a-z ]+):(?!=)(.*)/.exec(line) ?? [];
    if (name) fields.set(name.replaceAll(" ", ""), value.trim());
  }
  if (fields.has("datafile")) throw new RangeError("its samples are in a separate file; save it as one .nrrd");
  if (!end) throw new RangeError("it is cut short, in its header");
  return { fields, start: end.index + end[0].length };
}

export async function readNrrd(file: Blob): Promise<ScanHeader> {
  const { fields, start } = await readFields(file);
  const field = (name: string): string => {
    const value = fields.get(name);
    if (!value) throw new RangeError(`its header has no ${name}`);
    return value;
  };
  const size = field("sizes").split(/\s+/).map(Number);
  if (size.length !== 3)
    throw new RangeError(`it has the dimensions ${size.join(" × ")}, and only a single 3D scan is read`);
  const type = typeOf(field("type"));
  const encoding = field("encoding");
  if (!["raw", "gzip", "gz"].includes(encoding))
    throw new RangeError(`its encoding is "${encoding}", and only raw and gzip are read`);
  if (["lineskip", "byteskip"].some((name) => Number(fields.get(name) ?? 0) !== 0))
    throw new RangeError("it skips lines or bytes, which is not read");
  const isLittleEndian = SAMPLE_TYPES[type].BYTES_PER_ELEMENT === 1 || field("endian") === "little";
  const steps = stepsOf(fields);
  const samples = ByteStream.of(file.slice(start), encoding !== "raw");
  return {
    size,
    type,
    isLittleEndian,
    steps,
    slope: 1,
    intercept: 0,
    samples,
    available: encoding === "raw" ? file.size - start : undefined,
  };
}
