import { NIFTI1, NIFTI2 } from "nifti-reader-js";
import { createPose, MATRIX } from "../math/pose.js";
import type { ByteStream } from "./byteStream.js";
import type { SampleType, ScanHeader } from "./scanHeader.js";

const TYPES: Record<number, SampleType> = {
  2: "uint8",
  4: "int16",
  8: "int32",
  16: "float",
  64: "double",
  256: "int8",
  512: "uint16",
  768: "uint32",
};
/** Metres, by the code of the unit. Without one it is millimetres, as nearly all are. */
const UNITS: Record<number, number> = { 1: 1, 3: 1e-6 };
const HEADER_BYTES = [348, 540];
const MAX_EXTENSION_BYTES = 2 ** 26;

/** Of its header, or undefined if this is not the start of a NIfTI file. */
export function niftiLength(start: Uint8Array): number | undefined {
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  return HEADER_BYTES.find(
    (length) => start.length >= 4 && [true, false].some((order) => view.getInt32(0, order) === length),
  );
}

/** The library's own matrix is NaN for a half turn that rounding has made a little more. */
function stepsOf(header: NIFTI1 | NIFTI2): number[][] {
  const { sform_code, qform_code, affine, pixDims, quatern_b: b, quatern_c: c, quatern_d: d } = header;
  if (sform_code > 0 && sform_code >= qform_code)
    return [0, 1, 2].map((index) => [0, 1, 2].map((axis) => affine[axis][index]));
  const turn = createPose(
    [0, 0, 0],
    qform_code > 0 ? [b, c, d, Math.sqrt(Math.max(0, 1 - b * b - c * c - d * d))] : undefined,
  );
  const signs = [1, 1, qform_code > 0 && pixDims[0] < 0 ? -1 : 1];
  return signs.map((sign, index) =>
    [0, 1, 2].map((axis) => sign * Math.abs(pixDims[index + 1]) * turn[MATRIX + 3 * axis + index]),
  );
}

export async function readNifti(stream: ByteStream, length: number, fileSize: number): Promise<ScanHeader> {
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
  if (dims[0] < 3 || dims.slice(4, dims[0] + 1).some((count) => count > 1)) {
    throw new RangeError(
      `it has the dimensions ${dims.slice(1, dims[0] + 1).join(" × ")}, and only a single 3D scan is read`,
    );
  }
  if (!TYPES[datatypeCode])
    throw new RangeError(`its sample type, ${datatypeCode}, is not an integer of up to 32 bits or a float`);
  if (!(offset <= MAX_EXTENSION_BYTES))
    throw new RangeError(`its samples start at byte ${offset}, which is past the limit`);
  const start = Math.max(length + 4, Math.floor(offset));
  await stream.take(start - length);
  const unit = UNITS[header.xyzt_units & 7] ?? 1e-3;
  const isScaled = Number.isFinite(slope) && slope !== 0;
  return {
    size: dims.slice(1, 4),
    type: TYPES[datatypeCode],
    isLittleEndian: header.littleEndian,
    steps: stepsOf(header).map((step) => step.map((value) => unit * value)),
    slope: isScaled ? slope : 1,
    intercept: (isScaled && intercept) || 0,
    samples: stream,
    available: stream.isPacked ? undefined : fileSize - start,
  };
}
