/** `babylon-haptics/scans`: NIfTI and NRRD files, as voxels. */
import * as v from "valibot";
import { fields, flag, messageOf, numberFrom, parse, wholeNumber } from "../math/validation.js";
import { voxelBudget } from "../volumes/volumeOptions.js";
import { ByteStream } from "./byteStream.js";
import { readIntensities } from "./intensities.js";
import { mapIntensities, type Scan, type StiffnessCurve } from "./mapping.js";
import { niftiLength, readNifti } from "./nifti.js";
import { readNrrd } from "./nrrd.js";
import { checkHeader, MAX_SCAN_BYTES, type Notify, type ScanHeader } from "./scanHeader.js";

export interface ScanOptions {
  /** The most cells in the result. Default 262,144. */
  voxels?: number;
  /** Tissue is whatever is brighter. Default: the value that best parts it from the background. */
  threshold?: number;
  /** Pairs of an intensity and a stiffness from 0 to 1, by rising intensity. Default: brighter is stiffer. */
  stiffness?: StiffnessCurve;
  /** Which 3D frame of a 4D scan to read, from 0. Without it a 4D scan is refused, by an error that has its `frameCount`. */
  frame?: number;
  /** The intensity that stands for "not scanned", or null if none does. Default: it is found. */
  padding?: number | null;
  /** Whether to spend the cells on the tissue's box alone, if that is under half of the scan. Default true. */
  crop?: boolean;
  /** Is told what had to be assumed or left out. Default: a warning on the console. */
  onNotice?: (notice: string) => void;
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
  frame: v.optional(v.pipe(wholeNumber, v.minValue(0, "must not be negative"))),
  padding: v.optional(v.nullable(numberFrom(-Number.MAX_VALUE, Number.MAX_VALUE))),
  crop: v.optional(flag, true),
  onNotice: v.optional(v.custom<Notify>((value) => typeof value === "function", "must be a function")),
});

async function readHeader(file: Blob, notify: Notify): Promise<ScanHeader> {
  if (file.size === 0) throw new RangeError("it is empty");
  if (file.size > 1.1 * MAX_SCAN_BYTES) throw new RangeError("it is over the limit of 1 GB");
  const stream = await ByteStream.open(file);
  try {
    const start = await stream.peek(132);
    const text = String.fromCharCode(...start);
    const length = niftiLength(start);
    if (length) return await readNifti(file, stream, length, notify);
    if (/^(ï»¿)?NRRD/.test(text) && !stream.isPacked) return await readNrrd(file, notify);
    throw new RangeError(
      text.endsWith("DICM") ? "it is DICOM; convert it to NIfTI or NRRD" : "it is neither NIfTI nor NRRD",
    );
  } finally {
    await stream.close();
  }
}

function checkFrame({ size, frameCount }: ScanHeader, frame: number | undefined): void {
  if (frame === undefined ? frameCount === 1 : frame < frameCount) return;
  const dimensions = [...size, frameCount].join(" × ");
  throw new RangeError(`it has the dimensions ${dimensions}, so the option frame must be from 0 to ${frameCount - 1}`);
}

/** Resolves to voxels in metres, to be given to `createVolumeMesh` or `addVolume`. Rejects with the cause. */
export async function readScanAsync(
  source: Blob | ArrayBuffer | ArrayBufferView,
  options: ScanOptions = {},
): Promise<Scan> {
  const settings = parse("readScanAsync", schema, options);
  const file = source instanceof Blob ? source : new Blob([source as BlobPart]);
  const name = (file as File).name ?? "The scan";
  const { frame, onNotice = (notice: string): void => console.warn(`${name}: ${notice}`) } = settings;
  let header: ScanHeader | undefined;
  try {
    header = await readHeader(file, onNotice);
    checkHeader(header);
    checkFrame(header, frame);
    const intensities = await readIntensities(header, { ...settings, frame: frame ?? 0, onNotice });
    return mapIntensities(intensities, settings.threshold, settings.stiffness);
  } catch (error) {
    const refusal = new RangeError(`${name} cannot be read: ${messageOf(error)}`);
    throw Object.assign(refusal, header && { frameCount: header.frameCount });
  }
}
