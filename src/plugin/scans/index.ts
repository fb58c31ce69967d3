/** `babylon-haptics/scans`: NIfTI and NRRD files, as voxels. */
import * as v from "valibot";
import type { VoxelGrid } from "../contact/chainmail/buildLattice.js";
import { fields, messageOf, numberFrom, parse } from "../math/validation.js";
import { voxelBudget } from "../world/volumeOptions.js";
import { ByteStream } from "./byteStream.js";
import { mapIntensities, type StiffnessCurve } from "./mapping.js";
import { niftiLength, readNifti } from "./nifti.js";
import { readNrrd } from "./nrrd.js";
import { resample } from "./resample.js";
import { checkHeader, MAX_SCAN_BYTES, type ScanHeader } from "./scanHeader.js";

export interface ScanOptions {
  /** The most cells in the result. Default 262,144. */
  voxels?: number;
  /** Tissue is whatever is brighter. Default: the value that best parts it from the background. */
  threshold?: number;
  /** Pairs of an intensity and a stiffness from 0 to 1, by rising intensity. Default: brighter is stiffer. */
  stiffness?: StiffnessCurve;
}

const intensity = numberFrom(-1e30, 1e30);
const isCurve = (curve: unknown): boolean =>
  v.is(v.array(v.strictTuple([intensity, numberFrom(0, 1)])), curve) &&
  curve.length > 0 &&
  curve.every(([own], i) => i === 0 || own > curve[i - 1][0]);
const schema = fields({
  voxels: v.optional(voxelBudget, 262_144),
  threshold: v.optional(intensity),
  stiffness: v.optional(
    v.custom<StiffnessCurve>(isCurve, "must be pairs of a rising intensity and a stiffness from 0 to 1"),
  ),
});

async function readHeader(file: Blob, stream: ByteStream): Promise<ScanHeader> {
  if (file.size === 0) throw new RangeError("it is empty");
  if (file.size > 1.1 * MAX_SCAN_BYTES) throw new RangeError("it is over the limit of 1 GB");
  const start = await stream.peek(132);
  const text = String.fromCharCode(...start);
  const length = niftiLength(start);
  if (length) return readNifti(stream, length, file.size);
  if (/^(ï»¿)?NRRD/.test(text) && !stream.isPacked) return readNrrd(file);
  throw new RangeError(
    text.endsWith("DICM") ? "it is DICOM; convert it to NIfTI or NRRD" : "it is neither NIfTI nor NRRD",
  );
}

/** Resolves to voxels in metres, to be given to `createVolumeMesh` or `addVolume`. Rejects with the cause. */
export async function readScanAsync(
  source: Blob | ArrayBuffer | ArrayBufferView,
  options: ScanOptions = {},
): Promise<VoxelGrid> {
  const { voxels, threshold, stiffness } = parse("readScanAsync", schema, options);
  const file = source instanceof Blob ? source : new Blob([source as BlobPart]);
  const stream = await ByteStream.open(file);
  let header: ScanHeader | undefined;
  try {
    header = await readHeader(file, stream);
    checkHeader(header);
    return mapIntensities(await resample(header, voxels), threshold, stiffness);
  } catch (error) {
    throw new RangeError(`${(file as File).name ?? "The scan"} cannot be read: ${messageOf(error)}`);
  } finally {
    await Promise.all([stream.close(), header?.samples.close()]);
  }
}
