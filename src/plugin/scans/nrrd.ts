import { ByteStream } from "./byteStream.js";
import { frameAxisOf, type NrrdFields, stepsOf } from "./nrrdSpace.js";
import { type Notify, product, SAMPLE_TYPES, type SampleType, type ScanHeader } from "./scanHeader.js";

const MAX_HEADER_BYTES = 2 ** 20;
const C_NAMES: Record<string, SampleType> = {
  char: "int8",
  short: "int16",
  int: "int32",
  longlong: "int64",
  "long long": "int64",
};

function typeOf(name: string): SampleType {
  const [, sign, base] = /^(unsigned |signed |u)?(.*?)(?:_t| int)?$/.exec(name) ?? [];
  const type = (sign?.startsWith("u") ? "u" : "") + (Object.hasOwn(C_NAMES, base) ? C_NAMES[base] : base);
  if (Object.hasOwn(SAMPLE_TYPES, type)) return type as SampleType;
  throw new RangeError(`its sample type, "${name}", is not an integer or a float`);
}

/** `start` is the byte at which the samples start. */
async function readFields(file: Blob): Promise<{ fields: NrrdFields; start: number }> {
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

export async function readNrrd(file: Blob, notify: Notify): Promise<ScanHeader> {
  const { fields, start } = await readFields(file);
  const field = (name: string): string => {
    const value = fields.get(name);
    if (!value) throw new RangeError(`its header has no ${name}`);
    return value;
  };
  const sizes = field("sizes").split(/\s+/).map(Number);
  if (sizes.length !== 3 && sizes.length !== 4)
    throw new RangeError(`it has the dimensions ${sizes.join(" × ")}, and only 3D and 4D scans are read`);
  const frameAxis = sizes.length === 4 ? frameAxisOf(fields) : 3;
  const axes = [0, 1, 2, 3].filter((axis) => axis !== frameAxis);
  const type = typeOf(field("type"));
  const encoding = field("encoding");
  if (!["raw", "gzip", "gz"].includes(encoding))
    throw new RangeError(`its encoding is "${encoding}", and only raw and gzip are read`);
  if (["lineskip", "byteskip"].some((name) => Number(fields.get(name) ?? 0) !== 0))
    throw new RangeError("it skips lines or bytes, which is not read");
  const isLittleEndian = SAMPLE_TYPES[type].BYTES_PER_ELEMENT === 1 || field("endian") === "little";
  return {
    size: axes.map((axis) => sizes[axis]),
    frameCount: sizes[frameAxis] ?? 1,
    frameStride: product(sizes.slice(0, frameAxis)),
    type,
    isLittleEndian,
    steps: stepsOf(fields, sizes, axes, notify),
    slope: 1,
    intercept: 0,
    openSamples: async () => ByteStream.of(file.slice(start), encoding !== "raw"),
    available: encoding === "raw" ? file.size - start : undefined,
  };
}
