/** A recording is "BHRC", a version and a CRC-32 of the rest; then messages, each after its length: a header, the commands, the events. */
import CRC32 from "crc-32";
import type { DeviceInfo } from "../client/loop.js";
import type { Command } from "../transport/protocol.js";
import { decode, encode } from "../transport/wire.js";
import type { Tape } from "./recorder.js";

export interface Recording extends Omit<Tape, "commandNumbers"> {
  readonly commands: Command[];
  /** The `SOLVER_REVISION` that gave its forces. The first release wrote none. */
  readonly solver?: number;
  /** All the devices of the world, and the index of the one that it was taken for. */
  readonly devices: readonly DeviceInfo[];
  readonly subject: number;
  readonly isLeftHanded: boolean;
}

const MAGIC = 0x43524842;
/** Version 1 had one device, in its header's `device`. */
const VERSION = 2;
const HEADER_BYTES = 12;
export const MAX_RECORDING_BYTES = 2 ** 30;

export function writeRecording({ events, commands, ...header }: Recording): Uint8Array {
  const stored = commands.map((command) =>
    command.type === "shape" ? { ...command, buffer: new Uint32Array(command.buffer) } : command,
  );
  const messages = [header, ...stored, { events }].map(encode);
  const size = messages.reduce((sum, message) => sum + 4 + message.length, HEADER_BYTES);
  if (size > MAX_RECORDING_BYTES) throw new RangeError("the recording, with its scene, is over 1 GB");
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  let end = HEADER_BYTES;
  for (const message of messages) {
    view.setUint32(end, message.length, true);
    bytes.set(message, end + 4);
    end += 4 + message.length;
  }
  view.setUint32(0, MAGIC, true);
  view.setUint32(4, VERSION, true);
  view.setInt32(8, CRC32.buf(bytes.subarray(HEADER_BYTES)), true);
  return bytes;
}

/** Throws an error that says what the bytes are not. */
export function readRecording(bytes: Uint8Array): Recording {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < HEADER_BYTES || view.getUint32(0, true) !== MAGIC)
    throw new RangeError("it is not a babylon-haptics recording");
  const version = view.getUint32(4, true);
  if (version < 1 || version > VERSION)
    throw new RangeError(`it is a recording of version ${version}, and this release reads versions 1 to ${VERSION}`);
  if (view.getInt32(8, true) !== CRC32.buf(bytes.subarray(HEADER_BYTES))) {
    throw new RangeError("it is cut short or damaged: its checksum is wrong. Was it copied as text?");
  }
  const messages: unknown[] = [];
  for (let at = HEADER_BYTES; at < bytes.length; ) {
    const end = at + 4 + view.getUint32(at, true);
    messages.push(decode(bytes.subarray(at + 4, end)));
    at = end;
  }
  const commands = (messages.slice(1, -1) as Command[]).map((command) =>
    command.type === "shape" ? { ...command, buffer: (command.buffer as unknown as Uint32Array).buffer } : command,
  );
  const { device, ...header } = messages[0] as Recording & { device?: DeviceInfo };
  return {
    ...header,
    ...(device && { devices: [device], subject: 0 }),
    commands,
    events: (messages.at(-1) as Tape).events,
  };
}
