import { NIFTI1, NIFTI2 } from "nifti-reader-js";
import { createPose, MATRIX } from "../math/pose.js";
import { ByteStream } from "./byteStream.js";
import { type Notify, product, type SampleType, type ScanHeader, spansSpace } from "./scanHeader.js";

const TYPES: Record<number, SampleType> = {
  2: "uint8",
  4: "int16",
  8: "int32",
  16: "float",
  64: "double",
  256: "int8",
  512: "uint16",
  768: "uint32",
  1024: "int64",
  1280: "uint64",
};
/** Metres, by the code of the unit. Without one it is millimetres, as nearly all are. */
const UNITS: Record<number, number> = { 1: 1, 3: 1e-6 };
const HEADER_BYTES = [348, 540];
/** The byte at which the sform's three rows of four start, in NIfTI 1 and 2. */
const SFORM_AT = [280, 400];
const MAX_EXTENSION_BYTES = 2 ** 26;

/** Of its header, or undefined if this is not the start of a NIfTI file. */
export function niftiLength(start: Uint8Array): number | undefined {
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  return HEADER_BYTES.find(
    (length) => start.length >= 4 && [true, false].some((order) => view.getInt32(0, order) === length),
  );
}

/** Read from the bytes: the library's own matrix is the qform's wherever that has the higher code. */
function sformSteps(header: NIFTI1 | NIFTI2, view: DataView): number[][] {
  const entry = (at: number): number =>
    header instanceof NIFTI1
      ? view.getFloat32(SFORM_AT[0] + 4 * at, header.littleEndian)
      : view.getFloat64(SFORM_AT[1] + 8 * at, header.littleEndian);
  return [0, 1, 2].map((index) => [0, 1, 2].map((axis) => entry(4 * axis + index)));
}

/** The library's own matrix is NaN for a half turn that rounding has made a little more. */
function qformSteps(header: NIFTI1 | NIFTI2, notify: Notify): number[][] {
  const { qform_code, pixDims, quatern_b: b, quatern_c: c, quatern_d: d } = header;
  if (!pixDims.slice(1, 4).every(Boolean)) notify("It states no spacing for an axis, so 1 is assumed.");
  const turn = createPose(
    [0, 0, 0],
    qform_code > 0 ? [b, c, d, Math.sqrt(Math.max(0, 1 - b * b - c * c - d * d))] : undefined,
  );
  const signs = [1, 1, qform_code > 0 && pixDims[0] < 0 ? -1 : 1];
  return signs.map((sign, index) =>
    [0, 1, 2].map((axis) => sign * Math.abs(pixDims[index + 1] || 1) * turn[MATRIX + 3 * axis + index]),
  );
}

/** The codes name coordinate systems, and do not rank them: as in nibabel, the sform comes first wherever there is one. */
function stepsOf(header: NIFTI1 | NIFTI2, view: DataView, notify: Notify): number[][] {
  if (header.sform_code <= 0) return qformSteps(header, notify);
  const steps = sformSteps(header, view);
  if (header.qform_code <= 0 || spansSpace(steps)) return steps;
  notify("Its sform is zero, flat or not a number, so its qform is used.");
  return qformSteps(header, notify);
}

/** `stream` is at the start of `file`, whose header has this `length`. */
export async function readNifti(file: Blob, stream: ByteStream, length: number, notify: Notify): Promise<ScanHeader> {
  const bytes = await stream.take(length);
  if (bytes.length < length) throw new RangeError("it is cut short, in its header");
  const header = length === HEADER_BYTES[0] ? new NIFTI1() : new NIFTI2();
  // With room for the four bytes that say it has no extensions.
  const padded = new Uint8Array(length + 4);
  padded.set(bytes);
  header.readHeader(padded.buffer);
  const { dims, datatypeCode, vox_offset: offset, scl_slope: slope, scl_inter: intercept } = header;
  if (!header.magic.startsWith("n+"))
    throw new RangeError("its samples are in a separate .img file; convert the pair to one .nii");
  const sizes = dims.slice(1, dims[0] + 1);
  if (sizes.length < 3) throw new RangeError(`it has the dimensions ${sizes.join(" × ")}, and is not a 3D scan`);
  if (!TYPES[datatypeCode]) throw new RangeError(`its sample type, ${datatypeCode}, is not an integer or a float`);
  if (!(offset <= MAX_EXTENSION_BYTES))
    throw new RangeError(`its samples start at byte ${offset}, which is past the limit`);
  const start = Math.max(length + 4, Math.floor(offset));
  const unit = UNITS[header.xyzt_units & 7] ?? 1e-3;
  const isScaled = Number.isFinite(slope) && slope !== 0;
  return {
    size: sizes.slice(0, 3),
    // Some writers give an unused dimension as 0.
    frameCount: product(sizes.slice(3).map((count) => Math.max(1, count))),
    frameStride: product(sizes.slice(0, 3)),
    type: TYPES[datatypeCode],
    isLittleEndian: header.littleEndian,
    steps: stepsOf(header, new DataView(padded.buffer), notify).map((step) => step.map((value) => unit * value)),
    slope: isScaled ? slope : 1,
    intercept: (isScaled && intercept) || 0,
    async openSamples(): Promise<ByteStream> {
      const samples = ByteStream.of(file, stream.isPacked);
      await samples.take(start);
      return samples;
    },
    available: stream.isPacked ? undefined : file.size - start,
  };
}
