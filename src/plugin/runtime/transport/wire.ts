/** The bridge's messages: four bytes of length, that much JSON, and then the typed arrays that the JSON refers to. */
import type { Command } from "./protocol.js";

export const BRIDGE_PROTOCOL = "babylon-haptics.1";
/**
 * Counts additions to the protocol. A page gives its own when it connects, and a bridge still serves older pages.
 * 2 added the heartbeat, `opening` and `reshape` messages, warnings, and the limits on torque.
 * 3 added several devices, spheres, grippers, filters, materials for parts of a mesh, and each sample's tail. */ export const BRIDGE_REVISION = 3;
export const MAX_MESSAGE_BYTES = 256 * 2 ** 20;
const MAX_JSON_BYTES = 2 ** 19;

const TYPES = { Float64Array, Float32Array, Uint32Array, Uint8Array };
type TypedArray = InstanceType<(typeof TYPES)[keyof typeof TYPES]>;

/** From the page. The bridge bakes for itself: a baked shape from outside could not be trusted in the servo loop. */
export type PageMessage =
  | Exclude<Command, { type: "shape" | "listPatches" | "takeTape" | "dropDevice" }>
  | {
      type: "mesh";
      id: number;
      positions: Float64Array;
      indices: Uint32Array;
      uvs: Float32Array;
      faceIds?: Uint32Array;
    }
  | { type: "stage"; stage: string }
  | { type: "inputs"; records: Float64Array };

export function encode(message: object): Uint8Array<ArrayBuffer> {
  const arrays: TypedArray[] = [];
  const json = JSON.stringify(message, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const array = value as TypedArray;
    arrays.push(array);
    return { $array: array[Symbol.toStringTag], length: array.length };
  });
  const text = new TextEncoder().encode(json);
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + array.byteLength, 4 + text.length));
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  let end = 4 + text.length;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), end);
    end += byteLength;
  }
  return bytes;
}

/** Throws if the bytes are not one whole message. */
export function decode(bytes: Uint8Array): unknown {
  const length = bytes.length < 4 ? Number.NaN : new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  if (!(length <= Math.min(MAX_JSON_BYTES, bytes.length - 4)))
    throw new RangeError("a message's header is cut short or too long");
  let end = 4 + length;
  const message = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)), (_, value) => {
    if (value?.$array === undefined) return value;
    const Type = Object.hasOwn(TYPES, value.$array) ? TYPES[value.$array as keyof typeof TYPES] : undefined;
    const size = Type && Number.isInteger(value.length) ? value.length * Type.BYTES_PER_ELEMENT : -1;
    if (!Type || size < 0 || end + size > bytes.length)
      throw new RangeError("a message's array is cut short or of no known type");
    end += size;
    return new Type(new Uint8Array(bytes.subarray(end - size, end)).buffer);
  });
  if (end !== bytes.length) throw new RangeError("a message has bytes left over");
  return message;
}
