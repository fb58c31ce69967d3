/** Baked shapes, as they are stored in a file or the cache. docs/formats.md gives the layout. */
import CRC32 from "crc-32";
import * as v from "valibot";
import { checkShape } from "../../shapes/checkShape.js";
import { Shape } from "../../shapes/shape.js";

/** "BHBK", little-endian. */
const MAGIC = 0x4b424842;
const VERSION = 1;
const HEADER_BYTES = 16;
const CHECKSUM_BYTES = 4;
/** A record is read this much at a time, so that a large shape is never in memory twice. */
const PIECE_BYTES = 2 ** 22;
const MAX_INDEX_BYTES = 2 ** 24;
export const MAX_BAKED_BYTES = 2 ** 31;

const indexSchema = v.array(v.object({ key: v.string(), bytes: v.pipe(v.number(), v.safeInteger(), v.minValue(0)) }));

/** It covers the key too, so that one mesh's shape cannot pass for another's. */
function checksum(key: string, bytes: Uint8Array): number {
  return CRC32.buf(bytes, CRC32.str(key));
}

export function writeRecord(key: string, shape: Shape): Blob {
  const bytes = new Uint8Array(shape.buffer).slice();
  return new Blob([Int32Array.of(checksum(key, bytes)), bytes]);
}

/** Rejects with the cause unless the record is whole, sound and for this key. */
export async function readRecord(key: string, record: Blob, isShared: boolean): Promise<Shape> {
  const size = record.size - CHECKSUM_BYTES;
  if (size <= 0) throw new RangeError("its checksum is wrong");
  const buffer = isShared ? new SharedArrayBuffer(size) : new ArrayBuffer(size);
  const bytes = new Uint8Array(buffer);
  for (let at = 0; at < size; at += PIECE_BYTES) {
    const piece = record.slice(CHECKSUM_BYTES + at, CHECKSUM_BYTES + at + PIECE_BYTES);
    bytes.set(new Uint8Array(await piece.arrayBuffer()), at);
  }
  const [stored] = new Int32Array(await record.slice(0, CHECKSUM_BYTES).arrayBuffer());
  if (stored !== checksum(key, bytes)) throw new RangeError("its checksum is wrong");
  const shape = new Shape(buffer);
  checkShape(shape);
  return shape;
}

export function writeBakedFile(records: ReadonlyMap<string, Blob>): Blob {
  const entries = Array.from(records, ([key, { size }]) => ({ key, bytes: size }));
  const index = new TextEncoder().encode(JSON.stringify(entries));
  const file = new Blob([Int32Array.of(MAGIC, VERSION, index.length, CRC32.buf(index)), index, ...records.values()]);
  if (file.size > MAX_BAKED_BYTES) throw new RangeError("the baked shapes come to over the limit of 2 GB");
  return file;
}

export async function isBakedFile(file: Blob): Promise<boolean> {
  return file.size >= 4 && new Int32Array(await file.slice(0, 4).arrayBuffer())[0] === MAGIC;
}

/** The file's records by their keys. They are not read yet. Rejects with what the file is not. */
export async function readBakedFile(file: Blob): Promise<Map<string, Blob>> {
  if (file.size > MAX_BAKED_BYTES) throw new RangeError("it is over the limit of 2 GB");
  if (!(await isBakedFile(file))) throw new RangeError("it is not a baked file of babylon-haptics");
  if (file.size < HEADER_BYTES) throw new RangeError("it is cut short");
  const [, version, indexBytes, sum] = new Uint32Array(await file.slice(0, HEADER_BYTES).arrayBuffer());
  if (version !== VERSION)
    throw new RangeError(`it is of version ${version}, and this release reads version ${VERSION}`);
  let end = HEADER_BYTES + Math.min(indexBytes, MAX_INDEX_BYTES);
  const index = new Uint8Array(await file.slice(HEADER_BYTES, end).arrayBuffer());
  if (CRC32.buf(index) >>> 0 !== sum) throw new RangeError("it is cut short or damaged: its index's checksum is wrong");
  const records = new Map<string, Blob>();
  for (const { key, bytes } of v.parse(indexSchema, JSON.parse(new TextDecoder().decode(index)))) {
    records.set(key, file.slice(end, end + bytes));
    end += bytes;
  }
  if (end !== file.size) throw new RangeError(`it is cut short or damaged: it has ${file.size} bytes, not ${end}`);
  return records;
}
