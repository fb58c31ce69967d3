import type { DriverHost } from "../host.js";
import { listNodeHid } from "./nodeHid.js";
import type { Report } from "./reports.js";
import { listWebHid } from "./webHid.js";

/** An open HID interface, the same over node-hid and WebHID. Data never includes the report's id. */
export interface HidPort {
  onInput: (id: number, data: Uint8Array) => void;
  /** Why it can no longer be used. */
  readonly failure: string | undefined;
  send(id: number, data: Uint8Array<ArrayBuffer>): Promise<unknown>;
  sendFeature(id: number, data: Uint8Array<ArrayBuffer>): Promise<unknown>;
  /** `length` is the report's bytes as it is described, and `used` leaves out the padding at its end. */
  receiveFeature(id: number, length: number, used?: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

export interface HidEntry {
  readonly name: string;
  readonly vendorId: number;
  readonly productId: number;
  /** Those of its top-level collections. */
  readonly usages: readonly number[];
  /** Undefined where the system does not tell. */
  describe(): Report[] | undefined;
  open(hasReportIds: boolean): Promise<HidPort>;
}

export async function listHid(host: DriverHost): Promise<HidEntry[]> {
  return host.isNode ? listNodeHid(host) : listWebHid();
}

/** One of the entries, or an error that says what to do. */
export function chooseEntry(entries: HidEntry[], index: number, what: string, host: DriverHost): HidEntry {
  if (entries[index]) return entries[index];
  const advice = host.isNode ? "is it plugged in?" : "call requestHapticDevice from a click first";
  throw new Error(
    index > 0 ? `there is no ${what} number ${index}: ${entries.length} found` : `no ${what} was found; ${advice}`,
  );
}

/** Opens and closes each, so that a missing permission is explained now. */
export async function namesOf(entries: HidEntry[]): Promise<string[]> {
  for (const entry of entries) await (await entry.open(true)).close();
  return entries.map(({ name }) => name);
}
