import type { DriverHost } from "../host.js";
import { loadLibrary } from "../vendor/nativeLibrary.js";
import { parseDescriptor } from "./descriptor.js";
import { MAX_HID_BYTES, type Report } from "./reports.js";

const PROTOTYPES = [
  "void * hid_open_path(const char *)",
  "int hid_get_report_descriptor(void *, uint8_t *, size_t)",
  "void hid_close(void *)",
];

/** Linux publishes each descriptor as a file. */
function readFromSysfs(host: DriverHost, path: string): Uint8Array | undefined {
  const node = /^\/dev\/(hidraw\d+)$/.exec(path)?.[1];
  const { readFileSync } = host.require<typeof import("node:fs")>("node:fs");
  return node ? readFileSync(`/sys/class/hidraw/${node}/device/report_descriptor`) : undefined;
}

/** node-hid has no call for it, but its binary exports hidapi's. On Windows hidapi rebuilds it from the system's data. */
function readFromHidapi(host: DriverHost, path: string): Uint8Array | undefined {
  const { _cache: loaded } = host.require<{ _cache: Record<string, unknown> }>("node:module");
  const binary = Object.keys(loaded).find((file) => /[\\/]node-hid[\\/].*\.node$/.test(file));
  if (!binary) return undefined;
  const hidapi = loadLibrary(host, binary, "node-hid", () => PROTOTYPES, "__cdecl");
  const device = hidapi.hid_open_path(path);
  if (!device) return undefined;
  const bytes = new Uint8Array(MAX_HID_BYTES);
  const length = hidapi.hid_get_report_descriptor(device, bytes, bytes.length);
  hidapi.hid_close(device);
  return length > 0 ? bytes.subarray(0, length) : undefined;
}

/** A device's reports, or undefined if no way of reading its descriptor works. Call it once node-hid has listed the device. */
export function describeHid(host: DriverHost, path: string): Report[] | undefined {
  for (const read of [readFromSysfs, readFromHidapi]) {
    let bytes: Uint8Array | undefined;
    try {
      bytes = read(host, path);
    } catch {
      // The next way may work, and the caller says what to do if none does.
    }
    if (bytes) return parseDescriptor(bytes);
  }
  return undefined;
}
